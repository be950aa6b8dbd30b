// READ's options `types` and `nulls`. A column that they bear on is converted as the cells of any other format are.
import {
  isArrayType,
  isBinary,
  isNumeric,
  isTextual,
  type Batch,
  type DataType,
  type Value,
} from '../../core/types.js';
import { convertRows, type Cell, type CellRow } from '../cells/index.js';
import type { ColumnSpec, ReadContext } from '../specs.js';
import type { WantedColumn } from './column-reader.js';

/** Whether a column's values go through the conversion of cells. */
export function isConverted({ field, type, isGiven, nulls = [] }: WantedColumn): boolean {
  if (field.kind !== 'leaf' || field.meaning.type === 'null') return false;
  if (field.meaning.kind === 'text' && nulls.length > 0) return true;
  return Boolean(isGiven) && type !== field.meaning.type && !isTextual(type) && !isArrayType(type);
}

const ownType = ({ field, type }: WantedColumn): DataType => (field.kind === 'leaf' ? field.meaning.type : type);

/** The column as it is read from the file. Text has room for a decimal of any size. */
export function asStored(column: WantedColumn): WantedColumn {
  if (!isConverted(column)) return column;
  const type = ownType(column);
  return { ...column, type: type === 'bigdecimal' || isBinary(type) ? 'string' : type };
}

function cellOf(value: Value | undefined, type: DataType): Cell {
  if (value === null || value === undefined) return null;
  const text = String(value);
  if (isNumeric(type)) return { kind: 'number', text };
  return type === 'boolean' || type === 'date' || type === 'time' || type === 'timestamp' ? { kind: type, text } : text;
}

export interface Conversion {
  readonly key: string | undefined;
  /** The request's columns, and for each that the file has, how it is read. */
  readonly specs: readonly ColumnSpec[];
  readonly columns: readonly (WantedColumn | undefined)[];
  /** Starts a read of all the rows, {@link asStored}. It is called again when a column needs looking ahead. */
  open(): AsyncIterable<Batch>;
}

export async function* convertedRows(
  { key, specs, columns, open }: Conversion,
  context: ReadContext,
): AsyncGenerator<Batch> {
  const converted = specs.flatMap((spec, index) => {
    const column = columns[index];
    if (column ? !isConverted(column) : !spec.errors) return [];
    return [{ spec, index, type: column ? ownType(column) : spec.type }];
  });
  /** The rows whose cells are with the converter, oldest first. */
  const waiting: Batch = [];

  async function* cellRows(reading: ReadContext): AsyncGenerator<CellRow[]> {
    let line = 0;
    for await (const batch of open()) {
      if (reading === context) for (const row of batch) waiting.push(row);
      yield batch.map((row) => ({ line: ++line, cells: converted.map(({ index, type }) => cellOf(row[index], type)) }));
    }
  }

  const convertedSpecs = converted.map(({ spec }) => spec);
  for await (const batch of convertRows({ key, unit: 'row', open: cellRows }, convertedSpecs, context)) {
    const rows = waiting.splice(0, batch.length);
    rows.forEach((row, at) => converted.forEach(({ index }, place) => (row[index] = batch[at]?.[place] ?? null)));
    yield rows;
  }
}
