// A statement's plan: the order in which its scans are staged, and what is asked of each. Making it takes no I/O.
import { reference } from '../sql/bind/nodes.js';
import type { Expression, Leaf, Query, Relation, Scan, Select } from '../sql/tree.js';
import { conjunctsOf, fieldsOf, freeFields, hasSubquery, isVolatile, laterExpressions, nodesOf } from '../sql/walk.js';
import type { TreeNode } from '../sql/walk.js';
import type { Condition } from '../tables/format.js';
import { conditionsOf } from './conditions.js';
import { filtersOfSides, isRowByRow, substituted } from './filters.js';
import type { Frame } from './frames.js';
import { budgetOf, type Budget } from './limit.js';
import { usedFields } from './used-fields.js';

export { framesNeeded, type Frame } from './frames.js';

interface Staged {
  readonly kind: 'scan';
  readonly scan: Scan;
  /** From the outermost query inwards. */
  readonly frames: readonly Frame[];
  /** Conditions that the scan's own rows must meet. */
  readonly filters: readonly Expression[];
}

export interface ScanStep extends Staged {
  /** The indexes of the fields that the statement uses. */
  readonly used: readonly number[];
  /** Those of the filters that a format can apply. */
  readonly conditions: readonly Condition[];
  readonly budget?: Budget;
}

/** Computes a query that takes nothing from outside, so that all who read it see the same rows. */
interface SpoolStep {
  readonly kind: 'spool';
  readonly query: Query;
}

export type Step = ScanStep | SpoolStep;

/** How many FROM items read each query. */
export function readerCounts(root: Query): Map<Query, number> {
  const counts = new Map<Query, number>();
  for (const node of nodesOf(root))
    if (node.kind === 'derived') counts.set(node.query, (counts.get(node.query) ?? 0) + (node.shared ? 2 : 1));
  return counts;
}

/** Every scan, each after those that its arguments need. */
function orderOf(root: Query, readers: ReadonlyMap<Query, number>): (Staged | SpoolStep)[] {
  const steps: (Staged | SpoolStep)[] = [];
  const visited = new Set<TreeNode>();
  const isNew = (node: TreeNode): boolean => !visited.has(node) && Boolean(visited.add(node));

  function expression(node: Expression, frames: readonly Frame[]): void {
    if (!hasSubquery(node) || !isNew(node)) return;
    for (const arg of node.args) expression(arg, frames);
    if ('query' in node) query(node.query, frames);
  }

  /** The frames with one more. A filter that holds scans is applied once they have been staged under the others. */
  function enter(frames: readonly Frame[], from: Relation, candidates: readonly Expression[]): readonly Frame[] {
    if (candidates.length === 0) return [...frames, { from, filters: [] }];
    const known = new Set([...frames.flatMap((frame) => fieldsOf(frame.from)), ...fieldsOf(from)]);
    const usable = candidates.filter(
      (filter) => !isVolatile(filter) && [...freeFields(filter)].every((field) => known.has(field)),
    );
    const filters = usable.filter((filter) => !hasSubquery(filter));
    for (const filter of usable.filter(hasSubquery)) {
      expression(filter, [...frames, { from, filters: [...filters] }]);
      filters.push(filter);
    }
    return [...frames, { from, filters }];
  }

  function leaf(node: Leaf, frames: readonly Frame[], filters: readonly Expression[]): void {
    if (node.kind === 'items') expression(node.array, frames);
    if (node.kind === 'scan') {
      for (const arg of node.scan.args) expression(arg, frames);
      steps.push({ kind: 'scan', scan: node.scan, frames, filters });
    }
    if (node.kind !== 'derived') return;
    const isShared = readers.get(node.query) !== 1;
    const wasVisited = visited.has(node.query);
    query(node.query, frames, isShared ? [] : substituted(filters, node.fields, node.query.fields.map(reference)));
    if (isShared && !wasVisited && freeFields(node.query).size === 0) steps.push({ kind: 'spool', query: node.query });
  }

  function relation(node: Relation, frames: readonly Frame[], filters: readonly Expression[]): void {
    if (node.kind !== 'join') return leaf(node, frames, filters);
    const sides = filtersOfSides(node, filters);
    relation(node.left, frames, sides.left);
    relation(node.right, enter(frames, node.left, sides.left), sides.right);
    if (node.on) expression(node.on, [...frames, { from: { ...node, type: 'INNER', on: undefined }, filters: [] }]);
  }

  function select(node: Select, frames: readonly Frame[], outer: readonly Expression[]): void {
    const filters = [...conjunctsOf(node.where), ...substituted(outer, node.fields, node.values)];
    if (node.from) relation(node.from, frames, filters);
    const inner = node.from ? enter(frames, node.from, filters) : frames;
    for (const value of [...filters, ...laterExpressions(node)]) expression(value, inner);
  }

  /** `asked` are conditions on the query's own fields. */
  function query(node: Query, frames: readonly Frame[], asked: readonly Expression[] = []): void {
    if (!isNew(node)) return;
    const outer = isRowByRow(node) ? asked : [];
    if (node.kind === 'select') return select(node, frames, outer);
    if (node.kind === 'values') return node.rows.flat().forEach((value) => expression(value, frames));
    for (const part of node.parts)
      query(part, frames, readers.has(part) ? [] : substituted(outer, node.fields, part.fields.map(reference)));
  }

  query(root, []);
  return steps;
}

export function planOf(root: Query): Step[] {
  const readers = readerCounts(root);
  const steps = orderOf(root, readers);
  if (steps.length === 0) return [];
  const used = usedFields(root);
  const last = steps.at(-1);
  const budget = budgetOf(root, readers, last?.kind === 'scan' ? last.scan : undefined);
  return steps.map((step) => {
    if (step.kind === 'spool') return step;
    const { scan, filters } = step;
    return {
      ...step,
      used: scan.fields.flatMap((field, index) => (used.has(field) ? [index] : [])),
      conditions: conditionsOf(filters, scan.fields),
      budget: budget?.scan === scan ? budget : undefined,
    };
  });
}
