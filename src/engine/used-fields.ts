import type { Expression, Field, Query } from '../sql/tree.js';
import { childrenOf, nodesOf, type TreeNode } from '../sql/walk.js';

const isField = (node: TreeNode): node is Expression & { kind: 'field' } => node.kind === 'field';

/**
 * The fields whose values bear on a query's result. One that is only passed through, as by `*`, bears on it if the
 * field that it becomes does. `counts` may pass over the uses that some nodes make of a field.
 */
export function usedFields(root: Query, counts: (user: TreeNode) => boolean = () => true): Set<Field> {
  const used = new Set<Field>(root.fields);
  const sources = new Map<Field, Field[]>();

  function use(fields: readonly Field[]): void {
    for (const field of fields) used.add(field);
  }

  function pass(from: Field | undefined, to: Field): void {
    const known = sources.get(to) ?? [];
    if (from) sources.set(to, [...known, from]);
  }

  /** The node without what it only passes through. */
  function computing(node: TreeNode): TreeNode {
    if (node.kind === 'derived') node.fields.forEach((field, index) => pass(node.query.fields[index], field));
    else if (node.kind === 'set' && node.operator === 'UNION ALL')
      for (const part of node.parts) node.fields.forEach((field, index) => pass(part.fields[index], field));
    else if ('parts' in node) for (const part of node.parts) use(part.fields);
    else if ('query' in node && node.kind !== 'exists') use(node.query.fields);
    if (node.kind !== 'select' || node.distinct) return node;
    node.values.forEach((value, index) => isField(value) && pass(value.field, node.fields[index]!));
    return { ...node, values: node.values.filter((value) => !isField(value)) };
  }

  for (const node of nodesOf(root)) {
    const children = childrenOf(computing(node));
    if (counts(node)) for (const child of children) if (isField(child)) used.add(child.field);
  }
  for (const field of used) use(sources.get(field) ?? []);
  return used;
}
