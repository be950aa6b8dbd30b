// UNNEST, GENERATE_SERIES and RANGE: rows made from values.
import { isArrayType, isNumeric, isTemporal, itemType } from '../../core/types.js';
import { POSITIONS } from '../../functions/positions.js';
import type * as syntax from '../syntax.js';
import type { Expression, Field, Leaf, Output, Relation } from '../tree.js';
import { applyFunction, callBuiltIn } from './call.js';
import { cast, coerce, unify } from './coercion.js';
import { bindCondition, bindExpression, compare } from './expression.js';
import { asArray, leavesBelow } from './nested.js';
import { literal, reference } from './nodes.js';
import { derive } from './relations.js';
import { copyFields, failure, fieldLike, newField, placeholders, within, type Scope } from './scope.js';

type Syntax<Kind extends syntax.Table['kind']> = syntax.Table & { readonly kind: Kind };

/** A row for each whole number from 1 to `count`. */
function positions(scope: Scope, at: number, count: Expression): { leaf: Leaf; position: Expression } {
  const field = newField(scope, 'position', 'long');
  const array = applyFunction(scope, at, POSITIONS, [cast(scope, at, count, 'long')]);
  return { leaf: { kind: 'items', array, fields: [field] }, position: reference(field) };
}

/** An argument of UNNEST as an array, with a field for its items. */
export function bindUnnested(scope: Scope, node: syntax.Expression): Output {
  const given = bindExpression(scope, node);
  const value = given.type === 'null' ? literal('string[]', null) : asArray(scope, node.at, given);
  if (!isArrayType(value.type))
    throw failure(scope, node.at, 'type_mismatch', `UNNEST takes an array or json, but has ${value.type}.`);
  return {
    value,
    field: fieldLike(scope, 'unnest', { type: itemType(value.type), leaves: leavesBelow(value.leaves, '[]') }),
  };
}

/** The items of arrays side by side; a shorter one goes on with nulls. */
export function unnestLeaf(scope: Scope, at: number, arrays: readonly Output[], ordinality?: Field): Leaf {
  const fields = arrays.map(({ field }) => field);
  const [only] = arrays;
  if (only && arrays.length === 1 && !ordinality) return { kind: 'items', array: only.value, fields };
  const given = arrays.map(({ value }) => value);
  const once = derive(scope, {
    kind: 'select',
    fields: given.map(({ type }) => newField(scope, 'array', type)),
    values: given,
  });
  const columns = once.fields.map(reference);
  const zero = literal('integer', 0);
  const lengths = columns.map((array): Expression => ({
    kind: 'coalesce',
    type: 'integer',
    args: [callBuiltIn(scope, at, 'ARRAY_LENGTH', array), zero],
  }));
  const { leaf, position } = positions(scope, at, callBuiltIn(scope, at, 'GREATEST', ...lengths, zero));
  const items = columns.map((array) =>
    callBuiltIn(scope, at, 'ARRAY_GET', array, cast(scope, at, position, 'integer')),
  );
  const all = ordinality ? [...fields, ordinality] : fields;
  const from: Relation = { kind: 'join', type: 'INNER', left: once, right: leaf };
  const values = ordinality ? [...items, position] : items;
  return { kind: 'derived', fields: all, query: { kind: 'select', fields: copyFields(scope, all), values, from } };
}

export function bindUnnest(scope: Scope, { arrays, ordinality, at }: Syntax<'unnest'>): Leaf {
  const counter = ordinality ? newField(scope, 'ordinality', 'long') : undefined;
  return unnestLeaf(
    scope,
    at,
    arrays.map((array) => bindUnnested(scope, array)),
    counter,
  );
}

/** The start and the end. Text beside a date or a timestamp is one too. */
function bindEnds(scope: Scope, { args, at }: Syntax<'series'>): Expression[] {
  if (args.length > 3) throw failure(scope, at, 'invalid_query', 'A series takes a start, an end and a step.');
  const given = args.slice(0, 2).map((arg) => bindExpression(scope, arg));
  const ends = given.length === 1 ? [literal('integer', 0), ...given] : given;
  const type = ends.find((end) => isTemporal(end.type))?.type ?? (args.length === 3 ? 'timestamp' : 'integer');
  const typed = ends.map((end) => (end.type === 'string' ? coerce(scope, at, end, type, 'The end of a series') : end));
  const unified = unify(scope, at, typed, 'The ends of a series');
  const { type: common } = unified[0]!;
  if (isNumeric(common) || common === 'null' || (args.length === 3 && (common === 'date' || common === 'timestamp')))
    return unified;
  throw failure(
    scope,
    at,
    'type_mismatch',
    "A series takes numbers, or two dates and a step such as INTERVAL '1 day'.",
  );
}

/** Each value is the start plus a multiple of the step. A few too many are made, and those past the end dropped. */
export function bindSeries(outer: Scope, node: Syntax<'series'>): Leaf {
  const { at, inclusive } = node;
  const number = (value: number): syntax.Expression => ({ kind: 'literal', type: 'integer', value, at });
  const compute = (
    left: syntax.Expression,
    operator: syntax.Arithmetic,
    right: syntax.Expression,
  ): syntax.Expression => ({ kind: 'binary', operator, left, right, at });
  const step = node.args[2] ?? number(1);
  if (step.kind === 'literal' && Number(step.value ?? 1) === 0)
    throw failure(outer, step.at, 'invalid_argument', 'The step of a series cannot be 0.');
  const ends = bindEnds(outer, node);
  const isDated = isTemporal(ends[0]!.type);
  const field = newField(outer, 'position', 'long');
  const { table, names } = placeholders([...ends, reference(field)], at);
  const [start, end, position] = names as [syntax.Name, syntax.Name, syntax.Name];
  const scope = within(outer, [table]);
  const second: syntax.Expression = { kind: 'literal', type: 'string', value: 'SQL_TSI_SECOND', at };
  const fromStart = (to: syntax.Expression): syntax.Expression => {
    if (isDated) return { kind: 'call', name: 'TIMESTAMPDIFF', args: [second, start, to], at };
    return compute(ends[0]!.type === 'integer' ? { kind: 'cast', value: to, type: 'long', at } : to, '-', start);
  };
  const stride = isDated ? fromStart(compute(start, '+', step)) : step;
  const steps = compute(fromStart(end), '/', stride);
  // The first step may be a long month, and later ones short.
  const count = isDated
    ? compute(compute(steps, '+', compute(steps, '/', number(8))), '+', number(2))
    : compute(steps, '+', number(1));
  const array = applyFunction(scope, at, POSITIONS, [cast(scope, at, bindExpression(scope, count), 'long')]);
  const taken = compute(position, '-', number(1));
  const multiple: syntax.Expression = isDated ? { kind: 'cast', value: taken, type: 'integer', at } : taken;
  const value = bindExpression(scope, compute(start, '+', compute(multiple, '*', step)));
  const rises = bindCondition(scope, { kind: 'binary', operator: '>', left: stride, right: number(0), at });
  const [before, after] = [
    compare(scope, at, inclusive ? '<=' : '<', value, ends[1]!),
    compare(scope, at, inclusive ? '>=' : '>', value, ends[1]!),
  ];
  const where: Expression = { kind: 'case', type: 'boolean', args: [rises, before, after] };
  const fields = [newField(scope, inclusive ? 'generate_series' : 'range', value.type)];
  return derive(scope, {
    kind: 'select',
    fields,
    values: [value],
    from: { kind: 'items', array, fields: [field] },
    where,
  });
}
