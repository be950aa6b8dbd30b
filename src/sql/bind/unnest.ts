// UNNEST: rows made from the items of arrays.
import { isArrayType, itemType } from '../../core/types.js';
import type * as syntax from '../syntax.js';
import type { Expression, Field, Leaf, Output, Relation } from '../tree.js';
import { callBuiltIn } from './call.js';
import { cast } from './coercion.js';
import { bindExpression } from './expression.js';
import { asArray, leavesBelow } from './nested.js';
import { literal, reference } from './nodes.js';
import { derive } from './relations.js';
import { copyFields, failure, fieldLike, newField, type Scope } from './scope.js';
import { bindSeriesCall, positions } from './series.js';
import { arrayOfQuery } from './subquery.js';

type Unnest = syntax.Table & { readonly kind: 'unnest' };

/** An argument of UNNEST as an array, with a field for its items. */
export function bindUnnested(scope: Scope, node: syntax.Expression): Output {
  const series = bindSeriesCall(scope, node);
  const given = series ? arrayOfQuery(scope, series) : bindExpression(scope, node);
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
  const counter = newField(scope, 'position', 'long');
  const position = reference(counter);
  const leaf = positions(scope, at, callBuiltIn(scope, at, 'GREATEST', ...lengths, zero), counter);
  const items = columns.map((array) =>
    callBuiltIn(scope, at, 'ARRAY_GET', array, cast(scope, at, position, 'integer')),
  );
  const all = ordinality ? [...fields, ordinality] : fields;
  const from: Relation = { kind: 'join', type: 'INNER', left: once, right: leaf };
  const values = ordinality ? [...items, position] : items;
  return { kind: 'derived', fields: all, query: { kind: 'select', fields: copyFields(scope, all), values, from } };
}

export function bindUnnest(scope: Scope, { arrays, ordinality, at }: Unnest): Leaf {
  const counter = ordinality ? newField(scope, 'ordinality', 'long') : undefined;
  return unnestLeaf(
    scope,
    at,
    arrays.map((array) => bindUnnested(scope, array)),
    counter,
  );
}
