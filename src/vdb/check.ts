import { S3RowsError } from '../core/errors.js';
import type { Column } from '../core/types.js';
import type { Session } from '../functions/definition.js';
import { applyVirtual } from '../sql/bind/call.js';
import { expandProcedure } from '../sql/bind/exec.js';
import { bindView } from '../sql/bind/from.js';
import { reference } from '../sql/bind/nodes.js';
import { newField, type Scope } from '../sql/bind/scope.js';
import { PathNeeded, rootScope } from '../sql/bind/statement.js';
import type { Defined, Schemas } from '../sql/schema.js';
import type { Expression, Query } from '../sql/tree.js';
import { checkQuery } from '../engine/prepare.js';
import { faultIn } from './model.js';

/** Each definition as it binds. One that reads a quoted path is left out: its columns are known only when it is used. */
export type BoundDefinitions = ReadonlyMap<Defined, Query | Expression>;

/** Binds every definition, so that a wrong name or type fails at the start and not in some later query. */
export function bindDefinitions(schemas: Schemas, session: Session): BoundDefinitions {
  const bound = new Map<Defined, Query | Expression>();
  const bind = (
    defined: Defined,
    parameters: readonly Column[],
    body: (scope: Scope, args: Expression[]) => Query | Expression,
  ): void => {
    const scope = rootScope(defined.text, schemas, session);
    try {
      bound.set(
        defined,
        body(
          scope,
          parameters.map(({ name, type }) => reference(newField(scope, name, type))),
        ),
      );
    } catch (error) {
      if (!(error instanceof PathNeeded)) throw error;
    }
  };
  for (const table of schemas.tables)
    if (table.kind === 'view') bind(table, [], (scope) => bindView(scope, table.at, table));
  for (const each of schemas.virtualFunctions)
    bind(each, each.parameters, (scope, args) => applyVirtual(scope, each.at, each, args));
  for (const each of schemas.procedures) {
    if (each.kind === 'virtual')
      bind(each, each.parameters, (scope, args) => expandProcedure(scope, each.at, each, args));
  }
  return bound;
}

/** Checks the clauses and paths of the definitions' table functions, which takes the readers. */
export async function checkDefinitions(bound: BoundDefinitions): Promise<void> {
  for (const [{ text, at, name }, tree] of bound) {
    await checkQuery(tree).catch((error: unknown) => {
      throw error instanceof S3RowsError ? faultIn(text, at)(`In ${name}: ${error.message}`, error.code) : error;
    });
  }
}
