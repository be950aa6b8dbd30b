import type { Expression, Option, TableSource } from '../syntax.js';
import { parseExpression } from './expression.js';
import { textLiteral } from './literal.js';
import type { Tokens } from './tokens.js';

/** Refuses an option that is given twice. */
export function distinctOptions(tokens: Tokens, options: Option[]): Option[] {
  const names = new Set<string>();
  for (const { name, at } of options) {
    if (names.has(name)) throw tokens.text.error('invalid_argument', `The option ${name} is given twice.`, at);
    names.add(name);
  }
  return options;
}

function option(tokens: Tokens): Option {
  const { at } = tokens;
  if (!['=>', '=', ':'].includes(tokens.peek(1).key)) throw tokens.unexpected('an option, as name=>value');
  const name = tokens.anyName().toLowerCase();
  if (!tokens.take(':', '=')) tokens.expectAny('=>', '=');
  return { name, value: parseExpression(tokens), at };
}

/** DuckDB's names for our options. */
const SYNONYMS = new Map([
  ['delim', 'delimiter'],
  ['sep', 'delimiter'],
  ['nullstr', 'nulls'],
]);

/** DuckDB's options that ask, when true, for what is always done. */
const ALWAYS_ON = ['auto_detect', 'union_by_name'];

function inOurWords(options: readonly Option[]): Option[] {
  const isNeedless = ({ name, value }: Option): boolean =>
    ALWAYS_ON.includes(name) && value.kind === 'literal' && value.value === true;
  return options
    .filter((each) => !isNeedless(each))
    .map((each) => ({ ...each, name: SYNONYMS.get(each.name) ?? each.name }));
}

function read(format?: string): (tokens: Tokens) => TableSource {
  return (tokens) => {
    const path: Expression = parseExpression(tokens);
    const { at } = path;
    const implied = format ? [{ name: 'format', value: textLiteral(format, at), at }] : [];
    const given = tokens.take(',') ? tokens.list(() => option(tokens)) : [];
    return { kind: 'path', path, options: distinctOptions(tokens, [...implied, ...inOurWords(given)]) };
  };
}

/** READ, and DuckDB's names for it. Each reads what is between the parentheses. */
export const READ_FUNCTIONS: Readonly<Record<string, (tokens: Tokens) => TableSource>> = {
  READ: read(),
  READ_CSV: read('csv'),
  READ_CSV_AUTO: read('csv'),
  READ_JSON: read('json'),
  READ_JSON_AUTO: read('json'),
  READ_NDJSON: read('json'),
  READ_PARQUET: read('parquet'),
  READ_XLSX: read('excel'),
};
