// Binds every definition, so that a wrong name or type fails at the start and not in some later query.
import { S3RowsError } from '../core/errors.js';
import type { Column } from '../core/types.js';
import { checkQuery } from '../engine/check.js';
import type { Session } from '../functions/definition.js';
import { AbsentError } from '../sql/bind/absent.js';
import { applyVirtual } from '../sql/bind/call.js';
import { expandProcedure } from '../sql/bind/exec.js';
import { bindView } from '../sql/bind/from.js';
import { reference } from '../sql/bind/nodes.js';
import { bindPath } from '../sql/bind/path.js';
import { viewLeaf } from '../sql/bind/restriction.js';
import { newField, type Binding, type Scope } from '../sql/bind/scope.js';
import { rootScope } from '../sql/bind/statement.js';
import type { DeclaredColumn, Defined, Schemas, View, VirtualFunction, VirtualProcedure } from '../sql/schema.js';
import type { Expression, Query } from '../sql/tree.js';
import { checkRoles } from './check-roles.js';
import { faultIn, Findings } from './findings.js';
import type { Vdb } from './load.js';
import { policiesOf } from './roles.js';

/**
 * Each definition as it binds, by the syntax of its body, which every caller's copy of it shares.
 * One that reads a quoted path is left out: its columns are known only when it is used.
 */
export type BoundDefinitions = ReadonlyMap<object, { readonly defined: Defined; readonly tree: Query | Expression }>;

/** A view's columns, unless they are known only when it is used. */
export function columnsOfView(view: View, bound: BoundDefinitions | undefined): readonly DeclaredColumn[] | undefined {
  const query = bound?.get(view.query)?.tree;
  if (!query || !('fields' in query)) return view.columns;
  return query.fields.map(({ name, type }, index) => ({
    ...view.columns?.[index],
    name,
    type: type === 'null' ? 'string' : type,
  }));
}

/** It binds every role's filters and masks too. */
function bindWholeView(scope: Scope, view: View, { roles }: Vdb): Query {
  const query = bindView(scope, view.at, view);
  const permissions = roles.flatMap((role) => role.permissions);
  const restriction = { ...policiesOf(view, permissions), denial: (): undefined => undefined };
  if (roles.length > 0) viewLeaf(scope, { ...view, restriction }, query, false);
  return query;
}

export function bindDefinitions(
  vdb: Vdb,
  schemas: Schemas,
  session: Session,
): { bound: BoundDefinitions; findings: Findings } {
  const bound = new Map<object, { defined: Defined; tree: Query | Expression }>();
  const findings = new Findings(vdb.findings);
  function bind(
    defined: View | VirtualFunction | VirtualProcedure,
    parameters: readonly Column[],
    body: (scope: Scope, args: Expression[]) => Query | Expression,
  ): void {
    const root = rootScope(defined.text, schemas, session);
    let readsPath = false;
    const meetPath: Binding['bindPath'] = (place, node) => {
      readsPath = true;
      return bindPath(place, node, undefined);
    };
    const scope = { ...root, binding: { ...root.binding, bindPath: meetPath } };
    const args = parameters.map(({ name, type }) => reference(newField(scope, name, type)));
    try {
      bound.set('body' in defined ? defined.body : defined.query, { defined, tree: body(scope, args) });
    } catch (error) {
      if (readsPath) return;
      if (!(error instanceof S3RowsError)) throw error;
      if (!(error instanceof AbsentError)) return findings.fail(error);
      const message = `${defined.name} fails when it is used: ${error.reason}`;
      findings.warn('not_supported', faultIn(defined.text, defined.at)(message));
    }
  }
  for (const table of schemas.tables)
    if (table.kind === 'view') bind(table, [], (scope) => bindWholeView(scope, table, vdb));
  for (const each of schemas.virtualFunctions)
    bind(each, each.parameters, (scope, args) => applyVirtual(scope, each.at, each, args));
  for (const each of schemas.procedures) {
    if (each.kind === 'virtual')
      bind(each, each.parameters, (scope, args) => expandProcedure(scope, each.at, each, args));
  }
  checkRoles(vdb, (view) => columnsOfView(view, bound), findings);
  return { bound, findings };
}

/** Checks the clauses and paths of the definitions' table functions, which takes the readers. */
export async function checkDefinitions(bound: BoundDefinitions, findings: Findings): Promise<void> {
  for (const { defined, tree } of bound.values()) {
    const { text, at, name } = defined;
    await checkQuery(tree).catch((error: unknown) => {
      if (!(error instanceof S3RowsError)) throw error;
      findings.fail(faultIn(text, at)(`In ${name}: ${error.message}`, error.code));
    });
  }
}
