// JSON's nested objects are read as flat columns, so `who.name` and `who->>'name'` may mean the column `who_name`.
import type { Expression } from './syntax.js';

const STEPS = ['MEMBER', 'ARRAY_GET', 'JSON_EXTRACT', 'JSON_EXTRACT_STRING', 'JSON_EXTRACT_SCALAR'];

/** The words of a name and of the members that follow it, if that is all that an expression is. */
export function memberPath(node: Expression): string[] | undefined {
  if (node.kind === 'name') return [...node.parts];
  if (node.kind !== 'call' || node.args.length !== 2 || !STEPS.includes(node.name.toUpperCase())) return undefined;
  const [value, key] = node.args as [Expression, Expression];
  if (key.kind !== 'literal' || typeof key.value !== 'string') return undefined;
  const path = memberPath(value);
  return path && [...path, ...(key.value.startsWith('$.') ? key.value.slice(2).split('.') : [key.value])];
}

/** The most words that can come before a column's name: a schema and a table. */
const LONGEST_QUALIFIER = 2;

/** Each way to read a path as a column and the members inside it. The longest column names come first. */
export function* readingsOf(path: readonly string[]): Generator<{ column: string[]; members: string[] }> {
  for (let start = Math.min(LONGEST_QUALIFIER, path.length - 1); start >= 0; start--) {
    for (let end = Math.min(path.length, start + 32); end > start; end--)
      yield { column: [...path.slice(0, start), path.slice(start, end).join('_')], members: path.slice(end) };
  }
}
