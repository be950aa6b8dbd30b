// Exact decimals and the text of floating-point numbers, in Spark's SQL.
import type { DecimalSize } from '../../core/decimal.js';
import type { Shortcut } from '../dialect.js';
import { share, string, typeName } from './text.js';

export const INFINITY = "CAST('Infinity' AS DOUBLE)";

/** A number as CAST reads it, as a Java regular expression. */
export const NUMBER = '[+-]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][+-]?\\d{1,3})?';

/** `measure` of a number's digits and exponent. Most have no exponent, and are spared the cutting. */
function measured(text: string, measure: (digits: string, exponent: string) => string): string {
  const part = (index: number): string => `substring_index(lower(${text}), 'e', ${index})`;
  const scientific = measure(part(1), `TRY_CAST(${part(-1)} AS INT)`);
  return `IF(contains(${text}, 'e') OR contains(${text}, 'E'), ${scientific}, ${measure(text, '0')})`;
}

/** The places of a {@link NUMBER}; negative when its exponent adds zeros. */
export const scaleOf = (text: string): string =>
  measured(
    text,
    (digits, exponent) =>
      `length(${digits}) - instr(${digits} || '.', '.') + IF(contains(${digits}, '.'), 0, 1) - ${exponent}`,
  );

/** The digits before its point, with no leading zeros. */
export const wholeDigitsOf = (text: string): string =>
  measured(
    text,
    (digits, exponent) =>
      `instr(IF(ascii(${digits}) > 48, ${digits}, trim(LEADING '+-0' FROM ${digits})) || '.', '.') - 1 + ${exponent}`,
  );

/** The shortest text that reads back as `{0}`, or null. Before version 19 Java may write a digit too many. */
export function floatingText(type: 'float' | 'double', value = '{0}'): string {
  const text = `CAST(${value} AS STRING)`;
  const count = `length(trim(BOTH '0' FROM translate(substring_index(${text}, 'E', 1), '-.', '')))`;
  const shorter = `format_string('%.' || greatest(${count} - 2, 0) || 'e', CAST(${text} AS DOUBLE))`;
  const isSpecial = `NOT abs(${value}) < ${INFINITY}`;
  return `CASE WHEN ${isSpecial} OR ${count} < 2 OR CAST(${shorter} AS ${typeName(type)}) <> ${value} THEN ${text} END`;
}

const unscaledDigits = (value: string): string =>
  `greatest(1, length(trim(LEADING '0' FROM replace(CAST(${value} AS STRING), '.'))))`;

/**
 * Teiid's quotient, when it fits `size`. Spark's own `/` rounds to places of its choosing, so this is long division:
 * the whole part, and then twice 14 places.
 */
export function divide(dividend: DecimalSize, divisor: DecimalSize, size: DecimalSize): Shortcut {
  const common = Math.max(dividend.scale, divisor.scale);
  if (size.scale < dividend.scale) return { shortcut: 'NULL' };
  const shifted = (remainder: string): string => `(${remainder} * 100000000000000BD)`;
  const quotient = share('d', ['abs({0})', 'abs({1})'], ([a, b]) => {
    const zeros = `${unscaledDigits(b!)} - ${unscaledDigits(a!)} + ${dividend.scale - divisor.scale}`;
    const wanted = `greatest(16, ${dividend.scale + 1} + ${unscaledDigits(b!)})`;
    const places = `greatest(${dividend.scale}, least(${wanted}, greatest(26, ${zeros} + 16)))`;
    const first = shifted(`(${a} % ${b})`);
    const fraction = `CAST(${first} div ${b} AS DECIMAL(15,0)) * 100000000000000BD + ${shifted(`(${first} % ${b})`)} div ${b}`;
    const half = `CAST(rpad('5', 28 - ${places}, '0') AS DECIMAL(29,0))`;
    const text = share('q', [`lpad(CAST(${fraction} + ${half} AS STRING), 29, '0')`], ([rounded]) => {
      const kept = `trim(TRAILING '0' FROM substr(${rounded}, 2, ${places}))`;
      return `CASE WHEN length(${kept}) <= ${size.scale} THEN (${a} div ${b} + CAST(left(${rounded}, 1) AS INT)) || '.' || ${kept} END`;
    });
    const fits = `CAST(${b} AS DOUBLE) < 1e${23 - common} AND CAST(${a} AS DOUBLE) < CAST(${b} AS DOUBLE) * 1e18`;
    return `CASE WHEN ${fits} AND ${places} < 28 THEN ${text} END`;
  });
  const sign = `IF(sign({0}) = sign({1}), '', ${string('-')})`;
  return { shortcut: `TRY_CAST(${sign} || ${quotient} AS ${typeName('bigdecimal', size)})` };
}
