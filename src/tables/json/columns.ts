// A column's cell, from a row.
import { S3RowsError } from '../../core/errors.js';
import { isArrayType, isNumeric, isTextual, itemType, type DataType } from '../../core/types.js';
import { FOR_ERRORS_ADVICE, locate, type Cell } from '../cells/index.js';
import { sentence } from '../input/index.js';
import { isComputed, type PathColumn } from '../specs.js';
import { parseJsonPath } from './path/parse.js';
import { kindName, missReason, Selection, type Miss } from './path/select.js';
import { memberStep, type JsonPath } from './path/syntax.js';
import type { JsonRow } from './rows.js';
import { isContainer, isObject, jsonText, type Json } from './value.js';

const TRUE = { kind: 'boolean', text: 'true' } as const;
const FALSE = { kind: 'boolean', text: 'false' } as const;

/** A path that finds nothing in any row. */
export const ABSENT_PATH = '@[0:0]';

export const columnPath = ({ name, path }: PathColumn): JsonPath => parseJsonPath(path ?? `@${memberStep(name)}`);

const takesJsonText = (type: DataType): boolean => type === 'object' || isTextual(type);

function misfit(value: Json, advice: string): Cell {
  return { kind: 'error', text: jsonText(value), problem: `is ${kindName(value)}. ${advice}` };
}

function cellOf(value: Json, type: DataType): Cell {
  if (value === null) return null;
  if (type === 'json') return jsonText(value);
  if (isArrayType(type)) {
    if (Array.isArray(value)) return value.map((item) => cellOf(item, itemType(type)));
    return misfit(value, `A column of type ${type} needs an array.`);
  }
  if (typeof value === 'boolean') return isNumeric(type) ? String(Number(value)) : value ? TRUE : FALSE;
  if (!isContainer(value)) return value;
  if (takesJsonText(type)) return jsonText(value);
  return misfit(
    value,
    `Declare the column as json${isObject(value) ? '' : ` or ${type}[]`}, or give it a longer PATH.`,
  );
}

function missError(column: PathColumn, miss: Miss, { value, line }: JsonRow, key: string | undefined): S3RowsError {
  const { where, place } = locate({ key }, line);
  const advice =
    isObject(miss.within) || miss.within !== value
      ? "To get null, write true after the row path, as in JSONTABLE(file, '$[*]', true COLUMNS ...)."
      : "Check the row path: '$' takes a single object as the row, and PATH '@' reads a row that is a plain value.";
  const message = `${sentence(where)}: column ${column.name} finds nothing. ${missReason(miss)} ${advice}${FOR_ERRORS_ADVICE}`;
  return new S3RowsError('invalid_value', message, { ...place, column: column.name });
}

/** With `lenient`, what a row lacks is null. A row of the wrong kind is still an error, since the row path is at fault. */
export function cellReader(column: PathColumn, lenient: boolean, key: string | undefined): (row: JsonRow) => Cell {
  if (isComputed(column)) return () => null;
  const { type } = column;
  const path = columnPath(column);
  const [first, second] = path.steps;
  const onlyName = first?.kind === 'member' && first.names.length === 1 && !second ? first.names[0] : undefined;
  // Up to so many matches of a path that can have several, the column gets the match itself and not their array.
  const mostUnwrapped = isArrayType(type) ? -1 : takesJsonText(type) ? 0 : 1;
  return (row) => {
    const { value } = row;
    const member = onlyName !== undefined && isObject(value) ? value.get(onlyName) : undefined;
    if (member !== undefined) return cellOf(member, type);
    const { miss, matches, result = null } = new Selection(path, value).visit(value);
    if (!miss) return cellOf(matches.length <= mostUnwrapped ? (matches[0] ?? null) : result, type);
    const isWrongKind =
      miss.within === value && !(miss.step.kind === 'member' ? isObject(value) : Array.isArray(value));
    if (lenient && !isWrongKind) return null;
    throw missError(column, miss, row, key);
  };
}
