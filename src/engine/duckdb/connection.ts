import type { DuckDBAppender, DuckDBConnection, DuckDBMaterializedResult } from '@duckdb/node-api';
import { messageOf, throwIfAborted } from '../../core/errors.js';
import { waitForTurn } from '../../core/turns.js';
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

/** One statement's connection. Its temporary tables go when the workspace is closed. */
export class Connection {
  readonly scans = new Map<Scan, StagedScan>();
  readonly spooled = new Map<Query, string>();
  readonly emission: Emission;
  readonly #callbacks: Callbacks;
  #nameCount = 0;
  #running: Promise<unknown> = Promise.resolve();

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
      sizes: new Map(),
      shared: new Map(),
      fresh: (prefix) => `${prefix}${++this.#nameCount}`,
      sizeOf: (site) => callbacks.sizeOf(site),
      call: (callback) => callbacks.template(callback),
    };
    workspace.defer(async () => {
      await this.#running;
      callbacks.close();
      (await this.#opening.catch(() => undefined))?.closeSync();
    });
  }

  /**
   * Runs SQL to its end: DuckDB's streaming calls end normally when a query fails midway, so they are not used on one
   * that can. `write` is called again whenever a decimal turns out to need more places.
   */
  async run(write: () => string): Promise<DuckDBMaterializedResult> {
    const { signal, session } = this.workspace.context;
    const native = await this.#opening;
    const state = [...session.state];
    for (;;) {
      await waitForTurn();
      const sql = write();
      this.#callbacks.resized = false;
      try {
        return await this.database.threads.pass(signal, () => this.#interruptible(native, native.run(sql)));
      } catch (error) {
        throwIfAborted(signal);
        if (!this.#callbacks.resized) throw this.#callbacks.failureIn(messageOf(error)) ?? this.failure(error);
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
    return (await this.#opening).stream(`SELECT * FROM ${table}`);
  }

  async appender(table: string): Promise<DuckDBAppender> {
    return (await this.#opening).createAppender(table, 'main', 'temp');
  }

  failure(error: unknown): Error {
    return engineError(error, this.workspace.context.session.limits, this.database.confidential);
  }

  async #interruptible<Result>(native: DuckDBConnection, running: Promise<Result>): Promise<Result> {
    const { signal } = this.workspace.context;
    let timer: NodeJS.Timeout | undefined;
    const interrupt = (): void => {
      timer = setInterval(() => native.interrupt(), INTERRUPT_MILLISECONDS);
    };
    this.#running = running.catch(() => undefined);
    if (signal.aborted) interrupt();
    signal.addEventListener('abort', interrupt);
    try {
      return await running;
    } finally {
      signal.removeEventListener('abort', interrupt);
      clearInterval(timer);
    }
  }
}
