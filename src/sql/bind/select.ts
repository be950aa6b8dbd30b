import { descendantsOf, rewritten } from '../syntax-walk.js';
import type * as syntax from '../syntax.js';
import type { Aggregate, Expression, Output, Relation, Select, SortKey } from '../tree.js';
import { expressionsOfAggregate, fieldsOf } from '../walk.js';
import { isAggregate } from './aggregate.js';
import { bindCondition } from './expression.js';
import { bindFrom } from './from.js';
import { unnestLeaf } from './unnest.js';
import { bindGroupBy, reads, regrouper, withGroupingKey, type Regrouper } from './grouping.js';
import { bindItems } from './items.js';
import { isHandle } from './nodes.js';
import { bindKeys, bindOrder, distinctKey, firstOfEach, rowCount } from './order.js';
import { readHandle } from './relations.js';
import { failure, fieldLike, placeholders, within, type Scope } from './scope.js';

/** What a SELECT's expressions have called. */
interface Calls {
  readonly aggregates: Aggregate[];
  readonly windows: Aggregate[];
  readonly unnests: Output[];
}

function mapAggregate(call: Aggregate, change: (value: Expression) => Expression): Aggregate {
  const keys = (orderBy: readonly SortKey[]): SortKey[] => orderBy.map((key) => ({ ...key, value: change(key.value) }));
  const { args, orderBy, filter, window } = call;
  return {
    ...call,
    args: args.map(change),
    orderBy: keys(orderBy),
    filter: filter && change(filter),
    window: window && { ...window, partitionBy: window.partitionBy.map(change), orderBy: keys(window.orderBy) },
  };
}

/** An alias can bring a call to a place that is computed before it. */
function checkStages(
  scope: Scope,
  node: syntax.Select,
  { aggregates, windows, unnests }: Calls,
  where?: Expression,
  having?: Expression,
): void {
  const fault = (at: number | undefined, message: string): Error =>
    failure(scope, at ?? node.at, 'invalid_query', message);
  const anyReads = (calls: readonly Aggregate[], later: readonly Aggregate[]): boolean =>
    reads({ kind: 'array', type: 'object[]', args: calls.flatMap(expressionsOfAggregate) }, later);
  const computed = [...aggregates, ...windows];
  if (where && reads(where, aggregates)) throw fault(node.where?.at, 'WHERE cannot test an aggregate. Use HAVING.');
  if (where && reads(where, windows)) throw fault(node.where?.at, 'WHERE cannot test a window function. Use QUALIFY.');
  if (having && reads(having, windows))
    throw fault(node.having?.at, 'HAVING cannot test a window function. Use QUALIFY.');
  if (node.qualify && windows.length === 0)
    throw fault(node.qualify.at, 'QUALIFY needs a window function. Use WHERE or HAVING.');
  if (anyReads(aggregates, computed) || anyReads(windows, windows))
    throw fault(
      undefined,
      'An aggregate or a window function cannot take the result of another. Compute that in an inner SELECT.',
    );
  if (
    unnests.length > 0 &&
    (windows.length > 0 || unnests.some(({ value }) => reads(value, [...aggregates, ...unnests])))
  )
    throw fault(
      undefined,
      'This UNNEST must go in a FROM, as in CROSS JOIN UNNEST(array) AS t(item), or in an outer SELECT.',
    );
}

/** In `SUM(qty) AS qty ... HAVING qty > 1` the name cannot mean the column, so it means the alias. */
function bindHaving(scope: Scope, test: syntax.Expression, { straysOf }: Regrouper): Expression {
  const plain = bindCondition(scope, test);
  const aliases = scope.aliases?.[0];
  const strays = new Set(straysOf(plain).map(({ name }) => name.toUpperCase()));
  const shadowed = [...(aliases ?? [])].filter(([name]) => strays.has(name));
  if (shadowed.length === 0 || [...descendantsOf(test)].some((node) => 'query' in node)) return plain;
  const { table, names } = placeholders(
    shadowed.map(([, value]) => value),
    test.at,
  );
  const overAliases = rewritten(test, (node) => {
    if (node.kind === 'call' && isAggregate(node.name.toUpperCase())) return node;
    return node.kind === 'name'
      ? names[shadowed.findIndex(([name]) => name === node.parts.join('.').toUpperCase())]
      : undefined;
  });
  return bindCondition({ ...scope, levels: [...scope.levels, [table]] }, overAliases);
}

/** An UNNEST in the select list joins its items to each row. */
function withUnnests(
  scope: Scope,
  at: number,
  from: Relation | undefined,
  unnests: readonly Output[],
): Relation | undefined {
  if (unnests.length === 0) return from;
  const right = unnestLeaf(scope, at, unnests);
  return from ? { kind: 'join', type: 'INNER', left: from, right } : right;
}

/** A SELECT, over its own FROM or over one that is already bound. */
export function bindSelect(
  outer: Scope,
  node: syntax.Select,
  ordering: syntax.Ordering = { orderBy: [] },
  source = node.from && bindFrom(outer, node.from),
): Select {
  const { distinct, at } = node;
  const calls: Calls = { aggregates: [], windows: [], unnests: [] };
  const { aggregates, windows, unnests } = calls;
  const aliases = new Map<string, Expression>();
  const plain: Scope = { ...within(outer, source?.tables ?? []), aliases: [aliases, ...(outer.aliases ?? [])] };
  const scope: Scope = { ...plain, collector: { aggregates, windows, namedWindows: node.windows } };
  const listed = bindItems({ ...scope, collector: { ...scope.collector, unnests } }, node, aliases);
  const items = distinct ? listed.map((item) => ({ ...item, value: readHandle(scope, item.value) })) : listed;
  const from = withUnnests(scope, at, source?.relation, unnests);
  const where = node.where && bindCondition(plain, node.where);
  const { keys, sets } = bindGroupBy(plain, node, items, [...aggregates, ...windows]);
  const groups = regrouper(scope, keys, from ? fieldsOf(from) : []);
  const having = node.having && bindHaving({ ...scope, collector: { aggregates } }, node.having, groups);
  const qualify = node.qualify && bindCondition(scope, node.qualify);
  const order = bindOrder(scope, ordering, items);
  const distinctOn = node.distinctOn && bindKeys(scope, node.distinctOn, items);
  checkStages(scope, node, calls, where, having);
  const hasKeys = keys.length > 0 || (node.groupBy !== undefined && node.groupBy !== 'all');
  const grouped = hasKeys || aggregates.length > 0 || having !== undefined;
  const regroup = grouped ? groups.regroup : (value: Expression): Expression => value;
  const fields = items.map(({ name, value }) => fieldLike(scope, name, value, isHandle(value)));
  const select: Select = {
    kind: 'select',
    fields,
    values: items.map((item) => regroup(item.value, item.at)),
    from,
    where,
    grouping: grouped
      ? {
          keys,
          sets,
          aggregates: aggregates.map((call) => withGroupingKey(scope, at, call, keys)),
          having: having && regroup(having, node.having?.at ?? at),
        }
      : undefined,
    windows: windows.map((call) => mapAggregate(call, (value) => regroup(value, at))),
    qualify: qualify && regroup(qualify, node.qualify?.at ?? at),
    distinct,
    orderBy: order.map((key) =>
      distinct ? distinctKey(scope, key, items, fields) : { ...key, value: regroup(key.value, key.at) },
    ),
    limit: rowCount(outer, ordering.limit),
    offset: rowCount(outer, ordering.offset),
  };
  return distinctOn
    ? firstOfEach(
        scope,
        select,
        distinctOn.map((key) => regroup(key, at)),
      )
    : select;
}
