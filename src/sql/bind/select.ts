import { sameName } from '../schema.js';
import type * as syntax from '../syntax.js';
import type { Aggregate, Expression, Field, Output, Relation, Select, SortKey } from '../tree.js';
import { fieldsOf, freeFields } from '../walk.js';
import { sortKey } from './aggregate.js';
import { bindCondition, bindExpression, bindLazily } from './expression.js';
import { bindFrom } from './from.js';
import { isHandle, reference, sameExpression } from './nodes.js';
import { readHandle } from './relations.js';
import {
  endsWithName,
  failure,
  fieldLike,
  findColumn,
  newField,
  unknownTable,
  within,
  type Scope,
  type ScopeTable,
} from './scope.js';

/** As many as a worksheet has. */
const MOST_COLUMNS = 16_384;

interface Item {
  readonly name: string;
  readonly value: Expression;
  readonly at: number;
}

function bindItems(scope: Scope, items: readonly syntax.SelectItem[], tables: readonly ScopeTable[]): Item[] {
  const bound: Item[] = [];
  for (const item of items) {
    const { at } = item;
    if (item.kind === 'value') {
      const name = item.alias ?? (item.value.kind === 'name' ? item.value.parts.at(-1)! : `expr${bound.length + 1}`);
      bound.push({ name, value: bindLazily(scope, item.value), at });
      continue;
    }
    const chosen = tables.filter((table) => endsWithName(table.name, item.qualifier));
    if (chosen.length === 0) {
      throw item.qualifier.length > 0
        ? unknownTable(scope, item.qualifier, at)
        : failure(scope, at, 'invalid_query', '* needs a FROM.');
    }
    if (bound.length > MOST_COLUMNS)
      throw failure(scope, at, 'limit_exceeded', `A SELECT can give at most ${MOST_COLUMNS} columns.`);
    for (const { name, value, hidden } of chosen.flatMap((table) => table.columns))
      if (!hidden) bound.push({ name, value, at });
  }
  return bound;
}

/** The item that an ORDER BY or GROUP BY key names by its position or its name. */
function namedItem(scope: Scope, key: syntax.Expression, items: readonly Item[]): Item | undefined {
  if (key.kind === 'literal' && key.type === 'integer') {
    const item = items[(key.value as number) - 1];
    if (!item)
      throw failure(
        scope,
        key.at,
        'invalid_query',
        `There is no column ${String(key.value)}: the query gives ${items.length}.`,
      );
    return item;
  }
  if (key.kind !== 'name' || key.parts.length > 1) return undefined;
  const [first, ...others] = items.filter((item) => sameName(item.name, key.parts[0]!));
  if (others.some((other) => !sameExpression(other.value, first!.value))) {
    throw failure(scope, key.at, 'ambiguous_name', `More than one column is named ${first!.name}. Use its position.`);
  }
  return first;
}

function bindGroupKeys(
  scope: Scope,
  keys: readonly syntax.Expression[],
  items: readonly Item[],
  computed: readonly Aggregate[],
): Output[] {
  const outputs: Output[] = [];
  for (const key of keys) {
    const isColumn = key.kind === 'name' && findColumn(scope, key.parts, key.at);
    const value = (!isColumn && namedItem(scope, key, items)?.value) || bindLazily(scope, key);
    if (computed.some(({ field }) => freeFields(value).has(field)))
      throw failure(scope, key.at, 'invalid_query', 'GROUP BY cannot name an aggregate.');
    if (isHandle(value))
      throw failure(scope, key.at, 'type_mismatch', 'GROUP BY cannot take a LOB. Group by its name or etag.');
    if (outputs.some((output) => sameExpression(output.value, value))) continue;
    // A column keeps its field, so that subqueries which name it need no rewriting.
    const own =
      value.kind === 'field' &&
      scope.levels[0]!.some((table) => table.columns.some((column) => column.value === value));
    outputs.push({ value, field: own ? value.field : newField(scope, 'key', value.type) });
  }
  return outputs;
}

