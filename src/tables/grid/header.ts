// Finds the declared columns in a header.
import { S3RowsError, quoted } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import { suggestion } from '../../core/nearest.js';
import { cellText, isBlank, locate, type CellRow, type RowOrigin } from '../cells/cell.js';
import { fileName, sentence } from '../input/file-name.js';
import { isComputed, type GridColumn, type ReadContext } from '../specs.js';

/** The rows, empty ones not counted, among which a header is looked for. */
export const HEAD_ROWS = 100;

/** The header cells that a misspelt name is compared with. */
const MOST_SUGGESTIONS = 200;

/** A name without its case, its spacing and what joins its words, so that `Unit Price` is `unit_price`. */
export const looseName = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_\u200b]|(?<=\p{L})[-.](?=\p{L})|^#/gu, '');

/** Ever looser forms of a name. The first in which a header cell matches counts. */
const FORMS: readonly ((name: string) => string)[] = [
  (name) => name.trim(),
  (name) => name.normalize('NFKC').replaceAll('\ufeff', '').trim().toLowerCase(),
  looseName,
];

const headerName = (column: GridColumn): string => column.header ?? column.name;

/** The columns that are found by name. */
export const namedColumns = <Column extends GridColumn>(columns: readonly Column[]): Column[] =>
  columns.filter((column) => !isComputed(column) && column.position === undefined);

export const filledCells = ({ cells }: CellRow): number => cells.filter((cell) => !isBlank(cell)).length;

/** The number of a row's cells up to the last one that is not blank. */
export const extentOf = ({ cells }: CellRow): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1;

/** Whether a row starts on the line after another's last. */
export function comesRightAfter(row: CellRow, above: CellRow | undefined): boolean {
  if (!above) return false;
  const lines = above.cells.map(cellText).join('').split('\n').length;
  return row.line === above.line + 1 || row.line === above.line + lines;
}

/** For each column, the indexes of the header cells that name it. A cell that one column matches better is not another's. */
function matches(row: CellRow, columns: readonly GridColumn[]): number[][] {
  const found = columns.map((): number[] => []);
  for (const form of FORMS) {
    const taken = new Set(found.flat());
    const cells = new Map<string, number[]>();
    row.cells.forEach((cell, index) => {
      const name = taken.has(index) ? '' : form(cellText(cell));
      if (name !== '') cells.set(name, [...(cells.get(name)?.slice(0, 1) ?? []), index]);
    });
    columns.forEach((column, at) => {
      if (found[at]!.length === 0) found[at] = cells.get(form(headerName(column))) ?? [];
    });
    if (found.every((indexes) => indexes.length > 0)) break;
  }
  return found;
}

/** How many of the columns a row names. */
export const namesMatched = (row: CellRow, columns: readonly GridColumn[]): number =>
  matches(row, namedColumns(columns)).filter((indexes) => indexes.length > 0).length;

export function checkWidth(count: number, key: string | undefined, { limits }: ReadContext): void {
  if (count > limits.fileColumns)
    throw limitError(limits, 'fileColumns', `The number of columns in ${fileName(key)}`, { key });
}

function listed(names: readonly string[]): string {
  return names.slice(0, 12).map(quoted).join(', ') + (names.length > 12 ? ', …' : '');
}

/** The index of the header cell of each column that is found by name; -1 where the header lacks it. */
export function bindHeader(
  header: CellRow,
  columns: readonly GridColumn[],
  origin: RowOrigin,
  context: ReadContext,
): Map<GridColumn, number> {
  const named = namedColumns(columns);
  checkWidth(header.cells.length, origin.key, context);
  const found = matches(header, named);
  const { where, place } = locate(origin, header.line);
  const names = header.cells.map(cellText).filter((name) => name !== '');
  if (named.length > 0 && found.every((indexes) => indexes.length === 0)) {
    const message =
      `The header (${where}) has none of the columns ${listed(named.map(headerName))}. It has ${listed(names)}. ` +
      "Correct the names, or give the header's number after HEADER, or leave HEADER out if there is none" +
      (origin.cellAt ? '.' : '; also check DELIMITER.');
    throw new S3RowsError('header_mismatch', message, place);
  }
  const used = new Set(found.map(([index]) => index));
  const unused = header.cells.flatMap((cell, index) => (used.has(index) || isBlank(cell) ? [] : [cellText(cell)]));
  named.forEach((column, at) => {
    const [first, second] = found[at]!;
    const name = quoted(headerName(column));
    if (first === undefined) {
      const detail = `the header has no ${name}, so column ${column.name} is null.${suggestion(headerName(column), unused.slice(0, MOST_SUGGESTIONS))}`;
      context.warn({ code: 'missing_column', detail: `${sentence(where)}: ${detail}` });
    } else if (second !== undefined) {
      const message = `${sentence(where)}: the header has ${name} at positions ${first + 1} and ${second + 1}. Pick one with POSITION after the type of column ${column.name}.`;
      throw new S3RowsError('header_mismatch', message, { ...place, column: column.name });
    }
  });
  return new Map(named.map((column, at) => [column, found[at]![0] ?? -1]));
}
