// The text functions of DuckDB, PostgreSQL and Athena. Unlike Teiid's LOCATE and ENDSWITH, they take the text first.
import type { FunctionDefinition } from '../definition.js';
import { bothEngines, failSql, signature, unlessNull, type Templates } from '../signature.js';

function test(name: string, verb: string, part: string, templates: Templates): FunctionDefinition {
  return {
    name,
    syntax: `${name}(text, part)`,
    doc: `Whether text ${verb} part.`,
    example: { sql: `${name}('sales.csv', '${part}')`, result: 'true' },
    signatures: [signature(['string', 'string'], 'boolean', templates)],
  };
}

/** Spark splits by a regular expression, in which `\Q` starts plain text that only `\E` ends. */
const PIECES: Templates = {
  duckdb: 'string_split({0}, {1})',
  spark: String.raw`split({0}, IF({1} = '', '', '\\Q' || replace({1}, '\\E', '\\E\\\\E\\Q') || '\\E'))`,
};

const partSql = (piece: string): Templates =>
  bothEngines(
    unlessNull(3, `WHEN {2} = 0 THEN ${failSql('SPLIT_PART counts its pieces from 1')} ELSE coalesce(${piece}, '')`),
  );

export const SEARCHING: readonly FunctionDefinition[] = [
  test('STARTS_WITH', 'starts with', 'sales', { duckdb: 'starts_with({0}, {1})', spark: 'startswith({0}, {1})' }),
  test('ENDS_WITH', 'ends with', '.csv', { duckdb: 'ends_with({0}, {1})', spark: 'endswith({0}, {1})' }),
  test('CONTAINS', 'holds', 'les', bothEngines('contains({0}, {1})')),
  {
    name: 'STRPOS',
    aliases: ['INSTR'],
    syntax: 'STRPOS(text, part)',
    doc: 'Where part first stands in text; 0 when nowhere.',
    example: { sql: "STRPOS('abcabc', 'c')", result: '3' },
    signatures: [signature(['string', 'string'], 'integer', bothEngines('instr({0}, {1})'))],
  },
  {
    name: 'SPLIT_PART',
    syntax: 'SPLIT_PART(text, delimiter, position)',
    doc: 'One piece of text between delimiters, counted from the end when position is negative; empty text when there is none.',
    example: { sql: "SPLIT_PART('a,b,c', ',', 2)", result: 'b' },
    signatures: [
      signature(['string', 'string', 'integer'], 'string', {
        duckdb: partSql(`list_extract(${PIECES.duckdb}, {2})`).duckdb,
        spark: partSql(`try_element_at(${PIECES.spark}, {2})`).spark,
      }),
    ],
  },
  {
    name: 'STRING_SPLIT',
    aliases: ['SPLIT', 'STR_SPLIT', 'STRING_TO_ARRAY'],
    syntax: 'STRING_SPLIT(text, delimiter)',
    doc: 'The pieces of text between delimiters, empty ones included.',
    example: { sql: "STRING_SPLIT('a|b||c', '|')[4]", result: 'c' },
    signatures: [
      signature(['string', 'string'], 'string[]', { ...PIECES, duckdb: unlessNull(2, `ELSE ${PIECES.duckdb}`) }),
    ],
  },
  {
    name: 'REVERSE',
    syntax: 'REVERSE(text)',
    doc: 'The characters of text from last to first.',
    example: { sql: "REVERSE('abc')", result: 'cba' },
    signatures: [
      signature(['string'], 'string', {
        // DuckDB's own keeps a letter and its accents together, and CR with LF.
        duckdb: "array_to_string(list_reverse(string_split({0}, '')), '')",
        spark: 'reverse({0})',
      }),
    ],
  },
];
