import { floatingText } from '../../../core/value-text.js';
import { compareNumbers, isContainer, isNumber, isObject, jsonNumber, type Json } from '../value.js';
import type { FUNCTION_NAMES } from './syntax.js';

/** Undefined is what a path that finds nothing gives. */
type Side = Json | undefined;

const isNumeral = (value: Side): value is string => typeof value === 'string' && /^-?\d+(?:\.\d+)?$/.test(value);

function same(a: Side, b: Side): boolean {
  if (isNumber(a) && isNumber(b)) return compareNumbers(a.text, b.text) === 0;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, at) => same(item, b[at]));
  if (isObject(a) && isObject(b)) return a.size === b.size && [...a].every(([name, item]) => same(item, b.get(name)));
  return a === b && a !== undefined;
}

/** As `same`, but the number 1 also equals the string "1". */
function equal(a: Side, b: Side): boolean {
  if (isNumber(a) && isNumeral(b)) return same(a, jsonNumber(b));
  return isNumber(b) && isNumeral(a) ? same(jsonNumber(a), b) : same(a, b);
}

function order(a: Side, b: Side): number {
  if (isNumber(a) && isNumber(b)) return compareNumbers(a.text, b.text);
  if (typeof a !== 'string' || typeof b !== 'string') return NaN;
  return a < b ? -1 : Number(a > b);
}

const has = (list: Side, item: Side): boolean => Array.isArray(list) && list.some((other) => equal(other, item));
const lengthOf = (value: Side): number => (typeof value === 'string' || Array.isArray(value) ? value.length : NaN);

export const COMPARISONS: Readonly<Record<string, (a: Side, b: Side) => boolean>> = {
  '==': equal,
  '!=': (a, b) => !equal(a, b),
  '===': same,
  '!==': (a, b) => !same(a, b),
  '<': (a, b) => order(a, b) < 0,
  '<=': (a, b) => order(a, b) <= 0,
  '>': (a, b) => order(a, b) > 0,
  '>=': (a, b) => order(a, b) >= 0,
  in: (a, b) => has(b, a),
  nin: (a, b) => !has(b, a),
  subsetof: (a, b) => Array.isArray(a) && a.every((item) => has(b, item)),
  anyof: (a, b) => Array.isArray(a) && a.some((item) => has(b, item)),
  noneof: (a, b) => Array.isArray(a) && !a.some((item) => has(b, item)),
  contains: (a, b) => (typeof a === 'string' && typeof b === 'string' ? a.includes(b) : has(a, b)),
  size: (a, b) => isNumber(b) && lengthOf(a) === Number(b.text),
  empty: (a, b) => lengthOf(a) >= 0 && (lengthOf(a) === 0) === b,
};

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);
const mean = (numbers: readonly number[]): number => sum(numbers) / numbers.length;

/** These work in doubles, on the numbers of an array, and give null when it has none. */
const overNumbers =
  (aggregate: (numbers: readonly number[]) => number) =>
  (value: Json): Json => {
    const numbers = (Array.isArray(value) ? value : []).filter(isNumber).map(({ text }) => Number(text));
    return numbers.length === 0 ? null : jsonNumber(floatingText(aggregate(numbers)));
  };

const size = (value: Json): Json =>
  isContainer(value) ? jsonNumber(String(isObject(value) ? value.size : value.length)) : null;

export const FUNCTIONS: Readonly<Record<(typeof FUNCTION_NAMES)[number], (value: Json) => Json>> = {
  length: size,
  size,
  keys: (value) => (isObject(value) ? [...value.keys()] : null),
  min: overNumbers((numbers) => numbers.reduce((a, b) => Math.min(a, b))),
  max: overNumbers((numbers) => numbers.reduce((a, b) => Math.max(a, b))),
  sum: overNumbers(sum),
  avg: overNumbers(mean),
  stddev: overNumbers((numbers) => {
    const centre = mean(numbers);
    return Math.sqrt(mean(numbers.map((number) => (number - centre) ** 2)));
  }),
};
