// JSONTABLE. Values are cut out of the text, since Spark's own JSON functions rewrite numbers.
// A document is read by one task; an object named as JSON Lines is read by lines, in splits.
import { S3RowsError } from '../../../core/errors.js';
import { isArrayType, isNumeric, leafType } from '../../../core/types.js';
import { allMatches, finds, jsonString, matches, share, string } from '../../../dialects/spark/text.js';
import { sentence } from '../../../tables/input/file-name.js';
import { columnPath } from '../../../tables/json/columns.js';
import { parseJsonPath } from '../../../tables/json/path/parse.js';
import { isDefinite, type JsonPath, type Step } from '../../../tables/json/path/syntax.js';
import { isNamedAsLines } from '../../../tables/json/rows.js';
import type { JsonSpec, PathColumn } from '../../../tables/specs.js';
import { refusal } from '../errors.js';
import { bare, refused, type Fault } from './cells.js';
import { documentValues, encodingFaults, survey } from './documents.js';
import type { SparkReader } from './readers.js';

/** Java's regular expressions cannot refer to themselves, so the one for a value is nested this deep. */
const DEPTH = 16;

const STRING = '"(?:[^"\\\\\\x00-\\x1f]++|\\\\.)*+"';

function container(depth: number): string {
  return `[\\[{](?:[\\s\\w:,.+-]++|${STRING}${depth > 1 ? `|${container(depth - 1)}` : ''})*+[\\]}]`;
}

export const VALUE = `(?:${STRING}|[\\w.+-]++|${container(DEPTH)})`;
const MEMBER = `(${STRING})\\s*+:\\s*+(${VALUE})`;
const LONE_SURROGATE = '(?i)\\\\ud[89ab]..(?!\\\\ud[c-f])|(?<!\\\\ud[89ab]..)\\\\ud[c-f]';

/** Stands for a value where a path needs one and finds none, or finds a member twice. */
const LOST = "'!'";

const isObject = (value: string): string => `startswith(${value}, '{')`;
const isArray = (value: string): string => `startswith(${value}, '[')`;
const itemsOf = (value: string): string => allMatches(`substr(${value}, 2)`, VALUE);

/** An object's names and values, as two arrays; empty for any other value. */
function membersOf(value: string): [names: string, values: string] {
  const object = `IF(${isObject(value)}, ${value}, '')`;
  return [`transform(${allMatches(object, MEMBER, 1)}, n -> ${jsonString('n')})`, allMatches(object, MEMBER, 2)];
}

const named = ([names, values]: readonly string[], name: string): string =>
  `filter(${values}, (m, i) -> ${names}[i] = ${string(name)})`;

const isFollowed = (step: Step): boolean =>
  step.kind === 'wildcard' ||
  (step.kind === 'member' && step.names.length === 1) ||
  (step.kind === 'index' && step.indexes.length === 1);

/** An array of what a step finds in a value. */
function stepFrom(value: string, step: Step): string {
  if (step.kind === 'member') return share('o', membersOf(value), (members) => named(members, step.names[0]!));
  const items = `IF(${isArray(value)}, ${itemsOf(value)}, array())`;
  if (step.kind === 'index')
    return `array_compact(array(try_element_at(${items}, ${step.indexes[0]! + Number(step.indexes[0]! >= 0)})))`;
  const values = share(
    'o',
    membersOf(value),
    ([names, all]) => `IF(size(array_distinct(${names})) < size(${names}), array(${LOST}), ${all})`,
  );
  return `IF(${isObject(value)}, ${values}, ${items})`;
}

const each = (values: string, sql: string): string => `flatten(transform(${values}, v -> ${sql}))`;

/** An array of the rows in a `value` at the top of a text. In JSON Lines, `$[*]` takes the lines as its items. */
function rowsIn(path: JsonPath): string {
  const found = path.steps.reduce((values, step, index) => {
    const isWrong = (all: string): string =>
      step.kind === 'wildcard'
        ? 'false'
        : `size(${all}) > 1${index < path.definiteSteps ? ` OR size(${all}) = 0` : ''}`;
    const next = share(
      's',
      [stepFrom('v', step)],
      ([all]) => `IF(v = ${LOST} OR ${isWrong(all!)}, array(${LOST}), ${all})`,
    );
    const takesLines = index === 0 && step.kind === 'wildcard' && !step.dotted;
    return each(values, takesLines ? `IF(isLine AND ${isObject('v')}, array(v), ${next})` : next);
  }, 'array(value)');
  return isDefinite(path) ? each(found, `IF(${isArray('v')}, ${itemsOf('v')}, array(v))`) : found;
}

/** An array of the value that a column finds in its row, or an empty one. Of a repeated member the last counts. */
function foundBy(column: PathColumn): string {
  if (column.ordinality) return "array('null')";
  const last = (values: string): string => `slice(reverse(${values}), 1, 1)`;
  return columnPath(column).steps.reduce(
    (values, step, index) =>
      last(
        index === 0 && step.kind === 'member'
          ? named(['names', 'members'], step.names[0]!)
          : each(values, stepFrom('v', step)),
      ),
    'array(item)',
  );
}

