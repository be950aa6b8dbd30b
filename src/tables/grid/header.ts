// Finds the header among a file's first rows, and the declared columns in it.
import { S3RowsError, quoted } from '../../core/errors.js';
import { suggestion } from '../../core/nearest.js';
import { cellText, isBlank, locate, type CellRow, type RowOrigin } from '../cells/cell.js';
import { sentence } from '../input/file-name.js';
import { isComputed, type GridColumn, type ReadContext } from '../specs.js';

/** The rows, empty ones not counted, among which a header is looked for. */
export const HEAD_ROWS = 100;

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

/** The index of the header among some rows: the first that names the most columns, or else the first row. */
export function findHeader(rows: readonly CellRow[], columns: readonly GridColumn[]): number {
  const wanted = namedColumns(columns).length;
  let best = { index: 0, score: 0, filled: 0 };
  let widest = 0;
  for (const [index, row] of rows.slice(0, HEAD_ROWS).entries()) {
    const score = namesMatched(row, columns);
    const filled = filledCells(row);
    // Below a row as wide as itself, a row with a single name is more likely data that happens to hold that word.
    const isCredible = score > 1 || filled > widest || score === filled;
    const isBetter = score > best.score || (score > 0 && score === best.score && best.filled === 1 && filled > 1);
    if (isCredible && isBetter) best = { index, score, filled };
    if (best.score === wanted && best.filled > 1) break;
    widest = Math.max(widest, filled);
  }
  return best.index;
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
  const unused = header.cells.flatMap((cell, index) => (found.some(([at]) => at === index) ? [] : [cellText(cell)]));
  named.forEach((column, at) => {
    const [first, second] = found[at]!;
    const name = quoted(headerName(column));
    if (first === undefined) {
      const detail = `the header has no ${name}, so column ${column.name} is null.${suggestion(headerName(column), unused.filter(Boolean))}`;
      context.warn({ code: 'missing_column', detail: `${sentence(where)}: ${detail}` });
    } else if (second !== undefined) {
      const message = `${sentence(where)}: the header has ${name} at positions ${first + 1} and ${second + 1}. Pick one with POSITION after the type of column ${column.name}.`;
      throw new S3RowsError('header_mismatch', message, { ...place, column: column.name });
    }
  });
  return new Map(named.map((column, at) => [column, found[at]![0] ?? -1]));
}
