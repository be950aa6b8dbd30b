// A scan's filters as the plain tests that a format can apply.
import { castValue } from '../core/cast.js';
import { S3RowsError } from '../core/errors.js';
import { isIntegral, type DataType, type Value } from '../core/types.js';
import type { Expression, Field } from '../sql/tree.js';
import type { Condition } from '../tables/format.js';

type Operator = Condition['operator'];

/** Each comparison, and what it becomes when its sides change places. */
const MIRRORED: Readonly<Record<string, Operator>> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

const INTEGERS: readonly DataType[] = ['byte', 'short', 'integer', 'long', 'biginteger', 'bigdecimal'];

/** The field of a column that is compared as it is, or after a conversion that keeps all its values apart and in order. */
function comparedField(value: Expression | undefined): Field | undefined {
  if (value?.kind === 'field') return value.field;
  const [inner] = value?.kind === 'cast' ? value.args : [];
  if (!value || inner?.kind !== 'field') return undefined;
  const widens = isIntegral(inner.type) && INTEGERS.indexOf(value.type) > INTEGERS.indexOf(inner.type);
  return widens || (inner.type === 'date' && value.type === 'timestamp') ? inner.field : undefined;
}

/** A literal as a value of a type, if that loses nothing. */
function valueAs(literal: Expression, type: DataType): Value | undefined {
  if (literal.kind !== 'literal' || literal.value === null) return undefined;
  if (literal.type === type) return literal.value;
  try {
    const value = castValue(literal.value, literal.type, type);
    return castValue(value, type, literal.type) === literal.value ? value : undefined;
  } catch (error) {
    if (error instanceof S3RowsError) return undefined;
    throw error;
  }
}

function tested(
  fields: readonly Field[],
  operator: Operator,
  [subject, ...others]: readonly Expression[],
): Condition[] {
  const field = comparedField(subject);
  const column = field ? fields.indexOf(field) : -1;
  if (!field || column < 0) return [];
  const values = others.map((other) => valueAs(other, field.type));
  return values.every((value) => value !== undefined) ? [{ column, operator, values }] : [];
}

function conditionOf(filter: Expression, fields: readonly Field[]): Condition[] {
  if (filter.kind !== 'operator') return [];
  const { operator, args } = filter;
  const [first] = args;
  if (operator === 'IN' || operator === 'IS NULL') return tested(fields, operator, args);
  if (operator === 'NOT' && first?.kind === 'operator' && first.operator === 'IS NULL')
    return tested(fields, 'IS NOT NULL', first.args);
  if (operator === 'OR') return anyOf(args.map((arg) => conditionOf(arg, fields)[0]));
  const mirrored = MIRRORED[operator];
  if (!mirrored) return [];
  return first?.kind === 'literal'
    ? tested(fields, mirrored, args.toReversed())
    : tested(fields, operator as Operator, args);
}

/** Equalities of one column make a list. */
function anyOf(choices: readonly (Condition | undefined)[]): Condition[] {
  const column = choices[0]?.column ?? -1;
  const isListed = (choice: Condition | undefined): choice is Condition =>
    choice?.column === column && (choice.operator === '=' || choice.operator === 'IN');
  return choices.every(isListed) ? [{ column, operator: 'IN', values: choices.flatMap(({ values }) => values) }] : [];
}

/** Their `column` is an index into `fields`. */
export const conditionsOf = (filters: readonly Expression[], fields: readonly Field[]): Condition[] =>
  filters.flatMap((filter) => conditionOf(filter, fields));
