// Values in JSON, as the REST result writes them.
import { isArrayType, isFloating, itemType, type DataType, type Value } from './types.js';
import { floatingText, valueText } from './value-text.js';

const base64 = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');

/** A `long` is a number with its exact digits, which JSON.stringify cannot write. */
export function jsonText(value: Value, type: DataType): string {
  if (value === null) return 'null';
  if (isArrayType(type))
    return `[${(value as readonly Value[]).map((item) => jsonText(item, itemType(type))).join(',')}]`;
  if (value instanceof Uint8Array) return `"${base64(value)}"`;
  if (typeof value === 'bigint') return type === 'biginteger' ? `"${value}"` : String(value);
  if (!isFloating(type)) return JSON.stringify(value);
  return Number.isFinite(value) ? floatingText(value as number) : `"${String(value)}"`;
}

function nestedJson(text: string): string {
  try {
    JSON.parse(text);
  } catch {
    return JSON.stringify(text);
  }
  // A line end can stand only between tokens.
  return text.replace(/[\r\n]/g, ' ');
}

/** A value as other programs write it to a file: a decimal is a number with its exact digits, and `json` is nested. */
export function nativeJsonText(value: Value, type: DataType): string {
  if (value === null) return 'null';
  if (isArrayType(type))
    return `[${(value as readonly Value[]).map((item) => nativeJsonText(item, itemType(type))).join(',')}]`;
  if (type === 'bigdecimal' || type === 'biginteger') return String(value);
  return type === 'json' ? nestedJson(value as string) : jsonText(value, type);
}

/** A value in a cell of text: its JSON without the quotes. */
export function cellText(value: Exclude<Value, null>, type: DataType): string {
  if (isArrayType(type)) return jsonText(value, type);
  if (value instanceof Uint8Array) return base64(value);
  return typeof value === 'string' ? value : valueText(value, type);
}
