// What a name in an expression means: a column, a member inside one, or a select list's alias.
import { memberPath, readingsOf } from '../member-path.js';
import type * as syntax from '../syntax.js';
import type { Expression } from '../tree.js';
import { childrenOf, isVolatile, remembered, type TreeNode } from '../walk.js';
import { bindCall, callBuiltIn } from './call.js';
import { cast } from './coercion.js';
import { bindMember } from './nested.js';
import { failure, findColumn, unknownColumn, type Scope } from './scope.js';

/** Stops aliases that double one another. */
const LARGEST_ALIAS = 10_000;

const sizeOf: (node: TreeNode) => number = remembered((node) =>
  node.kind === 'derived' ? 1 : childrenOf(node).reduce((size, child) => size + sizeOf(child), 1),
);

function bindAlias(scope: Scope, name: string, at: number): Expression | undefined {
  const value = scope.aliases?.find((aliases) => aliases.has(name.toUpperCase()))?.get(name.toUpperCase());
  if (!value) return undefined;
  const advice = 'Compute it in an inner SELECT.';
  if (isVolatile(value))
    throw failure(scope, at, 'unsupported', `${name} is random, so here it would have another value. ${advice}`);
  if (sizeOf(value) > LARGEST_ALIAS)
    throw failure(scope, at, 'limit_exceeded', `${name} is too long to repeat here. ${advice}`);
  return value;
}

function bindPath(scope: Scope, path: readonly string[], at: number): Expression | undefined {
  for (const { column, members } of readingsOf(path)) {
    const value = findColumn(scope, column, at);
    if (value && (members.length === 0 || value.type === 'json'))
      return members.reduce((outer, member) => bindMember(scope, at, outer, member), value);
  }
  return undefined;
}

export function bindName(scope: Scope, { parts, at }: syntax.Name): Expression {
  const column = findColumn(scope, parts, at);
  if (column) return column;
  if (parts.join().toUpperCase() === 'USER') return bindCall(scope, { kind: 'call', name: 'USER', args: [], at });
  const value = parts.length === 1 ? bindAlias(scope, parts[0]!, at) : bindPath(scope, parts, at);
  if (!value) throw unknownColumn(scope, parts, at);
  return value;
}

const rootOf = (node: syntax.Expression): syntax.Name =>
  node.kind === 'call' ? rootOf(node.args[0]!) : (node as syntax.Name);

/** `who->>'name'` and its kin, when there is no column `who` because its members are columns. */
export function bindFlatMember(scope: Scope, call: syntax.Call): Expression | undefined {
  const { at } = call;
  const path = memberPath(call);
  if (!path || bindPath(scope, rootOf(call).parts, at)) return undefined;
  const flat = [...readingsOf(path)].filter(({ members }) => members.length === 0);
  const value = flat.map(({ column }) => findColumn(scope, column, at)).find(Boolean);
  const name = call.name.toUpperCase();
  if (!value || !name.startsWith('JSON_')) return value;
  if (name !== 'JSON_EXTRACT') return cast(scope, at, value, 'string');
  return value.type === 'json' ? value : cast(scope, at, callBuiltIn(scope, at, 'JSONVALUE', value), 'json');
}
