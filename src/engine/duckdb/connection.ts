import {
  StatementType,
  type DuckDBAppender,
  type DuckDBConnection,
  type DuckDBMaterializedResult,
} from '@duckdb/node-api';
import { messageOf, S3RowsError, throwIfAborted } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import { waitForTurn } from '../../core/turns.js';
import { Caution } from '../../dialects/caution.js';
import type { Emission, StagedScan } from '../../dialects/dialect.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { emitQuery } from '../../dialects/query.js';
import type { Query, Scan } from '../../sql/tree.js';
import type { Workspace } from '../workspace.js';
import { Callbacks } from './callbacks.js';
import type { Database } from './database.js';
import { engineError } from './errors.js';

/** DuckDB forgets an interrupt that comes before the query has started, so it is repeated. */
const INTERRUPT_MILLISECONDS = 20;

const MEASURE_MILLISECONDS = 250;

/** What DuckDB says of a page that it cannot decode. */
const UNDECODED =
  /parquet|thrift|TProtocol|page|snappy|zstd|gzip|lz4|brotli|decompress|dictionary|encoding|UTF-?8|corrupt|out of buffer/i;

/** One statement's connection. Its temporary tables go when the workspace is closed. */
export class Connection {
  readonly scans = new Map<Scan, StagedScan>();
  readonly spooled = new Map<Query, string>();
  readonly emission: Emission;
  /** For each object whose pages DuckDB decodes: reads it with our own decoder, whose errors name key and column. */
  readonly decoders: (() => Promise<unknown>)[] = [];
  readonly #callbacks: Callbacks;
  readonly #caution = new Caution();
  #nameCount = 0;
  #running: Promise<unknown> = Promise.resolve();
  /** The streams, interrupts and runs other than a finished SELECT. With none, the native connection holds nothing. */
  #traces = 0;
  #isClosed = false;

  /** The native connection, which opens while the first object is being fetched. */
  readonly #opening: Promise<DuckDBConnection>;

  constructor(
    readonly database: Database,
    readonly workspace: Workspace,
    used?: Emission['used'],
  ) {
    this.#opening = database.connect();
    // A failure to connect is met by the first query.
    this.#opening.catch(() => undefined);
    const callbacks = (this.#callbacks = new Callbacks(database, workspace.context.session));
    this.emission = {
      dialect: DUCKDB,
      scans: this.scans,
      spooled: this.spooled,
      used,
      caution: this.#caution,
      recursionSteps: workspace.context.session.limits.recursionSteps,
      sizes: new Map(),
      shared: new Map(),
      fresh: (prefix) => `${prefix}${++this.#nameCount}`,
      sizeOf: (site) => callbacks.sizeOf(site),
      call: (callback) => callbacks.template(callback),
    };
    workspace.defer(async () => {
      this.#isClosed = true;
      await this.#running;
      callbacks.close();
      const native = await this.#opening.catch(() => undefined);
      if (native && this.#traces === 0) database.keep(native);
      else native?.closeSync();
    });
  }

  /**
   * Runs SQL to its end: DuckDB's streaming calls end normally when a query fails midway, so they are not used on one
   * that can. `write` is called again whenever a decimal turns out to need more places, and for a {@link Caution}.
   */
  async run(write: () => string): Promise<DuckDBMaterializedResult> {
    const { signal, session } = this.workspace.context;
    const native = await this.#opening;
    const state = [...session.state];
    this.#caution.reset();
    for (;;) {
      await waitForTurn();
      const sql = write();
      this.#callbacks.resized = false;
      try {
        const result = await this.database.threads.pass(signal, () => this.#runOnce(native, sql));
        this.workspace.checkScratch();
        return result;
      } catch (error) {
        throwIfAborted(signal);
        if (error instanceof S3RowsError) throw error;
        if (!this.#callbacks.resized) {
          const failure = this.#callbacks.failureIn(messageOf(error)) ?? (await this.#explained(error));
          if (!this.#caution.retries(failure)) throw this.#caution.blamed(failure);
        }
      }
      session.state.clear();
      for (const [name, value] of state) session.state.set(name, value);
    }
  }

  /** Computes a query into a table, which all later SQL reads in its place. */
  async spool(query: Query): Promise<void> {
    if (this.spooled.has(query)) return;
    const table = this.emission.fresh('t');
    await this.run(() => `CREATE TEMP TABLE ${table} AS ${emitQuery(this.emission, query, { sorted: true })}`);
    this.spooled.set(query, table);
  }

  /** Reads a table or file that is already complete, in bounded memory. The caller counts the rows. */
  async stream(table: string): ReturnType<DuckDBConnection['stream']> {
    this.#beginUse();
    return (await this.#opening).stream(`SELECT * FROM ${table}`);
  }

  async appender(table: string): Promise<DuckDBAppender> {
    this.#beginUse();
    return (await this.#opening).createAppender(table, 'main', 'temp');
  }

  failure(error: unknown): S3RowsError {
    const { limits } = this.workspace.context.session;
    if (messageOf(error).includes('max_temp_directory_size'))
      return limitError(limits, 'scratchBytes', 'What the query spills');
    return engineError(error, limits, this.database.confidential);
  }

  async #explained(error: unknown): Promise<S3RowsError> {
    if (UNDECODED.test(messageOf(error))) for (const decode of this.decoders) await decode();
    return this.failure(error);
  }

  /** Work that outlives its statement must not reach a connection that another statement has by now. */
  #beginUse(): void {
    if (this.#isClosed) throw new S3RowsError('cancelled', 'The statement has ended.');
    this.#traces++;
  }

  async #runOnce(native: DuckDBConnection, sql: string): Promise<DuckDBMaterializedResult> {
    this.#beginUse();
    const result = await this.#interruptible(native, native.run(sql));
    if (result.statementType === StatementType.SELECT) this.#traces--;
    return result;
  }

  async #interruptible<Result>(native: DuckDBConnection, running: Promise<Result>): Promise<Result> {
    const { signal } = this.workspace.context;
    let timer: NodeJS.Timeout | undefined;
    const interrupt = (): void => {
      this.#traces++;
      timer ??= setInterval(() => native.interrupt(), INTERRUPT_MILLISECONDS);
    };
    let overflow: unknown;
    const measuring = setInterval(() => {
      try {
        this.workspace.checkScratch();
      } catch (error) {
        overflow = error;
        interrupt();
      }
    }, MEASURE_MILLISECONDS);
    this.#running = running.catch(() => undefined);
    if (signal.aborted) interrupt();
    signal.addEventListener('abort', interrupt);
    try {
      return await running;
    } catch (error) {
      throw overflow ?? error;
    } finally {
      clearInterval(measuring);
      signal.removeEventListener('abort', interrupt);
      clearInterval(timer);
    }
  }
}
