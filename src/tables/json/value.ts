import { parseDecimal, rescale } from '../../core/decimal.js';

/** A number with its digits as written. It is also a cell. */
export interface JsonNumber {
  readonly kind: 'number';
  readonly text: string;
}

/** A map keeps members in the file's order, and takes any name. */
export type JsonObject = Map<string, Json>;
export type Json = null | boolean | string | JsonNumber | Json[] | JsonObject;

export const jsonNumber = (text: string): JsonNumber => ({ kind: 'number', text });
export const isObject = (value: Json | undefined): value is JsonObject => value instanceof Map;
export const isContainer = (value: Json | undefined): value is Json[] | JsonObject =>
  isObject(value) || Array.isArray(value);
export const isNumber = (value: Json | undefined): value is JsonNumber =>
  typeof value === 'object' && value !== null && !isContainer(value);

export function jsonText(value: Json, numberText = (number: JsonNumber): string => number.text): string {
  if (Array.isArray(value)) return `[${value.map((item) => jsonText(item, numberText)).join(',')}]`;
  if (!isObject(value)) return isNumber(value) ? numberText(value) : JSON.stringify(value);
  return `{${[...value].map(([name, item]) => `${JSON.stringify(name)}:${jsonText(item, numberText)}`).join(',')}}`;
}

/** The sign of `a - b`, exactly; NaN when either is not a number. */
export function compareNumbers(a: string, b: string): number {
  const rough = Number(a) - Number(b);
  const [left, right] = rough === 0 ? [parseDecimal(a), parseDecimal(b)] : [];
  if (!left || !right) return Math.sign(rough);
  const scale = Math.max(left.scale, right.scale);
  return Math.sign(Number(rescale(left, scale, 'down').unscaled - rescale(right, scale, 'down').unscaled));
}
