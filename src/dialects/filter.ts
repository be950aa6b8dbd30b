import type { Expression, Relation } from '../sql/tree.js';
import { conjunctsOf, freeFields, hasSubquery, leavesOf } from '../sql/walk.js';
import type { Emission } from './dialect.js';
import { emitExpression } from './expression.js';
import { emitConjunct, mayFail } from './guards.js';

/**
 * A WHERE clause. Engines reorder conditions, but `kind = 'number' AND CAST(v AS integer) > 5` relies on their order.
 * So the conditions on one table that may fail go into a CASE, behind those that were written before them.
 */
export function emitFilter(emission: Emission, from: Relation | undefined, conditions: readonly Expression[]): string {
  const leaves = from ? leavesOf(from) : [];
  const chains = new Map<object, { plain: string[]; steps: string[] }>();
  const parts: string[] = [];
  const conjuncts = conditions.flatMap(conjunctsOf);
  for (const [index, condition] of conjuncts.entries()) {
    const free = [...freeFields(condition)];
    const leaf = hasSubquery(condition)
      ? undefined
      : leaves.find(({ fields }) => free.every((field) => fields.includes(field)));
    const text = leaf ? emitExpression(emission, condition).text : emitConjunct(emission, conjuncts, index);
    const chain = leaf && (chains.get(leaf) ?? chains.set(leaf, { plain: [], steps: [] }).get(leaf)!);
    if (chain && mayFail(condition)) chain.steps.push(...chain.plain.splice(0), text);
    else {
      parts.push(text);
      chain?.plain.push(text);
    }
  }
  for (const { steps } of chains.values()) {
    const guards = steps.slice(0, -1).map((step) => `WHEN ${step} IS NOT TRUE THEN false`);
    parts.push(...(guards.length > 0 ? [`CASE ${guards.join(' ')} ELSE ${steps.at(-1)} END`] : steps));
  }
  return parts.length > 0 ? ` WHERE ${parts.join(' AND ')}` : '';
}
