// How well a reading suits the columns that a query declares.
import type { CellRow } from '../cells/cell.js';
import { RowConverter } from '../cells/row-converter.js';
import { HEAD_ROWS, filledCells, namedColumns, namesMatched } from '../grid/header.js';
import { GridLayout } from '../grid/layout.js';
import type { GridColumn, ReadContext } from '../specs.js';

/** The index of the first row that names the most columns, or else 0. */
export function namingRow(rows: readonly CellRow[], columns: readonly GridColumn[]): number {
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

/** The share of the rows that have a field for every column, and of those whose fields also fit the columns' types. */
export function fitOf(
  rows: readonly CellRow[],
  columns: readonly GridColumn[],
  limits: ReadContext['limits'],
): { full: number; fitting: number } {
  const silent = { limits, warn() {} };
  const layout = new GridLayout(columns, undefined, {}, silent);
  const converter = new RowConverter([...columns, { name: '', type: 'json', errors: true }], {}, silent);
  const full = rows.filter(({ cells }) => cells.length >= layout.fieldsRead);
  for (const row of full) converter.push(layout.pick(row) ?? row);
  const count = rows.length || 1;
  return { full: full.length / count, fitting: (full.length - converter.badRows) / count };
}
