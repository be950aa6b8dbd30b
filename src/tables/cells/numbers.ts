// Numbers as people write them.
import { decimalText, parseDecimal, stripZeros } from '../../core/decimal.js';
import { isFloating, isIntegral, type ScalarType, type Value } from '../../core/types.js';
import { parseValue } from '../../core/value-text.js';
import type { Meaning } from './meaning.js';

const EXPONENT = '(?:[eE][+-]?\\d+)?';
const grouped = (marks: string): string => `[1-9]\\d{0,2}([${marks}])\\d{3}(?:\\1\\d{3})*`;
const IN_LAKHS = '[1-9]\\d?(?:,\\d\\d)+,\\d{3}';
const WITH_POINT = new RegExp(
  `^(?:(?:${grouped(", '")}|${IN_LAKHS})(?:\\.\\d+)?|(?:\\d+(?:\\.\\d*)?|\\.\\d+)${EXPONENT})$`,
);
const WITH_COMMA = new RegExp(`^(?:${grouped(". '")}(?:,\\d+)?|(?:\\d+(?:,\\d+)?|,\\d+)${EXPONENT})$`);

/** Arithmetic on a longer text would take minutes, and it is no number that anyone means. */
export const LONGEST_NUMBER = 2000;

function splitSign(text: string): [sign: string, digits: string] {
  if (text[0] === '-' || text[0] === '+') return [text[0] === '-' ? '-' : '', text.slice(1)];
  if (text[0] === '(' && text.endsWith(')')) return ['-', text.slice(1, -1)];
  return text.endsWith('-') ? ['-', text.slice(0, -1)] : ['', text];
}

/** The numbers, in plain notation, that a text in ASCII form can mean. */
export function numberMeanings(text: string): Meaning<string>[] {
  if (text.length > LONGEST_NUMBER) return [];
  const [sign, digits] = splitSign(text);
  const point = WITH_POINT.test(digits) ? sign + digits.replace(/[, ']/g, '') : undefined;
  const comma = WITH_COMMA.test(digits) ? sign + digits.replace(/[. ']/g, '').replace(',', '.') : undefined;
  if (point === comma) return point === undefined ? [] : [{ value: point }];
  const meanings: Meaning<string>[] = [];
  if (point !== undefined) meanings.push({ value: point, reading: 'decimal-point' });
  if (comma !== undefined) meanings.push({ value: comma, reading: 'decimal-comma' });
  return meanings;
}

/** NaN or an infinity, as Java, Python, R and C write them. */
export function nonFinite(text: string): number | undefined {
  if (/^nan$/i.test(text)) return NaN;
  return /^[+-]?inf(?:inity)?$/i.test(text) ? (text[0] === '-' ? -Infinity : Infinity) : undefined;
}

/** The value of a number in plain notation, or undefined when the type cannot hold it. `5.0` is a whole number. */
export function numberValue(plain: string, type: ScalarType): Value | undefined {
  if (plain.length > LONGEST_NUMBER) return undefined;
  const value = parseValue(plain, type);
  if (value !== undefined || !isIntegral(type)) return value ?? (isFloating(type) ? nonFinite(plain) : undefined);
  const decimal = parseDecimal(plain);
  return decimal && parseValue(decimalText(stripZeros(decimal)), type);
}

/** Whether a number is what a spreadsheet makes of a long identifier, such as `1.23457E+11`. */
export function isRoundedOff(plain: string): boolean {
  const [, fraction = '', exponent = '0'] = /^-?\d\.(\d+)E\+(\d+)$/.exec(plain) ?? [];
  return Number(exponent) >= 11 && Number(exponent) > fraction.length;
}
