// A result that has been computed, and can be read again in any form.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { DuckDBTypeId, type DuckDBDataChunk, type DuckDBMaterializedResult, type DuckDBType } from '@duckdb/node-api';
import type { DecimalSizes } from '../../core/cursor.js';
import { MAX_DIGITS, type DecimalSize } from '../../core/decimal.js';
import { S3RowsError, throwIfAborted } from '../../core/errors.js';
import { isArrayType } from '../../core/types.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { columnName } from '../../dialects/expression.js';
import { fitDeclared, isDeclared } from '../../output/declared.js';
import type { Field } from '../../sql/tree.js';
import { asOurError } from '../failure.js';
import type { Connection } from './connection.js';

export interface Spool {
  /** What stands after FROM. The rows come in their order. */
  readonly source: string;
  /** The column that numbers the rows from 0. */
  readonly position: string;
  readonly count: number;
  /** Frees it before the statement ends. */
  drop(): Promise<unknown>;
}

export const countOf = (result: DuckDBMaterializedResult): number =>
  Number(result.getChunk(0).getColumnVector(0).getItem(0));

async function inTable(connection: Connection, sql: () => string): Promise<Spool> {
  const table = connection.emission.fresh('t');
  const count = countOf(await connection.run(() => `CREATE TEMP TABLE ${table} AS ${sql()}`));
  // The rowids of a new table have no gaps.
  return { source: table, position: 'rowid', count, drop: () => connection.run(() => `DROP TABLE ${table}`) };
}

async function inFile(connection: Connection, sql: () => string): Promise<Spool> {
  const file = join(connection.workspace.newFolder(), 'rows.parquet');
  const path = DUCKDB.string(file);
  const options = '(FORMAT parquet, COMPRESSION uncompressed, ROW_GROUP_SIZE 32768)';
  const count = countOf(await connection.run(() => `COPY (${sql()}) TO ${path} ${options}`));
  const source = `read_parquet(${path}, hive_partitioning = false)`;
  return { source, position: 'file_row_number', count, drop: () => rm(file, { force: true }) };
}

/** Runs a SELECT to its end. A table would stay in memory, up to the limit, for as long as it is read; a file does not. */
export async function spool(connection: Connection, sql: () => string): Promise<Spool> {
  if (connection.database.confidential) return inTable(connection, sql);
  return inFile(connection, sql).catch((error: unknown) => {
    if (asOurError(error).code !== 'disk_full') throw error;
    return inTable(connection, sql);
  });
}

/** The chunks of a spool or of a SELECT from one. DuckDB's streams end normally when they fail, so the rows are counted. */
export async function* chunksOf(
  connection: Connection,
  source: string,
  count: number,
): AsyncGenerator<DuckDBDataChunk> {
  const { signal } = connection.workspace.context;
  let missing = count;
  for await (const chunk of await connection.stream(source)) {
    throwIfAborted(signal);
    missing -= chunk.rowCount;
    yield chunk;
  }
  throwIfAborted(signal);
  if (missing !== 0)
    throw new S3RowsError('internal', `The SQL engine stopped ${missing} rows before the end of the result.`);
}

/** The least and the greatest value, and the one with most places if any has more than is declared. */
function examplesOf(name: string, { scale }: DecimalSize): string {
  const text = `CAST(${name} AS VARCHAR)`;
  const longest = `arg_max(${name}, CASE WHEN ${name} <> trunc(${name}, ${scale}) THEN length(rtrim(split_part(${text}, '.', 2), '0')) END)`;
  return `CAST([min(${name}), max(${name}), ${longest}] AS VARCHAR[])`;
}

function examplesSql(field: Field & { readonly declared: DecimalSize }, source: string): string {
  const name = columnName(field);
  if (!isArrayType(field.type)) return examplesOf(name, field.declared);
  const items = `SELECT unnest(${name}, recursive := true) AS item FROM ${source}`;
  return `(SELECT ${examplesOf('item', field.declared)} FROM (${items}))`;
}

/** The type in which each declared decimal of a spool is written. */
export async function declaredSizes(
  connection: Connection,
  { source }: Spool,
  fields: readonly Field[],
  onMisfit: 'error' | 'widen',
): Promise<DecimalSizes> {
  const { context } = connection.workspace;
  if (!fields.some(isDeclared)) return [];
  const lists = fields.map((field) => (isDeclared(field) ? examplesSql(field, source) : 'NULL'));
  // The count makes it one row, though all the others be subqueries.
  const result = await connection.run(() => `SELECT ${lists.join(', ')}, count(*) FROM ${source}`);
  const [row] = (await result.getRowsJS()) as (string | null)[][][];
  return fields.map((field, index) => {
    const examples = row?.[index]?.filter((value) => value !== null) ?? [];
    return isDeclared(field) ? fitDeclared(field, examples, onMisfit, (warning) => context.warn(warning)) : undefined;
  });
}

function scaleOf(type: DuckDBType): number | undefined {
  if (type.typeId === DuckDBTypeId.LIST) return scaleOf(type.valueType);
  return type.typeId === DuckDBTypeId.DECIMAL ? type.scale : undefined;
}

/** Room for any value that the engine's type of each decimal column can have, in arrays too. */
export async function engineSizes(
  connection: Connection,
  { source }: Spool,
  fields: readonly Field[],
): Promise<DecimalSizes> {
  const result = await connection.run(() => `SELECT ${fields.map(columnName).join(', ')} FROM ${source} LIMIT 0`);
  return result
    .columnTypes()
    .map(scaleOf)
    .map((scale) => (scale === undefined ? undefined : { precision: MAX_DIGITS, scale }));
}
