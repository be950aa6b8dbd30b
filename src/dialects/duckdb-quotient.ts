// Decimal quotients in DuckDB's integers: its own / gives a double. A shortcut is null where JavaScript must decide.
import { MAX_DIGITS, type DecimalSize } from '../core/decimal.js';
import type { Shortcut } from './dialect.js';

/** The places of a quotient that does not end, unless its operands are long. */
const PLACES = 16;
const LONG_DIGITS = 18;

const tenTo = (power: number): string => `1${'0'.repeat(power)}`;

const scaled = (unscaled: string, scale: number): string =>
  `CAST(${unscaled} AS DECIMAL(38,0))${scale > 0 ? ` * 0.${'1'.padStart(scale, '0')}` : ''}`;

/** Long division, nine digits at a time in 64 bits: DuckDB divides 128-bit integers a bit at a time. */
function inLongs(dividend: DecimalSize, divisor: DecimalSize): Shortcut | undefined {
  const shift = PLACES - dividend.scale + divisor.scale;
  const fits = [dividend, divisor].every(({ precision, scale }) => precision + scale < LONG_DIGITS);
  if (dividend.scale + divisor.precision >= PLACES || shift < 9 || shift > LONG_DIGITS || !fits) return undefined;
  const [a, b] = [dividend, divisor].map(({ scale }, index) => `CAST(abs({${index}}) * ${10 ** scale} AS BIGINT)`);
  const [middle, last] = [`(${a} % ${b} * ${10 ** 9})`, 10 ** (shift - 9)];
  const fraction = `${middle} // ${b} * ${last} + (${middle} % ${b} * ${2 * last} + ${b}) // (2 * ${b})`;
  const unscaled = `CAST(${a} // ${b} AS HUGEINT) * ${tenTo(shift)} + (${fraction})`;
  const quotient = scaled(`sign({0}) * sign({1}) * (${unscaled})`, PLACES);
  return { shortcut: `CASE WHEN ${b} BETWEEN 1 AND 4000000000 THEN ${quotient} END` };
}

/** For operands of any type whose values are of ordinary size. With fewer places than the usual, it must be exact. */
function inHugeIntegers(dividend: DecimalSize, divisor: DecimalSize, places: number): Shortcut | undefined {
  const wholeDigits = [
    Math.min(MAX_DIGITS - 2 - places - divisor.scale, MAX_DIGITS - 2 * dividend.scale),
    PLACES - 1 - dividend.scale - divisor.scale,
  ];
  if (places < dividend.scale || wholeDigits.some((digits) => digits < 1)) return undefined;
  const wide = [dividend, divisor].map(({ scale }, index) => `CAST({${index}} AS DECIMAL(38,${scale}))`);
  const isOrdinary = wide.map((value, index) => `abs(${value}) < ${tenTo(wholeDigits[index]!)}`).join(' AND ');
  const [unshifted, b] = [dividend, divisor].map(
    ({ scale }, index) => `CAST(${wide[index]} * ${tenTo(scale)} AS HUGEINT)`,
  );
  const a = `(${unshifted} * ${tenTo(places - dividend.scale + divisor.scale)})`;
  const quotient =
    places === PLACES
      ? scaled(`sign({0}) * sign({1}) * ((2 * abs(${a}) + abs(${b})) // (2 * abs(${b})))`, places)
      : `CASE WHEN ${a} % ${b} = 0 THEN ${scaled(`${a} // ${b}`, places)} END`;
  return { shortcut: `CASE WHEN ${isOrdinary} AND {1} <> 0 THEN ${quotient} END` };
}

export function divide(dividend: DecimalSize, divisor: DecimalSize, { scale }: DecimalSize): Shortcut | undefined {
  if (scale > PLACES) return undefined;
  return (scale === PLACES ? inLongs(dividend, divisor) : undefined) ?? inHugeIntegers(dividend, divisor, scale);
}
