import { join } from 'node:path';
import type { DuckDBDataChunk } from '@duckdb/node-api';
import type { BulkFormat, BulkOptions, Cursor, DecimalSizes } from '../../core/cursor.js';
import type { Batch } from '../../core/types.js';
import { emitQuery } from '../../dialects/query.js';
import { isDeclared } from '../../output/declared.js';
import { storedType } from '../../sql/bind/nodes.js';
import type { Field, Query } from '../../sql/tree.js';
import { nodesOf } from '../../sql/walk.js';
import type { Rows } from '../rows.js';
import { canWriteInBulk, chunksOfFile, copySql } from './bulk.js';
import { chunksOf, declaredSizes, spool, type Spool } from './spool.js';
import type { Staging } from './staging.js';
import { rowsOf } from './values.js';

/** A result that cannot have more rows than this is fetched whole. Any other waits in a file. */
const FEW_ROWS = 100_000;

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

export function batchOf({ lobs }: Staging, fields: readonly Field[], chunk: DuckDBDataChunk): Batch {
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

  const { fields } = query;
  let spooling: Promise<Spool> | undefined;
  const spooled = (): Promise<Spool> => (spooling ??= spool(connection, sql));
  const decimalSizes = async (): Promise<DecimalSizes> =>
    fields.some(isDeclared) ? declaredSizes(connection, await spooled(), fields, 'widen') : [];

  async function* batches(): AsyncGenerator<Batch> {
    const { source, count } = await spooled();
    onReady();
    for await (const chunk of chunksOf(connection, source, count)) yield batchOf(staging, fields, chunk);
  }

  async function written(format: BulkFormat, options?: BulkOptions): Promise<string> {
    const path = join(workspace.newFolder(), 'result');
    const sizes = format === 'parquet' ? await decimalSizes() : [];
    const measured = await spooling;
    const rows = (): string => (measured ? `SELECT * FROM ${measured.source}` : sql());
    await connection.run(() => copySql(rows(), { ...options, fields, format, sizes }, path));
    onReady();
    return path;
  }

  const canWrite = (format: BulkFormat, options?: BulkOptions): boolean =>
    canWriteInBulk(connection, { ...options, fields, format });
  return {
    batches,
    decimalSizes,
    bulk: (format, options) =>
      canWrite(format, options) ? chunksOfFile(() => written(format, options), workspace.context.signal) : undefined,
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
      for (let index = 0; index < result.chunkCount; index++)
        yield batchOf(staging, query.fields, result.getChunk(index));
    },
    // Only DuckDB's own writer keeps arrays as lists.
    bulk: (format, options) =>
      format === 'parquet' ? largeResult(staging, query, sql, onReady).bulk?.(format, options) : undefined,
  };
}
