// A condition that guards a value, as in `qty <> 0 AND amount / qty > 1`. The engines may compute the value for every
// row: both sides of AND and OR, and a subquery under any CASE.
import type { Expression } from '../sql/tree.js';
import { anywhere, freeFields, hasSubquery, isVolatile, type TreeNode } from '../sql/walk.js';
import type { Emission, Sql } from './dialect.js';
import { emitExpression } from './expression.js';

export const failsItself = (node: TreeNode): boolean =>
  node.kind === 'function' || node.kind === 'cast' || (node.kind === 'operator' && '+-*/'.includes(node.operator));

export const mayFail = anywhere((node) => failsItself(node) || node.kind === 'subquery');

/** What must hold of one expression before another is computed. */
export interface Guard {
  readonly node: Expression;
  readonly is: 'TRUE' | 'NOT TRUE' | 'NOT FALSE' | 'NULL';
}

/** So many earlier operands guard a later one; all of them would make a long list quadratic. */
const MOST_GUARDS = 8;

/** The guards of the operand at `index`, which is needed only while those before it have not settled the result. */
export const guardsBefore = (nodes: readonly Expression[], index: number, is: Guard['is']): Guard[] =>
  nodes.slice(0, Math.min(index, MOST_GUARDS)).map((node) => ({ node, is }));

/** SQL that is true when all the guards hold. Each is tested only when those before it do. */
function emitTest(emission: Emission, guards: readonly Guard[]): string {
  const plain = { ...emission, caution: undefined };
  const tests = guards
    .filter(({ node }) => !isVolatile(node))
    .map(({ node, is }) => `${emitExpression(plain, node).text} IS ${is}`);
  const exits = [emission.guard ?? 'true', ...tests].map((test) => `WHEN NOT (${test}) THEN false`);
  return `CASE ${exits.join(' ')} ELSE true END`;
}

/** A value that is null, and cannot fail, for a row that a guard excludes. */
export function emitGuarded(emission: Emission, guards: readonly Guard[], node: Expression): Sql {
  if (guards.length === 0 || !mayFail(node) || !emission.caution?.isNeeded()) return emitExpression(emission, node);
  const test = emitTest(emission, guards);
  if (!hasSubquery(node)) {
    const { text, size } = emitExpression(emission, node);
    return { text: `(CASE WHEN ${test} THEN ${text} END)`, size };
  }
  const guard = emission.fresh('g');
  const { text, size } = emitExpression({ ...emission, guard }, node);
  return { text: `(SELECT ${text} FROM (SELECT ${test} AS ${guard}) WHERE ${guard})`, size };
}

/** The same where the engine's own CASE already guards all but a subquery. */
export const emitBranch = (emission: Emission, guards: readonly Guard[], node: Expression): Sql =>
  emitGuarded(emission, hasSubquery(node) ? guards : [], node);

/** An equality of columns, which a join can look up only while it stands bare. */
const isJoinKey = (node: Expression): boolean =>
  node.kind === 'operator' &&
  node.operator === '=' &&
  !hasSubquery(node) &&
  node.args.every((arg) => freeFields(arg).size > 0);

/** One of the conditions that must all hold in a WHERE or an ON. */
export function emitConjunct(emission: Emission, conditions: readonly Expression[], index: number): string {
  const node = conditions[index]!;
  return emitGuarded(emission, isJoinKey(node) ? [] : guardsBefore(conditions, index, 'TRUE'), node).text;
}
