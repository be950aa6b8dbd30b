// The paths of a statement, looked into before it is bound.
import { constantOf } from '../../sql/bind/path.js';
import { failure } from '../../sql/bind/scope.js';
import type { PathUse } from '../../sql/paths/index.js';
import { checkStoreRight } from '../../sql/rights.js';
import type * as syntax from '../../sql/syntax.js';
import { mapInOrder } from '../in-order.js';
import type { Workspace } from '../workspace.js';
import { readOf, type Read } from './options.js';
import { Pruner, type Matcher } from './pruning.js';
import { PathTable, type TableRequest } from './table.js';

export type PathTables = ReadonlyMap<syntax.PathTable, PathTable>;

export function readAt({ node, scope }: PathUse): Read {
  const [first, ...others] = [constantOf(scope, node.path, "READ's path")].flat();
  if (typeof first !== 'string' || !others.every((path) => typeof path === 'string')) {
    const message = 'READ takes a path, or a list of one or more, as text in single quotes or a ? parameter.';
    throw failure(scope, node.at, 'invalid_argument', message);
  }
  const options = node.options.map(({ name, value }) => [name, constantOf(scope, value, `READ's option ${name}`)]);
  const fault = (option: string, message: string): Error =>
    failure(scope, node.options.find(({ name }) => name === option)?.at ?? node.at, 'invalid_argument', message);
  return readOf([first, ...others], Object.fromEntries(options), scope.binding.session.limits, fault);
}

/** Places that read one path with the same options share one table, and so one read. */
export async function openPaths(
  workspace: Workspace,
  uses: readonly PathUse[],
  { match, ...request }: { readonly match: Matcher } & Pick<TableRequest, 'describes' | 'prover'>,
): Promise<PathTables> {
  const { schemas, signal } = workspace.context;
  if (uses.some(({ scope }) => scope.expanding.length === 0)) checkStoreRight(schemas, 'getFile');
  const groups = new Map<string, { read: Read; uses: PathUse[] }>();
  for (const use of uses) {
    const read = readAt(use);
    const id = JSON.stringify([read.paths, read.given]);
    const group = groups.get(id) ?? { read, uses: [] };
    groups.set(id, group);
    group.uses.push(use);
  }
  const opened = await mapInOrder(
    groups.values(),
    async ({ read, uses: own }) => {
      const isNarrow = own.every(({ names }) => names);
      const names = isNarrow ? new Set(own.flatMap((use) => [...(use.names ?? [])])) : undefined;
      const pruner = own.every(({ conditions }) => conditions.length > 0) ? new Pruner(own, match, signal) : undefined;
      const table = await PathTable.open(workspace, { ...request, read, names, pruner });
      return own.map(({ node }) => [node, table] as const);
    },
    { width: 4 },
  );
  return new Map(opened.flat());
}
