// The precision and scale of decimal expressions. The engines round when scales meet, so the emitter picks each one.
import { MAX_DIGITS, sizeOf, tooManyDigits, widerSize, type DecimalSize } from '../core/decimal.js';
import { leafType, type DataType, type Value } from '../core/types.js';
import type { Dialect, Sql } from './dialect.js';

const SMALLEST: DecimalSize = { precision: 1, scale: 0 };
const DIGITS: Readonly<Record<string, number>> = { boolean: 1, byte: 3, short: 5, integer: 10, long: 19 };

export const isDecimal = (type: DataType): boolean => leafType(type).startsWith('big');

/** Within the engines' limit. A value that then does not fit fails the query. */
export function capped({ precision, scale }: DecimalSize): DecimalSize {
  if (scale >= MAX_DIGITS) throw tooManyDigits('A bigdecimal in this query');
  return { precision: Math.min(MAX_DIGITS, precision), scale };
}

export const widest = (sizes: readonly (DecimalSize | undefined)[]): DecimalSize =>
  capped(sizes.reduce<DecimalSize>((all, size) => (size ? widerSize(all, size) : all), SMALLEST));

export const sizeOfIntegers = (type: DataType): DecimalSize | undefined =>
  type in DIGITS ? { precision: DIGITS[type]!, scale: 0 } : undefined;

/** The least room for a decimal, or for all those of an array. */
export function sizeOfValue(value: Value): DecimalSize {
  if (value === null) return SMALLEST;
  if (Array.isArray(value))
    return value.reduce((all: DecimalSize, item: Value) => widerSize(all, sizeOfValue(item)), SMALLEST);
  const size = sizeOf(String(value));
  if (size.precision > MAX_DIGITS || size.scale >= MAX_DIGITS) throw tooManyDigits('A number', String(value));
  return size;
}

/** The text of a value at the scale of `size`, which is at least its own. */
export const resized = (dialect: Dialect, value: Sql, type: DataType, size: DecimalSize | undefined): string =>
  !size || value.size?.scale === size.scale ? value.text : `CAST(${value.text} AS ${dialect.typeName(type, size)})`;

/** Values of one type at one scale. */
export function aligned(
  dialect: Dialect,
  values: readonly Sql[],
  type: DataType,
): { texts: string[]; size?: DecimalSize } {
  const size = isDecimal(type) ? widest(values.map((value) => value.size)) : undefined;
  return { texts: values.map((value) => resized(dialect, value, type, size)), size };
}
