// Questions about a bound tree that need a walk through it.
import type { Aggregate, Expression, Field, Leaf, Query, Relation, Scan, Select } from './tree.js';

export type TreeNode = Expression | Query | Relation;

const present = <Item>(...items: (Item | undefined)[]): Item[] => items.filter((item) => item !== undefined);

export function expressionsOfAggregate({ args, orderBy, filter, window }: Aggregate): Expression[] {
  const keys = [...orderBy, ...(window?.orderBy ?? [])].map((key) => key.value);
  return [...args, ...keys, ...(window?.partitionBy ?? []), ...present(filter)];
}

/** The expressions of a SELECT that are computed after its WHERE. */
export function laterExpressions({ values, grouping, windows = [], qualify, orderBy = [] }: Select): Expression[] {
  return [
    ...(grouping?.keys.map((key) => key.value) ?? []),
    ...[...(grouping?.aggregates ?? []), ...windows].flatMap(expressionsOfAggregate),
    ...present(grouping?.having, qualify),
    ...values,
    ...orderBy.map((key) => key.value),
  ];
}

export function childrenOf(node: TreeNode): readonly TreeNode[] {
  if ('args' in node) return 'query' in node ? [...node.args, node.query] : node.args;
  switch (node.kind) {
    case 'select':
      return [...present<TreeNode>(node.from, node.where), ...laterExpressions(node)];
    case 'values':
      return node.rows.flat();
    case 'set':
    case 'recursive':
      return node.parts;
    case 'join':
      return present<TreeNode>(node.left, node.right, node.on);
    case 'scan':
      return node.scan.args;
    case 'derived':
      return [node.query];
    case 'items':
      return [node.array];
    case 'recursion':
      return [];
  }
}

export const leavesOf = (relation: Relation): Leaf[] =>
  relation.kind === 'join' ? [...leavesOf(relation.left), ...leavesOf(relation.right)] : [relation];

export const fieldsOf = (relation: Relation): Field[] => leavesOf(relation).flatMap((leaf) => leaf.fields);

/** The fields that a node offers to its own children. */
function definedBy(node: TreeNode): readonly Field[] {
  if (node.kind === 'let') return [node.field];
  if (node.kind === 'join') return fieldsOf(node);
  if (node.kind === 'recursive') return node.fields;
  if (node.kind !== 'select') return [];
  const computed = [...(node.grouping?.keys ?? []), ...(node.grouping?.aggregates ?? []), ...(node.windows ?? [])];
  return [...(node.from ? fieldsOf(node.from) : []), ...computed.map(({ field }) => field), ...node.fields];
}

/** A WITH table is one node with many parents, so each answer is remembered. */
export function remembered<Answer>(answer: (node: TreeNode) => Answer): (node: TreeNode) => Answer {
  const known = new WeakMap<TreeNode, Answer>();
  return (node) => known.get(node) ?? known.set(node, answer(node)).get(node)!;
}

/** The fields that a node takes from outside itself. */
export const freeFields: (node: TreeNode) => ReadonlySet<Field> = remembered((node) => {
  if (node.kind === 'field') return new Set([node.field]);
  if (node.kind === 'recursion') return new Set(node.of);
  const free = new Set<Field>();
  for (const child of childrenOf(node)) for (const field of freeFields(child)) free.add(field);
  if (free.size > 0) for (const field of definedBy(node)) free.delete(field);
  return free;
});

export function anywhere(test: (node: TreeNode) => boolean): (node: TreeNode) => boolean {
  const holds: (node: TreeNode) => boolean = remembered((node) => test(node) || childrenOf(node).some(holds));
  return holds;
}

export const isVolatile = anywhere((node) => node.kind === 'function' && node.definition.varies === 'row');
export const hasSubquery = anywhere((node) => 'args' in node && 'query' in node);

/** Every node of a tree, once. */
export function nodesOf(root: TreeNode): Set<TreeNode> {
  const nodes = new Set([root]);
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child);
  return nodes;
}

export const scansOf = (root: TreeNode): Scan[] =>
  [...nodesOf(root)].flatMap((node) => (node.kind === 'scan' ? [node.scan] : []));

/** The parts of a condition that must all hold. */
export function conjunctsOf(condition: Expression | undefined): Expression[] {
  if (!condition) return [];
  return condition.kind === 'operator' && condition.operator === 'AND'
    ? condition.args.flatMap(conjunctsOf)
    : [condition];
}
