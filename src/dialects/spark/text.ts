// Spark's spelling of types, strings and regular expressions.
import type { DecimalSize } from '../../core/decimal.js';
import { isArrayType, itemType, type DataType } from '../../core/types.js';
import { isDecimal } from '../sizes.js';

/** Spark has no type for a time of day, which is held as `HH:mm:ss`. Timestamps are in a session whose zone is UTC. */
const TYPES: Readonly<Record<string, string>> = {
  boolean: 'BOOLEAN',
  byte: 'TINYINT',
  short: 'SMALLINT',
  integer: 'INT',
  long: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  blob: 'BINARY',
  varbinary: 'BINARY',
};

export function typeName(type: DataType, size: DecimalSize = { precision: 1, scale: 0 }): string {
  if (isArrayType(type)) return `ARRAY<${typeName(itemType(type), size)}>`;
  return isDecimal(type) ? `DECIMAL(${size.precision},${size.scale})` : (TYPES[type] ?? 'STRING');
}

const unicodeEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** A literal. What looks like a template's placeholder is escaped, so that the literal may stand in a template. */
export const string = (text: string): string =>
  `'${text.replace(/[\\']/g, '\\$&').replace(/\p{Cc}|\{(?=(?:\d+|\*)\})/gu, unicodeEscape)}'`;

/** A Java regular expression for exactly this text, which also serves inside a class. */
export const regexFor = (text: string): string =>
  text.replace(/[!-/:-@[-^`{-~]/g, '\\$&').replace(/\p{Cc}/gu, unicodeEscape);

/** Whether a Java regular expression matches somewhere in a value. */
export const finds = (value: string, regex: string): string => `rlike(${value}, ${string(regex)})`;

/** Whether it matches all of a value. Java's `$` would also match before a last line end. */
export const matches = (value: string, regex: string): string => finds(value, `\\A(?:${regex})\\z`);

export const allMatches = (value: string, regex: string, group = 0): string =>
  `regexp_extract_all(${value}, ${string(regex)}, ${group})`;

/** `body`, with each value computed once. */
export function share(name: string, values: readonly string[], body: (shared: readonly string[]) => string): string {
  const members = values.map((value, index) => `'m${index}', ${value}`);
  const result = body(values.map((_, index) => `${name}.m${index}`));
  return `transform(array(named_struct(${members.join(', ')})), ${name} -> ${result})[0]`;
}

/** The value of a JSON string, given with its quotes. */
export const jsonString = (text: string): string =>
  `IF(contains(${text}, '\\\\'), from_json('[' || ${text} || ']', 'array<string>')[0], substr(${text}, 2, length(${text}) - 2))`;

/** The JSON string of a text; null for null. */
export const jsonQuoted = (text: string): string =>
  `transform(array(to_json(array(${text}))), q -> IF(q = '[null]', NULL, substr(q, 2, length(q) - 2)))[0]`;
