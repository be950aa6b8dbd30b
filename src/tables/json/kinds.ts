// The kinds of JSON value, as bits of a set. kernel/json/members.ts has the same.
import type { DataType } from '../../core/types.js';
import { isObject, type Json } from './value.js';

export const NULL = 1;
export const BOOLEAN = 2;
export const STRING = 4;
/** Whole numbers of up to 9 digits, and of up to 18. */
const INTEGER = 8;
const LONG = 16;
const DECIMAL = 32;
/** With an exponent. */
const DOUBLE = 64;
export const ARRAY = 128;
export const OBJECT = 256;

export const NUMBER = INTEGER | LONG | DECIMAL | DOUBLE;
export const CONTAINER = ARRAY | OBJECT;
export const ANY = NULL | BOOLEAN | STRING | NUMBER | CONTAINER;

function numberKind(text: string): number {
  if (/[eENI]/.test(text)) return DOUBLE;
  const digits = text.length - Number(text.startsWith('-'));
  if (digits > 18 || text.includes('.')) return DECIMAL;
  return digits > 9 ? LONG : INTEGER;
}

export function kindOf(value: Json): number {
  if (value === null) return NULL;
  if (typeof value === 'string') return STRING;
  if (typeof value === 'boolean') return BOOLEAN;
  if (Array.isArray(value)) return ARRAY;
  return isObject(value) ? OBJECT : numberKind(value.text);
}

const TYPES: readonly (readonly [DataType, number])[] = [
  ['boolean', BOOLEAN],
  ['string', STRING],
  ['integer', INTEGER],
  ['long', INTEGER | LONG],
  ['bigdecimal', INTEGER | LONG | DECIMAL],
  ['double', NUMBER],
];

/** The narrowest type that holds values of all these kinds. */
export const typeOfKinds = (kinds: number): DataType => TYPES.find(([, held]) => (kinds & ~held) === 0)?.[0] ?? 'json';
