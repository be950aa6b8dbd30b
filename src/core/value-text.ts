// Values to and from text, as strictly as CAST does it. The readers' tolerance is built on top, in tables/.
import { dateOf, timeOf, timestampOf } from './calendar.js';
import { decimalText, parseDecimal } from './decimal.js';
import { itemType, type DataType, type ScalarType, type Value } from './types.js';

const INTEGER = /^[+-]?\d+$/;
const FLOATING = /^[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|Infinity)$/;
const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const TIME = /^(\d\d):(\d\d):(\d\d)$/;
const TIMESTAMP = /^(.{10})[ T](.{8})(?:\.(\d{1,9}))?$/;

/** The bits of the types whose values are whole numbers of a fixed size. */
export const INTEGER_BITS = { byte: 8, short: 16, integer: 32, long: 64 } as const;

function parseSmallInteger(text: string, bits: number): number | undefined {
  const value = INTEGER.test(text) ? Number(text) : NaN;
  return value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1) ? value + 0 : undefined;
}

function parseFloating(text: string, round: (value: number) => number): number | undefined {
  if (!FLOATING.test(text)) return text === 'NaN' ? NaN : undefined;
  const value = round(Number(text));
  return Number.isFinite(value) || text.endsWith('y') ? value : undefined;
}

function parseParts(text: string, pattern: RegExp, build: typeof dateOf): string | undefined {
  const match = pattern.exec(text);
  return match ? build(Number(match[1]), Number(match[2]), Number(match[3])) : undefined;
}

/** A `float` value: the number with the fewest digits that rounds to the same 32 bits, so 0.1 stays 0.1. */
export function toFloat(value: number): number {
  const exact = Math.fround(value);
  if (!Number.isFinite(exact) || exact === 0) return exact;
  for (let digits = 1; ; digits++) {
    const short = Number(exact.toPrecision(digits));
    if (Math.fround(short) === exact) return short;
  }
}

/** The value that `text` spells in a type's own notation, or undefined. Nothing is trimmed. */
export function parseValue(text: string, type: ScalarType): Value | undefined {
  switch (type) {
    case 'byte':
    case 'short':
    case 'integer':
      return parseSmallInteger(text, INTEGER_BITS[type]);
    case 'long':
    case 'biginteger': {
      const value = INTEGER.test(text) ? BigInt(text) : undefined;
      return value === undefined || (type === 'long' && BigInt.asIntN(64, value) !== value) ? undefined : value;
    }
    case 'bigdecimal': {
      const value = parseDecimal(text);
      return value && decimalText(value);
    }
    case 'float':
      return parseFloating(text, toFloat);
    case 'double':
      return parseFloating(text, Number);
    case 'boolean':
      return /^(?:true|1)$/i.test(text) ? true : /^(?:false|0)$/i.test(text) ? false : undefined;
    case 'date':
      return parseParts(text, DATE, dateOf);
    case 'time':
      return parseParts(text, TIME, timeOf);
    case 'timestamp': {
      const [, day = '', clock = '', fraction] = TIMESTAMP.exec(text) ?? [];
      const date = parseParts(day, DATE, dateOf);
      const time = parseParts(clock, TIME, timeOf);
      return date && time && timestampOf(date, time, fraction);
    }
    case 'char':
      return [...text].length === 1 ? text : undefined;
    case 'blob':
    case 'varbinary':
      return Buffer.from(text);
    case 'null':
      return undefined;
    default:
      return text;
  }
}

/** A number as Java writes it: `5.0`, `0.001`, `1.2345678E7`. */
export function floatingText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const size = Math.abs(value);
  const [digits = '', exponent] = (size >= 1e-3 && size < 1e7 ? String(value) : value.toExponential()).split('e');
  return `${digits}${digits.includes('.') ? '' : '.0'}${exponent ? `E${Number(exponent)}` : ''}`;
}

/** What `CAST(value AS string)` gives. Bytes are written as hexadecimal digits. */
export function valueText(value: Exclude<Value, null>, type: DataType): string {
  if (Array.isArray(value)) {
    const items = (value as readonly Value[]).map((item) => (item === null ? 'null' : valueText(item, itemType(type))));
    return `[${items.join(', ')}]`;
  }
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex').toUpperCase();
  if (type === 'float' || type === 'double') return floatingText(value as number);
  const text = String(value);
  return type === 'timestamp' ? text.replace('T', ' ') + (text.includes('.') ? '' : '.0') : text;
}
