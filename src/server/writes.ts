import { keyOf, tokensOf } from './postgres/scanner.js';

const READING = new Set('select with values from table pivot unpivot describe summarize show explain'.split(' '));

const MOST_DEPTH = 100;

/** Whether a statement may change the store, by its first word. The service's own process never parses SQL. */
export function mayWriteSql(sql: string): boolean {
  let depth = 0;
  for (const token of tokensOf(sql)) if (token.text !== '(' || ++depth > MOST_DEPTH) return !READING.has(keyOf(token));
  return false;
}
