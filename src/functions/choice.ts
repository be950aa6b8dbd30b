import { S3RowsError, quoted } from '../core/errors.js';
import { remembered } from '../core/remembered.js';
import type { Value } from '../core/types.js';
import { parseValue } from '../core/value-text.js';
import type { FunctionDefinition, Operand, Signature } from './definition.js';
import { isPlainText, sameEverywhere } from './signature.js';

type Item = string | null;

interface Codes {
  readonly pairs: ReadonlyMap<Item, Item>;
  /** Undefined when a value with no pair stays as it is. */
  readonly otherwise: Item | undefined;
}

function itemOf(text: string): Item {
  const item = text.trim();
  if (item === '' || item.toLowerCase() === 'null') return null;
  return /^(["'])[^]*\1$/.test(item) ? item.slice(1, -1) : item;
}

/** Each character of the delimiter parts items, and nothing between two of them is no item, as in Teiid. */
const codesDelimitedBy = remembered((delimiter) => {
  const escaped = [...delimiter].map((character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);
  const item = new RegExp(`[^${escaped.join('')}]+`, 'gu');
  return remembered((list): Codes => {
    const items = (list.match(item) ?? []).map(itemOf);
    if (items.length < 2)
      throw new S3RowsError('invalid_argument', `The list ${quoted(list)} has no pair to decode by.`);
    const pairs = new Map<Item, Item>();
    for (let at = 0; at + 1 < items.length; at += 2) if (!pairs.has(items[at]!)) pairs.set(items[at]!, items[at + 1]!);
    return { pairs, otherwise: items.length % 2 ? items.at(-1) : undefined };
  });
});

function decode([value, list, delimiter = ',']: readonly Value[]): Item {
  if (list === null || delimiter === null) return null;
  const { pairs, otherwise = value as Item } = codesDelimitedBy(delimiter as string)(list as string);
  return pairs.has(value as Item) ? pairs.get(value as Item)! : otherwise;
}

function decodeInteger(values: readonly Value[]): Value {
  const text = decode(values);
  const number = text === null ? null : parseValue(text.trim(), 'integer');
  if (number !== undefined) return number;
  const message = `DECODEINTEGER got ${quoted(text!)}, which is no integer. Add a pair for it, or a default.`;
  throw new S3RowsError('invalid_value', message, { value: text! });
}

function decodeSql([, list, delimiter]: readonly Operand[]): string | undefined {
  const marks = delimiter ? delimiter.constant : ',';
  if (typeof list!.constant !== 'string' || typeof marks !== 'string' || !isPlainText(list!.constant)) return undefined;
  const { pairs, otherwise } = codesDelimitedBy(marks)(list!.constant);
  const literal = (item: Item): string => (item === null ? 'NULL' : `'${item}'`);
  const branches = [...pairs].map(
    ([key, item]) => `WHEN {0} IS NOT DISTINCT FROM ${literal(key)} THEN ${literal(item)}`,
  );
  return `CASE ${branches.join(' ')} ELSE ${otherwise === undefined ? '{0}' : literal(otherwise)} END`;
}

const decoding = (body: Omit<Signature, 'parameters'>): Signature[] =>
  [2, 3].map((count) => ({ parameters: Array<'string'>(count).fill('string'), acceptsNull: true, ...body }));

function searchedCase(slots: readonly string[]): string {
  const words = slots.map((slot, index) => {
    if (index % 2 === 1) return `THEN ${slot}`;
    return `${index === slots.length - 1 ? 'ELSE' : 'WHEN'} ${slot}`;
  });
  return `CASE ${words.join(' ')} END`;
}

function extreme(name: 'GREATEST' | 'LEAST', result: string): FunctionDefinition {
  const sql = (operands: readonly Operand[]): string => (operands.length === 1 ? '{0}' : `${name.toLowerCase()}({*})`);
  return {
    name,
    syntax: `${name}(x, ...)`,
    doc: `The ${name.toLowerCase()} of the arguments that are not null.`,
    example: { sql: `${name}(3, NULL, 1)`, result },
    signatures: [{ parameters: ['T', 'T'], variadic: true, returns: 'T', duckdb: sql, spark: sql }],
  };
}

export const CHOICE: readonly FunctionDefinition[] = [
  {
    name: 'CASE',
    syntax: 'CASE [x] WHEN test THEN value ... [ELSE value] END',
    doc: 'The value of the first test that holds, or that equals x. sqltranslate also takes `CASE(test, value, ... [, value])`.',
    example: { sql: "CASE WHEN 1 > 2 THEN 'a' ELSE 'b' END", result: 'b' },
    signatures: [],
    translations: [{ count: 'many', texts: { default: searchedCase } }],
  },
  {
    name: 'COALESCE',
    syntax: 'COALESCE(x, y, ...)',
    doc: 'The first argument that is not null.',
    example: { sql: 'COALESCE(NULL, NULL, 3)', result: '3' },
    signatures: [],
    translations: [{ count: 'many', texts: {} }],
  },
  {
    name: 'IFNULL',
    aliases: ['NVL'],
    syntax: 'IFNULL(x, y)',
    doc: 'x, or y when x is null.',
    example: { sql: "IFNULL(NULL, 'b')", result: 'b' },
    signatures: [],
  },
  {
    name: 'NULLIF',
    syntax: 'NULLIF(x, y)',
    doc: 'x, or null when it equals y.',
    example: { sql: 'NULLIF(1, 1)', result: null },
    signatures: [],
    translations: sameEverywhere(2),
  },
  {
    name: 'IF',
    aliases: ['IIF', 'IFF'],
    syntax: 'IF(test, value [, otherwise])',
    doc: 'value when the test holds; else otherwise, or null. Only the chosen one is computed.',
    example: { sql: "IF(1 > 2, 'a', 'b')", result: 'b' },
    signatures: [],
  },
  {
    name: 'NVL2',
    syntax: 'NVL2(x, value, otherwise)',
    doc: 'value when x is not null; else otherwise.',
    example: { sql: "NVL2(NULL, 'a', 'b')", result: 'b' },
    signatures: [],
  },
  extreme('GREATEST', '3'),
  extreme('LEAST', '1'),
  {
    name: 'DECODESTRING',
    syntax: 'DECODESTRING(x, pairs [, delimiter])',
    doc: 'What follows x in a list of pairs. A last item with no pair is the default; without one, x stays as it is. `null` is null and `"null"` the word.',
    example: { sql: "DECODESTRING('n', 'y, yes, n, no, unknown')", result: 'no' },
    signatures: decoding({ returns: 'string', duckdb: decodeSql, spark: decodeSql, evaluate: decode }),
  },
  {
    name: 'DECODEINTEGER',
    syntax: 'DECODEINTEGER(x, pairs [, delimiter])',
    doc: 'DECODESTRING, with the result as an integer.',
    example: { sql: "DECODEINTEGER('true', 'false, 0, true, 1')", result: '1' },
    signatures: decoding({ returns: 'integer', evaluate: decodeInteger }),
  },
  {
    name: 'LOOKUP',
    syntax: "LOOKUP('view', 'column', 'key column', key)",
    doc: "A column of the view's row that has the key; null when no row has it.",
    example: {
      ddl: "CREATE VIEW countries AS SELECT 'FR' AS code, 'France' AS name;",
      sql: "LOOKUP('countries', 'name', 'code', 'FR')",
      result: 'France',
    },
    signatures: [],
  },
];
