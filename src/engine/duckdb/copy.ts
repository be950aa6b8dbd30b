// COPY on DuckDB. The query runs once, into a spool, and each file is then cut from that in the rows' order.
import { join } from 'node:path';
import { cursorOf, type Cursor, type DecimalSizes } from '../../core/cursor.js';
import { S3RowsError } from '../../core/errors.js';
import type { Column, Value } from '../../core/types.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { columnName } from '../../dialects/expression.js';
import { emitQuery } from '../../dialects/query.js';
import { storedType } from '../../sql/bind/nodes.js';
import type { Field, Query } from '../../sql/tree.js';
import { contentsOf } from '../contents.js';
import type { CopyJob } from '../copy/job.js';
import { writeFile } from '../copy/write-file.js';
import { canWriteInBulk, chunksOfFile, copySql, type BulkFile } from './bulk.js';
import type { Connection } from './connection.js';
import { batchOf } from './result.js';
import { chunksOf, countOf, declaredSizes, engineSizes, spool, type Spool } from './spool.js';
import type { Staging } from './staging.js';
import { rowsOf } from './values.js';

/** The rows of one file. */
interface Partition {
  readonly values: readonly Value[];
  readonly count: number;
  /** What stands after FROM. */
  readonly source: string;
}

/** Up to so many partitions, a pass over the spool for each costs less than sorting it, and takes little memory. */
const MOST_FILTERED = 32;
const MOST_PARTITIONS = 100_000;

interface Group extends Omit<Partition, 'source'> {
  /** The values as the engine writes them, which tells 0 from -0 as their folders do. */
  readonly texts: readonly (string | null)[];
}

const textOf = (field: Field): string => `CAST(${columnName(field)} AS VARCHAR)`;

async function groupsOf(connection: Connection, { source }: Spool, keys: readonly Field[]): Promise<Group[]> {
  const texts = keys.map(textOf).join(', ');
  const values = keys.map((key) => `any_value(${columnName(key)})`).join(', ');
  const sql = `SELECT count(*), ${texts}, ${values} FROM ${source} GROUP BY ${texts} ORDER BY ${texts} LIMIT ${MOST_PARTITIONS + 1}`;
  const result = await connection.run(() => sql);
  if (result.rowCount > MOST_PARTITIONS) {
    const message = `PARTITION_BY makes more than ${MOST_PARTITIONS} folders. Partition by columns with fewer values.`;
    throw new S3RowsError('limit_exceeded', message);
  }
  const types = ['long' as const, ...keys.map(() => 'string' as const), ...keys.map(storedType)];
  const rows = Array.from({ length: result.chunkCount }, (_, index) => rowsOf(result.getChunk(index), types)).flat();
  return rows.map(([count, ...rest]) => ({
    count: Number(count),
    texts: rest.slice(0, keys.length) as (string | null)[],
    values: rest.slice(keys.length),
  }));
}

function filtered({ source }: Spool, keys: readonly Field[], { texts }: Group): string {
  const tests = keys.map((key, index) => {
    const text = texts[index] ?? null;
    return text === null ? `${columnName(key)} IS NULL` : `${textOf(key)} = ${DUCKDB.string(text)}`;
  });
  return `${source} WHERE ${tests.join(' AND ')}`;
}

async function partitionsOf(connection: Connection, all: Spool, keys: readonly Field[]): Promise<Partition[]> {
  if (keys.length === 0) return [{ values: [], count: all.count, source: all.source }];
  const groups = await groupsOf(connection, all, keys);
  if (groups.length <= MOST_FILTERED) return groups.map((group) => ({ ...group, source: filtered(all, keys, group) }));
  const order = [...keys.map(textOf), all.position].join(', ');
  const sorted = await spool(connection, () => `SELECT * FROM ${all.source} ORDER BY ${order}`);
  await all.drop();
  let end = 0;
  return groups.map((group) => {
    const start = end;
    end += group.count;
    return {
      ...group,
      source: `${sorted.source} WHERE ${sorted.position} >= ${start} AND ${sorted.position} < ${end}`,
    };
  });
}

/** What all the files of a COPY have in common. */
interface Schema {
  readonly fields: readonly Field[];
  readonly columns: readonly Column[];
  readonly sizes: DecimalSizes;
}

/** `path` is a scratch file's. */
function cursorFor(
  staging: Staging,
  { fields, columns, sizes }: Schema,
  { source, count }: Partition,
  path: string,
): Cursor {
  const { connection } = staging;
  const { session, signal } = connection.workspace.context;
  const sql = `SELECT ${fields.map(columnName).join(', ')} FROM ${source}`;
  async function written(file: BulkFile): Promise<string> {
    const rows = countOf(await connection.run(() => copySql(sql, file, path)));
    if (rows === count) return path;
    throw new S3RowsError('internal', `The SQL engine wrote ${rows} of a file's ${count} rows.`);
  }
  return {
    ...cursorOf(columns, []),
    async *batches() {
      for await (const chunk of chunksOf(connection, `(${sql})`, count)) yield batchOf(staging, fields, chunk);
    },
    bulk(format, options) {
      const file = { ...options, fields, format, sizes };
      return canWriteInBulk(connection, file) ? chunksOfFile(() => written(file), signal) : undefined;
    },
    decimalSizes: async () => sizes,
    contents: (lob) => contentsOf(lob, session.limits, signal),
  };
}

/** Writes the rows of a query whose scans are staged. Nothing is written until the query and every check have passed. */
export async function copyRows(staging: Staging, query: Query, job: CopyJob): Promise<void> {
  const { connection } = staging;
  const keys = job.partitions.flatMap((index) => query.fields[index] ?? []);
  const isStored = (_: unknown, index: number): boolean => !job.partitions.includes(index);
  const fields = query.fields.filter(isStored);
  const lob = keys.find(({ handle }) => handle);
  if (lob) throw new S3RowsError('type_mismatch', `PARTITION_BY cannot take the file ${lob.name}.`);
  const all = await spool(connection, () => emitQuery(connection.emission, query, { sorted: true }));
  const declared = await declaredSizes(connection, all, [...fields, ...keys], 'error');
  const sizes = (await engineSizes(connection, all, fields)).map((size, index) => declared[index] ?? size);
  const schema = { fields, columns: job.columns.filter(isStored), sizes };
  const partitions = await partitionsOf(connection, all, keys);
  const files = partitions.map((partition) => ({ partition, file: job.fileOf(partition.values, partition.count) }));
  const path = connection.database.confidential ? '' : join(connection.workspace.newFolder(), 'file');
  for (const { partition, file } of files) await writeFile(job, file, cursorFor(staging, schema, partition, path));
}
