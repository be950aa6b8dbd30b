import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import type { DuckDBDataChunk, DuckDBMaterializedResult } from '@duckdb/node-api';
import type { BulkFormat, Cursor } from '../../core/cursor.js';
import { S3RowsError, throwIfAborted } from '../../core/errors.js';
import type { Batch } from '../../core/types.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { emitQuery } from '../../dialects/query.js';
import { storedType } from '../../sql/bind/nodes.js';
import type { Query } from '../../sql/tree.js';
import { nodesOf } from '../../sql/walk.js';
import { asOurError } from '../failure.js';
import type { Rows } from '../rows.js';
import { canWriteInBulk, copySql } from './bulk.js';
import { readParquet } from './collector.js';
import type { Staging } from './staging.js';
import { rowsOf } from './values.js';

/** A result that cannot have more rows than this is fetched whole. Any other waits in a file. */
const FEW_ROWS = 100_000;

const READ_BYTES = 1024 * 1024;

function hasFewRows(query: Query, mostRows: number): boolean {
  if (query.kind === 'select' && ((query.limit ?? Infinity) <= FEW_ROWS || query.grouping?.keys.length === 0))
    return true;
  let most = mostRows;
  const read = new Set<Query>();
  for (const node of nodesOf(query)) {
    if (node.kind === 'recursive' || node.kind === 'items' || (node.kind === 'derived' && read.has(node.query)))
      return false;
    if (node.kind === 'derived') read.add(node.query);
    if (node.kind === 'values') most *= node.rows.length;
  }
  return most <= FEW_ROWS;
}

function batchOf({ lobs }: Staging, { fields }: Query, chunk: DuckDBDataChunk): Batch {
  const rows = rowsOf(chunk, fields.map(storedType));
  fields.forEach(({ handle }, index) => {
    if (handle) for (const row of rows) if (row[index] !== null) row[index] = lobs[row[index] as number]!;
  });
  return rows;
}

/** A result that is computed when it is first read, in the form that its reader wants. */
function largeResult(
  staging: Staging,
  query: Query,
  sql: () => string,
  onReady: () => void,
): Rows & Pick<Cursor, 'bulkFile'> {
  const { connection } = staging;
  const { workspace } = connection;

  const countOf = (result: DuckDBMaterializedResult): number =>
    Number(result.getChunk(0).getColumnVector(0).getItem(0));

  async function inTable(): Promise<[source: string, rows: number]> {
    const table = connection.emission.fresh('t');
    return [table, countOf(await connection.run(() => `CREATE TEMP TABLE ${table} AS ${sql()}`))];
  }

  /** A table would stay in memory, up to the limit, for as long as it is read. */
  async function inFile(): Promise<[source: string, rows: number]> {
    const file = join(workspace.newFolder(), 'rows.parquet');
    const options = '(FORMAT parquet, COMPRESSION uncompressed, ROW_GROUP_SIZE 32768)';
    return [
      readParquet([file]),
      countOf(await connection.run(() => `COPY (${sql()}) TO ${DUCKDB.string(file)} ${options}`)),
    ];
  }

  async function* batches(): AsyncGenerator<Batch> {
    const [source, rows] = connection.database.confidential
      ? await inTable()
      : await inFile().catch((error: unknown) =>
          asOurError(error).code === 'disk_full' ? inTable() : Promise.reject(error),
        );
    onReady();
    let missing = rows;
    for await (const chunk of await connection.stream(source)) {
      throwIfAborted(workspace.context.signal);
      missing -= chunk.rowCount;
      yield batchOf(staging, query, chunk);
    }
    throwIfAborted(workspace.context.signal);
    if (missing !== 0)
      throw new S3RowsError('internal', `The SQL engine stopped ${missing} rows before the end of the result.`);
  }

  async function written(format: BulkFormat): Promise<string> {
    const file = join(workspace.newFolder(), 'result');
    await connection.run(() => copySql(sql(), query.fields, format, file));
    onReady();
    return file;
  }

  async function* copied(format: BulkFormat): AsyncGenerator<Uint8Array> {
    for await (const chunk of createReadStream(await written(format), { highWaterMark: READ_BYTES })) {
      throwIfAborted(workspace.context.signal);
      yield chunk as Buffer;
    }
  }

  const canWrite = (format: BulkFormat): boolean =>
    !connection.database.confidential && canWriteInBulk(query.fields, format);
  return {
    batches,
    bulk: (format) => (canWrite(format) ? copied(format) : undefined),
    bulkFile: (format) => (canWrite(format) ? written(format) : undefined),
  };
}

/** The rows of a query whose scans are staged. `count` is set when they have already been computed. */
export async function resultOf(
  staging: Staging,
  query: Query,
  onReady: () => void,
): Promise<Rows & { readonly count?: number }> {
  const { connection } = staging;
  const sql = (): string => emitQuery(connection.emission, query, { sorted: true });
  if (!hasFewRows(query, staging.mostRows)) return largeResult(staging, query, sql, onReady);
  const result = await connection.run(sql);
  return {
    count: result.rowCount,
    async *batches() {
      for (let index = 0; index < result.chunkCount; index++) yield batchOf(staging, query, result.getChunk(index));
    },
    // Only DuckDB's own writer keeps arrays as lists.
    bulk: (format) => (format === 'parquet' ? largeResult(staging, query, sql, onReady).bulk?.(format) : undefined),
  };
}
