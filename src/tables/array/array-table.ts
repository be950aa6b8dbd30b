// ARRAYTABLE without SQL.
import { S3RowsError } from '../../core/errors.js';
import { isArrayType, isBinary, itemType, type Batch, type DataType } from '../../core/types.js';
import type { Cell, CellRow } from '../cells/index.js';
import { isComputed, type ColumnSpec, type ReadContext } from '../specs.js';
import type { Columns, RowOf } from '../standalone/columns.js';
import { tableRows, type TableOptions, type TableRows } from '../standalone/rows.js';

/** ARRAYTABLE's clauses. */
export interface ArrayTableOptions<C = Columns> extends TableOptions {
  /** Each column takes the item at its position, or null when the array is shorter. */
  readonly columns: C;
  /** ROWS: the array holds arrays, and each one that is not null is a row. Otherwise the array is the one row. */
  readonly rows?: boolean;
}

const PIECE_ROWS = 1000;

const misfit = (text: string, problem: string): Cell => ({ kind: 'error', text, problem });

function cellOf(item: unknown, type: DataType): Cell {
  if (item === null || item === undefined) return null;
  if (Array.isArray(item) && isArrayType(type)) return Array.from(item, (inner) => cellOf(inner, itemType(type)));
  if (Array.isArray(item))
    return misfit(`[${item.join(', ')}]`, 'is an array. Give the column an array type, or set rows: true.');
  if (isArrayType(type)) return misfit(String(item), `is not an array, which the type ${type} needs.`);
  if (typeof item === 'string') return item;
  if (typeof item === 'number' || typeof item === 'bigint') return { kind: 'number', text: String(item) };
  if (typeof item === 'boolean') return { kind: 'boolean', text: String(item) };
  if (item instanceof Date && !Number.isNaN(item.getTime()))
    return { kind: 'timestamp', text: item.toISOString().slice(0, -1) };
  if (item instanceof Uint8Array && isBinary(type)) return null;
  return misfit(Object.prototype.toString.call(item), 'is not a string, number, bigint, boolean, Date or array.');
}

function itemsOf(array: unknown, subject: string): readonly unknown[] {
  if (Array.isArray(array)) return array;
  throw new S3RowsError('invalid_argument', `${subject} has to be an array or null, and is of type ${typeof array}.`);
}

/** Each row's number in the outer array, and its item for each column. */
function placeItems(
  array: unknown,
  rows: boolean,
  columns: readonly ColumnSpec[],
): { line: number; items: unknown[] }[] {
  const outer = rows ? itemsOf(array ?? [], 'The input of arrayTable') : [array];
  return outer.flatMap((row, index) => {
    if (row === null || row === undefined) return [];
    const items = itemsOf(row, rows ? `With rows: true, item ${index + 1}` : 'The input of arrayTable');
    let next = 0;
    return [{ line: index + 1, items: columns.map((column) => (isComputed(column) ? null : items[next++])) }];
  });
}

async function* readArray(
  array: unknown,
  rows: boolean,
  columns: readonly ColumnSpec[],
  context: ReadContext,
): AsyncGenerator<Batch> {
  const { convertRows } = await import('../cells/index.js');
  const placed = placeItems(array, rows, columns);
  async function* open(): AsyncGenerator<CellRow[]> {
    for (let start = 0; start < placed.length; start += PIECE_ROWS) {
      const piece = placed.slice(start, start + PIECE_ROWS);
      yield piece.map(({ line, items }) => ({ line, cells: items.map((item, at) => cellOf(item, columns[at]!.type)) }));
    }
  }
  let count = 0;
  for await (const batch of convertRows({ unit: 'row', open }, columns, context)) {
    // Cells are text, so bytes go round the conversion.
    for (const values of batch)
      placed[count++]!.items.forEach((item, at) => item instanceof Uint8Array && (values[at] = item));
    yield batch;
  }
}

/**
 * An array's items as the columns of one row, or with `rows` an array of arrays as many rows, as ARRAYTABLE gives
 * them. Null has no rows.
 *
 * @example
 * await arrayTable([['a', '2.50']], { rows: true, columns: { first: 'string', second: 'bigdecimal' } }).toArray();
 */
export function arrayTable<const C extends Columns>(
  array: readonly unknown[] | null | PromiseLike<readonly unknown[] | null>,
  options: ArrayTableOptions<C>,
): TableRows<RowOf<C>> {
  const input = Promise.resolve(array);
  // A failure is the iteration's to throw, however late that starts.
  input.catch(() => {});
  return tableRows(options, async (context) => {
    const { columns, rows } = (await import('../standalone/options.js')).checkOptions('array', options);
    (await import('../cells/check.js')).checkColumns(columns);
    return { columns, batches: readArray(await input, rows === true, columns, context) };
  });
}
