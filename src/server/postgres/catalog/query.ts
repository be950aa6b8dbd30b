// Runs a query of pg_catalog or information_schema. It is in PostgreSQL's SQL, which DuckDB's is near enough to.
import type { Backend, OpenOptions } from '../../../connector/api.js';
import type { CallOptions } from '../../../connector/options.js';
import type { Warning } from '../../../core/errors.js';
import type { Batch } from '../../../core/types.js';
import { valueOutput, type Output } from '../../output.js';
import type { Assignment, DescribeInput, Description, Identity, RowsHead, RunInput } from '../statement.js';
import { typeCalled, type Field, type PgType } from '../types.js';
import { isStated, parameterType, valueOf } from '../values/parameters.js';
import { encodedRows } from '../wire/data-rows.js';
import { CatalogDatabase } from './database.js';
import type { Context } from './functions.js';
import { ObjectNames } from './object-names.js';
import { letterColumns, rewrite } from './rewrite.js';
import { addColumns, snapshotOf, type Snapshot } from './snapshot.js';
import { castParameters, forDuckDB, literalOf, storedType } from './spelling.js';
import { tablesWanted } from './wanted-columns.js';

interface Answer {
  readonly fields: readonly Field[];
  readonly rows: Batch;
  readonly warnings: readonly Warning[];
  readonly assignments: readonly Assignment[];
}

async function withDatabase<Outcome>(
  { signal }: CallOptions,
  use: (database: CatalogDatabase) => Promise<Outcome>,
): Promise<Outcome> {
  const database = await CatalogDatabase.open(signal);
  return use(database).finally(() => database.close());
}

function contextOf(snapshot: Snapshot, identity: Identity): Context {
  const catalog = { ...snapshot, identity };
  return { catalog, names: new ObjectNames(catalog), assignments: [] };
}

/** Without `wantsRows`, no object is read for a view's columns. */
function answerOf(
  backend: Backend,
  { sql, identity, wantsRows }: { readonly sql: string; readonly identity: Identity; readonly wantsRows: boolean },
  given: OpenOptions,
): Promise<Answer> {
  // The clock goes on after the SYS tables have been read.
  const options = { ...given, onReady: undefined };
  return withDatabase(options, async (database) => {
    const query = await database.parse(sql);
    const rewritten = rewrite(query);
    const context = contextOf(await snapshotOf(backend, options), identity);
    const { tables } = context.catalog;
    const wanted = new Set(tablesWanted(query, tables, context.names));
    const warnings = wantsRows ? await addColumns(backend, tables, wanted, options) : [];
    await database.furnish(rewritten, context);
    const { names, types, rows } = await database.run(rewritten);
    const letters = letterColumns(query);
    const fields = types.map((type, index) => {
      const name = names[index] ?? '';
      return { name, oid: (type.name === 'text' && letters.has(name) ? typeCalled('char') : type).oid };
    });
    return { fields, rows, warnings, assignments: context.assignments };
  });
}

function impliedTypes({ sql, identity }: DescribeInput, options: CallOptions): Promise<Map<number, PgType>> {
  return withDatabase(options, async (database) => {
    const rewritten = rewrite(await database.parse(forDuckDB(sql)));
    await database.furnish(rewritten, contextOf({ schemas: [], tables: [] }, identity));
    return new Map([...(await database.parameterTypes(rewritten)), ...castParameters(sql)]);
  });
}

export async function describeCatalog(
  backend: Backend,
  input: DescribeInput,
  options: OpenOptions,
): Promise<Description> {
  const implied = input.oids.every(isStated) ? undefined : await impliedTypes(input, options);
  const oids = input.oids.map((oid, index) => (isStated(oid) ? oid : (implied?.get(index + 1)?.oid ?? 0)));
  const sql = forDuckDB(
    input.sql,
    oids.map((oid) => `CAST(NULL AS ${storedType(parameterType(oid).name)})`),
  );
  const { fields } = await answerOf(backend, { sql, identity: input.identity, wantsRows: false }, options);
  return { fields, oids };
}

export async function queryCatalog(backend: Backend, input: RunInput, options: OpenOptions): Promise<Output<RowsHead>> {
  const values = input.parameters.map((each, index) => literalOf(valueOf(each, index), parameterType(each.oid)));
  const request = { sql: forDuckDB(input.sql, values), identity: input.identity, wantsRows: true };
  const { fields, rows, warnings, assignments } = await answerOf(backend, request, options);
  options.onReady?.();
  const head = { fields, isBulk: false, writes: false, assignments };
  return { ...valueOutput(head, [encodedRows(rows, fields, input.formats)]), warnings };
}
