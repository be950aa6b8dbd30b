import { DEFAULT_LIMITS } from '../../core/limits.js';
import type { FunctionDefinition, Operand } from '../definition.js';
import { bothEngines, failSql, signature, unlessNull } from '../signature.js';

const TEXT_TYPES = ['string', 'clob'] as const;
const LONGEST = DEFAULT_LIMITS.fieldLength;

/** The guard is on the count itself: the engine computes a constant call even in a branch that is never taken. */
const repeated = (name: string, text: string, count: string, length: string): string =>
  `repeat(${text}, CASE WHEN ${length} > ${LONGEST} THEN ${failSql(`${name} makes at most ${LONGEST} characters`, length)} ELSE ${count} END)`;

const joined = (operands: readonly Operand[]): string => operands.map((_, index) => `{${index}}`).join(' || ');

function padding(name: 'LPAD' | 'RPAD', side: string, result: string): FunctionDefinition {
  const sql = (pad: string, count: number): string => {
    const missing = '{1} - length({0})';
    const filler = repeated(name, pad, `CAST(ceil((${missing}) / length(${pad})) AS INT)`, '{1}');
    return unlessNull(
      count,
      `WHEN {1} < 1 THEN ${failSql(`${name} takes a length of 1 or more`, '{1}')} ` +
        `WHEN {1} < length({0}) THEN left({0}, {1}) WHEN ${pad} = '' THEN ${failSql(`${name} cannot pad with empty text`)} ` +
        `ELSE ${name === 'LPAD' ? `right(${filler}, ${missing}) || {0}` : `{0} || left(${filler}, ${missing})`}`,
    );
  };
  return {
    name,
    syntax: `${name}(text, length [, pad])`,
    doc: `text filled to length on the ${side} with pad, by default spaces. Longer text is cut to length.`,
    example: { sql: `${name}('42', 5, '0')`, result },
    signatures: [
      signature(['string', 'integer'], 'string', bothEngines(sql("' '", 2))),
      signature(['string', 'integer', 'string'], 'string', bothEngines(sql('{2}', 3))),
    ],
  };
}

const REPEAT = repeated('REPEAT', '{0}', '{1}', 'CAST({1} AS BIGINT) * length({0})');
const TRANSLATE = unlessNull(
  3,
  `WHEN length({1}) <> length({2}) THEN ${failSql('TRANSLATE takes two lists of characters of the same length')} ` +
    'ELSE translate({0}, {1}, {2})',
);

const character = (sql: string): string =>
  `CASE WHEN {0} NOT BETWEEN 0 AND 1114111 OR {0} BETWEEN 55296 AND 57343 ` +
  `THEN ${failSql('CHR takes the code point of a character', '{0}')} ELSE ${sql} END`;

const concatCall = (slots: readonly string[]): string => `CONCAT(${slots.join(',')})`;

export const BUILDING: readonly FunctionDefinition[] = [
  {
    name: 'CONCAT',
    syntax: 'CONCAT(text, text, ...)',
    doc: 'The texts joined; null when any is null. Also written `a || b`.',
    example: { sql: "CONCAT('a', 'b', 'c')", result: 'abc' },
    signatures: TEXT_TYPES.map((type) =>
      signature([type, type, type], type, { variadic: true, duckdb: joined, spark: joined }),
    ),
    translations: [
      {
        count: 'many',
        texts: {
          default: (slots) => slots.join('||'),
          SQLSVR: (slots) => slots.join('+'),
          MYSQL: concatCall,
          SPARK: concatCall,
        },
      },
    ],
  },
  {
    name: 'CONCAT2',
    syntax: 'CONCAT2(a, b)',
    doc: 'a and b joined, with a null left out; null only when both are.',
    example: { sql: "CONCAT2(NULL, 'b')", result: 'b' },
    signatures: TEXT_TYPES.map((type) => signature([type, type], type, bothEngines('coalesce({0} || {1}, {0}, {1})'))),
  },
  padding('LPAD', 'left', '00042'),
  padding('RPAD', 'right', '42000'),
  {
    name: 'REPEAT',
    syntax: 'REPEAT(text, count)',
    doc: 'text, count times over.',
    example: { sql: "REPEAT('ab', 3)", result: 'ababab' },
    signatures: [signature(['string', 'integer'], 'string', bothEngines(REPEAT))],
  },
  {
    name: 'SPACE',
    syntax: 'SPACE(count)',
    doc: 'So many spaces.',
    example: { sql: "'a' || SPACE(1) || 'b'", result: 'a b' },
    signatures: [signature(['integer'], 'string', bothEngines(repeated('SPACE', "' '", '{0}', '{0}')))],
  },
  {
    name: 'REPLACE',
    syntax: 'REPLACE(text, old, new)',
    doc: 'text with every old replaced by new.',
    example: { sql: "REPLACE('a-b-c', '-', '+')", result: 'a+b+c' },
    signatures: TEXT_TYPES.map((type) =>
      signature([type, 'string', 'string'], type, bothEngines('replace({0}, {1}, {2})')),
    ),
    translations: [{ count: 3, texts: { TERADATA: 'OREPLACE(?1,?2,?3)' } }],
  },
  {
    name: 'TRANSLATE',
    syntax: 'TRANSLATE(text, old, new)',
    doc: 'text with each character of old replaced by the one at the same position in new.',
    example: { sql: "TRANSLATE('abcabc', 'ab', 'xy')", result: 'xycxyc' },
    signatures: [signature(['string', 'string', 'string'], 'string', bothEngines(TRANSLATE))],
  },
  {
    name: 'ASCII',
    syntax: 'ASCII(text)',
    doc: 'The code point of the first character; null for empty text.',
    example: { sql: "ASCII('é')", result: '233' },
    signatures: [signature(['string'], 'integer', bothEngines("ascii(nullif({0}, ''))"))],
    translations: [{ count: 1, texts: { SQLSVR: 'UNICODE(?1)', MYSQL: 'ORD(CONVERT(?1 USING utf32))' } }],
  },
  {
    name: 'CHR',
    aliases: ['CHAR'],
    syntax: 'CHR(code)',
    doc: 'The character with a code point.',
    example: { sql: 'CHR(65)', result: 'A' },
    signatures: [
      signature(['integer'], 'char', {
        duckdb: character('chr({0})'),
        // Spark's own chr takes the code modulo 256.
        spark: bothEngines(character("decode(unhex(lpad(hex({0}), 8, '0')), 'UTF-32')")).spark,
      }),
    ],
    translations: [
      {
        count: 1,
        texts: { SQLSVR: 'NCHAR(?1)', MYSQL: 'CONVERT(CHAR(?1 USING utf32) USING utf8mb4)', HSQL: 'CHAR(?1)' },
      },
    ],
  },
];
