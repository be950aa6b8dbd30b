// The decimal(p, s) of a column list or a CAST changes no value, so a value may need more than it.
import {
  MAX_DIGITS,
  decimalText,
  parseDecimal,
  rescale,
  sizeOf,
  stripZeros,
  widerSize,
  type DecimalSize,
} from '../core/decimal.js';
import { S3RowsError, type Warning } from '../core/errors.js';
import { leafType, type Column, type Value } from '../core/types.js';

export type DeclaredColumn = Column & { readonly declared: DecimalSize };

export const isDeclared = (column: Column): column is DeclaredColumn =>
  leafType(column.type) === 'bigdecimal' && column.declared !== undefined;

/** The decimals in a value of a decimal column, at any depth of arrays. */
export function decimalsIn(value: Value = null): string[] {
  if (Array.isArray(value)) return value.flatMap((item: Value) => decimalsIn(item));
  return value === null ? [] : [value as string];
}

const typeText = ({ precision, scale }: DecimalSize): string => `decimal(${precision}, ${scale})`;

const wholeDigits = ({ precision, scale }: DecimalSize): number => precision - scale;

/** Zeros at the end need no room. */
function roomFor(value: string): DecimalSize {
  const { unscaled, scale } = stripZeros(parseDecimal(value)!);
  return unscaled === 0n ? { precision: 0, scale: 0 } : sizeOf(decimalText({ unscaled, scale }));
}

const fits = (needed: DecimalSize, room: DecimalSize): boolean =>
  needed.scale <= room.scale && wholeDigits(needed) <= wholeDigits(room);

function misfit({ name, declared }: DeclaredColumn, value: string): S3RowsError {
  const message = `The column ${name} is declared as ${typeText(declared)}, which has no room for ${value}. Declare more digits, or use ROUND.`;
  return new S3RowsError('numeric_overflow', message, { column: name, value });
}

/**
 * The type to write a column in. `examples` hold its largest value and the one with most places, and may hold any others.
 * One that needs more than is declared is an error, or widens the type with a warning.
 */
export function fitDeclared(
  column: DeclaredColumn,
  examples: Iterable<string>,
  onMisfit: 'error' | 'widen',
  warn: (warning: Warning) => void,
): DecimalSize {
  const { name, declared } = column;
  let needed: DecimalSize = { precision: 0, scale: 0 };
  for (const value of examples) {
    const room = roomFor(value);
    if (onMisfit === 'error' && !fits(room, declared)) throw misfit(column, value);
    needed = widerSize(needed, room);
  }
  const wanted = widerSize(declared, needed);
  const precision = Math.min(MAX_DIGITS, wanted.precision);
  const size = { precision, scale: Math.min(wanted.scale, MAX_DIGITS - wholeDigits(needed)) };
  const reason = fits(needed, declared) ? `a file holds at most ${MAX_DIGITS} digits` : 'a value needs more';
  if (size.precision !== declared.precision || size.scale !== declared.scale) {
    const detail = `The column ${name} is declared as ${typeText(declared)}, but is written as ${typeText(size)}, since ${reason}.`;
    warn({ code: 'decimal_widened', detail });
  }
  return size;
}

/** A value with exactly the places of `size`. It is never rounded. */
export function inSize(column: Column, value: string, size: DecimalSize): string {
  const own = sizeOf(value);
  if (own.scale === size.scale && own.precision <= size.precision) return value;
  if (!fits(roomFor(value), size)) throw misfit({ ...column, declared: size }, value);
  return decimalText(rescale(parseDecimal(value)!, size.scale, 'down'));
}
