// READ and quoted paths, whose columns the engine has found before the statement is bound.
import type { Column, Value } from '../../core/types.js';
import type * as syntax from '../syntax.js';
import type { Leaf, Typed } from '../tree.js';
import { bindExpression } from './expression.js';
import { scanLeaf } from './relations.js';
import { failure, fieldLike, type Scope } from './scope.js';

export interface PathColumns {
  readonly read: { readonly path: string };
  readonly columns: readonly (Column & Typed & { readonly hidden?: boolean })[];
}

/** The value of a literal, a parameter or a list of them. `subject` names it in an error. */
export function constantOf(scope: Scope, node: syntax.Expression, subject: string): Value {
  if (node.kind === 'array') return node.args.map((item) => constantOf(scope, item, subject));
  const value = bindExpression(scope, node);
  // A control character, such as Hive's delimiter, is most easily written so.
  const [code] = value.kind === 'function' && /^CH(?:A)?R$/.test(value.definition.name) ? value.args : [];
  if (code?.kind === 'literal' && typeof code.value === 'number') return String.fromCharCode(code.value);
  const items = value.kind === 'array' ? value.args : [value];
  const values = items.flatMap((item) => (item.kind === 'literal' ? [item.value] : []));
  if (values.length < items.length)
    throw failure(scope, node.at, 'invalid_argument', `${subject} must be a literal or a ? parameter.`);
  return value.kind === 'array' ? values : values[0]!;
}

export function bindPath(scope: Scope, node: syntax.PathTable, table: PathColumns | undefined): Leaf {
  if (!table) throw failure(scope, node.at, 'unsupported', 'A quoted path cannot be read here.');
  const fields = table.columns.map((column) => ({ ...fieldLike(scope, column.name, column), hidden: column.hidden }));
  return scanLeaf({ kind: 'objects', path: table.read.path, node, args: [], fields });
}
