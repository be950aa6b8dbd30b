import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { DecimalSize } from '../../core/decimal.js';
import { messageOf, S3RowsError, throwIfAborted } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import { arrayOf, type DataType } from '../../core/types.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { unpack } from '../../tables/input/index.js';
import { inOrder } from '../in-order.js';
import type { PathTable } from '../paths.js';
import { readParquet } from './collector.js';
import type { Connection } from './connection.js';
import { rowsOf } from './values.js';

const FILE = 'object.parquet';

const TYPES: Readonly<Record<string, DataType>> = {
  ...{ BOOLEAN: 'boolean', TINYINT: 'byte', SMALLINT: 'short', INTEGER: 'integer', BIGINT: 'long' },
  ...{ UTINYINT: 'short', USMALLINT: 'integer', UINTEGER: 'long', FLOAT: 'float', DOUBLE: 'double' },
  ...{ DATE: 'date', TIME: 'time', BLOB: 'varbinary', JSON: 'json' },
};

/** Our type for one of DuckDB's. Structs and maps become JSON; what else we lack becomes text. */
function typeOf(name: string): { type: DataType; size?: DecimalSize; nested?: boolean } {
  if (/^(?:STRUCT|MAP|UNION|VARIANT)/.test(name)) return { type: 'json', nested: true };
  if (name.endsWith(']')) {
    const item = typeOf(name.slice(0, name.lastIndexOf('[')));
    return { ...item, type: arrayOf(item.type) };
  }
  const [, precision, scale] = /^DECIMAL\((\d+),\s*(\d+)\)/.exec(name) ?? [];
  if (precision) return { type: 'bigdecimal', size: { precision: Number(precision), scale: Number(scale) } };
  if (/^U?HUGEINT|^UBIGINT/.test(name)) return { type: 'biginteger', size: { precision: 38, scale: 0 } };
  return { type: name.startsWith('TIMESTAMP') ? 'timestamp' : (TYPES[name] ?? 'string') };
}

async function download(connection: Connection, lob: Lob): Promise<string> {
  const { workspace } = connection;
  const { signal, session, warn } = workspace.context;
  const { key, confidential } = lob.source;
  if (confidential) {
    throw new S3RowsError(
      'unsupported',
      `${key} is Parquet, which is read from a local copy, and SSE-C data is never written to disk.`,
      { key },
    );
  }
  const fill = async (folder: string): Promise<null> => {
    await pipeline(
      unpack(lob, { limits: session.limits, signal, warn }),
      createWriteStream(join(folder, FILE), { mode: 0o600 }),
    );
    return null;
  };
  return join((await workspace.made(lob, { kind: 'parquet' }, fill)).folder, FILE);
}

/** Fetches Parquet objects, and gives their columns united by name. */
export async function parquetObjects(
  connection: Connection,
  lobs: readonly Lob[],
): Promise<Pick<PathTable, 'columns' | 'parquet'>> {
  const files: string[] = [];
  for await (const file of inOrder(lobs, (lob) => download(connection, lob), true)) files.push(file);
  const source = readParquet(files, ', union_by_name = true');
  const described = await connection
    .run(() => `SELECT column_name, column_type FROM (DESCRIBE SELECT * FROM ${source})`)
    .catch((error: unknown) => {
      throwIfAborted(connection.workspace.context.signal);
      const index = Math.max(
        0,
        files.findIndex((file) => messageOf(error).includes(file)),
      );
      const { key } = lobs[index]!.source;
      throw new S3RowsError(
        'malformed_file',
        `${key} cannot be read as Parquet: ${messageOf(error).replaceAll(files[index]!, key ?? '')}`,
        { key },
      );
    });
  const rows = (await described.fetchAllChunks()).flatMap((chunk) => rowsOf(chunk, ['string', 'string'])) as [
    string,
    string,
  ][];
  const found = rows.map(([name, type]) => ({ name, ...typeOf(type) }));
  const values = found.map(({ type, size, nested }, index) => {
    const value = nested
      ? `to_json(#${index + 1})`
      : type === 'time'
        ? `CAST(date_trunc('second', DATE '1970-01-01' + #${index + 1}) AS TIME)`
        : `#${index + 1}`;
    return `CAST(${value} AS ${DUCKDB.typeName(type, size)}) AS v${index}`;
  });
  connection.workspace.notes.push(
    ...lobs
      .slice(0, 50)
      .map(({ source }) => `${source.key}: ${source.size} bytes; DuckDB's Parquet reader: the object is Parquet`),
  );
  // A column of the file's own by this name would hide DuckDB's, so a single file does without.
  const run = files.length === 1 ? '0' : 'CAST(file_index AS INTEGER)';
  if (files.length > 1 && found.some(({ name }) => name.toLowerCase() === 'file_index')) {
    throw new S3RowsError(
      'unsupported',
      'Parquet objects with a column named file_index can only be read one at a time.',
    );
  }
  return {
    columns: found.map(({ name, type }) => ({ name, type })),
    parquet: { sql: `SELECT ${run} AS run, ${values.join(', ')} FROM ${source}`, sizes: found.map(({ size }) => size) },
  };
}
