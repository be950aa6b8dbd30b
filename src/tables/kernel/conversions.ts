// How the kernel converts each type. It may take only texts that the general reader takes with no warning and no decision.
import { isFloating, isNumeric, isTextual } from '../../core/types.js';
import { INTEGER_BITS } from '../../core/value-text.js';
import { BOOLEAN_WORDS } from '../cells/booleans.js';
import { decimalMarkOf } from '../cells/format.js';
import type { ColumnSpec, Reading } from '../specs.js';
import type { ColumnPlan, Conversion } from './columns.js';
import { NO_MARK } from './wasm.js';

/** The most digits that the kernel takes in a decimal. */
export const KERNEL_DIGITS = 18;
export const LONG_DIGITS = 19;

const MARKS: Partial<Record<Reading, number>> = { 'decimal-point': 0x2e, 'decimal-comma': 0x2c };
const ORDERS: Partial<Record<Reading, number>> = { 'day-first': 1, 'month-first': 2 };

export const markOf = (reading: Reading | undefined): number => (reading && MARKS[reading]) ?? NO_MARK;
export const orderOf = (reading: Reading | undefined): number => (reading && ORDERS[reading]) ?? 0;

/** Takes the given words of {@link BOOLEAN_WORDS}. */
export function booleanConversion(words: readonly string[]): Conversion {
  const pairs = words.flatMap((word) => [
    BigInt(`0x1${Buffer.from(word).toString('hex')}`),
    BigInt(BOOLEAN_WORDS.get(word)!),
  ]);
  const table = new Uint8Array(BigUint64Array.from(pairs).buffer);
  return (wasm, memory) => wasm.convertBooleans(memory.place([table]), words.length);
}

/** Gives no values, and ends the plain rows at a cell that starts with one of the prefixes, or is one of the texts. */
export function guardAgainst(prefixes: readonly string[], texts: readonly string[] = []): ColumnPlan {
  const words = [...prefixes, ...texts];
  return { convert: (wasm, memory) => wasm.findWord(memory.placeWords(words), words.length, prefixes.length) };
}

const TEMPLATE_FIELDS = ['yyyy', 'MM', 'dd', 'HH', 'mm', 'ss'];

/** A date pattern as the kernel's template, when it has only fields of digits, each once, and a whole day. */
function templateOf(format: string): Uint8Array | undefined {
  const tokens: string[] = format.match(/([a-zA-Z])\1*|'T'|./gs) ?? [];
  const fields = tokens.filter((token) => !/^(?:[-/.: ]|'T')$/.test(token));
  const isSimple = fields.every((field, at) => TEMPLATE_FIELDS.includes(field) && fields.indexOf(field) === at);
  if (!isSimple || format !== format.trim() || !TEMPLATE_FIELDS.slice(0, 3).every((field) => fields.includes(field)))
    return undefined;
  const byteFor = (token: string): string => String.fromCharCode(TEMPLATE_FIELDS.indexOf(token) + 1);
  return Buffer.from(
    tokens
      .map((token) => (fields.includes(token) ? byteFor(token).repeat(token.length) : token.replaceAll("'", '')))
      .join(''),
  );
}

function numberConversion(
  { type, format }: ColumnSpec,
  reading: Reading | undefined,
  leastScale: number,
): ColumnPlan | undefined {
  if (format !== undefined && (isFloating(type) || !/^[#0,.]+$/.test(format))) return undefined;
  const mark = format === undefined ? markOf(reading) : decimalMarkOf(format).charCodeAt(0);
  if (isFloating(type)) return { convert: (wasm) => wasm.convertFloats(type === 'double', mark) };
  const bits = INTEGER_BITS[type as keyof typeof INTEGER_BITS] as number | undefined;
  if (bits) return { convert: (wasm) => wasm.convertIntegers(bits, mark, LONG_DIGITS, false) };
  const decimalMark = type === 'biginteger' ? NO_MARK : mark;
  return {
    gives: 'size',
    convert: (wasm) => wasm.convertDecimals(decimalMark, leastScale, KERNEL_DIGITS, KERNEL_DIGITS, false),
  };
}

function typeConversion(column: ColumnSpec, reading: Reading | undefined, leastScale: number): ColumnPlan | undefined {
  const { type, format } = column;
  if (isNumeric(type)) return numberConversion(column, reading, leastScale);
  if (isTextual(type)) return { gives: 'dictionary', convert: (wasm) => wasm.convertStrings(type === 'char') };
  if (type === 'boolean')
    return { convert: booleanConversion([...BOOLEAN_WORDS.keys()].filter((word) => BOOLEAN_WORDS.get(word) !== null)) };
  if (type === 'time' && format === undefined) return { convert: (wasm) => wasm.convertTimes() };
  const template = format === undefined ? new Uint8Array() : templateOf(format);
  if ((type !== 'date' && type !== 'timestamp') || !template) return undefined;
  return {
    convert: (wasm, memory) =>
      wasm.convertMoments(type === 'date', orderOf(reading), true, memory.place([template]), template.length),
  };
}

/** The conversion of a column that has reached a reading and a scale, or undefined when the kernel has none. */
export function conversionFor(column: ColumnSpec, reading?: Reading, leastScale = 0): ColumnPlan | undefined {
  const plan = typeConversion(column, reading, leastScale);
  return plan && { ...plan, nulls: column.nulls };
}
