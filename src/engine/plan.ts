// The order in which a statement's scans are staged, and the rows for which each correlated one must run.
import { S3RowsError } from '../core/errors.js';
import type { Expression, Field, Join, Leaf, Query, Relation, Scan, Select } from '../sql/tree.js';
import {
  conjunctsOf,
  fieldsOf,
  freeFields,
  hasSubquery,
  isVolatile,
  laterExpressions,
  leavesOf,
  nodesOf,
  type TreeNode,
} from '../sql/walk.js';

/** Rows whose columns a scan may refer to. Those that fail a filter can never reach the result. */
export interface Frame {
  readonly from: Relation;
  readonly filters: readonly Expression[];
}

export interface Stager {
  /** `frames` run from the outermost query inwards. `filters` are conditions that the scan's own rows must meet. */
  stage(scan: Scan, frames: readonly Frame[], filters: readonly Expression[]): Promise<void>;
  /** Computes a query that takes nothing from outside, so that all who read it see the same rows. */
  spool(query: Query): Promise<void>;
}

/** Conditions on a join's rows also hold for a side that is never padded with nulls. */
function filtersOfSides({ type, on }: Join, filters: readonly Expression[]): Record<'left' | 'right', Expression[]> {
  const own = conjunctsOf(on);
  const kept = { left: type === 'INNER' || type === 'LEFT', right: type === 'INNER' || type === 'RIGHT' };
  return {
    left: [...(kept.left ? filters : []), ...(kept.right ? own : [])],
    right: [...(kept.right ? filters : []), ...(kept.left ? own : [])],
  };
}

/** The conditions on a view's columns, as conditions on its own FROM, where its rows do not depend on one another. */
function filtersWithin({ query, fields }: Leaf & { kind: 'derived' }, filters: readonly Expression[]): Expression[] {
  if (query.kind !== 'select' || query.grouping || query.windows?.length || query.limit !== undefined || query.offset)
    return [];
  const inside = (node: Expression): Expression =>
    (node.kind === 'field' && query.values[fields.indexOf(node.field)]) || { ...node, args: node.args.map(inside) };
  const own = filters.filter((filter) => [...freeFields(filter)].every((field) => fields.includes(field)));
  return own.map(inside).filter((filter) => !hasSubquery(filter));
}

/** How many FROM items read each query. */
export function readerCounts(root: Query): Map<Query, number> {
  const counts = new Map<Query, number>();
  for (const node of nodesOf(root))
    if (node.kind === 'derived') counts.set(node.query, (counts.get(node.query) ?? 0) + (node.shared ? 2 : 1));
  return counts;
}

/** Stages every scan of a statement, each after those that its arguments need. */
export async function plan(root: Query, stager: Stager): Promise<void> {
  const readers = readerCounts(root);
  const visited = new Set<TreeNode>();
  const isNew = (node: TreeNode): boolean => !visited.has(node) && Boolean(visited.add(node));

  async function expression(node: Expression, frames: readonly Frame[]): Promise<void> {
    for (const arg of node.args) if (arg.args.length > 0 || 'query' in arg) await expression(arg, frames);
    if ('query' in node) await query(node.query, frames);
  }

  /** The frames with one more. A filter that holds scans is applied once they have been staged under the others. */
  async function enter(
    frames: readonly Frame[],
    from: Relation,
    candidates: readonly Expression[],
  ): Promise<readonly Frame[]> {
    const known = new Set([...frames.flatMap((frame) => fieldsOf(frame.from)), ...fieldsOf(from)]);
    const usable = candidates.filter(
      (filter) => !isVolatile(filter) && [...freeFields(filter)].every((field) => known.has(field)),
    );
    const hasScan = (filter: Expression): boolean => [...nodesOf(filter)].some((node) => node.kind === 'scan');
    const filters = usable.filter((filter) => !hasScan(filter));
    for (const filter of usable.filter(hasScan)) {
      await expression(filter, [...frames, { from, filters: [...filters] }]);
      filters.push(filter);
    }
    return [...frames, { from, filters }];
  }

  async function leaf(node: Leaf, frames: readonly Frame[], filters: readonly Expression[]): Promise<void> {
    if (node.kind === 'items') await expression(node.array, frames);
    if (node.kind === 'scan') {
      for (const arg of node.scan.args) await expression(arg, frames);
      await stager.stage(node.scan, frames, filters);
    }
    if (node.kind === 'derived') {
      await query(node.query, frames, readers.get(node.query) === 1 ? filtersWithin(node, filters) : []);
      if (readers.get(node.query)! > 1 && freeFields(node.query).size === 0) await stager.spool(node.query);
    }
  }

  async function relation(node: Relation, frames: readonly Frame[], filters: readonly Expression[]): Promise<void> {
    if (node.kind !== 'join') return leaf(node, frames, filters);
    const sides = filtersOfSides(node, filters);
    await relation(node.left, frames, sides.left);
    await relation(node.right, await enter(frames, node.left, sides.left), sides.right);
    if (node.on)
      await expression(node.on, [...frames, { from: { ...node, type: 'INNER', on: undefined }, filters: [] }]);
  }

  async function select(node: Select, frames: readonly Frame[], outer: readonly Expression[]): Promise<void> {
    const filters = [...conjunctsOf(node.where), ...outer];
    if (node.from) await relation(node.from, frames, filters);
    const inner = node.from ? await enter(frames, node.from, filters) : frames;
    for (const value of [...filters, ...laterExpressions(node)]) await expression(value, inner);
  }

  async function query(node: Query, frames: readonly Frame[], outer: readonly Expression[] = []): Promise<void> {
    if (!isNew(node)) return;
    if (node.kind === 'select') await select(node, frames, outer);
    else if (node.kind === 'values') for (const value of node.rows.flat()) await expression(value, frames);
    else for (const part of node.parts) await query(part, frames);
  }

  await query(root, []);
}

/** The frames that give these values their columns, with those that they need in turn. */
export function framesNeeded(values: readonly Expression[], frames: readonly Frame[]): Frame[] {
  const wanted = new Set<Field>(values.flatMap((value) => [...freeFields(value)]));
  const needed: Frame[] = [];
  for (const frame of frames.toReversed()) {
    const own = fieldsOf(frame.from);
    if (!own.some((field) => wanted.has(field))) continue;
    needed.unshift(frame);
    for (const node of [frame.from, ...frame.filters]) for (const field of freeFields(node)) wanted.add(field);
    for (const field of own) wanted.delete(field);
  }
  // The values are computed twice: to learn which runs are needed, and to pick each row's run.
  const leaves = needed.flatMap(({ from }) => leavesOf(from));
  const varies =
    values.some(isVolatile) ||
    leaves.some(
      (leaf) => isVolatile(leaf) && (leaf.kind === 'items' || (leaf.kind === 'derived' && freeFields(leaf).size > 0)),
    );
  if (wanted.size > 0 || varies) {
    const cause = varies ? 'a random value' : 'an aggregate or the rows of a recursive query';
    throw new S3RowsError(
      'unsupported',
      `A procedure or table function cannot depend on ${cause} here. Compute that in a WITH table first.`,
    );
  }
  return needed;
}
