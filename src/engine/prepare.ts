import { bindStatement, PathNeeded, rootScope } from '../sql/bind/statement.js';
import type { Statement } from '../sql/syntax.js';
import type { SqlText } from '../sql/text.js';
import { nodesOf, type TreeNode } from '../sql/walk.js';
import { checkSpec } from '../tables/readers.js';
import type { PathTable } from './paths.js';
import type { Prepared } from './rows.js';
import type { Workspace } from './workspace.js';

/** Checks each table function's clauses, and loads what the query's functions need, before anything is read. */
export async function checkQuery(query: TreeNode): Promise<void> {
  for (const node of nodesOf(query)) {
    if (node.kind === 'function') await node.definition.prepare?.();
    if (node.kind === 'scan' && node.scan.kind === 'read') {
      await checkSpec(node.scan.spec(node.scan.args.map((arg) => (arg.kind === 'literal' ? arg.value : null))));
    }
  }
}

/** Binds a statement, looking into each quoted path as the binder meets it. */
export async function prepare(
  workspace: Workspace,
  text: SqlText,
  statement: Statement,
  params: readonly unknown[],
  infer: (path: string) => Promise<PathTable>,
): Promise<Prepared> {
  const { schemas, session } = workspace.context;
  const paths = new Map<string, PathTable>();
  for (;;) {
    try {
      const query = bindStatement(rootScope(text, schemas, session, paths), statement, params);
      await checkQuery(query);
      return { query, paths, workspace };
    } catch (error) {
      if (!(error instanceof PathNeeded)) throw error;
      paths.set(error.path, await infer(error.path));
    }
  }
}
