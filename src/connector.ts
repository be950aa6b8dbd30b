import { Readable } from 'node:stream';
import type { z } from 'zod';
import * as procedures from '../procedures/index.js';
import type { Backend, Description } from './connector/api.js';
import { assembleBackend } from './connector/backend.js';
import type { CallOptions, ConnectorOptions } from './connector/options.js';
import { withContents } from './core/cursor.js';
import { S3RowsError, type Warning } from './core/errors.js';
import { QueryResults } from './core/query-results.js';
import type { Batch, Column, Value } from './core/types.js';
import { uniqueNames } from './core/unique-names.js';
import type { ReadOptions } from './engine/paths/options.js';
import type { UserFunction } from './functions/user-function.js';
import type { FileRow, NamedFileRow } from './s3/object-file.js';
import type { Procedure } from './s3/procedure.js';

type ArgumentsOf<Name extends Exclude<keyof typeof procedures, 'PROCEDURES'>> = z.input<
  (typeof procedures)[Name]['parameters']
>;

/** A value for a `?`. A Date is a timestamp in UTC, and text takes the type of what it is compared with. */
export type Parameter = Value | Date | readonly Parameter[];

/** The rows of a query, by column name, fetched as they are read. Leaving the loop early cancels the query. */
export interface RowStream<Row = Record<string, Value>> extends AsyncIterable<Row> {
  /** Set once the loop has begun. */
  readonly columns: readonly Column[];
  /** Complete once the loop has ended. */
  readonly warnings: readonly Warning[];
}

/** A bucket's procedures and SQL. Every failure is an `S3RowsError`. */
export interface Connector {
  /** An object as text. Its `file` is fetched as it is read. */
  getTextFile(args: ArgumentsOf<'getTextFile'>, options?: CallOptions): Promise<FileRow>;
  /** An object as bytes. Its `file` is fetched as it is read. */
  getFile(args: ArgumentsOf<'getFile'>, options?: CallOptions): Promise<FileRow>;
  /** The objects that a glob matches, as text. */
  getTextFiles(args: ArgumentsOf<'getTextFiles'>, options?: CallOptions): Promise<NamedFileRow[]>;
  /** The objects that a glob matches, as bytes. */
  getFiles(args: ArgumentsOf<'getFiles'>, options?: CallOptions): Promise<NamedFileRow[]>;
  /** Stores an object, whole or not at all. */
  saveFile(
    args: ArgumentsOf<'saveFile'>,
    options?: CallOptions,
  ): Promise<{ etag: string | null; size: bigint; warnings: readonly Warning[] }>;
  /** Deletes an object. One that is not there is no error. */
  deleteFile(args: ArgumentsOf<'deleteFile'>, options?: CallOptions): Promise<void>;
  /** A page of the bucket's listing, as S3's ListBucketResult XML. */
  list(args?: ArgumentsOf<'list'>, options?: CallOptions): Promise<{ result: string }>;
  /** Runs a statement and holds all of its result, LOBs included, in memory. `Row` is a claim that nothing checks. */
  query<Row = Record<string, Value>>(
    sql: string,
    params?: readonly Parameter[],
    options?: CallOptions,
  ): Promise<QueryResults<Row>>;
  /** Runs a statement in bounded memory. A procedure's `file` stays a `Lob`. */
  stream<Row = Record<string, Value>>(
    sql: string,
    params?: readonly Parameter[],
    options?: CallOptions,
  ): RowStream<Row>;
  /** The format and columns of an object, glob or folder, and a query that spells them out. It takes READ's options. */
  describe(path: string, options?: CallOptions & ReadOptions): Promise<Description>;
  /** `sqltranslate` with this connector's `functionXml`. */
  translate(sql: string, dialect: string): Promise<{ readonly sql: string; readonly warnings: readonly Warning[] }>;
  /** Makes a function callable in later statements. A view can call only those given to `createConnector`. */
  registerFunction(userFunction: UserFunction): void;
  /** Loads the function modules and finishes checking the VDB file. Every call waits for this too. */
  ready(): Promise<void>;
  /** Cancels what is under way, and frees sockets, threads and scratch files. */
  close(): Promise<void>;
}

