import type { FunctionDefinition, Operand, Session, Signature } from '../definition.js';
import { bothEngines, fail, failSql, forEachEngine, signature, unlessNull } from '../signature.js';
import { characterCount, checkLength, offsetOf, roomInEngine } from './lengths.js';

const TEXT_TYPES = ['string', 'clob'] as const;

function repeat(name: string, text: string, count: number, { limits }: Session): string {
  checkLength(limits, 'fieldLength', name, characterCount(text) * count);
  return text.repeat(Math.max(0, count));
}

/** The guard is on the count itself: the engine computes a constant call even in a branch that is never taken. */
const repeatShortcuts = (text: string, count: string): Signature['shortcuts'] =>
  forEachEngine((engine) => (_, limits) => {
    const fits = `CAST(${count} AS BIGINT) * length(${text}) <= ${roomInEngine(engine, limits.fieldLength)}`;
    return `repeat(${text}, CASE WHEN ${fits} THEN ${count} END)`;
  });

function padded(name: 'LPAD' | 'RPAD', text: string, length: number, pad: string, session: Session): string {
  if (length < 1) fail(`${name} takes a length of 1 or more, not ${length}.`);
  const missing = length - characterCount(text);
  if (missing < 0) return text.slice(0, offsetOf(text, length));
  if (pad === '') fail(`${name} cannot pad with empty text.`);
  checkLength(session.limits, 'fieldLength', name, length);
  const characters = [...pad];
  const whole = pad.repeat(Math.floor(missing / characters.length));
  const rest = missing % characters.length;
  if (name === 'RPAD') return text + whole + characters.slice(0, rest).join('');
  return characters.slice(characters.length - rest).join('') + whole + text;
}

function padding(name: 'LPAD' | 'RPAD', side: string, result: string): FunctionDefinition {
  const shortcuts = (pad: string): Signature['shortcuts'] =>
    forEachEngine((engine) => (_, limits) => {
      const missing = '{1} - length({0})';
      const fits = `{1} BETWEEN 1 AND ${roomInEngine(engine, limits.fieldLength)} AND ${pad} <> ''`;
      const filler = `repeat(${pad}, CASE WHEN ${fits} THEN CAST(ceil((${missing}) / length(${pad})) AS INT) END)`;
      const filled = name === 'LPAD' ? `right(${filler}, ${missing}) || {0}` : `{0} || left(${filler}, ${missing})`;
      return `CASE WHEN {1} < 1 THEN NULL WHEN {1} < length({0}) THEN left({0}, {1}) ELSE ${filled} END`;
    });
  return {
    name,
    syntax: `${name}(text, length [, pad])`,
    doc: `text filled to length on the ${side} with pad, by default spaces. Longer text is cut to length.`,
    example: { sql: `${name}('42', 5, '0')`, result },
    signatures: [
      signature(['string', 'integer'], 'string', {
        shortcuts: shortcuts("' '"),
        evaluate: ([text, length], session) => padded(name, text, length, ' ', session),
      }),
      signature(['string', 'integer', 'string'], 'string', {
        shortcuts: shortcuts('{2}'),
        evaluate: (values, session) => padded(name, ...values, session),
      }),
    ],
  };
}

function replace([text, old, next]: readonly [string, string, string], { limits }: Session): string {
  if (old === '') return text;
  let count = 0;
  for (let at = text.indexOf(old); at >= 0; at = text.indexOf(old, at + old.length)) count++;
  checkLength(limits, 'documentBytes', 'REPLACE', text.length + count * (next.length - old.length));
  return text.replaceAll(old, () => next);
}

function neverGrows([, old, next]: readonly Operand[]): boolean {
  if (typeof next?.constant !== 'string') return false;
  return next.constant.length <= (typeof old?.constant === 'string' ? old.constant.length : 1);
}

const REPLACE: Omit<Signature, 'parameters' | 'returns' | 'evaluate'> = {
  duckdb: (operands) => (neverGrows(operands) ? 'replace({0}, {1}, {2})' : undefined),
  spark: 'replace({0}, {1}, {2})',
  shortcuts: {
    duckdb: (_, limits) => {
      const most = 'strlen({0}) + strlen({0}) // greatest(strlen({1}), 1) * strlen({2})';
      return `replace(CASE WHEN ${most} <= ${roomInEngine('duckdb', limits.documentBytes)} THEN {0} END, {1}, {2})`;
    },
  },
};

const TRANSLATE = unlessNull(
  3,
  `WHEN length({1}) <> length({2}) THEN ${failSql('TRANSLATE takes two lists of characters of the same length')} ` +
    'ELSE translate({0}, {1}, {2})',
);

const character = (sql: string): string =>
  `CASE WHEN {0} NOT BETWEEN 0 AND 1114111 OR {0} BETWEEN 55296 AND 57343 ` +
  `THEN ${failSql('CHR takes the code point of a character', '{0}')} ELSE ${sql} END`;

export const BUILDING: readonly FunctionDefinition[] = [
  padding('LPAD', 'left', '00042'),
  padding('RPAD', 'right', '42000'),
  {
    name: 'REPEAT',
    syntax: 'REPEAT(text, count)',
    doc: 'text, count times over.',
    example: { sql: "REPEAT('ab', 3)", result: 'ababab' },
    signatures: [
      signature(['string', 'integer'], 'string', {
        shortcuts: repeatShortcuts('{0}', '{1}'),
        evaluate: (values, session) => repeat('REPEAT', ...values, session),
      }),
    ],
  },
  {
    name: 'SPACE',
    syntax: 'SPACE(count)',
    doc: 'So many spaces.',
    example: { sql: "'a' || SPACE(1) || 'b'", result: 'a b' },
    signatures: [
      signature(['integer'], 'string', {
        shortcuts: repeatShortcuts("' '", '{0}'),
        evaluate: ([count], session) => repeat('SPACE', ' ', count, session),
      }),
    ],
  },
  {
    name: 'REPLACE',
    syntax: 'REPLACE(text, old, new)',
    doc: 'text with every old replaced by new.',
    example: { sql: "REPLACE('a-b-c', '-', '+')", result: 'a+b+c' },
    signatures: TEXT_TYPES.map((type) =>
      signature([type, 'string', 'string'], type, { ...REPLACE, evaluate: replace }),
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
