import { suggestion } from '../../core/nearest.js';
import { parametersOf } from '../../s3/invoke.js';
import { sameName, type ProcedureDefinition, type VirtualProcedure } from '../schema.js';
import type { Exec } from '../syntax.js';
import type { Expression, Query } from '../tree.js';
import { refuseAbsent } from './absent.js';
import { cast, coerce } from './coercion.js';
import { bindContents, bindExpression } from './expression.js';
import { literal } from './nodes.js';
import { bindQuery } from './query.js';
import { conform, scanLeaf, selectAll } from './relations.js';
import { failure, findObject, newField, scopeOfDefinition, type Scope } from './scope.js';

type Argument = Exec['args'][number];

/** The argument given for each parameter. Positional ones may come before named ones. */
function matchArguments(scope: Scope, node: Exec, names: readonly string[]): (Argument | undefined)[] {
  const procedure = node.name.at(-1)!;
  const given: (Argument | undefined)[] = names.map(() => undefined);
  for (const [position, argument] of node.args.entries()) {
    const { name, at } = argument;
    const fault = (message: string): Error => failure(scope, at, 'invalid_argument', message);
    if (name === undefined && node.args[position - 1]?.name !== undefined)
      throw fault('An argument with no name cannot follow a named one.');
    const index = name === undefined ? position : names.findIndex((known) => sameName(known, name));
    if (index >= names.length) throw fault(`${procedure} takes at most ${names.length} arguments.`);
    if (index < 0)
      throw fault(
        `${procedure} has no parameter ${name}.${suggestion(name!, names) || ` It has ${names.join(', ')}.`}`,
      );
    if (given[index]) throw fault(`${names[index]} is given twice.`);
    given[index] = argument;
  }
  return given;
}

const missing = (scope: Scope, node: Exec, name: string): Error =>
  failure(scope, node.at, 'invalid_argument', `${node.name.at(-1)} needs the argument ${name}.`);

function sourceCall(scope: Scope, node: Exec, definition: ProcedureDefinition & { kind: 'source' }): Query {
  const { procedure, schema: source } = definition;
  const parameters = parametersOf(procedure);
  const given = matchArguments(
    scope,
    node,
    parameters.map(({ name }) => name),
  );
  const names: string[] = [];
  const args: Expression[] = [];
  for (const [index, { name, type, required }] of parameters.entries()) {
    const argument = given[index];
    if (!argument && required) throw missing(scope, node, name);
    if (!argument) continue;
    names.push(name);
    args.push(
      type === 'object'
        ? bindContents(scope, argument.value)
        : coerce(scope, argument.at, bindExpression(scope, argument.value), type, name),
    );
  }
  const fields = procedure.columns.map(({ name, type }) => newField(scope, name, type, name === 'file'));
  return selectAll(scope, scanLeaf({ kind: 'call', procedure, source, names, args, fields }));
}

/** A virtual procedure's statement, with these values for its parameters. */
export function expandProcedure(
  scope: Scope,
  at: number,
  definition: VirtualProcedure,
  values: readonly Expression[],
): Query {
  const { name, parameters, query, columns } = definition;
  const inner = scopeOfDefinition(
    scope,
    at,
    definition,
    values.map((value, index) => ({ name: parameters[index]!.name, value })),
  );
  return conform(
    inner,
    definition.at,
    query.kind === 'exec' ? bindExec(inner, query) : bindQuery(inner, query),
    name,
    columns,
  );
}

function virtualCall(scope: Scope, node: Exec, definition: VirtualProcedure): Query {
  const given = matchArguments(
    scope,
    node,
    definition.parameters.map(({ name }) => name),
  );
  const values = definition.parameters.map(({ name, type, notNull, default: fallback }, index) => {
    const argument = given[index];
    if (!argument && fallback) {
      const inner = scopeOfDefinition(scope, node.at, definition);
      return cast(inner, fallback.at, bindExpression(inner, fallback), type);
    }
    const value = argument
      ? coerce(scope, argument.at, bindExpression(scope, argument.value), type, name)
      : literal(type, null);
    if (notNull && value.kind === 'literal' && value.value === null) throw missing(scope, node, name);
    return value;
  });
  return expandProcedure(scope, node.at, definition, values);
}

/** A procedure's rows. Those that write have no columns. */
export function bindExec(scope: Scope, node: Exec): Query {
  const { procedures } = scope.binding.schemas;
  const definition = findObject(scope, procedures, node.name, node.at);
  if (!definition) {
    refuseAbsent(scope, node.name, node.at);
    const allowed = procedures.filter(({ denied }) => denied === undefined);
    const known = allowed.map(({ schema, name }) => (node.name.length > 1 ? `${schema}.${name}` : name));
    const name = node.name.join('.');
    throw failure(scope, node.at, 'unknown_name', `There is no procedure ${name}.${suggestion(name, known)}`);
  }
  return definition.kind === 'source' ? sourceCall(scope, node, definition) : virtualCall(scope, node, definition);
}
