// The plain lines of JSON Lines: their regular expression, and the SQL of their values.
import { isNumeric, isTemporal, type Column, type DataType } from '../../../core/types.js';
import { matches, regexFor, string, typeName } from '../../../dialects/spark/text.js';
import { NUMBER_MARK, sparkJson } from '../../../functions/documents/json-steps.js';
import { fill } from '../../../dialects/template.js';
import { refusal } from '../errors.js';
import { identifier } from '../names.js';
import { VALUE } from '../tables/json.js';
import { CONTROLS, formOf, withoutNulls } from './forms.js';
import type { LineColumn, LineShape, Sizes } from './object.js';

/** A column of the file, whether or not it is read. */
export interface JsonField {
  readonly names: readonly string[];
  /** It holds arrays or objects. */
  readonly isNested: boolean;
  /** Its index among the columns that are read. */
  readonly column?: number;
}

/** With no escape of a control character or of half a surrogate pair. */
const ESCAPE =
  '\\\\(?:["\\\\/bfnrt]|u(?![dD][89a-fA-F]|00[01]|[fF][dD][dD]0)\\p{XDigit}{4}|u[dD][89abAB]\\p{XDigit}{2}\\\\u[dD][c-fC-F]\\p{XDigit}{2})';
const CHARACTERS = `[^"\\\\${CONTROLS}]*`;
const STRING = `"${CHARACTERS}(?:${ESCAPE}${CHARACTERS})*+"`;
const WHOLE = '-?(?:0|[1-9]\\d*+)';
const NUMBER = `${WHOLE}(?:\\.\\d++)?(?:[eE][+-]?\\d{1,2})?`;
const SCALAR = `${STRING}|${NUMBER}|true|false`;

/** The values that leave the type of a leaf inside a json column as it is. */
const LEAVES: Readonly<Partial<Record<DataType, string>>> = {
  boolean: 'true|false',
  string: STRING,
  integer: '-?(?:0|[1-9]\\d{0,8}+)',
  long: '-?(?:0|[1-9]\\d{0,17}+)',
  bigdecimal: `${WHOLE}(?:\\.\\d++)?`,
  double: NUMBER,
};

