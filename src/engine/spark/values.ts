// Values on their way from Spark and to it.
import { tableFromIPC } from '@uwdata/flechette';
import { dateAt, MILLIS_A_DAY, timestampAt } from '../../core/calendar.js';
import { decimalText, type DecimalSize } from '../../core/decimal.js';
import { S3RowsError } from '../../core/errors.js';
import { isArrayType, isBinary, itemType, leafType, type Batch, type DataType, type Value } from '../../core/types.js';
import { toFloat, valueText } from '../../core/value-text.js';
import { objectOf } from '../../dialects/literal.js';
import { string, typeName } from '../../dialects/spark/text.js';

/** What we need of an Arrow type. */
interface ArrowType {
  readonly scale?: number;
  readonly children?: readonly { readonly type: ArrowType }[];
}

function inYears(text: string | undefined): string {
  if (text !== undefined) return text;
  throw new S3RowsError('invalid_value', 'A date in the result is outside the years 1 to 9999.');
}

function converterOf(type: DataType, { scale = 0, children }: ArrowType): (value: never) => Value {
  if (isArrayType(type)) {
    const convert = converterOf(itemType(type), children![0]!.type);
    return (items: Iterable<never>) => Array.from(items, (item) => (item === null ? null : convert(item)));
  }
  if (isBinary(type)) return (bytes: Uint8Array) => Buffer.from(bytes);
  if (type === 'bigdecimal') return (unscaled: bigint) => decimalText({ unscaled, scale });
  if (type === 'date') return (milliseconds: number) => inYears(dateAt(milliseconds / MILLIS_A_DAY));
  if (type === 'timestamp') return (micros: bigint) => inYears(timestampAt(micros));
  return type === 'float' ? toFloat : type === 'object' ? objectOf : (value) => value;
}

/** The rows of an Arrow stream whose columns have these types. */
export function rowsOf(bytes: Uint8Array, types: readonly DataType[]): Batch {
  // A copy, since Arrow's buffers have to start at a multiple of eight.
  const table = tableFromIPC(new Uint8Array(bytes), { useBigInt: true, useDecimalInt: true, useBigIntTimestamp: true });
  const rows = Array.from({ length: table.numRows }, (): Value[] => []);
  types.forEach((type, index) => {
    const column = table.getChildAt(index);
    const convert = converterOf(leafType(type) === 'null' ? 'string' : type, column.type as ArrowType);
    let row = 0;
    for (const value of column) rows[row++]!.push(value === null ? null : convert(value as never));
  });
  return rows;
}

/** A SELECT of these rows, which hold no arrays or bytes. Spark parses one JSON literal far faster than VALUES. */
export function tableOf(
  columns: Readonly<Record<string, DataType>>,
  rows: Iterable<readonly Value[]>,
  sizes: readonly (DecimalSize | undefined)[] = [],
): string {
  const entries = Object.entries(columns);
  const records = Array.from(rows, (row) =>
    Object.fromEntries(row.map((value, at) => [`t${at}`, value === null ? null : valueText(value, entries[at]![1])])),
  );
  const schema = `array<struct<${entries.map((_, at) => `t${at}: string`).join(', ')}>>`;
  const typed = entries.map(([name, type], at) => `CAST(t${at} AS ${typeName(type, sizes[at])}) AS ${name}`);
  return `SELECT ${typed.join(', ')} FROM inline(from_json(${string(JSON.stringify(records))}, '${schema}'))`;
}
