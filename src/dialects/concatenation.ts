import { findFunction } from '../functions/catalog.js';
import type { Expression, ExpressionOf } from '../sql/tree.js';

const partsOf = (node: Expression): Expression[] =>
  node.kind === 'operator' && node.operator === '||' ? node.args.flatMap(partsOf) : [node];

/** A chain of `||` as one call of CONCAT, which checks the length of the whole once. */
export function asConcatCall(node: Expression): ExpressionOf<'function'> {
  const definition = findFunction('CONCAT')!;
  return { kind: 'function', type: node.type, definition, signature: definition.signatures[0]!, args: partsOf(node) };
}
