// An engine moves a condition into a subquery by copying each column's expression into it. Where every step of a chain
// repeats its input, as `CASE WHEN n > 9 THEN n - 1 ELSE n END` does, the condition grows exponentially.
import type { Query } from '../sql/tree.js';
import { childrenOf, leavesOf, remembered, type TreeNode } from '../sql/walk.js';
import { failsItself } from './guards.js';

/** About how often a template repeats an argument. */
const TEMPLATE_REPEATS = 3;

const MOST_COPIES = 500;

/** About how many times an expression's SQL names a column. */
const mentionsIn: (node: TreeNode) => number = remembered((node) => {
  if (node.kind === 'field') return 1;
  const mentions = 'args' in node ? node.args.reduce((sum, arg) => sum + mentionsIn(arg), 0) : 0;
  return failsItself(node) || node.kind === 'let' ? mentions * TEMPLATE_REPEATS : mentions;
});

/** How many times a condition would grow on its way down from a query's columns, to the scans or a barrier. */
const copiesBelow: (node: TreeNode) => number = remembered((node) => {
  if (node.kind === 'derived') return needsBarrier(node.query) ? 1 : copiesBelow(node.query);
  if (node.kind === 'set') return childrenOf(node).reduce((most, part) => Math.max(most, copiesBelow(part)), 1);
  if (node.kind !== 'select') return 1;
  const values = [...node.values, ...(node.grouping?.keys.map((key) => key.value) ?? [])];
  return values.reduce((most, value) => Math.max(most, mentionsIn(value)), 1) * copiesInFrom(node);
});

function copiesInFrom(query: Query): number {
  const leaves = query.kind === 'select' && query.from ? leavesOf(query.from) : [];
  return leaves.reduce((most, leaf) => Math.max(most, copiesBelow(leaf)), 1);
}

/** Whether conditions are to be kept out of a query. One long expression alone is no reason. */
export const needsBarrier = (query: Query): boolean => copiesBelow(query) > MOST_COPIES && copiesInFrom(query) > 1;
