// Changed copies of a bound tree.
import type { TreeNode } from './walk.js';

/** The members that hold a node's children, or lists and clauses that do. */
const HOLDERS = new Set(
  `args query values value from where grouping keys aggregates having windows window partitionBy orderBy filter qualify
  rows parts left right on scan array`.split(/\s+/),
);

type Change = (child: TreeNode) => TreeNode;

function mapMembers<Holder extends object>(holder: Holder, change: Change): Holder {
  const changes = Object.entries(holder).flatMap(([name, member]: [string, unknown]) => {
    if (!HOLDERS.has(name) || member === undefined) return [];
    const mapped = name === 'scan' ? mapMembers(member as object, change) : mapHeld(member as object, change);
    return mapped === member ? [] : [[name, mapped]];
  });
  return changes.length === 0 ? holder : { ...holder, ...Object.fromEntries(changes) };
}

function mapHeld(held: object, change: Change): object {
  if (!Array.isArray(held)) return 'kind' in held ? change(held as TreeNode) : mapMembers(held, change);
  const items = held.map((item: object) => mapHeld(item, change));
  return items.every((item, index) => item === held[index]) ? held : items;
}

/** A node with each child changed; the node itself when none is. */
export const mapChildren = <Node extends TreeNode>(node: Node, change: Change): Node =>
  node.kind === 'literal' ? node : mapMembers(node, change);
