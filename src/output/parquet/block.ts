import { packBits, presenceOf, type Block, type BlockColumn } from '../../core/block.js';
import { epochDay, epochMicros, secondOfDay } from '../../core/calendar.js';
import { MAX_DIGITS, sizeOf, tooManyDigits, widerSize, type DecimalSize } from '../../core/decimal.js';
import type { Batch, Column, DataType, Value } from '../../core/types.js';

const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

function lengthPrefixed(values: readonly (string | Uint8Array)[]): Uint8Array {
  let room = 0;
  for (const value of values) room += 4 + (value.length > 64 ? Buffer.byteLength(value) : value.length * 3);
  const buffer = Buffer.allocUnsafe(room);
  let at = 0;
  for (const value of values) {
    if (typeof value !== 'string') buffer.set(value, at + 4);
    const length = typeof value === 'string' ? buffer.write(value, at + 4) : value.length;
    at = buffer.writeUInt32LE(length, at) + length;
  }
  return buffer.subarray(0, at);
}

function texts(values: readonly string[]): BlockColumn {
  const words = new Map<string, number>();
  const codes = new Uint8Array(values.length);
  for (let index = 0; index < values.length && words.size <= 255; index++) {
    const value = values[index]!;
    codes[index] = words.get(value) ?? words.set(value, words.size).size - 1;
  }
  if (words.size > 255 || words.size === 0) return { values: lengthPrefixed(values) };
  return { values: lengthPrefixed([...words.keys()]), dictionary: { count: words.size, codes } };
}

function decimals(name: string, values: readonly Value[], least: DecimalSize): BlockColumn {
  const digits = values.map(String);
  let size = least;
  for (const text of digits) {
    const own = sizeOf(text);
    if (own.scale <= size.scale && own.precision - own.scale <= size.precision - size.scale) continue;
    size = widerSize(size, own);
    if (size.precision > MAX_DIGITS || size.scale >= MAX_DIGITS) throw tooManyDigits(`The column ${name}`, text);
  }
  const unscaled = digits.map((text) => {
    const point = text.indexOf('.');
    return BigInt(
      point < 0 ? text + '0'.repeat(size.scale) : text.slice(0, point) + text.slice(point + 1).padEnd(size.scale, '0'),
    );
  });
  if (size.precision <= 18) return { values: bytesOf(BigInt64Array.from(unscaled)), size };
  const wide = Buffer.alloc(16 * unscaled.length);
  unscaled.forEach((value, index) =>
    wide.writeBigUInt64BE(BigInt.asUintN(64, value), wide.writeBigInt64BE(value >> 64n, index * 16)),
  );
  return { values: wide, size };
}

function fixedWidth(values: readonly Value[], type: DataType): ArrayBufferView | undefined {
  switch (type) {
    case 'boolean':
      return packBits(values.length, (index) => values[index] === true);
    case 'byte':
    case 'short':
    case 'integer':
      return new Int32Array(values as number[]);
    case 'long':
      return new BigInt64Array(values as bigint[]);
    case 'float':
      return new Float32Array(values as number[]);
    case 'double':
      return new Float64Array(values as number[]);
    case 'date':
      return new Int32Array((values as string[]).map(epochDay));
    case 'time':
      return new BigInt64Array((values as string[]).map((time) => BigInt(secondOfDay(time) * 1e6)));
    case 'timestamp':
      return new BigInt64Array((values as string[]).map(epochMicros));
    default:
      return undefined;
  }
}

function encode({ name, type }: Column, values: readonly Value[], least: DecimalSize): BlockColumn {
  if (type === 'bigdecimal' || type === 'biginteger') return decimals(name, values, least);
  if (type === 'blob' || type === 'varbinary') return { values: lengthPrefixed(values as Uint8Array[]) };
  const fixed = fixedWidth(values, type);
  return fixed ? { values: bytesOf(fixed) } : texts(values as string[]);
}

/** Arrays and objects must already be text. A decimal column gets at least the room in `least`. */
export function blockColumnOf(values: readonly Value[], column: Column, least: DecimalSize | undefined): BlockColumn {
  const present = presenceOf(values);
  const stored = present ? values.filter((value) => value !== null) : values;
  return { ...encode(column, stored, least ?? { precision: 1, scale: 0 }), present };
}

export const columnOf = (rows: Batch, index: number): Value[] => rows.map((row) => row[index] ?? null);

/** Rows by column, as {@link blockColumnOf} lays them out. */
export function blockOf(
  rows: Batch,
  columns: readonly Column[],
  least: readonly (DecimalSize | undefined)[],
): Block<BlockColumn> {
  return {
    rows: rows.length,
    columns: columns.map((column, index) => blockColumnOf(columnOf(rows, index), column, least[index])),
  };
}
