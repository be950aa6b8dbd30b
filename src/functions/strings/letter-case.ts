// DuckDB maps one letter to one letter. Java, Spark and JavaScript also have ß to SS, and a final sigma.
import type { FunctionDefinition } from '../definition.js';
import { signature } from '../signature.js';

let upperCaseSql: string | undefined;

function buildUpperCaseSql(): string {
  const letters = Array.from({ length: 0xfb18 }, (_, code) => String.fromCharCode(code));
  const growing = letters.filter((letter) => letter.toUpperCase().length > 1);
  const capitals = `string_split('${growing.join(' ').toUpperCase()}', ' ')`;
  const capital = `coalesce(${capitals}[instr('${growing.join('')}', letter)], upper(letter))`;
  return (
    `CASE WHEN strlen({0}) = length({0}) OR NOT regexp_matches({0}, '[${growing.join('')}]') THEN upper({0}) ` +
    `ELSE array_to_string(list_transform(string_split({0}, ''), lambda letter: ${capital}), '') END`
  );
}

const CASED = '\\p{Lu}\\p{Ll}\\p{Lt}';
const LOWER_CASE_SQL =
  'CASE WHEN strlen({0}) = length({0}) THEN lower({0}) ELSE ' +
  `lower(regexp_replace(replace({0}, 'İ', 'i\u0307'), '([${CASED}]\\pM*)Σ([^${CASED}]|$)', '\\1ς\\2', 'g')) END`;

/** A run without Java's whitespace, which leaves out the no-break spaces. */
// eslint-disable-next-line no-control-regex
const WORD = /[^\t-\r\x1c-\x20\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000]+/g;

function capitalize(word: string): string {
  const [first = '', ...rest] = word;
  const capital = first.toUpperCase();
  return (
    (capital.length > first.length ? first : capital) + rest.map((letter) => [...letter.toLowerCase()][0]).join('')
  );
}

const TEXT_TYPES = ['string', 'clob'] as const;

export const LETTER_CASE: readonly FunctionDefinition[] = [
  {
    name: 'UCASE',
    aliases: ['UPPER'],
    syntax: 'UCASE(text)',
    doc: 'text in capitals.',
    example: { sql: "UCASE('straße')", result: 'STRASSE' },
    signatures: TEXT_TYPES.map((type) =>
      signature([type], type, { duckdb: () => (upperCaseSql ??= buildUpperCaseSql()), spark: 'upper({0})' }),
    ),
    translations: [{ name: 'UPPER', count: 1, texts: {} }],
  },
  {
    name: 'LCASE',
    aliases: ['LOWER'],
    syntax: 'LCASE(text)',
    doc: 'text in small letters.',
    example: { sql: "LCASE('ÉCOLE')", result: 'école' },
    signatures: TEXT_TYPES.map((type) => signature([type], type, { duckdb: LOWER_CASE_SQL, spark: 'lower({0})' })),
    translations: [{ name: 'LOWER', count: 1, texts: {} }],
  },
  {
    name: 'INITCAP',
    syntax: 'INITCAP(text)',
    doc: 'text with a capital at the start and after each whitespace, and small letters elsewhere.',
    example: { sql: "INITCAP('hello wORLD')", result: 'Hello World' },
    signatures: [signature(['string'], 'string', { evaluate: ([text]) => text.replace(WORD, capitalize) })],
  },
];
