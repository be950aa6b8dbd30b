// The way to one value inside JSON, as `->`, `->>` and `who.name` give it, and the engines' SQL for following it.
import { quoted, S3RowsError } from '../../core/errors.js';
import type { Value } from '../../core/types.js';
import { isObject, type Json } from '../../tables/json/value.js';
import { textSql } from '../signature.js';

/** A member's name, or an item's index from 0; a negative one counts from the end. */
export type Step = string | number;

const STEP = /\.([^.["*][^.[]*)|\."((?:[^"\\]|\\.)*)"|\['([^']*)'\]|\[#?(-?\d+)\]|([^])/g;

/** The steps of an index, of a name, or of a path that starts with `$`. */
export function stepsOf(key: Value): Step[] {
  if (typeof key !== 'string') return [Number(key)];
  if (!/^\$(?:$|[.[])/.test(key)) return [key];
  return [...key.slice(1).matchAll(STEP)].map(([, bare, doubleQuoted, singleQuoted, index, stray]) => {
    if (stray === undefined) return bare ?? doubleQuoted?.replace(/\\(.)/g, '$1') ?? singleQuoted ?? Number(index);
    const message = `The JSON path ${quoted(key)} may hold only names and indexes here. JSONQUERY takes wildcards and filters.`;
    throw new S3RowsError('invalid_argument', message, { value: key });
  });
}

export const stepText = (step: Step): string =>
  typeof step === 'number' ? `[${step}]` : `."${step.replace(/["\\]/g, '\\$&')}"`;

export function follow(root: Json, steps: readonly Step[]): Json | undefined {
  let value: Json | undefined = root;
  for (const step of steps) {
    if (typeof step === 'number') value = Array.isArray(value) ? value.at(step) : undefined;
    else value = isObject(value) ? value.get(step) : undefined;
  }
  return value;
}

const isPlainName = (step: Step): boolean => typeof step === 'number' || /^[^"'\\*?[\]]+$/.test(step);

export const duckdbPath = (steps: readonly Step[]): string | undefined =>
  steps.every(isPlainName) ? textSql('duckdb', `$${steps.map(stepText).join('')}`) : undefined;

/** DuckDB reads a fraction as a double, and would write these with other digits. */
const FRAGILE_NUMBER = textSql('duckdb', String.raw`\d[eE]|[\d.]{16}|\.\d*0\b|\.0000|-0\b`);

/** `sql` for valid JSON `{0}` whose numbers DuckDB keeps, or for which `orWhen` holds; else null. */
export const whereExactInDuckDB = (sql: string, orWhen = 'false'): string =>
  `CASE WHEN NOT json_valid({0}) THEN NULL WHEN NOT regexp_matches({0}, ${FRAGILE_NUMBER}) THEN ${sql} WHEN ${orWhen} THEN ${sql} END`;

const spark = (text: string): string => textSql('spark', text);

/** Spark rewrites numbers too, so each passes through it as a string that starts with a noncharacter. */
export const NUMBER_MARK = '\ufdd0';
const NEXT_NUMBER = String.raw`\G((?:"(?:[^"\\]++|\\.)*+"|[^"\d-]++)*+)([-\d][\d.eE+-]*+)`;
const MARKED = `regexp_replace({0}, ${spark(NEXT_NUMBER)}, ${spark(`$1"${NUMBER_MARK}$2"`)})`;

const unmarked = (json: string): string => `regexp_replace(${json}, ${spark(`"${NUMBER_MARK}([^"]*)"`)}, '$1')`;

function sparkPath(steps: readonly Step[]): string | undefined {
  if (!steps.every((step) => isPlainName(step) && !(typeof step === 'number' && step < 0))) return undefined;
  return steps.map((step) => (typeof step === 'number' ? `[${step}]` : `['${step}']`)).join('');
}

/** The JSON at the steps. Below a wildcard, Spark leaves a string its quotes. */
export function sparkJson(steps: readonly Step[]): string | undefined {
  const path = sparkPath(steps);
  return path === undefined ? undefined : unmarked(`get_json_object('[' || ${MARKED} || ']', ${spark(`$[*]${path}`)})`);
}

/** The text of a JSON value: a string without its quotes, and null for null. */
export const sparkText = (json: string): string =>
  `CASE WHEN startswith(${json}, '"') THEN from_json('[' || ${json} || ']', 'array<string>')[0] ELSE nullif(${json}, 'null') END`;

/** The JSON of each item of the array `{0}`. */
export const SPARK_ITEMS = `transform(array(${MARKED}), marked -> transform(array_repeat(0, json_array_length(marked)), (zero, at) -> ${unmarked(
  "get_json_object('[' || marked || ']', '$[*][' || at || ']')",
)}))[0]`;