/** Python writes what is not ASCII as escapes. */
function nameRegex(name: string): string {
  const written = JSON.stringify(name);
  const escaped = written.replace(/[^\0-~]/g, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return written === escaped ? regexFor(written) : `(?:${regexFor(written)}|${regexFor(escaped)})`;
}

/** An object with any of these members, in any order. */
function objectRegex(members: Iterable<readonly [name: string, value: string]>): string {
  const choices = [...members].map(([name, value]) => `${nameRegex(name)} *+: *+(?:${value}|null)`).sort();
  return `\\{ *+(?:(?:${choices.join('|') || '(?!)'}) *+(?:, *+(?=")|(?=\\})))*+\\}`;
}

/** The values at a path of a json column that add no leaf to it, and change none. */
function leavesRegex(leaves: NonNullable<Column['leaves']>, path = ''): string {
  const scalar = LEAVES[leaves[path] ?? 'json'];
  if (scalar) return scalar;
  const below = Object.keys(leaves).filter((each) => each.startsWith(path));
  const names = below.flatMap((each) => /^\.([^.[]+)$/.exec(each.slice(path.length))?.[1] ?? []);
  const item = `${path}[]` in leaves ? `${leavesRegex(leaves, `${path}[]`)}|null` : 'null';
  const array = `\\[ *+(?:(?:${item}) *+(?:, *+(?!\\])|(?=\\])))*+\\]`;
  const object = objectRegex(names.map((name) => [name, leavesRegex(leaves, `${path}.${name}`)]));
  return `${object}|${array}|${SCALAR}`;
}

/** Fields by their first name, each with the rest of its names. */
function byFirstName(fields: readonly JsonField[]): Map<string, JsonField[]> {
  const groups = new Map<string, JsonField[]>();
  for (const field of fields) {
    const [name = '', ...names] = field.names;
    groups.set(name, [...(groups.get(name) ?? []), { ...field, names }]);
  }
  return groups;
}

const hasMembers = ({ names }: JsonField): boolean => names.length > 0;

/** How one column is proved and read. `parsedAs` is its type in the schema by which Spark parses the line. */
interface Member {
  readonly regex: string;
  readonly parsedAs?: string;
  readonly test?: string;
  readonly value: string;
}

function memberOf(column: LineColumn, { names }: JsonField, checked: Sizes[number], written: Sizes[number]): Member {
  const { name, type, format, nulls = [] } = column.spec;
  if (type === 'json') {
    const found = sparkJson(names);
    if (!found) throw refusal(`the json column ${name}, whose name is unusual`, { column: name });
    const test = `NOT contains(text, ${string(NUMBER_MARK)})`;
    return { regex: leavesRegex(column.leaves ?? {}), test, value: `nullif(${fill(found, 'text')}, 'null')` };
  }
  const parsed = ['parsed', ...names.map(identifier)].join('.');
  const form = formOf(column, checked, '.');
  if (form?.regex && format === undefined && (isNumeric(type) || type === 'boolean')) {
    const notNull = nulls.map((text) => `(?!${regexFor(text)}[ ,}])`).join('');
    const regex = `${notNull}(?:${type === 'boolean' ? 'true|false' : form.regex})`;
    return { regex, parsedAs: typeName(type === 'float' ? 'double' : type, written), value: parsed };
  }
  const cell = withoutNulls(column, parsed);
  if (!form) return { regex: column.only === undefined ? STRING : '""', parsedAs: 'STRING', value: cell };
  const value = form.value(cell, written);
  if (form.regex && isTemporal(type))
    return { regex: `"(?:${[form.regex, ...nulls.map(regexFor)].join('|')})"`, parsedAs: 'STRING', value };
  const test = form.test?.(cell) ?? matches(cell, form.regex ?? '');
  return { regex: STRING, parsedAs: 'STRING', test: `${cell} IS NULL OR ${test}`, value };
}

function rowRegex(fields: readonly JsonField[], members: readonly (Member | undefined)[]): string {
  const entries = [...byFirstName(fields)].map(([name, group]): [string, string] => {
    const own = group.find((field) => !hasMembers(field));
    const read = members[own?.column ?? -1]?.regex;
    if (!group.some(hasMembers)) return [name, read ?? (own?.isNested ? VALUE : SCALAR)];
    // An object whose members are columns may be a column too.
    return [name, `${read ? `(?=${read})` : ''}${rowRegex(group.filter(hasMembers), members)}`];
  });
  return objectRegex(entries);
}

function schemaOf(fields: readonly JsonField[], members: readonly (Member | undefined)[]): string {
  const parsed = fields.filter(({ column = -1 }) => members[column]?.parsedAs);
  const entries = [...byFirstName(parsed)].map(([name, group]) => {
    const type = group.some(hasMembers)
      ? schemaOf(group.filter(hasMembers), members)
      : members[group[0]!.column!]!.parsedAs;
    return `${identifier(name)}: ${type}`;
  });
  return `STRUCT<${entries.sort().join(', ')}>`;
}

export function jsonShape(
  fields: readonly JsonField[],
  columns: readonly LineColumn[],
  checked: Sizes,
  written: Sizes,
): LineShape {
  const members = columns.map((column, index) => {
    const field = fields.find((each) => each.column === index);
    return field && memberOf(column, field, checked[index], written[index]);
  });
  const tests = [...new Set(members.flatMap((member) => member?.test ?? []))];
  // The expression for a nested value that is not read takes more than JSON.
  if (fields.some(({ isNested, column }) => isNested && column === undefined))
    tests.push(`json_array_length('[' || text || ']') = 1`);
  const isParsed = members.some((member) => member?.parsedAs);
  return {
    skipped: 0,
    regex: `\\A *+${rowRegex(fields, members)} *+\\z`,
    tests,
    parsed: isParsed ? `from_json(text, ${string(schemaOf(fields, members))})` : undefined,
    values: members.map((member) => member?.value ?? 'NULL'),
  };
}
