// The types of a statement's `?`, for a caller that has not given their values yet.
import { TypedValue } from '../core/typed-value.js';
import type { DataType } from '../core/types.js';
import { literal, reference } from '../sql/bind/nodes.js';
import { newField, type Scope } from '../sql/bind/scope.js';
import { parameter } from '../sql/bind/statement.js';
import { descendantsOf } from '../sql/syntax-walk.js';
import type * as syntax from '../sql/syntax.js';
import type { Expression, Query } from '../sql/tree.js';
import { nodesOf } from '../sql/walk.js';

interface Parameterized {
  readonly parameterCount: number;
  readonly query: syntax.Query;
}

/** The scope with a value of no type for each parameter that is left out. A count of rows has to be a literal, and is 0. */
export function withPlaceholders(
  root: Scope,
  { parameterCount, query }: Parameterized,
  values: readonly unknown[],
): Scope {
  const counts = new Set<number>();
  for (const node of descendantsOf(query)) {
    if (node.kind !== 'ordered') continue;
    for (const value of [node.limit, node.offset]) if (value?.kind === 'parameter') counts.add(value.index);
  }
  const parameters = Array.from({ length: parameterCount }, (_, index): Expression => {
    const value = values[index];
    const isLeftOut = value === undefined || (value instanceof TypedValue && value.value === null);
    if (!isLeftOut) return parameter(root, value, index + 1);
    if (counts.has(index)) return literal('long', 0n);
    return reference(newField(root, `$${index + 1}`, value instanceof TypedValue ? value.type : 'null'));
  });
  return { ...root, binding: { ...root.binding, parameters } };
}

/** The type to which the binder has converted each placeholder, if it has. */
export function parameterTypes({ binding }: Scope, query: Query): (DataType | undefined)[] {
  const types = new Map<Expression | undefined, DataType>();
  for (const node of nodesOf(query))
    if (node.kind === 'cast' && !types.has(node.args[0])) types.set(node.args[0], node.type);
  return binding.parameters.map((value) => (value.type === 'null' ? types.get(value) : value.type));
}
