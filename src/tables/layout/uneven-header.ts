// Why every row may have more fields than the header.
import { cellText, type CellRow } from '../cells/cell.js';
import { extentOf } from '../grid/header.js';
import type { Sample } from '../text/sample.js';
import { familiesOf, isTyped } from './families.js';
import { isUsualName } from './header-words.js';
import type { Reading } from './score.js';
import { withoutFootnotes } from './titles.js';

/** Whether a row has `1` and `200` side by side, as an unquoted 1,200 gives. */
const hasSplitNumber = ({ cells }: CellRow): boolean =>
  /(?:^|\0)-?[1-9]\d{0,2}\0\d{3}(?:\.\d+)?\0*$/.test(cells.map(cellText).join('\0'));

/** The empty fields that every row ends with, past the header's last, because its writer ends each field with a delimiter. */
export function spareCells({ start, clauses }: Reading): number {
  const { header } = start;
  const body = withoutFootnotes(start.body);
  const width = body[0]?.cells.length ?? 0;
  if (!header || width <= header.cells.length) return 0;
  const areEven = body.every((row) => row.cells.length === width && extentOf(row) <= header.cells.length);
  return areEven && !(clauses.delimiter === ',' && body.every(hasSplitNumber)) ? width - header.cells.length : 0;
}

/**
 * Whether each row starts with its name, which R gives no header cell. R quotes those names and the header unless told
 * not to. Without that sign, and only where no columns are declared, a first column of unlike texts is enough.
 */
export function hasRowNames({ start, clauses }: Reading, { lines, firstLine }: Sample, isDeclared: boolean): boolean {
  const { header, body } = start;
  if (!header || body.length === 0 || extentOf(header) < header.cells.length) return false;
  const width = header.cells.length + 1;
  if (!body.every(({ cells }) => cells.length === width) || body.every((row) => extentOf(row) < width)) return false;
  const names = body.map(({ cells }) => cellText(cells[0]));
  if (new Set(names).size < names.length || names.includes('')) return false;

  const areCounted = names.every((name, at) => name === String(at + 1));
  const isAboveValues = body.every(
    (row) =>
      familiesOf(row)[0] === 'text' &&
      familiesOf(row)
        .slice(1)
        .every((family) => family !== 'text'),
  );
  const areQuoted = [header, ...body].every(({ line }) => lines[line - firstLine]?.startsWith('"'));
  const namesFirstColumn =
    /(?:id|name|item|key|code)$/i.test(cellText(header.cells[0])) && isUsualName(cellText(header.cells[0]));
  const endsWithValue = body.some((row) => isTyped(familiesOf(row).at(-1)));
  if (areQuoted) return areCounted || !namesFirstColumn || !endsWithValue || !body.every(hasSplitNumber);
  if (isDeclared) return false;
  if (clauses.delimiter !== ',') return areCounted || (!namesFirstColumn && endsWithValue);
  return !namesFirstColumn && isAboveValues && !body.every(hasSplitNumber);
}
