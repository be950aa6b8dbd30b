import { isVolatile, nodesOf, type TreeNode } from '../sql/walk.js';
import { checkSpec } from '../tables/readers.js';

/** Checks each table function's clauses, and loads what the query's functions need, before anything is read. */
export async function checkQuery(query: TreeNode): Promise<void> {
  for (const node of nodesOf(query)) {
    if (node.kind === 'function') await node.definition.prepare?.();
    if (node.kind === 'scan' && node.scan.kind === 'read') {
      await checkSpec(node.scan.spec(node.scan.args.map((arg) => (arg.kind === 'literal' ? arg.value : null))));
    }
  }
}

/** Whether computing it once more than the statement says can be told by nobody. */
export const isRepeatable = (root: TreeNode): boolean =>
  !isVolatile(root) && ![...nodesOf(root)].some((node) => node.kind === 'function' && node.definition.userDefined);
