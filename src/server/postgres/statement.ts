// The two things that the port asks of a connector. They run where REST's statements do.
import type { Backend, OpenOptions } from '../../connector/api.js';
import { withContents, type Cursor } from '../../core/cursor.js';
import { S3RowsError } from '../../core/errors.js';
import { resultOutput, valueOutput, type Output } from '../output.js';
import { mayWriteSql } from '../writes.js';
import { isAboutCatalog } from './catalog/routing.js';
import { withOurLiterals, withoutDatabase } from './respell.js';
import { statementsOf } from './scanner.js';
import { fieldOf, pgTypeOf, type Field } from './types.js';
import { argumentOf, isStated, needsItsType, placeholderOf, type Parameter } from './values/parameters.js';
import { converterOf, widenedField } from './values/conversions.js';
import type { Formats } from './wire/backend.js';
import { encodedRows } from './wire/data-rows.js';

/** What the catalog's functions tell of a session. */
export interface Identity {
  readonly user: string;
  readonly database: string;
  readonly processId: number;
  readonly settings: readonly (readonly [name: string, value: string])[];
}

export interface DescribeInput {
  readonly sql: string;
  readonly oids: readonly number[];
  /** The values, where they have been given. */
  readonly parameters?: readonly Parameter[];
  readonly identity: Identity;
}

export interface Description {
  readonly fields: readonly Field[];
  /** The type that each parameter's place implies, or 0. */
  readonly oids: readonly number[];
}

export interface RowsWanted {
  readonly formats: Formats;
  /** The columns that the client takes the rows to have. */
  readonly toldFields?: readonly Field[];
}

export interface RunInput extends RowsWanted {
  readonly sql: string;
  readonly parameters: readonly Parameter[];
  readonly isReadOnly: boolean;
  readonly identity: Identity;
}

export interface Assignment {
  readonly name: string;
  readonly value: string;
  readonly isLocal: boolean;
}

export interface RowsHead {
  readonly fields: readonly Field[];
  /** The chunks are the engine's `tabbed` file, and not yet DataRow messages. */
  readonly isBulk: boolean;
  readonly writes: boolean;
  /** What `set_config` has asked for. */
  readonly assignments?: readonly Assignment[];
}

/** The failures of a statement in which text stands where another type is wanted. */
const MISTYPED = ['type_mismatch', 'invalid_value', 'invalid_argument', 'invalid_query', 'syntax_error'];

const catalog = (): Promise<typeof import('./catalog/query.js')> => import('./catalog/query.js');

async function outlineOf(
  backend: Backend,
  sql: string,
  oids: readonly number[],
  options: OpenOptions,
): Promise<Description> {
  const [{ parameterCount = 0 } = {}] = statementsOf(sql);
  const { columns, parameters } = await backend.prepare(sql, oids.slice(0, parameterCount).map(placeholderOf), options);
  return { fields: columns.map(fieldOf), oids: parameters.map((type) => (type ? pgTypeOf(type).oid : 0)) };
}

/** The parameters with the types that their places imply; undefined if that changes none. */
async function withImpliedTypes(
  backend: Backend,
  sql: string,
  parameters: readonly Parameter[],
  options: OpenOptions,
): Promise<Parameter[] | undefined> {
  if (parameters.every(({ oid }) => isStated(oid))) return undefined;
  const stated = parameters.map(({ oid }) => oid);
  // A statement that needs a value to be described, such as its path, is left to fail or succeed by itself.
  const { oids = [] } = await outlineOf(backend, sql, stated, options).catch(() => ({}) as Partial<Description>);
  const typed = parameters.map((each, index) => (isStated(each.oid) ? each : { ...each, oid: oids[index] ?? 0 }));
  return typed.some(({ oid }, index) => oid !== stated[index] && isStated(oid)) ? typed : undefined;
}

/**
 * Working out types may read objects that the values would have ruled out. So a parameter of no stated type is first
 * taken as a literal of text, which nearly every place converts. A write gets no second try.
 */
async function withArguments<Outcome>(
  backend: Backend,
  { sql, parameters }: Pick<RunInput, 'sql' | 'parameters'>,
  options: OpenOptions,
  use: (values: unknown[]) => Promise<Outcome>,
): Promise<Outcome> {
  const implied = (): Promise<Parameter[] | undefined> => withImpliedTypes(backend, sql, parameters, options);
  if (mayWriteSql(sql) || parameters.some(needsItsType)) return use(((await implied()) ?? parameters).map(argumentOf));
  try {
    return await use(parameters.map(argumentOf));
  } catch (error) {
    const isMistyped = error instanceof S3RowsError && MISTYPED.includes(error.code) && error.place.key === undefined;
    const typed = isMistyped ? await implied() : undefined;
    if (!typed) throw error;
    return use(typed.map(argumentOf));
  }
}

async function* rowsOf(cursor: Cursor, fields: readonly Field[], formats: Formats): AsyncGenerator<Uint8Array> {
  const converters = cursor.columns.map((column, index) => converterOf(column, fields[index]));
  for await (const batch of withContents(cursor).batches()) {
    converters.forEach((convert, index) => {
      if (convert) for (const row of batch) row[index] = convert(row[index] ?? null);
    });
    if (fields.length > 0) yield encodedRows(batch, fields, formats);
  }
}

export async function describeStatement(
  backend: Backend,
  given: DescribeInput,
  options: OpenOptions,
): Promise<Output<Description>> {
  const input = { ...given, sql: withoutDatabase(given.sql, given.identity.database) };
  if (isAboutCatalog(input.sql)) return valueOutput(await (await catalog()).describeCatalog(backend, input, options));
  const sql = withOurLiterals(input.sql);
  const { oids, parameters } = input;
  if (!parameters) return valueOutput(await outlineOf(backend, sql, oids, options));
  const outline = await withArguments(backend, { sql, parameters }, options, (values) =>
    backend.prepare(sql, values, options),
  );
  return valueOutput({ fields: outline.columns.map(fieldOf), oids });
}

export async function runStatement(backend: Backend, given: RunInput, options: OpenOptions): Promise<Output<RowsHead>> {
  const input = { ...given, sql: withoutDatabase(given.sql, given.identity.database) };
  if (isAboutCatalog(input.sql)) return (await catalog()).queryCatalog(backend, input, options);
  const { parameters, formats, toldFields, isReadOnly } = input;
  const sql = withOurLiterals(input.sql);
  let writes = false;
  const cursor = await withArguments(backend, { sql, parameters }, options, (values) => {
    writes = mayWriteSql(sql) && backend.outlookOf(sql, values, options).writes;
    if (writes && isReadOnly) throw new S3RowsError('forbidden', 'The transaction is read-only, and cannot write.');
    return backend.open(sql, values, options);
  });
  const fields = cursor.columns.map((column, index) => widenedField(fieldOf(column), toldFields?.[index]));
  const isAsStored = cursor.columns.every((column, index) => fieldOf(column).oid === fields[index]?.oid);
  const bulk = isAsStored && !formats.includes(true) ? 'tabbed' : undefined;
  const output = await resultOutput(cursor, bulk, () => rowsOf(cursor, fields, formats));
  return Object.assign(output, { value: { fields, writes, isBulk: output.value.isBulk } });
}
