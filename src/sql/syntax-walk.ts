// Walks through a syntax tree.
import type { Expression, From, Query, SelectItem } from './syntax.js';

export type SyntaxNode = Expression | Query | From | SelectItem;

const isNode = (value: object): value is SyntaxNode => 'kind' in value && 'at' in value;

/** The nearest nodes below one, whatever lists and clauses hold them. */
export function childrenOf(node: object, children: SyntaxNode[] = []): SyntaxNode[] {
  for (const value of Object.values(node) as unknown[]) {
    if (typeof value !== 'object' || value === null || value instanceof Uint8Array) continue;
    if (isNode(value)) children.push(value);
    else childrenOf(value, children);
  }
  return children;
}

/** A node and all below it. */
export function descendantsOf(root: SyntaxNode): Set<SyntaxNode> {
  const nodes = new Set([root]);
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child);
  return nodes;
}

/** A copy in which `change` has replaced some nodes. It gives undefined for a node that is to be looked into. */
export function rewritten<Tree>(tree: Tree, change: (node: SyntaxNode) => SyntaxNode | undefined): Tree {
  if (typeof tree !== 'object' || tree === null || tree instanceof Uint8Array) return tree;
  if (Array.isArray(tree)) return tree.map((item: unknown) => rewritten(item, change)) as Tree;
  const replacement = isNode(tree) ? change(tree) : undefined;
  if (replacement) return replacement as Tree;
  return Object.fromEntries(Object.entries(tree).map(([key, value]) => [key, rewritten(value, change)])) as Tree;
}