function cellOf(column: PathColumn, found: string): string {
  const truths = isNumeric(leafType(column.type)) ? "WHEN x = 'true' THEN '1' WHEN x = 'false' THEN '0'" : '';
  const text = `CASE WHEN x = 'null' THEN NULL WHEN startswith(x, '"') THEN ${bare(column, jsonString('x'))} ${truths} ELSE x END`;
  if (!isArrayType(column.type)) return `get(transform(${found}, x -> ${text}), 0)`;
  return `get(transform(${found}, v -> IF(v = 'null', NULL, transform(${itemsOf('v')}, x -> ${text}))), 0)`;
}

function faultsOf(column: PathColumn, index: number, isLenient: boolean): Fault[] {
  const { name, type, ordinality } = column;
  if (ordinality) return [];
  const [first] = columnPath(column).steps;
  const isRightKind = isLenient ? (first?.kind === 'member' ? isObject : isArray)('item') : 'false';
  const problem = `column ${name} finds nothing. Check the row path, or to get null, write true after it.`;
  const isContainer = (value: string): string => `left(${value}, 1) IN ('{', '[')`;
  const misfits = isArrayType(type)
    ? `v <> 'null' AND (NOT ${isArray('v')} OR exists(${itemsOf('v')}, x -> ${isContainer('x')}))`
    : isContainer('v');
  return [
    {
      when: `size(f${index}) = 0 AND NOT ${isRightKind}`,
      error: (where, place) =>
        new S3RowsError('invalid_value', `${sentence(where)}: ${problem}`, { ...place, column: name }),
    },
    refused(`exists(f${index}, v -> ${misfits})`, `has a value of another shape than ${type} for column ${name}`),
  ];
}

function checkPaths({ columns }: JsonSpec, path: JsonPath): void {
  const advice = 'It follows members, [n] and, in the row path, *. Move the rest to SQL, or use the engine duckdb.';
  if (!path.steps.every(isFollowed)) throw refusal(`the row path '${path.text}'`, {}, advice);
  for (const column of columns.filter(({ ordinality }) => !ordinality)) {
    const { name, type } = column;
    const own = columnPath(column);
    if (!isDefinite(own) || !own.steps.every(isFollowed))
      throw refusal(`the PATH '${own.text}' of column ${name}`, { column: name }, advice);
    if (leafType(type) === 'json' || type.endsWith('[][]'))
      throw refusal(`column ${name} of JSONTABLE, which is of type ${type}`, { column: name });
  }
}

const TEXT_FAULTS = [
  ...encodingFaults(),
  refused(
    `NOT ${matches('text', `(?:\\s*+${VALUE})*+\\s*+`)} OR NOT json_array_length('[' || array_join(tops, ',') || ']') <=> size(tops)`,
    `is not JSON, or nests deeper than ${DEPTH} levels`,
  ),
  refused(finds('text', LONE_SURROGATE), 'has half of a surrogate pair'),
];

export function jsonReader(spec: JsonSpec): SparkReader {
  const path = parseJsonPath(spec.path);
  checkPaths(spec, path);
  const { columns, nullLeafOnMissing = false } = spec;
  return async (statement, inputs) => {
    const kinds = new Set([...(inputs.lobs?.values() ?? [])].map(({ source }) => isNamedAsLines(source.key)));
    if (kinds.size > 1) throw refusal('JSON and JSON Lines in one JSONTABLE');
    const byLines = kinds.has(true) && inputs.lines;
    const source = byLines ? await byLines('\n') : `SELECT *, 0 AS split, 0 AS pos FROM (${await inputs.whole()})`;
    const texts = `SELECT *, stack(1, ${allMatches('text', VALUE)}) AS tops FROM (${source})`;
    await survey(statement, inputs, texts, TEXT_FAULTS);
    const tops = `SELECT run, split, pos, ${kinds.has(true)} OR size(tops) > 1 AS isLine, tops FROM (${texts})`;
    const values = `SELECT run, split, pos, isLine, posexplode(tops) AS (top, value) FROM (${tops})`;
    const items = `SELECT run, split, array(pos, top, place) AS pos, item FROM (${values}) LATERAL VIEW posexplode(${rowsIn(path)}) AS place, item WHERE item <> 'null'`;
    const rows = `SELECT *, stack(1, ${membersOf('item').join(', ')}) AS (names, members) FROM (${items})`;
    const found = `SELECT *, ${columns.map((column, index) => `${foundBy(column)} AS f${index}`).join(', ')} FROM (${rows})`;
    const sql = `SELECT *, ${columns.map((column, index) => `${cellOf(column, `f${index}`)} AS t${index}`).join(', ')} FROM (${found})`;
    const lost = refused(`item = ${LOST}`, `lacks or repeats a part of the row path '${path.text}'`);
    const faults = [lost, ...columns.flatMap((column, index) => faultsOf(column, index, nullLeafOnMissing))];
    return documentValues(statement, inputs, spec.path, { sql, columns, faults });
  };
}
