import { decimalText, divideRounded, parseDecimal, powerOfTen, rescale, stripZeros, type Decimal } from '../decimal.js';
import { numberLayout, type Affixes, type NumberLayout } from './number-layout.js';
import { remembered } from '../remembered.js';

/** A pattern of Java's DecimalFormat. */
export interface NumberPattern {
  /** Rounds half to even. A `number` counts as its shortest digits, so 2.675 is a tie. */
  format(value: Decimal | number): string;
  /** The number that the whole text spells, or undefined. Grouping marks may be left out, but not misplaced. */
  parse(text: string): Decimal | undefined;
}

function plainDigits(value: Decimal, layout: NumberLayout): string {
  const rounded = rescale(value, layout.mostFraction, 'half-even');
  const [digits = '', fraction = ''] = decimalText(stripZeros(rounded, layout.leastFraction)).split('.');
  const whole = (digits === '0' && fraction ? '' : digits).padStart(layout.leastWhole, '0');
  const size = layout.groupSize || whole.length;
  const groups = [];
  for (let end = whole.length; end > 0; end -= size) groups.unshift(whole.slice(Math.max(0, end - size), end));
  return groups.join(layout.groupMark) + (fraction || layout.alwaysPoint ? layout.decimalMark : '') + fraction;
}

function scientificDigits({ unscaled, scale }: Decimal, layout: NumberLayout): string {
  const { leastWhole, mostWhole, leastFraction, mostFraction } = layout;
  const excess = Math.max(0, String(unscaled).length - mostWhole - mostFraction);
  const rounded = String(divideRounded(unscaled, powerOfTen(excess), 'half-even'));
  const magnitude = rounded.length + excess - scale;
  // A pattern such as ##0.##E0 asks for an exponent that is a multiple of its whole digits.
  const engineering = mostWhole > 1 && mostWhole > leastWhole;
  const usualWhole = engineering ? 1 : leastWhole;
  const wholeCount =
    engineering && unscaled ? ((((magnitude - 1) % mostWhole) + mostWhole) % mostWhole) + 1 : usualWhole;
  const exponent = unscaled ? magnitude - wholeCount : 0;
  const digits = rounded.replace(/0+$/, '').padEnd(Math.max(wholeCount, leastWhole + leastFraction), '0');
  const point = digits.length > wholeCount || layout.alwaysPoint ? layout.decimalMark : '';
  const power = (exponent < 0 ? '-' : '') + String(Math.abs(exponent)).padStart(layout.exponentDigits, '0');
  return `${digits.slice(0, wholeCount)}${point}${digits.slice(wholeCount)}E${power}`;
}

function format(value: Decimal | number, layout: NumberLayout): string {
  if (Number.isNaN(value)) return 'NaN';
  const negative = (typeof value === 'number' ? value : value.unscaled) < 0;
  const { prefix, suffix } = negative ? layout.negative : layout.positive;
  const decimal = typeof value === 'number' ? parseDecimal(String(value)) : value;
  if (!decimal) return `${prefix}∞${suffix}`;
  const size = { unscaled: decimal.unscaled * (negative ? -1n : 1n) * powerOfTen(layout.shift), scale: decimal.scale };
  return prefix + (layout.exponentDigits ? scientificDigits : plainDigits)(size, layout) + suffix;
}

function parser({
  decimalMark,
  groupMark,
  groupSize,
  shift,
  positive,
  negative,
}: NumberLayout): NumberPattern['parse'] {
  // Only the last group has to be full, which lets Indian grouping (12,34,567) through and keeps 1,5 out.
  const grouped = groupSize ? `(?:\\d+[${groupMark}])+\\d{${groupSize}}|` : '';
  const digits = new RegExp(`^(${grouped}\\d*)(?:[${decimalMark}](\\d*))?([eE][+-]?\\d+)?$`);
  const between = (text: string, { prefix, suffix }: Affixes, sign: string): Decimal | undefined => {
    if (!text.startsWith(prefix) || !text.endsWith(suffix)) return undefined;
    const [, whole, fraction = '', exponent = ''] =
      digits.exec(text.slice(prefix.length, text.length - suffix.length)) ?? [];
    return whole === undefined
      ? undefined
      : parseDecimal(`${sign}${whole.replaceAll(groupMark, '')}.${fraction}${exponent}`);
  };
  const signed = (text: string): Decimal | undefined => between(text, positive, '') ?? between(text, negative, '-');
  return (text) => {
    const value = signed(text) ?? signed(text.trimEnd());
    return value && shift ? stripZeros({ unscaled: value.unscaled, scale: value.scale + shift }, value.scale) : value;
  };
}

const compilerFor = (decimalMark: '.' | ','): ((pattern: string) => NumberPattern) =>
  remembered((pattern) => {
    const layout = numberLayout(pattern, decimalMark);
    return { format: (value) => format(value, layout), parse: parser(layout) };
  });

const COMPILERS = { '.': compilerFor('.'), ',': compilerFor(',') };

/**
 * Compiles a pattern such as `#,##0.00`, or throws `invalid_argument`.
 * With `,` as the decimal mark, the two marks swap in the pattern and in the text.
 */
export function compileNumberPattern(pattern: string, decimalMark: '.' | ',' = '.'): NumberPattern {
  return COMPILERS[decimalMark](pattern);
}
