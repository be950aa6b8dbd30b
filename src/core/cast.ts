// Which conversions exist, and what they do to a value. The dialects write the same conversions in SQL.
import { epochMicros, timestampAt } from './calendar.js';
import { decimalText, parseDecimal, rescale } from './decimal.js';
import { quoted, S3RowsError } from './errors.js';
import { isArrayType, isBinary, isFloating, isNumeric, isTemporal, isTextual, itemType } from './types.js';
import type { DataType, ScalarType, Value } from './types.js';
import { floatingText, parseValue, toFloat, valueText } from './value-text.js';

const isCounted = (type: DataType): boolean => isNumeric(type) || type === 'boolean';

/** Whether CAST takes one type to the other. */
export function canCast(from: DataType, to: DataType): boolean {
  if (from === to || from === 'null') return true;
  if (from === 'object' && isArrayType(to)) return canCast(from, itemType(to));
  if (isArrayType(from) && to === 'object') return canCast(itemType(from), to);
  if (isArrayType(from) || isArrayType(to))
    return isArrayType(from) && isArrayType(to) && canCast(itemType(from), itemType(to));
  if (isBinary(from) || isBinary(to)) return isBinary(from) && isBinary(to);
  if (from === 'string' || from === 'object' || to === 'string' || to === 'object') return true;
  if (isTextual(from) && isTextual(to)) return from !== 'char' && to !== 'char';
  if (isTemporal(from) && isTemporal(to)) return from === 'timestamp' || to === 'timestamp';
  return isCounted(from) && isCounted(to);
}

/** Drops spaces and control characters from both ends, as Java's trim does. */
function trimmed(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

/** `Z`, `UTC` or an offset, after a time of day. */
const ZONE = /(?<=:\d\d(?:\.\d{1,9})?) ?(?:Z|UTC|([+-])([01]\d)(?::?([0-5]\d))?)$/;

/** A date, a time or a timestamp. A time may lack its seconds, and a timestamp its time; one with a zone becomes UTC. */
export function readMoment(text: string, type: ScalarType): Value | undefined {
  const zone = type === 'timestamp' ? ZONE.exec(text) : null;
  const local = text.slice(0, zone?.index).replace(/(?<=^|[ T])\d\d:\d\d$/, '$&:00');
  const value = parseValue(type === 'timestamp' && local.length === 10 ? `${local} 00:00:00` : local, type);
  if (!zone?.[1] || value === undefined) return value;
  const [, sign, hours, minutes = 0] = zone;
  const offset = BigInt(`${sign}${Number(hours) * 60 + Number(minutes)}`) * 60_000_000n;
  return timestampAt(epochMicros(value as string) - offset);
}

function fromText(text: string, to: ScalarType): Value | undefined {
  if (to === 'char') return String.fromCodePoint(text.codePointAt(0) ?? 32);
  if (isTextual(to) || to === 'object') return text;
  const bare = trimmed(text);
  if (to === 'date') return (readMoment(bare, 'timestamp') as string | undefined)?.slice(0, 10);
  if (isTemporal(to)) return readMoment(bare, to);
  return to === 'boolean' && /^unknown$/i.test(bare) ? null : parseValue(bare, to);
}

function fromNumber(value: number | bigint | string, from: DataType, to: ScalarType): Value | undefined {
  const exact = from === 'float' ? Math.fround(value as number) : value;
  if (to === 'boolean') return Number(exact) !== 0;
  if (to === 'double') return Number(exact);
  if (to === 'float') {
    const rounded = toFloat(Number(exact));
    return Number.isFinite(rounded) || !Number.isFinite(Number(exact)) ? rounded : undefined;
  }
  const decimal = parseDecimal(isFloating(from) ? floatingText(exact as number) : String(exact));
  if (!decimal) return undefined;
  if (to === 'bigdecimal') return decimalText(decimal);
  const whole =
    isFloating(from) && to !== 'biginteger'
      ? BigInt(Math.trunc(exact as number))
      : rescale(decimal, 0, 'down').unscaled;
  return parseValue(String(whole), to);
}

function convert(value: Exclude<Value, null>, from: DataType, to: ScalarType): Value | undefined {
  if (isBinary(to)) return value;
  if (to === 'object' && isCounted(from) && from !== 'bigdecimal') return value;
  if (isTextual(from) || from === 'object' || isTextual(to) || to === 'object')
    return fromText(valueText(value, from), to);
  if (isCounted(from)) return fromNumber(typeof value === 'boolean' ? Number(value) : (value as number), from, to);
  const text = value as string;
  if (to === 'timestamp') return from === 'date' ? `${text}T00:00:00` : `1970-01-01T${text}`;
  return to === 'date' ? text.slice(0, 10) : text.slice(11, 19);
}

/** `CAST(value AS to)`, for types that {@link canCast} allows. */
export function castValue(value: Value, from: DataType, to: DataType): Value {
  if (value === null || from === to) return value;
  if (Array.isArray(value) && (isArrayType(to) || to === 'object'))
    return value.map((item: Value) => castValue(item, itemType(from), itemType(to)));
  const result = isArrayType(to) ? undefined : convert(value, from, to);
  if (result !== undefined) return result;
  const text = valueText(value, from);
  throw new S3RowsError('invalid_value', `Cannot convert ${quoted(text)} to ${to}.`, { value: text.slice(0, 200) });
}
