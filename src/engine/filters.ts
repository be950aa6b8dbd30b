// The conditions that the rows of each part of a FROM must meet.
import type { Expression, Field, Join, Query } from '../sql/tree.js';
import { conjunctsOf, freeFields, hasSubquery } from '../sql/walk.js';

/** A condition is copied into a subquery only while it stays this small, and only so many are. Planning is then linear. */
const MOST_NODES = 200;
const MOST_FILTERS = 32;

/** Conditions on a join's rows also hold for a side that is never padded with nulls. */
export function filtersOfSides(
  { type, on }: Join,
  filters: readonly Expression[],
): Record<'left' | 'right', Expression[]> {
  const own = conjunctsOf(on);
  const kept = { left: type === 'INNER' || type === 'LEFT', right: type === 'INNER' || type === 'RIGHT' };
  return {
    left: [...(kept.left ? filters : []), ...(kept.right ? own : [])],
    right: [...(kept.right ? filters : []), ...(kept.left ? own : [])],
  };
}

function isSmall(filter: Expression): boolean {
  const nodes = [filter];
  for (const node of nodes) {
    if (nodes.length > MOST_NODES) return false;
    // A long list of values is shared, not copied.
    for (const arg of node.args) if (arg.kind !== 'literal') nodes.push(arg);
  }
  return true;
}

/** The conditions on these fields alone, with each field replaced by its value. */
export function substituted(
  filters: readonly Expression[],
  fields: readonly Field[],
  values: readonly Expression[],
): Expression[] {
  if (filters.length === 0) return [];
  const valueOf = new Map(fields.map((field, index) => [field, values[index]!]));
  function inside(node: Expression): Expression {
    if (node.kind === 'field') return valueOf.get(node.field) ?? node;
    return node.args.length === 0 ? node : { ...node, args: node.args.map(inside) };
  }
  const isOwn = (filter: Expression): boolean => [...freeFields(filter)].every((field) => valueOf.has(field));
  const own = filters.filter((filter) => !hasSubquery(filter) && isOwn(filter) && isSmall(filter));
  return own
    .slice(0, MOST_FILTERS)
    .map(inside)
    .filter((filter) => isSmall(filter) && !hasSubquery(filter));
}

/** Whether each row of a query is given or left out whatever the other rows are. */
export function isRowByRow(query: Query): boolean {
  if (query.kind === 'set') return query.operator === 'UNION ALL';
  return (
    query.kind === 'select' && !query.grouping && !query.windows?.length && query.limit === undefined && !query.offset
  );
}
