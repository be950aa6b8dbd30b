// The bounds on the functions that can build a value far longer than their arguments.
import { limitError, type Limits } from '../../core/limits.js';
import type { Engine } from '../signature.js';

/**
 * DuckDB builds 2,048 values at a time, and does not count them against its memory limit. So its SQL builds only short
 * ones, and hands the others to JavaScript, where each value and each batch is measured first.
 */
const LONGEST_IN_DUCKDB = 64 * 1024;

/** The length up to which an engine's own SQL may build a value. */
export const roomInEngine = (engine: Engine, limit: number): number =>
  engine === 'duckdb' ? Math.min(LONGEST_IN_DUCKDB, limit) : limit;

/** A condition: these texts together are short enough for DuckDB's own SQL. */
export function fitsInDuckDB(texts: readonly string[], limits: Limits): string {
  const lengths = texts.map((text) => `strlen(${text})`);
  // A long chain of + would nest past the engine's depth.
  const total = lengths.length > 20 ? `list_sum([${lengths.join(', ')}])` : lengths.join(' + ');
  return `${total} <= ${roomInEngine('duckdb', limits.documentBytes)}`;
}

export function checkLength(
  limits: Limits,
  limit: 'fieldLength' | 'documentBytes',
  name: string,
  length: number,
): void {
  if (length > limits[limit]) throw limitError(limits, limit, `The result of ${name}`);
}

const isLowSurrogate = (unit: number): boolean => unit >= 0xdc00 && unit <= 0xdfff;

/** The number of code points. */
export function characterCount(text: string): number {
  let count = text.length;
  for (let at = 0; at < text.length; at++) if (isLowSurrogate(text.charCodeAt(at))) count--;
  return count;
}

/** The index that follows so many code points. */
export function offsetOf(text: string, characters: number): number {
  let at = 0;
  for (let left = characters; left > 0 && at < text.length; left--)
    at += isLowSurrogate(text.charCodeAt(at + 1)) ? 2 : 1;
  return at;
}
