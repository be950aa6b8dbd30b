// ORDER BY, LIMIT and DISTINCT ON.
import { mapChildren } from '../rewrite.js';
import type * as syntax from '../syntax.js';
import type { Aggregate, Expression, Field, Select, SortKey } from '../tree.js';
import { freeFields, type TreeNode } from '../walk.js';
import { warnOfTextOrder } from './bucket.js';
import { bindExpression } from './expression.js';
import { namedItem, type Item } from './items.js';
import { literal, operation, reference, sameExpression } from './nodes.js';
import { derive, readHandle } from './relations.js';
import { copyFields, failure, newField, type Scope } from './scope.js';

export type PlacedKey = SortKey & { readonly at: number };

/** Nulls are the lowest values, as in Teiid. */
export function sortKey(
  scope: Scope,
  { descending, nullsFirst }: Omit<syntax.SortKey, 'value'>,
  value: Expression,
): SortKey {
  warnOfTextOrder(scope, [value]);
  return { value, descending, nullsFirst: nullsFirst ?? !descending };
}

/** Keys that may be a selected column's name or position. */
export function bindKeys(scope: Scope, keys: readonly syntax.Expression[], items: readonly Item[]): Expression[] {
  // Inside an expression the FROM's columns come first, and the select list's names last.
  const inner: Scope = { ...scope, levels: [...scope.levels, [{ name: [], columns: items }]] };
  return keys.map((key) => readHandle(scope, namedItem(scope, key, items)?.value ?? bindExpression(inner, key)));
}

export function bindOrder(scope: Scope, { orderBy, byAll }: syntax.Ordering, items: readonly Item[]): PlacedKey[] {
  const [first] = orderBy;
  if (byAll && first) return items.map(({ value, at }) => ({ ...sortKey(scope, first, readHandle(scope, value)), at }));
  const values = bindKeys(
    scope,
    orderBy.map((key) => key.value),
    items,
  );
  return orderBy.map((key, index) => ({ ...sortKey(scope, key, values[index]!), at: key.value.at }));
}

/** A key of a SELECT DISTINCT, computed from the selected columns. */
export function distinctKey(scope: Scope, key: PlacedKey, items: readonly Item[], fields: readonly Field[]): SortKey {
  const overFields = (node: TreeNode): TreeNode => {
    if (!('args' in node)) return node;
    const field = fields[items.findIndex((item) => sameExpression(item.value, node))];
    return field ? reference(field) : mapChildren(node, overFields);
  };
  const value = overFields(key.value) as Expression;
  if ([...freeFields(value)].every((field) => fields.includes(field))) return { ...key, value };
  throw failure(scope, key.at, 'invalid_query', 'With DISTINCT, ORDER BY can name only what is selected.');
}

export function rowCount(scope: Scope, node: syntax.Expression | undefined): number | undefined {
  if (!node) return undefined;
  const value = bindExpression(scope, node);
  if (node.kind === 'literal' && node.value === null) return undefined;
  const isWhole =
    value.kind === 'literal' && ['byte', 'short', 'integer', 'long'].includes(value.type) && value.value !== null;
  if (isWhole && Number(value.value) >= 0) return Math.min(Number(value.value), Number.MAX_SAFE_INTEGER);
  throw failure(
    scope,
    node.at,
    'invalid_query',
    'LIMIT and OFFSET take a whole number from 0, as a literal or a ? parameter.',
  );
}

/** DISTINCT ON: of the rows that have the same keys, the first in the SELECT's order. */
export function firstOfEach(scope: Scope, select: Select, keys: readonly Expression[]): Select {
  const { fields, values, orderBy = [], limit, offset } = select;
  const extra = [...keys, ...orderBy.map((key) => key.value)];
  const from = derive(scope, {
    ...select,
    fields: [...fields, ...extra.map(({ type }) => newField(scope, 'key', type))],
    values: [...values, ...extra],
    orderBy: [],
    limit: undefined,
    offset: undefined,
  });
  const columns = from.fields.map(reference);
  const selected = columns.splice(0, fields.length);
  const partitionBy = columns.splice(0, keys.length);
  const order = orderBy.map((key, index) => ({ ...key, value: columns[index]! }));
  const field = newField(scope, 'ROW_NUMBER', 'long');
  const place: Aggregate = {
    field,
    name: 'ROW_NUMBER',
    args: [],
    distinct: false,
    orderBy: [],
    window: { partitionBy, orderBy: order },
  };
  const qualify = operation('=', 'boolean', reference(field), literal('long', 1n));
  return {
    kind: 'select',
    fields: copyFields(scope, fields),
    values: selected,
    from,
    windows: [place],
    qualify,
    orderBy: order,
    limit,
    offset,
  };
}
