import { timestampAt } from '../../core/calendar.js';
import { S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import type { Column } from '../../core/types.js';
import type { Session } from '../../functions/definition.js';
import type { Schemas } from '../schema.js';
import type { Statement } from '../syntax.js';
import type { SqlText } from '../text.js';
import type { Expression, Query } from '../tree.js';
import { unify } from './coercion.js';
import { bindExec } from './exec.js';
import { arrayExpression } from './expression.js';
import { literal } from './nodes.js';
import { bindQuery } from './query.js';
import type { Scope } from './scope.js';

/** Thrown for a quoted path whose objects have not been looked at yet. The caller does so, and binds again. */
export class PathNeeded extends Error {
  constructor(readonly path: string) {
    super(`The columns of ${path} are not known yet.`);
  }
}

export function rootScope(
  text: SqlText,
  schemas: Schemas,
  session: Session,
  paths: ReadonlyMap<string, { readonly columns: readonly Column[] }> = new Map(),
): Scope {
  const columnsOfPath = (path: string): readonly Column[] => {
    const table = paths.get(path);
    if (!table) throw new PathNeeded(path);
    return table.columns;
  };
  const binding = { schemas, session, parameters: [], columnsOfPath, fieldCount: 0, views: new Map() };
  return { binding, text, levels: [], commonTables: new Map(), expanding: [], collector: {} };
}

function wholeNumber(value: bigint): Expression {
  if (BigInt.asIntN(32, value) === value) return literal('integer', Number(value));
  return literal(BigInt.asIntN(64, value) === value ? 'long' : 'biginteger', value);
}

/** A `?` parameter is the literal that its value would be written as. */
function parameter(scope: Scope, value: unknown, position: number): Expression {
  if (value === null) return literal('null', null);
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

export function bindStatement(root: Scope, { query, parameterCount }: Statement, values: readonly unknown[]): Query {
  if (values.length !== parameterCount) {
    throw new S3RowsError(
      'invalid_argument',
      `The statement has ${parameterCount} ? parameters, but ${values.length} values were given.`,
    );
  }
  const parameters = values.map((value, index) => parameter(root, value, index + 1));
  const scope = { ...root, binding: { ...root.binding, parameters } };
  return query.kind === 'exec' ? bindExec(scope, query) : bindQuery(scope, query);
}
