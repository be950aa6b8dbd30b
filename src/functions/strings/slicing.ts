// Positions count characters (code points) from 1, as both engines do.
import { ITEM_COUNT } from '../arrays.js';
import type { DialectTexts, FunctionDefinition, Session, Signature } from '../definition.js';
import { bothEngines, fail, failSql, sameEverywhere, signature, unlessNull } from '../signature.js';
import type { Templates } from '../signature.js';
import { characterCount, checkLength, fitsInDuckDB, offsetOf } from './lengths.js';

function end(name: 'LEFT' | 'RIGHT', word: string, result: string, texts: DialectTexts): FunctionDefinition {
  const negative = `WHEN {1} < 0 THEN ${failSql(`${name} takes a count of 0 or more`, '{1}')}`;
  const sql = unlessNull(2, `${negative} ELSE ${name.toLowerCase()}({0}, {1})`);
  return {
    name,
    syntax: `${name}(text, count)`,
    doc: `The ${word} count characters of text.`,
    example: { sql: `${name}('abcdef', 2)`, result },
    signatures: [signature(['string', 'integer'], 'string', bothEngines(sql))],
    translations: [{ count: 2, texts }],
  };
}

const START_IN_TEXT = '{1} BETWEEN -length({0}) AND length({0}) AND length({0}) > 0';
const START = 'CASE WHEN {1} = 0 THEN 1 ELSE {1} END';

const FROM = 'greatest(coalesce({2}, 1), 1)';
const FOUND = `instr(substr({1}, ${FROM}), {0})`;
const LOCATE_FROM = unlessNull(
  2,
  `WHEN {0} = '' THEN least(${FROM}, length({1}) + 1) WHEN ${FOUND} = 0 THEN 0 ELSE ${FOUND} - 1 + ${FROM}`,
);

const POSITION_TEXTS: DialectTexts = {
  default: 'LOCATE(?1, ?2)',
  ORACLE: 'INSTR(?2,?1)',
  SQLSVR: 'CHARINDEX(?1,?2)',
  TERADATA: 'POSITION(?1 IN ?2)',
  POSTGRES: 'POSITION(?1 IN ?2)',
  DUCKDB: 'STRPOS(?2,?1)',
};
const POSITION_IN_REST = 'COALESCE(NULLIF(POSITION(?1 IN SUBSTR(?2,?3)),0)+?3-1,0*LENGTH(?1||?2))';
const POSITION_FROM_TEXTS: DialectTexts = {
  default: 'LOCATE(?1, ?2, ?3)',
  ORACLE: 'INSTR(?2,?1,?3)',
  SQLSVR: 'CHARINDEX(?1,?2,?3)',
  TERADATA: 'INSTR(?2,?1,?3)',
  POSTGRES: POSITION_IN_REST,
  DUCKDB: POSITION_IN_REST,
};

const INSERT = unlessNull(
  4,
  `WHEN {1} < 1 OR {1} > length({0}) + 1 THEN ${failSql('INSERT takes a start within the text or just after it', '{1}')} ` +
    `WHEN {2} < 0 THEN ${failSql('INSERT takes a length of 0 or more', '{2}')} ` +
    'ELSE left({0}, {1} - 1) || {3} || substr({0}, {1} + least({2}, length({0})))',
);

function insert([text, start, length, part]: readonly [string, number, number, string], { limits }: Session): string {
  if (start < 1 || start > characterCount(text) + 1)
    fail(`INSERT takes a start within the text or just after it, not ${start}.`);
  if (length < 0) fail(`INSERT takes a length of 0 or more, not ${length}.`);
  const [before, after] = [text.slice(0, offsetOf(text, start - 1)), text.slice(offsetOf(text, start - 1 + length))];
  checkLength(limits, 'documentBytes', 'INSERT', before.length + part.length + after.length);
  return before + part + after;
}

const TRIMMERS = { LEADING: 'ltrim', TRAILING: 'rtrim', BOTH: 'trim' } as const;

/** DuckDB's functions of one argument also drop Unicode's other spaces. */
const trimming = (side: keyof typeof TRIMMERS): Signature[] => [
  signature(['string'], 'string', { duckdb: `${TRIMMERS[side]}({0}, ' ')`, spark: `${TRIMMERS[side]}({0})` }),
  signature(['string', 'string'], 'string', {
    duckdb: `${TRIMMERS[side]}({0}, {1})`,
    spark: `trim(${side} {1} FROM {0})`,
  }),
];

function trimSide(engine: keyof Templates, sql: (side: string, trimmer: string) => string): string {
  const sides = Object.entries(TRIMMERS).map(([side, name]) => `WHEN upper({0}) = '${side}' THEN ${sql(side, name)}`);
  const notOne = `WHEN length({1}) <> 1 THEN ${failSql('TRIM takes one character to drop', '{1}')}`;
  const noSide = `ELSE ${failSql('TRIM takes LEADING, TRAILING or BOTH', '{0}')}`;
  return bothEngines(unlessNull(3, `${notOne} ${sides.join(' ')} ${noSide}`))[engine];
}