/** @internal A connector's working parts, for the service and the command. */
export const createBackend = (options: ConnectorOptions): Backend => assembleBackend(options, procedures.PROCEDURES);

const backends = new WeakMap<Connector, Backend>();

/** @internal */
export function backendOf(connector: Connector): Backend {
  const backend = backends.get(connector);
  if (!backend) throw new S3RowsError('invalid_argument', 'This is not a connector. Make one with createConnector.');
  return backend;
}

async function query<Row>(backend: Backend, ...request: Parameters<Backend['open']>): Promise<QueryResults<Row>> {
  const cursor = withContents(await backend.open(...request));
  try {
    const batches: Batch[] = [];
    for await (const batch of cursor.batches()) batches.push(batch);
    return new QueryResults<Row>(cursor.columns, batches.flat(), cursor.warnings);
  } finally {
    await cursor.close();
  }
}

function stream<Row>(backend: Backend, ...request: Parameters<Backend['open']>): RowStream<Row> {
  const rows = {
    columns: [] as readonly Column[],
    warnings: [] as readonly Warning[],
    async *[Symbol.asyncIterator](): AsyncGenerator<Row> {
      const cursor = await backend.open(...request);
      try {
        Object.assign(rows, { columns: cursor.columns, warnings: cursor.warnings });
        const names = uniqueNames(cursor.columns);
        // A copy of this has every column as its own property, `__proto__` too.
        const blank = Object.fromEntries(names.map((name): [string, Value] => [name, null]));
        for await (const batch of cursor.batches()) {
          for (const row of batch) {
            const record = { ...blank };
            for (let index = 0; index < names.length; index++) record[names[index]!] = row[index]!;
            yield record as Row;
          }
        }
      } finally {
        rows.warnings = cursor.warnings;
        await cursor.close();
      }
    },
  };
  return rows;
}

/**
 * Makes a connector. It checks the settings and the VDB file at once, and connects when it is first used.
 *
 * @example
 * const s3 = createConnector({ bucket: 'sales', region: 'us-east-1' });
 * const results = await s3.query(`SELECT * FROM '2024.csv' WHERE qty > ?`, [10]);
 * await s3.close();
 */
export function createConnector(options: ConnectorOptions = {}): Connector {
  const backend = createBackend(options);
  const all = async <Row>(
    procedure: Procedure,
    args: Readonly<Record<string, unknown>>,
    given?: CallOptions,
  ): Promise<Row[]> => (await backend.invoke(procedure, args, given)).rows as Row[];
  const one = async <Row>(...call: Parameters<typeof all>): Promise<Row> => (await all<Row>(...call))[0]!;
  const connector: Connector = {
    getTextFile: (args, given) => one(procedures.getTextFile, args, given),
    getFile: (args, given) => one(procedures.getFile, args, given),
    getTextFiles: (args, given) => all(procedures.getTextFiles, args, given),
    getFiles: (args, given) => all(procedures.getFiles, args, given),
    async saveFile(args, given) {
      // A stream that fails before the procedure has started would end the process. The read still meets its error.
      if (args?.contents instanceof Readable) args.contents.on('error', () => {});
      const { rows, warnings } = await backend.invoke(procedures.saveFile, args, given);
      return { ...(rows[0] as { etag: string | null; size: bigint }), warnings };
    },
    deleteFile: async (args, given) => void (await all(procedures.deleteFile, args, given)),
    list: (args = {}, given) => one(procedures.list, args, given),
    query: (...request) => query(backend, ...request),
    stream: (...request) => stream(backend, ...request),
    describe: backend.describe,
    translate: backend.translate,
    registerFunction: backend.registerFunction,
    ready: backend.ready,
    close: backend.close,
  };
  backends.set(connector, backend);
  return connector;
}
