import type { z } from 'zod';
import { S3RowsError, quoted, throwIfAborted } from '../core/errors.js';
import { suggestion } from '../core/nearest.js';
import type { DataType } from '../core/types.js';
import type { Procedure, ProcedureContext, ProcedureParameter } from './procedure.js';

const SQL_TYPES: Readonly<Record<string, DataType>> = { string: 'string', boolean: 'boolean', number: 'integer' };

function typeOf({ def }: z.ZodType): DataType {
  return 'innerType' in def ? typeOf(def.innerType as z.ZodType) : (SQL_TYPES[def.type] ?? 'object');
}

const described = new WeakMap<object, readonly ProcedureParameter[]>();

/** A procedure's parameters, in the order of a positional call. */
export function parametersOf(procedure: Procedure<z.ZodObject, unknown>): readonly ProcedureParameter[] {
  if (described.has(procedure)) return described.get(procedure)!;
  const parameters = Object.entries<z.ZodType>(procedure.parameters.shape).map(([name, schema]) => ({
    name,
    type: typeOf(schema),
    required: !schema.safeParse(undefined).success,
    secret: schema.meta()?.format === 'password',
    doc: schema.description ?? '',
  }));
  described.set(procedure, parameters);
  return parameters;
}

function parseArguments<Schema extends z.ZodObject>(
  { name: procedure, parameters }: Procedure<Schema, unknown>,
  written: Readonly<Record<string, unknown>>,
): z.output<Schema> {
  const invalid = (problem: string): S3RowsError => new S3RowsError('invalid_argument', `${procedure} ${problem}`);
  if (typeof written !== 'object' || written === null || Array.isArray(written)) {
    throw invalid('takes its arguments by name, in an object.');
  }
  const names = Object.keys(parameters.shape);
  const given: Record<string, unknown> = {};
  for (const [spelling, value] of Object.entries(written)) {
    const name = spelling.toLowerCase();
    if (!names.includes(name)) {
      throw invalid(`has no parameter ${quoted(spelling)}.${suggestion(name, names)} It takes ${names.join(', ')}.`);
    }
    if (value === null || value === undefined) continue;
    if (name in given) throw invalid(`was given ${name} twice.`);
    given[name] = typeof value === 'bigint' && typeOf(parameters.shape[name]) === 'integer' ? Number(value) : value;
  }
  const { data, error } = parameters.safeParse(given);
  if (!error) return data;
  // No value is shown, since any of them may be a secret in the wrong place.
  const issue = error.issues[0]!;
  const name = String(issue.path[0]);
  if (!(name in given)) throw invalid(`needs the argument ${name}.`);
  const problem = issue.code === 'invalid_type' ? `must be of type ${typeOf(parameters.shape[name])}` : issue.message;
  throw invalid(`cannot take this argument: ${name} ${problem}.`);
}

/** Checks a call's arguments and runs it. Their names are in any letter case, and null is the same as left out. */
export async function* invoke<Schema extends z.ZodObject, Row>(
  procedure: Procedure<Schema, Row>,
  args: Readonly<Record<string, unknown>>,
  context: ProcedureContext,
): AsyncGenerator<Row> {
  const parsed = parseArguments(procedure, args);
  throwIfAborted(context.signal);
  yield* procedure.run(parsed, context);
}
