// Queries that stand where a value does.
import { arrayOf, isArrayType, itemType } from '../../core/types.js';
import type * as syntax from '../syntax.js';
import type { Expression, Query } from '../tree.js';
import { childrenOf, freeFields, remembered, type TreeNode } from '../walk.js';
import { cast, comparable } from './coercion.js';
import { bindExpression, compare } from './expression.js';
import { asArray } from './nested.js';
import { literal, logical, operation, reference } from './nodes.js';
import { bindQuery } from './query.js';
import { derive, project, readHandle, selectAll } from './relations.js';
import { failure, newField, type Scope } from './scope.js';

type Subquery = syntax.Expression & { readonly kind: 'subquery' | 'arrayOf' | 'exists' | 'quantified' };
type Quantified = Subquery & { readonly kind: 'quantified' };

const exists = (query: Query): Expression => ({ kind: 'exists', type: 'boolean', args: [], query });

/** DuckDB's planning takes four times as long for each level of subqueries, so deeper ones are computed apart. */
const MOST_LEVELS = 3;

const levelsOf: (node: TreeNode) => number = remembered((node) => {
  if (node.kind === 'derived' && node.shared) return 0;
  const below = childrenOf(node).reduce((most, child) => Math.max(most, levelsOf(child)), 0);
  return 'args' in node && 'query' in node ? below + 1 : below;
});

function innerQuery(scope: Scope, node: syntax.Query): Query {
  const query = bindQuery({ ...scope, collector: {}, enclosing: scope }, node);
  const isDeep = levelsOf(query) >= MOST_LEVELS && freeFields(query).size === 0;
  return isDeep ? selectAll(scope, derive(scope, query, true)) : query;
}

function oneColumn(scope: Scope, at: number, bound: Query): Query {
  if (bound.fields.length !== 1) {
    throw failure(scope, at, 'invalid_query', `This subquery must give one column, but gives ${bound.fields.length}.`);
  }
  return project(scope, bound, readHandle.bind(undefined, scope));
}

export function arrayOfQuery(scope: Scope, query: Query): Expression {
  const from = derive(scope, query);
  const item = reference(from.fields[0]!);
  const all = newField(scope, 'items', arrayOf(item.type));
  const aggregates = [{ field: all, name: 'ARRAY_AGG', args: [item], distinct: false, orderBy: [] }];
  const fields = [newField(scope, all.name, all.type)];
  const grouping = { keys: [], aggregates };
  return {
    kind: 'subquery',
    type: all.type,
    args: [],
    query: { kind: 'select', fields, values: [reference(all)], from, grouping },
  };
}

/** A NULL, or a parameter that has no value yet, is an array of what it is compared with. */
function itemsQuery(scope: Scope, node: syntax.Expression, compared: syntax.Expression): Query {
  const bound = bindExpression(scope, node);
  const array =
    bound.type === 'null'
      ? cast(scope, node.at, bound, arrayOf(bindExpression(scope, compared).type))
      : asArray(scope, node.at, bound);
  if (!isArrayType(array.type))
    throw failure(scope, node.at, 'type_mismatch', `ANY and ALL take a subquery or an array, but have ${array.type}.`);
  const item = newField(scope, 'item', itemType(array.type));
  const from = { kind: 'items', array, fields: [item] } as const;
  return { kind: 'select', fields: [newField(scope, item.name, item.type)], values: [reference(item)], from };
}

function quantified(scope: Scope, { operator, all, value, at }: Quantified, query: Query): Expression {
  const [left, item] = comparable(scope, at, [bindExpression(scope, value), reference(query.fields[0]!)]);
  const { type } = item!;
  return {
    kind: 'quantified',
    type: 'boolean',
    operator,
    all,
    args: [left!],
    query: project(scope, query, (column) => cast(scope, at, column, type)),
  };
}

/** `(a, b) IN (SELECT x, y ...)`: true if some row is equal, else null if some row might be. */
function rowMembership(scope: Scope, at: number, items: readonly Expression[], query: Query): Expression {
  const someRow = (test: (equal: Expression) => Expression): Expression => {
    const from = derive(scope, query);
    const equal = logical(
      'AND',
      items.map((item, index) => compare(scope, at, '=', item, readHandle(scope, reference(from.fields[index]!)))),
    );
    return exists({ ...selectAll(scope, from), where: test(equal) });
  };
  const [equal, unknown] = [someRow((each) => each), someRow((each) => operation('IS NULL', 'boolean', each))];
  return {
    kind: 'case',
    type: 'boolean',
    args: [equal, literal('boolean', true), unknown, literal('boolean', null), literal('boolean', false)],
  };
}

function bindQuantified(scope: Scope, node: Quantified): Expression {
  const { operator, all, value, over, at } = node;
  if (over.kind !== 'subquery') return quantified(scope, node, itemsQuery(scope, over, value));
  const query = innerQuery(scope, over.query);
  const isRow =
    value.kind === 'array' &&
    operator === '=' &&
    !all &&
    value.args.length > 1 &&
    value.args.length === query.fields.length;
  return isRow
    ? rowMembership(
        scope,
        at,
        value.args.map((item) => bindExpression(scope, item)),
        query,
      )
    : quantified(scope, node, oneColumn(scope, over.at, query));
}

export function bindSubquery(scope: Scope, node: Subquery): Expression {
  if (node.kind === 'quantified') return bindQuantified(scope, node);
  const bound = innerQuery(scope, node.query);
  if (node.kind === 'exists') return exists(bound);
  const query = oneColumn(scope, node.at, bound);
  return node.kind === 'arrayOf'
    ? arrayOfQuery(scope, query)
    : { kind: 'subquery', type: query.fields[0]!.type, args: [], query };
}
