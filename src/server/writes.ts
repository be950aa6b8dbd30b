import { keyOf, tokensOf } from '../postgres/scanner.js';

const READING = new Set('select with values from table pivot unpivot describe summarize show explain'.split(' '));

/** Whether a statement may change the store, by its first word. The service's own process never parses SQL. */
export function mayWriteSql(sql: string): boolean {
  for (const token of tokensOf(sql)) if (token.text !== '(') return !READING.has(keyOf(token));
  return false;
}
