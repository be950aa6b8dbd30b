import { S3RowsError, quoted } from './errors.js';

/** The most digits that the SQL engine holds in a `bigdecimal` or `biginteger`. */
export const MAX_DIGITS = 38;

/** `unscaled` × 10^-`scale`. Unlike the decimal libraries it keeps trailing zeros, as Java's BigDecimal does. */
export interface Decimal {
  readonly unscaled: bigint;
  readonly scale: number;
}

/** Room for the decimals of a column: `precision` digits in all, `scale` of them after the point. */
export interface DecimalSize {
  readonly precision: number;
  readonly scale: number;
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,3}))?$/;

export const powerOfTen = (exponent: number): bigint => 10n ** BigInt(exponent);

/** Reads `-1.50` or `1.5E3`. The scale is never negative. */
export function parseDecimal(text: string): Decimal | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const unscaled = BigInt(`${sign === '-' ? '-' : ''}0${whole}${fraction}`);
  const scale = fraction.length - Number(exponent);
  return scale < 0 ? { unscaled: unscaled * powerOfTen(-scale), scale: 0 } : { unscaled, scale };
}

/** The plain digits, which are a `bigdecimal` value. */
export function decimalText({ unscaled, scale }: Decimal): string {
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, '0');
  const sign = unscaled < 0n ? '-' : '';
  return scale === 0 ? sign + digits : `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

export type Rounding = 'down' | 'half-up' | 'half-even';

/** The quotient of two integers, rounded. */
export function divideRounded(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  const quotient = dividend / divisor;
  const twice = (dividend % divisor) * 2n;
  const excess = (twice < 0n ? -twice : twice) - (divisor < 0n ? -divisor : divisor);
  const away =
    rounding !== 'down' && (excess > 0n || (excess === 0n && (rounding === 'half-up' || quotient % 2n !== 0n)));
  return away ? quotient + (dividend < 0n === divisor < 0n ? 1n : -1n) : quotient;
}

/** The same number with `scale` places, which must not be negative. */
export function rescale(value: Decimal, scale: number, rounding: Rounding): Decimal {
  const unscaled =
    scale >= value.scale
      ? value.unscaled * powerOfTen(scale - value.scale)
      : divideRounded(value.unscaled, powerOfTen(value.scale - scale), rounding);
  return { unscaled, scale };
}

/** Drops trailing zeros, but keeps `leastScale` places. */
export function stripZeros({ unscaled, scale }: Decimal, leastScale = 0): Decimal {
  for (; scale > leastScale && unscaled % 10n === 0n; scale--) unscaled /= 10n;
  return { unscaled, scale };
}

/** The least room for a `bigdecimal` value. */
export function sizeOf(text: string): DecimalSize {
  const point = text.indexOf('.');
  const start = text[0] === '-' ? 1 : 0;
  const scale = point < 0 ? 0 : text.length - point - 1;
  const whole = text[start] === '0' ? 0 : (point < 0 ? text.length : point) - start;
  return { precision: Math.max(1, whole + scale), scale };
}

/** The least room for the values of both sizes. It may pass {@link MAX_DIGITS}. */
export function widerSize(a: DecimalSize, b: DecimalSize): DecimalSize {
  const scale = Math.max(a.scale, b.scale);
  return { precision: Math.max(a.precision - a.scale, b.precision - b.scale) + scale, scale };
}

export function tooManyDigits(subject: string, value?: string): S3RowsError {
  const example = value === undefined ? '' : ` (${quoted(value)})`;
  const message = `${subject} needs more than ${MAX_DIGITS} digits${example}. Use double or string, or ROUND earlier.`;
  return new S3RowsError('numeric_overflow', message, { value });
}
