import { timestampAt } from '../../core/calendar.js';
import { S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import { TypedValue } from '../../core/typed-value.js';
import type { Session } from '../../functions/definition.js';
import { checkColumnRights } from '../rights.js';
import type { Schemas } from '../schema.js';
import type { Action, PathTable } from '../syntax.js';
import type { SqlText } from '../text.js';
import type { Expression, Query } from '../tree.js';
import { unify } from './coercion.js';
import { bindExec } from './exec.js';
import { arrayExpression } from './expression.js';
import { literal } from './nodes.js';
import { dropOptionalJoins } from './optional.js';
import { bindPath, type PathColumns } from './path.js';
import { bindQuery } from './query.js';
import type { Binding, Scope } from './scope.js';

export function rootScope(
  text: SqlText,
  schemas: Schemas,
  session: Session,
  parameters: readonly Expression[] = [],
): Scope {
  const binding: Binding = {
    schemas,
    session,
    parameters,
    bindPath: (scope, node) => bindPath(scope, node, undefined),
    fieldCount: 0,
    views: new Map(),
  };
  return { binding, text, levels: [], commonTables: new Map(), expanding: [], collector: {} };
}

function wholeNumber(value: bigint): Expression {
  if (BigInt.asIntN(32, value) === value) return literal('integer', Number(value));
  return literal(BigInt.asIntN(64, value) === value ? 'long' : 'biginteger', value);
}

/** A `?` parameter is the literal that its value would be written as. */
export function parameter(scope: Scope, value: unknown, position: number): Expression {
  if (value === null) return literal('null', null);
  if (value instanceof TypedValue) return literal(value.type, value.value);
  if (typeof value === 'string') return literal('string', value);
  if (typeof value === 'boolean') return literal('boolean', value);
  if (typeof value === 'bigint') return wholeNumber(value);
  if (typeof value === 'number')
    return Number.isSafeInteger(value) ? wholeNumber(BigInt(value)) : literal('double', value);
  if (value instanceof Uint8Array) return literal('varbinary', value);
  if (value instanceof Lob) return literal(value.source.type, value);
  if (Array.isArray(value) && value.flat(4).every((item) => !Array.isArray(item))) {
    return arrayExpression(
      scope,
      0,
      unify(
        scope,
        0,
        value.map((item) => parameter(scope, item, position)),
        `The items of parameter ${position}`,
      ),
    );
  }
  const timestamp =
    value instanceof Date && !Number.isNaN(value.getTime()) && timestampAt(BigInt(value.getTime()) * 1000n);
  if (timestamp) return literal('timestamp', timestamp);
  throw new S3RowsError(
    'invalid_argument',
    `Parameter ${position} must be null, text, a number, a boolean, a Date, bytes or an array.`,
  );
}

/** The scope of a statement whose `?` have these values. */
export function withParameters(root: Scope, count: number, values: readonly unknown[]): Scope {
  if (values.length !== count) {
    throw new S3RowsError(
      'invalid_argument',
      `The statement has ${count} ? parameters, but ${values.length} values were given.`,
    );
  }
  const parameters = values.map((value, index) => parameter(root, value, index + 1));
  return { ...root, binding: { ...root.binding, parameters } };
}

export interface BindingOptions {
  readonly paths?: ReadonlyMap<PathTable, PathColumns>;
  readonly warn?: Binding['warn'];
}

/** Each call starts afresh, so a statement may be bound more than once. */
export function bindAction(root: Scope, { query }: Action, { paths, warn }: BindingOptions = {}): Query {
  const binding: Binding = {
    ...root.binding,
    bindPath: (scope, node) => bindPath(scope, node, paths?.get(node)),
    warn,
    views: new Map(),
  };
  const scope = { ...root, binding };
  const bound = query.kind === 'exec' ? bindExec(scope, query) : bindQuery(scope, query);
  checkColumnRights(bound);
  return dropOptionalJoins(scope, bound);
}
