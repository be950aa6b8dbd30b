// Teiid's `optional` hint: a joined table is left out when the statement uses none of its columns.
import { mapChildren } from '../rewrite.js';
import type { Expression, Field, Query, Relation, Select } from '../tree.js';
import { conjunctsOf, fieldsOf, freeFields, laterExpressions, leavesOf, nodesOf, type TreeNode } from '../walk.js';
import { isHandle, literal, logical } from './nodes.js';
import type { Scope } from './scope.js';

const fieldsIn = (nodes: readonly TreeNode[]): Field[] => nodes.flatMap((node) => [...freeFields(node)]);

const touches = (condition: Expression, relation: Relation): boolean =>
  fieldsOf(relation).some((field) => freeFields(condition).has(field));

/** Whether a WHERE joins two other tables through this one. */
function isBridge(side: Relation, from: Relation, conditions: readonly Expression[]): boolean {
  const own = conditions.filter((condition) => touches(condition, side));
  const others = leavesOf(from).filter((leaf) => !leavesOf(side).includes(leaf));
  return others.filter((leaf) => own.some((condition) => touches(condition, leaf))).length > 1;
}

/** The FROM without its unused optional tables. `used` gains what the remaining joins need. */
function withoutUnused(from: Relation, used: Set<Field>, bridges: (side: Relation) => boolean): Relation {
  if (from.kind !== 'join') {
    for (const field of freeFields(from)) used.add(field);
    return from;
  }
  const isUnused = (side: Relation): boolean => !fieldsOf(side).some((field) => used.has(field)) && !bridges(side);
  const dropsRight = from.optional?.right === true && isUnused(from.right);
  const feedsRight = fieldsOf(from.left).some((field) => freeFields(from.right).has(field));
  const dropsLeft = from.optional?.left === true && isUnused(from.left) && !feedsRight;
  if (dropsLeft !== dropsRight) return withoutUnused(dropsRight ? from.left : from.right, used, bridges);
  for (const field of fieldsIn(from.on ? [from.on] : [])) used.add(field);
  const right = withoutUnused(from.right, used, bridges);
  return { ...from, left: withoutUnused(from.left, used, bridges), right };
}

function withoutOptionalTables(scope: Scope, select: Select): Select {
  const { from: whole } = select;
  if (!whole) return select;
  const conditions = conjunctsOf(select.where);
  const from = withoutUnused(whole, new Set(fieldsIn(laterExpressions(select))), (side) =>
    isBridge(side, whole, conditions),
  );
  const dropped = leavesOf(whole).filter((leaf) => !leavesOf(from).includes(leaf));
  const kept = conditions.filter((condition) => !dropped.some((leaf) => touches(condition, leaf)));
  if (kept.length < conditions.length) {
    const detail =
      'A table with the optional hint gives no column, so as in Teiid it is left out, with its conditions in WHERE. Remove the hint to keep them.';
    scope.binding.warn?.({ code: 'optional_table', detail });
  }
  return { ...select, from, where: kept.length > 0 ? logical('AND', kept) : undefined };
}

/** The SELECT with null for each column that its reader does not use. */
function narrowed(select: Select, isWanted: (index: number) => boolean): Select {
  if (select.distinct) return select;
  return {
    ...select,
    values: select.values.map((value, index) =>
      isWanted(index) || isHandle(value) ? value : literal(value.type, null),
    ),
  };
}

export function dropOptionalJoins(scope: Scope, root: Query): Query {
  const nodes = [...nodesOf(root)];
  if (!nodes.some((node) => node.kind === 'join' && node.optional)) return root;
  const readers = new Map<Query, number>();
  for (const node of nodes) if (node.kind === 'derived') readers.set(node.query, (readers.get(node.query) ?? 0) + 1);
  const done = new Map<TreeNode, TreeNode>();

  function inQuery(query: Query, isWanted: (index: number) => boolean): Query {
    if (query.kind === 'set' && query.operator === 'UNION ALL')
      return { ...query, parts: query.parts.map((part) => inQuery(part, isWanted)) };
    if (query.kind !== 'select') return mapChildren(query, whole);
    const select = withoutOptionalTables(scope, narrowed(query, isWanted));
    const used = new Set([...nodesOf(select)].flatMap((node) => (node.kind === 'field' ? [node.field] : [])));
    const inFrom = (node: TreeNode): TreeNode => {
      if (node.kind === 'join') return mapChildren(node, inFrom);
      if (node.kind !== 'derived' || readers.get(node.query) !== 1) return whole(node);
      return { ...node, query: inQuery(node.query, (index) => used.has(node.fields[index]!)) };
    };
    return mapChildren(select, inFrom);
  }

  function whole(node: TreeNode): TreeNode {
    const changed = done.get(node) ?? (node.kind === 'select' ? inQuery(node, () => true) : mapChildren(node, whole));
    done.set(node, changed);
    return changed;
  }

  return whole(root) as Query;
}
