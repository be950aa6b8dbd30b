// The Arrow IPC stream format: a schema, record batches, and a mark for the end.
import * as arrow from '@uwdata/flechette';
import { epochDay, epochMicros, MILLIS_A_DAY, secondOfDay } from '../core/calendar.js';
import type { Cursor, DecimalSizes } from '../core/cursor.js';
import { MAX_DIGITS, parseDecimal, powerOfTen, sizeOf, tooManyDigits, type DecimalSize } from '../core/decimal.js';
import { isArrayType, itemType, leafType, type Batch, type Column, type DataType, type Value } from '../core/types.js';
import { valueText } from '../core/value-text.js';
import { decimalsIn, inSize, isDeclared } from './declared.js';

type Present = Exclude<Value, null>;

interface Encoding {
  readonly type: arrow.DataType;
  encode(value: Present): unknown;
}

const END_OF_STREAM = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);

/** The most rows that wait for a column's first decimal, which tells its scale. */
const MOST_HELD_ROWS = 100_000;

const same = (type: arrow.DataType): Encoding => ({ type, encode: (value) => value });

/** With no scale known, 256 bits have room for every decimal that a result can hold. */
function decimalEncoding(name: string, knownScale: number | undefined): Encoding {
  const scale = knownScale ?? MAX_DIGITS;
  const precision = knownScale === undefined ? 2 * MAX_DIGITS : MAX_DIGITS;
  const bound = powerOfTen(precision);
  return {
    type: arrow.decimal(precision, scale, precision > MAX_DIGITS ? 256 : 128),
    encode(value) {
      const decimal = parseDecimal(String(value))!;
      const unscaled = decimal.scale <= scale ? decimal.unscaled * powerOfTen(scale - decimal.scale) : bound;
      if (unscaled >= bound || unscaled <= -bound) throw tooManyDigits(`The column ${name}`, String(value));
      return unscaled;
    },
  };
}

const listOf = (item: Encoding): Encoding => ({
  type: arrow.list(item.type),
  encode: (values) => (values as Value[]).map((value) => encoded(item, value)),
});

function declaredEncoding(column: Column, size: DecimalSize, type = column.type): Encoding {
  if (isArrayType(type)) return listOf(declaredEncoding(column, size, itemType(type)));
  return {
    type: arrow.decimal(size.precision, size.scale, 128),
    encode: (value) => BigInt(inSize(column, value as string, size).replace('.', '')),
  };
}

function encodingOf(name: string, type: DataType, scale: number | undefined): Encoding {
  if (isArrayType(type)) return listOf(encodingOf(name, itemType(type), scale));
  switch (type) {
    case 'boolean':
      return same(arrow.bool());
    case 'byte':
      return same(arrow.int8());
    case 'short':
      return same(arrow.int16());
    case 'integer':
      return same(arrow.int32());
    case 'long':
      return same(arrow.int64());
    case 'float':
      return same(arrow.float32());
    case 'double':
      return same(arrow.float64());
    case 'biginteger':
      return decimalEncoding(name, 0);
    case 'bigdecimal':
      return decimalEncoding(name, scale);
    case 'date':
      return { type: arrow.dateDay(), encode: (value) => epochDay(value as string) * MILLIS_A_DAY };
    case 'time':
      return { type: arrow.timeSecond(), encode: (value) => secondOfDay(value as string) };
    case 'timestamp':
      return { type: arrow.timestamp(arrow.TimeUnit.MICROSECOND), encode: (value) => epochMicros(value as string) };
    case 'blob':
    case 'varbinary':
      return same(arrow.binary());
    default:
      return { type: arrow.utf8(), encode: (value) => valueText(value, type) };
  }
}

const encoded = (encoding: Encoding, value: Value = null): unknown => (value === null ? null : encoding.encode(value));

/** The most places of the decimals in a value, at any depth of arrays, or -1 when it has none. */
const scaleOf = (value?: Value): number =>
  decimalsIn(value).reduce((most, decimal) => Math.max(most, sizeOf(decimal).scale), -1);

/** Reads ahead until every decimal column has shown its scale, and then gives all the batches with their encodings. */
async function* encodable(cursor: Cursor, sizes: DecimalSizes): AsyncGenerator<[Batch, readonly Encoding[]]> {
  const { columns } = cursor;
  const isOpen = columns.map(({ type }, index) => leafType(type) === 'bigdecimal' && !sizes[index]);
  let scales = isOpen.map((open, index): number => (open ? -1 : (sizes[index]?.scale ?? 0)));
  let held: Batch = [];
  let encodings: readonly Encoding[] | undefined;
  const settle = (unknownScale?: number): Encoding[] =>
    columns.map((column, index) => {
      const size = sizes[index];
      if (size && isDeclared(column)) return declaredEncoding(column, size);
      return encodingOf(column.name, column.type, scales[index]! < 0 ? unknownScale : scales[index]);
    });

  for await (const batch of cursor.batches()) {
    if (encodings) {
      yield [batch, encodings];
      continue;
    }
    held = held.concat(batch);
    scales = scales.map((scale, index) =>
      isOpen[index] ? batch.reduce((most, row) => Math.max(most, scaleOf(row[index])), scale) : scale,
    );
    if (!scales.includes(-1) || held.length > MOST_HELD_ROWS) yield [held.splice(0), (encodings = settle())];
  }
  if (!encodings) yield [held, settle(0)];
}

function streamOf(columns: readonly Column[], rows: Batch, encodings: readonly Encoding[]): Uint8Array {
  const entries = encodings.map((encoding, index): [string, arrow.Column<unknown>] => {
    const values = rows.map((row) => encoded(encoding, row[index]));
    return [columns[index]!.name, arrow.columnFromValues(values, encoding.type)];
  });
  return arrow.tableToIPC(arrow.tableFromColumns(entries), { format: 'stream' })!;
}

/** A result as an Arrow IPC stream. */
export async function* write(cursor: Cursor): AsyncIterable<Uint8Array> {
  // The library writes only whole streams, so each batch is cut out from between its own schema and end.
  let schemaLength = 0;
  const sizes = (await cursor.decimalSizes?.()) ?? [];
  for await (const [rows, encodings] of encodable(cursor, sizes)) {
    const stream = streamOf(cursor.columns, rows, encodings);
    yield stream.subarray(schemaLength, -END_OF_STREAM.length);
    schemaLength = 8 + new DataView(stream.buffer, stream.byteOffset).getInt32(4, true);
  }
  yield END_OF_STREAM;
}
