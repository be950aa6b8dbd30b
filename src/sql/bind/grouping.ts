// GROUP BY: its keys, its sets, and what reads the groups.
import { mapChildren } from '../rewrite.js';
import type * as syntax from '../syntax.js';
import type { Aggregate, Expression, Field, Grouping, Output } from '../tree.js';
import { freeFields, type TreeNode } from '../walk.js';
import { bindLazily } from './expression.js';
import { namedItem, type Item } from './items.js';
import { isHandle, reference, sameExpression } from './nodes.js';
import { failure, findColumn, isUsersFunction, newField, type Scope } from './scope.js';

/** As many as a CUBE of 12 keys has. */
const MOST_SETS = 4096;

type Sets = syntax.Expression[][];

export const reads = (value: Expression, calls: readonly { readonly field: Field }[]): boolean =>
  calls.some(({ field }) => freeFields(value).has(field));

const keysOf = (element: syntax.Expression): syntax.Expression[] =>
  element.kind === 'array' ? [...element.args] : [element];

function product(scope: Scope, at: number, factors: readonly Sets[]): Sets {
  if (factors.reduce((count, sets) => count * sets.length, 1) > MOST_SETS)
    throw failure(scope, at, 'limit_exceeded', `GROUP BY can have at most ${MOST_SETS} grouping sets.`);
  return factors.reduce((all, sets) => all.flatMap((start) => sets.map((set) => [...start, ...set])), [[]]);
}

function setsOf(scope: Scope, element: syntax.Expression): Sets {
  if (element.kind !== 'call') return [keysOf(element)];
  const { args, at } = element;
  const name = element.name.toUpperCase();
  if (name === 'GROUPING SETS') return product(scope, at, [args.flatMap((arg) => setsOf(scope, arg))]);
  if (name === 'ROLLUP')
    return product(scope, at, [
      [...args.map((_, dropped) => args.slice(0, args.length - dropped).flatMap(keysOf)), []],
    ]);
  if (name !== 'CUBE' || isUsersFunction(scope, element)) return [[element]];
  return product(
    scope,
    at,
    args.map((arg) => [keysOf(arg), []]),
  );
}

/** `computed` are the select list's aggregates and windows. `scope` collects neither. */
export function bindGroupBy(
  scope: Scope,
  { groupBy = [], at }: syntax.Select,
  items: readonly Item[],
  computed: readonly Aggregate[],
): Pick<Grouping, 'keys' | 'sets'> {
  const keys: Output[] = [];
  const columns = new Set(scope.levels[0]!.flatMap((table) => table.columns.map(({ value }) => value)));
  const indexOf = (value: Expression, at: number): number => {
    if (reads(value, computed)) throw failure(scope, at, 'invalid_query', 'GROUP BY cannot name an aggregate.');
    if (isHandle(value))
      throw failure(scope, at, 'type_mismatch', 'GROUP BY cannot take a LOB. Group by its name or etag.');
    const known = keys.findIndex((key) => sameExpression(key.value, value));
    if (known >= 0) return known;
    // A column keeps its field, so that a table function in a subquery can still take it.
    const field = value.kind === 'field' && columns.has(value) ? value.field : newField(scope, 'key', value.type);
    return keys.push({ value, field }) - 1;
  };
  if (groupBy === 'all') {
    for (const item of items)
      if (freeFields(item.value).size > 0 && !reads(item.value, computed)) indexOf(item.value, item.at);
    return { keys };
  }
  const written = product(
    scope,
    at,
    groupBy.map((element) => setsOf(scope, element)),
  );
  const indexes = new Map<syntax.Expression, number>();
  for (const key of new Set(written.flat())) {
    const isColumn = key.kind === 'name' && findColumn(scope, key.parts, key.at);
    indexes.set(key, indexOf((!isColumn && namedItem(scope, key, items)?.value) || bindLazily(scope, key), key.at));
  }
  const sets = written.map((set) => [...new Set(set.map((key) => indexes.get(key)!))]);
  return { keys, sets: sets.length > 1 ? sets : undefined };
}

export interface Regrouper {
  /** The expression over the groups. It is refused if it needs a single row's column. */
  regroup(value: Expression, at: number): Expression;
  /** The columns of single rows that an expression needs. */
  straysOf(value: Expression): Field[];
}

/** `fields` are those of the rows that are grouped. */
export function regrouper(scope: Scope, keys: readonly Output[], fields: readonly Field[]): Regrouper {
  const lost = new Set(fields);
  for (const { field } of keys) lost.delete(field);
  const lostIn = (node: TreeNode): Field[] => [...freeFields(node)].filter((field) => lost.has(field));
  const done = new Map<TreeNode, TreeNode>();
  const rewrite = (node: TreeNode): TreeNode => {
    if (node.kind === 'literal' || (!('args' in node) && lostIn(node).length === 0)) return node;
    const key = 'args' in node ? keys.find(({ value }) => sameExpression(value, node)) : undefined;
    const changed = done.get(node) ?? (key ? reference(key.field) : mapChildren(node, rewrite));
    done.set(node, changed);
    return changed;
  };
  const straysOf = (value: Expression): Field[] => lostIn(rewrite(value));
  const regroup = (value: Expression, at: number): Expression => {
    const [stray] = straysOf(value);
    if (stray)
      throw failure(
        scope,
        at,
        'invalid_query',
        `${stray.name} must be in GROUP BY, or inside an aggregate such as MAX.`,
      );
    return rewrite(value) as Expression;
  };
  return { regroup, straysOf };
}

/** A call of GROUPING with its key's field as its argument; any other aggregate as it is. */
export function withGroupingKey(scope: Scope, at: number, call: Aggregate, keys: readonly Output[]): Aggregate {
  if (call.name !== 'GROUPING') return call;
  const key = keys.find(({ value }) => sameExpression(value, call.args[0]!));
  if (!key) throw failure(scope, at, 'invalid_query', 'GROUPING takes only the keys of GROUP BY.');
  return { ...call, args: [reference(key.field)] };
}
