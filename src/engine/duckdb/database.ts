import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { ANY, DuckDBInstance, DuckDBScalarFunction, INTEGER, VARCHAR, type DuckDBConnection } from '@duckdb/node-api';
import type { DuckDBDataChunk, DuckDBVector } from '@duckdb/node-api';
import type { Limits } from '../../core/limits.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { Gate } from '../gate.js';
import { turnFunction } from './turn.js';

/** Computes a chunk of rows. The first column holds the handler's number; the results are wire text. */
export type Handler = (input: DuckDBDataChunk, output: DuckDBVector) => void;

/** A running query holds one of libuv's threads. One is left for files, DNS and results. */
const THREADS = new Gate(Math.max(1, (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 1));

/** A DuckDB instance that can reach nothing but the scratch folder. */
export class Database {
  readonly threads = THREADS;
  readonly #handlers = new Map<number, Handler>();
  #handlerCount = 0;
  /** A connection that an earlier statement left as it found it. Opening one costs a small query a twentieth of its time. */
  #spare: DuckDBConnection | undefined;
  #isClosed = false;

  private constructor(
    private readonly instance: DuckDBInstance,
    /** It never writes rows to the disk, and so fails when they outgrow the memory limit. */
    readonly confidential: boolean,
    private readonly spill: string | undefined,
  ) {}

  static async open(scratch: string, limits: Limits, confidential: boolean): Promise<Database> {
    const spill = confidential ? undefined : join(scratch, 'spill');
    const instance = await DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      memory_limit: `${limits.memoryBytes}B`,
      temp_directory: spill ?? '',
      max_temp_directory_size: `${limits.scratchBytes}B`,
    });
    const database = new Database(instance, confidential, spill);
    const connection = await instance.connect();
    for (const volatile of [false, true]) connection.registerScalarFunction(database.#dispatcher(volatile));
    connection.registerScalarFunction(turnFunction());
    // With reorder_filter off, a view's own conditions run before those of the query that reads it.
    // common_subplan computes equal subqueries once, and loses the order of their rows.
    await connection.run(`
      SET GLOBAL TimeZone = 'UTC';
      SET GLOBAL max_expression_depth = ${Math.max(1000, limits.sqlDepth * 50)};
      SET disabled_optimizers = 'reorder_filter,common_subplan';
      SET enable_external_file_cache = false;
      SET allowed_directories = [${DUCKDB.string(join(scratch, '/'))}];
      SET enable_external_access = false;
      SET lock_configuration = true`);
    connection.closeSync();
    return database;
  }

  async connect(): Promise<DuckDBConnection> {
    // DuckDB makes the folder only once, and it goes with the cache's folder, which anyone may delete.
    if (this.spill && !existsSync(this.spill))
      await mkdir(this.spill, { recursive: true, mode: 0o700 }).catch(() => {});
    const spare = this.#spare;
    this.#spare = undefined;
    return spare ?? this.instance.connect();
  }

  /** Takes back a connection that holds no table, stream or interrupt. */
  keep(connection: DuckDBConnection): void {
    if (this.#spare || this.#isClosed) connection.closeSync();
    else this.#spare = connection;
  }

  /** Makes a handler callable as `s3rows_call(number, ...)` until it is removed. */
  addHandler(handler: Handler): number {
    this.#handlerCount = (this.#handlerCount + 1) % 2 ** 31;
    this.#handlers.set(this.#handlerCount, handler);
    return this.#handlerCount;
  }

  removeHandler(id: number): void {
    this.#handlers.delete(id);
  }

  close(): void {
    this.#isClosed = true;
    this.#spare?.closeSync();
    this.#spare = undefined;
    this.instance.closeSync();
  }

  #dispatcher(volatile: boolean): DuckDBScalarFunction {
    return DuckDBScalarFunction.create({
      name: volatile ? 's3rows_vary' : 's3rows_call',
      parameterTypes: [INTEGER],
      varArgsType: ANY,
      returnType: VARCHAR,
      specialHandling: true,
      volatile,
      mainFunction: (info, input, output) => {
        if (input.rowCount === 0) return;
        try {
          this.#handlers.get(input.getColumnVector(0).getItem(0) as number)!(input, output);
        } catch (error) {
          info.setError((error as Error).message);
        }
      },
    });
  }
}
