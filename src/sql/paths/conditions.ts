// The conditions that a FROM item's rows must meet, found from the names alone.
import type { Scope } from '../bind/scope.js';
import { sameName } from '../schema.js';
import { descendantsOf, rewritten } from '../syntax-walk.js';
import type { Expression, From, Query, Select, Table } from '../syntax.js';

/** A condition with no subquery. A row that fails it cannot reach the result, if every one of `names` is its table's. */
export interface Condition {
  /** Its names have one part each. */
  readonly test: Expression;
  readonly names: readonly string[];
  /** It holds only for columns that `*` gives: a hidden one's name may mean something else where it was written. */
  readonly visibleOnly: boolean;
  /** That of the SQL in which it is written. */
  readonly scope: Scope;
}

/** A condition as a SELECT sees it, whose names may have a table before them. */
export type Written = Omit<Condition, 'names'>;

/** More would prune little, and make planning quadratic. */
const MOST_CONDITIONS = 32;

const partsOf = (test: Expression): Expression[] => (test.kind === 'and' ? test.args.flatMap(partsOf) : [test]);

export function conditionsOf(test: Expression | undefined, scope: Scope): Written[] {
  const isPlain = (part: Expression): boolean => ![...descendantsOf(part)].some((node) => 'query' in node);
  const parts = test ? partsOf(test).filter(isPlain) : [];
  return parts.map((part) => ({ test: part, visibleOnly: false, scope }));
}

const namesIn = (test: Expression): (readonly string[])[] =>
  [...descendantsOf(test)].flatMap((node) => (node.kind === 'name' ? [node.parts] : []));

/** The condition under other names, unless `rename` has none for one of them. */
function renamed(
  test: Expression,
  rename: (parts: readonly string[]) => readonly string[] | undefined,
): Expression | undefined {
  if (!namesIn(test).every(rename)) return undefined;
  return rewritten(test, (node) => (node.kind === 'name' ? { ...node, parts: rename(node.parts)! } : undefined));
}

function ofTable(table: Table, conditions: readonly Written[], alone: boolean): Condition[] {
  if (table.columnNames) return [];
  const own = table.alias ?? (table.kind === 'named' ? table.name.at(-1) : undefined);
  const isOwn = (parts: readonly string[]): boolean =>
    parts.length === 1 || (parts.length === 2 && own !== undefined && sameName(own, parts[0]!));
  return conditions.slice(0, MOST_CONDITIONS).flatMap((condition) => {
    const test = renamed(condition.test, (parts) => (isOwn(parts) ? parts.slice(-1) : undefined));
    const written = namesIn(condition.test);
    if (!test || written.length === 0) return [];
    const visibleOnly = condition.visibleOnly || (!alone && written.some((parts) => parts.length === 1));
    return [{ ...condition, test, names: written.map((parts) => parts.at(-1)!), visibleOnly }];
  });
}

/** Each item of a FROM with its conditions. Those on a join's rows also hold for a side that is never padded with nulls. */
export function* conditionsByTable(
  from: From,
  conditions: readonly Written[],
  scope: Scope,
  alone = true,
): Generator<[Table, Condition[]]> {
  if (from.kind !== 'join') return yield [from, ofTable(from, conditions, alone)];
  const own = from.left.optional || from.right.optional ? [] : conditionsOf(from.on, scope);
  const keepsLeft = from.type === 'INNER' || from.type === 'LEFT';
  const keepsRight = from.type === 'INNER' || from.type === 'RIGHT';
  yield* conditionsByTable(from.left, [...(keepsLeft ? conditions : []), ...(keepsRight ? own : [])], scope, false);
  yield* conditionsByTable(from.right, [...(keepsRight ? conditions : []), ...(keepsLeft ? own : [])], scope, false);
}

/** The SELECT of a query that gives each row of its FROM or leaves it out, whatever the other rows are. */
export function rowByRowSelect(query: Query): Select | undefined {
  if (query.kind === 'with') return rowByRowSelect(query.body);
  if (query.kind !== 'select' || query.groupBy || query.having || query.qualify || query.distinctOn) return undefined;
  const hasWindow = query.items.some((item) =>
    [...descendantsOf(item)].some((node) => node.kind === 'call' && node.window),
  );
  return hasWindow ? undefined : query;
}

/** A condition on a SELECT's columns as one on its FROM, if those are passed through unchanged. */
export function conditionWithin({ items }: Select, condition: Condition): Written[] {
  const stars = items.filter((item) => item.kind === 'star');
  let visibleOnly = false;
  const test = renamed(condition.test, ([name]) => {
    for (const item of items) {
      if (item.kind !== 'value') continue;
      const parts = item.value.kind === 'name' ? item.value.parts : undefined;
      const given = item.alias ?? parts?.at(-1);
      if (given !== undefined && sameName(given, name!)) return parts;
    }
    visibleOnly = true;
    return stars.length === 1 && !stars[0]!.changes?.length ? [...stars[0]!.qualifier, name!] : undefined;
  });
  return test ? [{ test, visibleOnly, scope: condition.scope }] : [];
}
