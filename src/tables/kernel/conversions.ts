// How the kernel converts each type. It may take only texts that the general reader takes with no warning and no decision.
import { isFloating, isIntegral, isNumeric, isTextual } from '../../core/types.js';
import { INTEGER_BITS } from '../../core/value-text.js';
import { BOOLEAN_WORDS } from '../cells/booleans.js';
import { decimalMarkOf } from '../cells/format.js';
import type { ColumnSpec, Reading } from '../specs.js';
import type { ColumnPlan, Conversion } from './columns.js';
import { ALLOWS, NO_MARK } from './wasm.js';

/** What the general reader has settled about a column so far. */
export interface Precedent {
  readonly reading?: Reading;
  /** The codes of the warnings that it has given, and will not give again. */
  readonly warned?: ReadonlySet<string>;
}

const MARKS: Partial<Record<Reading, number>> = { 'decimal-point': 0x2e, 'decimal-comma': 0x2c };
const ORDERS: Partial<Record<Reading, number>> = { 'day-first': 1, 'month-first': 2 };

const markOf = (reading: Reading | undefined): number => (reading && MARKS[reading]) ?? NO_MARK;
export const orderOf = (reading: Reading | undefined): number => (reading && ORDERS[reading]) ?? 0;

const TRUTH_WORDS = [...BOOLEAN_WORDS].filter(([, value]) => value !== null);
const TRUTH_TABLE = BigUint64Array.from(
  TRUTH_WORDS.flatMap(([word, value]) => [BigInt(`0x1${Buffer.from(word).toString('hex')}`), value ? 1n : 0n]),
);

export const BOOLEANS: Conversion = (wasm, memory) =>
  wasm.convertBooleans(memory.place([new Uint8Array(TRUTH_TABLE.buffer)]), TRUTH_WORDS.length);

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

interface NumberNotation {
  readonly mark: number;
  readonly allowances: number;
  readonly currency?: string;
}

function inNotation({ mark, allowances, currency = '' }: NumberNotation, convert: Conversion): Conversion {
  // A code, such as USD, has other rules than a sign.
  const sign = Buffer.from(/\p{Sc}$/u.test(currency) ? currency : '');
  return (wasm, memory) => {
    wasm.setNotation(mark, allowances, memory.place([sign]), sign.length);
    return convert(wasm, memory);
  };
}

/** Takes numbers in every notation that the kernel knows, and gives no values. */
export function anyNumbers(reading: Reading, currency: string | undefined): Conversion {
  const allowances = ALLOWS.loose | ALLOWS.exponents | ALLOWS.groups | ALLOWS.nonFinite;
  return inNotation({ mark: markOf(reading), allowances, currency }, (wasm) => wasm.tallyNumbers());
}

function notationOf({ type, format, currency }: ColumnSpec, { reading, warned }: Precedent): NumberNotation {
  // The converter of decimals would keep the places of 5.0.
  if (type === 'biginteger') return { mark: NO_MARK, allowances: 0 };
  if (format !== undefined) return { mark: decimalMarkOf(format).charCodeAt(0), allowances: 0 };
  const mark = markOf(reading);
  let allowances: number = ALLOWS.loose;
  if (!isIntegral(type)) allowances |= ALLOWS.exponents;
  if (isFloating(type)) allowances |= ALLOWS.nonFinite;
  if (mark !== NO_MARK && warned?.has('number_notation')) allowances |= ALLOWS.groups;
  return { mark, allowances, currency };
}

function numberConversion(column: ColumnSpec, precedent: Precedent, leastScale: number): ColumnPlan | undefined {
  const { type, format } = column;
  if (format !== undefined && (isFloating(type) || !/^[#0,.]+$/.test(format))) return undefined;
  const notation = notationOf(column, precedent);
  if (isFloating(type)) return { convert: inNotation(notation, (wasm) => wasm.convertFloats(type === 'double')) };
  const bits = INTEGER_BITS[type as keyof typeof INTEGER_BITS] as number | undefined;
  if (bits) return { convert: inNotation(notation, (wasm) => wasm.convertIntegers(bits)) };
  return { gives: 'size', convert: inNotation(notation, (wasm) => wasm.convertDecimals(leastScale)) };
}

function momentConversion({ type, format }: ColumnSpec, { reading, warned }: Precedent): ColumnPlan | undefined {
  const template = format === undefined ? new Uint8Array() : templateOf(format);
  if (!template) return undefined;
  const dropsFraction = type === 'timestamp' && (warned?.has('fraction_dropped') ?? false);
  return {
    convert: (wasm, memory) =>
      wasm.convertMoments(type === 'date', orderOf(reading), dropsFraction, memory.place([template]), template.length),
  };
}

function typeConversion(column: ColumnSpec, precedent: Precedent, leastScale: number): ColumnPlan | undefined {
  const { type, format } = column;
  if (isNumeric(type)) return numberConversion(column, precedent, leastScale);
  if (isTextual(type)) return { gives: 'dictionary', convert: (wasm) => wasm.convertStrings(type === 'char') };
  if (type === 'boolean') return { convert: BOOLEANS };
  if (type === 'time' && format === undefined) return { convert: (wasm) => wasm.convertTimes() };
  return type === 'date' || type === 'timestamp' ? momentConversion(column, precedent) : undefined;
}

/** The conversion of a column whose decimals have reached a scale, or undefined when the kernel has none. */
export function conversionFor(column: ColumnSpec, precedent: Precedent = {}, leastScale = 0): ColumnPlan | undefined {
  const plan = typeConversion(column, precedent, leastScale);
  return plan && { ...plan, nulls: column.nulls };
}
