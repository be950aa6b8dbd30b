// The JSON functions of DuckDB, PostgreSQL and Athena: what is not there is null, and a number keeps its digits.
import type { Limits } from '../../core/limits.js';
import type { Value } from '../../core/types.js';
import { isObject, jsonText, type Json } from '../../tables/json/value.js';
import type { FunctionDefinition, Operand, Signature } from '../definition.js';
import { bothEngines, fail, failSql, signature, unlessRefused } from '../signature.js';
import { json } from './json-queries.js';
import { duckdbPath, follow, SPARK_ITEMS, sparkJson, sparkText, stepsOf, whereExactInDuckDB } from './json-steps.js';
import type { Step } from './json-steps.js';

const SOURCE_TYPES = ['json', 'clob'] as const;

const parse = (text: string, limits: Limits): Json => json.loaded().parseJson(text, limits);

const textOf = (value: Json): string | null => (value === null || typeof value === 'string' ? value : jsonText(value));

const literalSteps = ([, key]: readonly Operand[]): Step[] | undefined =>
  key?.constant === undefined || key.constant === null ? undefined : unlessRefused(() => stepsOf(key.constant ?? null));

function extraction(returns: 'json' | 'string'): Signature[] {
  const body: Omit<Signature, 'parameters' | 'returns'> = {
    spark: (operands) => {
      const steps = literalSteps(operands);
      const found = steps && sparkJson(steps);
      return found && returns === 'string' ? `transform(array(${found}), found -> ${sparkText('found')})[0]` : found;
    },
    shortcuts: {
      duckdb: (operands) => {
        const steps = literalSteps(operands);
        const path = steps && duckdbPath(steps);
        const found = `CAST(${returns === 'json' ? 'json_extract' : 'json_extract_string'}({0}, ${path}) AS VARCHAR)`;
        return path && whereExactInDuckDB(found, `json_type({0}, ${path}) IN ('VARCHAR', 'BOOLEAN', 'UBIGINT')`);
      },
    },
    evaluate: ([text, key = null], { limits }) => {
      const found = follow(parse(text as string, limits), stepsOf(key));
      if (found === undefined) return null;
      return returns === 'json' ? jsonText(found) : textOf(found);
    },
  };
  return SOURCE_TYPES.flatMap((type) =>
    (['string', 'long'] as const).map((key) => ({ parameters: [type, key], returns, ...body })),
  );
}

const NOT_AN_ARRAY = 'A json value that is used as an array must be one';

function itemsOf(text: string, limits: Limits): readonly Json[] | null {
  const value = parse(text, limits);
  return value === null || Array.isArray(value) ? value : fail(`${NOT_AN_ARRAY}.`);
}

const sparkArray = (sql: string): string =>
  bothEngines(
    `CASE WHEN rlike({0}, '^\\\\s*\\\\[') THEN ${sql} WHEN trim({0}) <> 'null' THEN ${failSql(NOT_AN_ARRAY)} END`,
  ).spark;

const duckdbArray = (sql: string): string => `CASE WHEN json_type({0}) = 'ARRAY' THEN ${sql} END`;

/** The items of a JSON array as an array of SQL, for the binder. */
function items(name: string, returns: 'json[]' | 'string[]'): FunctionDefinition {
  const asJson = returns === 'json[]';
  const duckdb = asJson
    ? "list_transform(json_extract({0}, '$[*]'), lambda item: nullif(CAST(item AS VARCHAR), 'null'))"
    : "json_extract_string({0}, '$[*]')";
  const valueOf = (item: Json): Value => (asJson && item !== null ? jsonText(item) : textOf(item));
  return {
    name,
    doc: 'The items of a JSON array.',
    example: { sql: `ARRAY_TO_STRING(JSONPARSE('["a",1.50]', true), ' ')`, result: 'a 1.50' },
    hidden: true,
    prepare: json.prepare,
    signatures: [
      signature(['json'], returns, {
        spark: sparkArray(`transform(${SPARK_ITEMS}, item -> ${asJson ? "nullif(item, 'null')" : sparkText('item')})`),
        shortcuts: { duckdb: () => whereExactInDuckDB(duckdbArray(duckdb)) },
        evaluate: ([text], { limits }) => itemsOf(text, limits)?.map(valueOf) ?? null,
      }),
    ],
  };
}

function isValid(text: string, limits: Limits): boolean {
  return unlessRefused(() => parse(text, limits)) !== undefined;
}

export const JSON_MEMBERS: readonly FunctionDefinition[] = [
  {
    name: 'JSON_EXTRACT',
    syntax: 'JSON_EXTRACT(json, key) or json -> key',
    doc: 'The JSON of a member by its name, of an item by its index from 0, or at a path such as `$.a[0]`; null when there is none. `json.name` and `json[1]` give a value of its own type, and count from 1.',
    example: { sql: `JSON_EXTRACT('{"a":["x",2.50]}', 'a')`, result: '["x",2.50]' },
    prepare: json.prepare,
    signatures: extraction('json'),
  },
  {
    name: 'JSON_EXTRACT_STRING',
    aliases: ['JSON_EXTRACT_SCALAR', 'JSON_EXTRACT_PATH_TEXT', 'GET_JSON_OBJECT'],
    syntax: 'JSON_EXTRACT_STRING(json, key) or json ->> key',
    doc: 'As JSON_EXTRACT, but as text: a string has no quotes, and null is null.',
    example: { sql: `JSON_EXTRACT_STRING('{"a":["x",2.50]}', '$.a[0]')`, result: 'x' },
    prepare: json.prepare,
    signatures: extraction('string'),
  },
  {
    name: 'JSON_ARRAY_LENGTH',
    syntax: 'JSON_ARRAY_LENGTH(json)',
    doc: 'The number of items in a JSON array.',
    example: { sql: "JSON_ARRAY_LENGTH('[1,[2,3]]')", result: '2' },
    prepare: json.prepare,
    signatures: SOURCE_TYPES.map((type) =>
      signature([type], 'integer', {
        spark: sparkArray('json_array_length({0})'),
        shortcuts: {
          duckdb: () => `CASE WHEN json_valid({0}) THEN ${duckdbArray('CAST(json_array_length({0}) AS INT)')} END`,
        },
        evaluate: ([text], { limits }) => itemsOf(text, limits)?.length ?? null,
      }),
    ),
  },
  {
    name: 'JSON_KEYS',
    syntax: 'JSON_KEYS(json)',
    doc: 'The names of the members of a JSON object; null for any other value.',
    example: { sql: `JSON_KEYS('{"a":1,"b":2}')[2]`, result: 'b' },
    prepare: json.prepare,
    signatures: SOURCE_TYPES.map((type) =>
      signature([type], 'string[]', {
        spark: 'array_distinct(json_object_keys({0}))',
        evaluate: ([text], { limits }) => {
          const value = parse(text, limits);
          return isObject(value) ? [...value.keys()] : null;
        },
      }),
    ),
  },
  {
    name: 'JSON_VALID',
    syntax: 'JSON_VALID(text)',
    doc: 'Whether text is JSON.',
    example: { sql: `JSON_VALID('{"a":}')`, result: 'false' },
    prepare: json.prepare,
    signatures: SOURCE_TYPES.map((type) =>
      signature([type], 'boolean', { evaluate: ([text], { limits }) => isValid(text, limits) }),
    ),
  },
  items('JSON_ITEMS', 'json[]'),
  items('JSON_ITEM_TEXTS', 'string[]'),
];
