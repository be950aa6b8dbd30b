// From a leaf's stored values to ours, and to JSON.
import { isUtf8 } from 'node:buffer';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import { decimalText, MAX_DIGITS, sizeOf, stripZeros } from '../../core/decimal.js';
import { quoted } from '../../core/errors.js';
import { jsonText } from '../../core/json.js';
import type { Value } from '../../core/types.js';
import { toFloat } from '../../core/value-text.js';
import { ColumnFault } from './errors.js';
import type { Meaning } from './meaning.js';
import * as moments from './moments.js';

/** What a page holds for one value. */
export type Stored = boolean | number | bigint | Uint8Array;
export type Converter<T extends Value = Value> = (stored: Stored) => T;

export const bufferOf = (stored: Stored): Buffer => {
  const { buffer, byteOffset, length } = stored as Uint8Array;
  return Buffer.from(buffer, byteOffset, length);
};

export function utf8Text(stored: Stored): string {
  const bytes = bufferOf(stored);
  const text = bytes.toString();
  if (text.includes('\ufffd') && !isUtf8(bytes)) {
    throw new ColumnFault('invalid_encoding', `has text that is not UTF-8: ${quoted(text)}.`);
  }
  return text;
}

export const uuidText = (stored: Stored): string =>
  bufferOf(stored)
    .toString('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');

/** Bytes are a two's complement, big-endian. */
function integerOf(stored: Stored): bigint {
  if (!(stored instanceof Uint8Array)) return BigInt(stored);
  return BigInt.asIntN(8 * stored.length, BigInt(`0x0${bufferOf(stored).toString('hex')}`));
}

/** The engine cannot hold such a column as it is declared, but it may hold the values without their last zeros. */
export const isTooWide = ({ precision, scale }: { precision: number; scale: number }): boolean =>
  precision > MAX_DIGITS || scale >= MAX_DIGITS;

function decimalConverter(size: { precision: number; scale: number }): Converter {
  const { scale } = size;
  if (scale < 0 || scale > 1000) throw new Error(`its scale is ${scale}`);
  if (isTooWide(size)) return (stored) => decimalText(stripZeros({ unscaled: integerOf(stored), scale }));
  return (stored) => decimalText({ unscaled: integerOf(stored), scale });
}

/** Refuses a `bigdecimal` value that the engine would not hold. */
export function checkDigits(text: string): string {
  if (text.length < MAX_DIGITS || !isTooWide(sizeOf(text))) return text;
  const advice = "Read it as double or string with READ's option types.";
  throw new ColumnFault('numeric_overflow', `needs more than ${MAX_DIGITS} digits (${quoted(text)}). ${advice}`, text);
}

/** For times and timestamps: the nanoseconds from midnight, or from 1970. */
export function nanosConverter(meaning: Meaning): Converter<bigint> {
  if (!('unit' in meaning)) return (stored) => moments.int96Nanos(stored as bigint);
  const factor = moments.NANOS_IN[meaning.unit];
  return (stored) => BigInt(stored as number | bigint) * factor;
}

/** Gives values of `meaning.type`. */
export function valueConverter(meaning: Meaning, onDropped: moments.OnFractionDropped): Converter {
  const nanosOf = nanosConverter(meaning);
  switch (meaning.kind) {
    case 'boolean':
    case 'integer':
    case 'double':
      return (stored) => stored;
    case 'null':
      return () => null;
    case 'unsigned':
      return (stored) => (typeof stored === 'number' ? BigInt(stored >>> 0) : BigInt.asUintN(64, stored as bigint));
    case 'float':
      return (stored) => toFloat(stored as number);
    case 'half':
      return (stored) => toFloat(parseFloat16(stored as Uint8Array) ?? NaN);
    case 'decimal':
      return decimalConverter(meaning);
    case 'text':
    case 'json':
      return utf8Text;
    case 'bytes':
      return (stored) => new Uint8Array(stored as Uint8Array);
    case 'uuid':
      return uuidText;
    case 'interval':
      return (stored) => moments.intervalText(bufferOf(stored));
    case 'date':
      return (stored) => moments.dateText(stored as number);
    case 'time':
      return (stored) => moments.timeText(nanosOf(stored), onDropped);
    case 'timestamp':
    case 'int96':
      return (stored) => moments.exactTimestampText(moments.timestampMicros(nanosOf(stored), onDropped) * 1000n);
  }
}

/** Printable ASCII stays, as old writers mark no text as text. Any other byte is `\xFF`. */
const escapedBytes = (stored: Stored): string =>
  bufferOf(stored)
    .toString('latin1')
    .replace(/[^ -~]|["'\\]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`);

/** Gives JSON text, which has room for every digit. */
export function jsonConverter(meaning: Meaning): Converter<string> {
  const nanosOf = nanosConverter(meaning);
  switch (meaning.kind) {
    case 'json':
      return utf8Text;
    case 'bytes':
      return (stored) => JSON.stringify(escapedBytes(stored));
    case 'decimal':
      return (stored) => decimalText(stripZeros({ unscaled: integerOf(stored), scale: meaning.scale }, 1));
    case 'time':
      return (stored) => `"${moments.exactTimeText(nanosOf(stored))}"`;
    case 'timestamp':
    case 'int96':
      return (stored) => `"${moments.exactTimestampText(nanosOf(stored)).replace('T', ' ')}"`;
    default: {
      const valueOf = valueConverter(meaning, () => {});
      const type = meaning.type === 'biginteger' ? 'long' : meaning.type;
      return (stored) => jsonText(valueOf(stored), type);
    }
  }
}