/** Rewrites an expression to read the groups, and refuses it if it needs a single row's column. */
function regrouper(
  scope: Scope,
  keys: readonly Output[],
  from: Relation | undefined,
): (value: Expression, at: number) => Expression {
  const rewrite = (value: Expression): Expression => {
    const key = value.kind === 'literal' ? undefined : keys.find((candidate) => sameExpression(candidate.value, value));
    return key ? reference(key.field) : { ...value, args: value.args.map(rewrite) };
  };
  const lost = (from ? fieldsOf(from) : []).filter((field) => !keys.some((key) => key.field === field));
  return (value, at) => {
    const rewritten = rewrite(value);
    const stray = lost.find((field) => freeFields(rewritten).has(field));
    if (stray)
      throw failure(
        scope,
        at,
        'invalid_query',
        `${stray.name} must be in GROUP BY, or inside an aggregate such as MAX.`,
      );
    return rewritten;
  };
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

function rowCount(scope: Scope, node: syntax.Expression | undefined): number | undefined {
  if (!node) return undefined;
  const value = bindExpression(scope, node);
  if (
    value.kind === 'literal' &&
    (value.type === 'integer' || value.type === 'long') &&
    value.value !== null &&
    Number(value.value) >= 0
  ) {
    return Math.min(Number(value.value), Number.MAX_SAFE_INTEGER);
  }
  throw failure(
    scope,
    node.at,
    'invalid_query',
    'LIMIT and OFFSET take a whole number from 0, as a literal or a ? parameter.',
  );
}

function bindOrder(
  scope: Scope,
  keys: readonly syntax.SortKey[],
  items: readonly Item[],
): (SortKey & { at: number })[] {
  // Inside an expression the FROM's columns come first, and the select list's names last.
  const aliases: ScopeTable = { name: [], columns: items };
  const inner: Scope = { ...scope, levels: [...scope.levels, [aliases]] };
  return keys.map((key) => {
    const value = namedItem(scope, key.value, items)?.value ?? bindExpression(inner, key.value);
    return { ...sortKey(key, readHandle(scope, value)), at: key.value.at };
  });
}

function distinctKey(
  scope: Scope,
  key: SortKey & { at: number },
  items: readonly Item[],
  fields: readonly Field[],
): SortKey {
  const field = fields[items.findIndex((item) => sameExpression(item.value, key.value))];
  if (!field) throw failure(scope, key.at, 'invalid_query', 'With DISTINCT, ORDER BY can name only what is selected.');
  return { ...key, value: reference(field) };
}

/** A SELECT, over its own FROM or over one that is already bound. */
export function bindSelect(
  outer: Scope,
  node: syntax.Select,
  ordering: syntax.Ordering = { orderBy: [] },
  source = node.from && bindFrom(outer, node.from),
): Select {
  const { distinct, at } = node;
  const { relation: from, tables = [] } = source ?? {};
  const aggregates: Aggregate[] = [];
  const windows: Aggregate[] = [];
  const plain = within(outer, tables);
  const scope = within(outer, tables, { aggregates, windows });
  const where = node.where && bindCondition(plain, node.where);
  const items = bindItems(scope, node.items, tables).map((item) =>
    distinct ? { ...item, value: readHandle(scope, item.value) } : item,
  );
  const keys = bindGroupKeys(plain, node.groupBy ?? [], items, [...aggregates, ...windows]);
  const having = node.having && bindCondition({ ...scope, collector: { aggregates } }, node.having);
  const order = bindOrder(scope, ordering.orderBy, items);
  const grouped = keys.length > 0 || aggregates.length > 0 || having !== undefined;
  const regroup = grouped ? regrouper(scope, keys, from) : (value: Expression): Expression => value;
  const fields = items.map(({ name, value }) => fieldLike(scope, name, value, isHandle(value)));
  return {
    kind: 'select',
    fields,
    values: items.map((item) => regroup(item.value, item.at)),
    from,
    where,
    grouping: grouped
      ? { keys, rollup: node.rollup ?? false, aggregates, having: having && regroup(having, node.having!.at) }
      : undefined,
    windows: windows.map((call) => mapAggregate(call, (value) => regroup(value, at))),
    distinct,
    orderBy: order.map((key) =>
      distinct ? distinctKey(scope, key, items, fields) : { ...key, value: regroup(key.value, key.at) },
    ),
    limit: rowCount(outer, ordering.limit),
    offset: rowCount(outer, ordering.offset),
  };
}