export const SLICING: readonly FunctionDefinition[] = [
  {
    name: 'LENGTH',
    aliases: ['CHAR_LENGTH', 'CHARACTER_LENGTH', 'LEN'],
    syntax: 'LENGTH(text)',
    doc: 'The number of characters in text, or of items in an array.',
    example: { sql: "LENGTH('東京')", result: '2' },
    warning: ([text]) =>
      text?.type === 'json'
        ? {
            code: 'suspect_argument',
            detail: 'LENGTH of json counts its characters. ARRAY_LENGTH counts the items of an array.',
          }
        : undefined,
    signatures: [
      ...(['string', 'clob'] as const).map((type) => signature([type], 'integer', bothEngines('length({0})'))),
      ITEM_COUNT,
    ],
    translations: [
      {
        name: 'LEN',
        count: 1,
        texts: {
          default: 'CHAR_LENGTH(?1)',
          ORACLE: 'LENGTH(?1)',
          // SQL Server's LEN does not count trailing spaces.
          SQLSVR: "LEN(REPLACE(?1,' ','.'))",
          DB2: 'CHARACTER_LENGTH(?1,CODEUNITS32)',
        },
      },
    ],
  },
  end('LEFT', 'first', 'ab', {
    ORACLE: 'SUBSTR(?1,1,?2)',
    TERADATA: 'SUBSTR(?1,1,?2)',
    DB2: 'SUBSTRING(?1,1,?2,CODEUNITS32)',
  }),
  end('RIGHT', 'last', 'ef', {
    ORACLE: 'SUBSTR(?1,GREATEST(LENGTH(?1)-?2+1,1))',
    DB2: 'SUBSTRING(?1,CHARACTER_LENGTH(?1,CODEUNITS32)-?2+1,CODEUNITS32)',
  }),
  {
    name: 'SUBSTRING',
    aliases: ['SUBSTR'],
    syntax: 'SUBSTRING(text, start [, length]) or SUBSTRING(text FROM start [FOR length])',
    doc: 'The part of text from start, which counts from the end when negative. Null when start is outside the text.',
    example: { sql: "SUBSTRING('abcdef', 2, 3)", result: 'bcd' },
    signatures: [
      signature(
        ['string', 'integer'],
        'string',
        bothEngines(`CASE WHEN ${START_IN_TEXT} THEN substr({0}, ${START}) END`),
      ),
      signature(
        ['string', 'integer', 'integer'],
        'string',
        bothEngines(`CASE WHEN ${START_IN_TEXT} AND {2} >= 0 THEN substr({0}, ${START}, {2}) END`),
      ),
    ],
    translations: [
      {
        name: 'SUBSTR',
        count: 2,
        texts: { SQLSVR: 'SUBSTRING(?1,?2,2147483647)', DB2: 'SUBSTRING(?1,?2,CODEUNITS32)' },
      },
      { name: 'SUBSTR', count: 3, texts: { SQLSVR: 'SUBSTRING(?1,?2,?3)', DB2: 'SUBSTRING(?1,?2,?3,CODEUNITS32)' } },
    ],
  },
  {
    name: 'LOCATE',
    aliases: ['INDEXOF'],
    syntax: 'LOCATE(part, text [, start]) or POSITION(part IN text)',
    doc: 'Where part first stands in text, at or after start; 0 when nowhere. A start that is null or below 1 is 1.',
    example: { sql: "LOCATE('c', 'abcabc', 4)", result: '6' },
    signatures: [
      signature(['string', 'string'], 'integer', bothEngines('instr({1}, {0})')),
      signature(['string', 'string', 'integer'], 'integer', bothEngines(LOCATE_FROM)),
    ],
    translations: ['LOCATE', 'INDEXOF'].flatMap((name) => [
      { name, count: 2, texts: POSITION_TEXTS },
      { name, count: 3, texts: POSITION_FROM_TEXTS },
    ]),
  },
  {
    name: 'ENDSWITH',
    syntax: 'ENDSWITH(part, text)',
    doc: 'Whether text ends with part.',
    example: { sql: "ENDSWITH('.csv', 'sales.csv')", result: 'true' },
    signatures: [
      signature(['string', 'string'], 'boolean', { duckdb: 'ends_with({1}, {0})', spark: 'endswith({1}, {0})' }),
    ],
  },
  {
    name: 'INSERT',
    syntax: 'INSERT(text, start, length, part)',
    doc: 'text with length characters from start replaced by part.',
    example: { sql: "INSERT('abcdef', 2, 3, '-')", result: 'a-ef' },
    signatures: [
      signature(['string', 'integer', 'integer', 'string'], 'string', {
        spark: bothEngines(INSERT).spark,
        shortcuts: { duckdb: (_, limits) => `CASE WHEN ${fitsInDuckDB(['{0}', '{3}'], limits)} THEN ${INSERT} END` },
        evaluate: insert,
      }),
    ],
  },
  {
    name: 'LTRIM',
    syntax: 'LTRIM(text [, characters])',
    doc: 'text without its leading spaces, or without any of the characters at its start.',
    example: { sql: "LTRIM('  a')", result: 'a' },
    signatures: trimming('LEADING'),
    translations: sameEverywhere(1),
  },
  {
    name: 'RTRIM',
    syntax: 'RTRIM(text [, characters])',
    doc: 'text without its trailing spaces, or without any of the characters at its end.',
    example: { sql: "RTRIM('a  ')", result: 'a' },
    signatures: trimming('TRAILING'),
    translations: sameEverywhere(1),
  },
  {
    name: 'TRIM',
    aliases: ['BTRIM'],
    syntax: 'TRIM([[LEADING | TRAILING | BOTH] [character] FROM] text) or TRIM(text, characters)',
    doc: 'text without a character, by default the space, at one end or both; or without any of several characters at both.',
    example: { sql: "TRIM(LEADING '0' FROM '00120')", result: '120' },
    signatures: [
      ...trimming('BOTH'),
      signature(['string', 'string', 'string'], 'string', {
        duckdb: trimSide('duckdb', (_, trimmer) => `${trimmer}({2}, {1})`),
        spark: trimSide('spark', (side) => `trim(${side} {1} FROM {2})`),
      }),
    ],
    translations: sameEverywhere(1),
  },
];
