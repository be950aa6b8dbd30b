import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { S3RowsError, throwIfAborted } from '../../core/errors.js';
import type { Batch, DataType } from '../../core/types.js';
import type { Reply, SparkClient } from './client.js';
import { sparkError } from './errors.js';
import { SESSION_SETTINGS, type Settings } from './settings.js';
import { rowsOf } from './values.js';

const INTERRUPT_ALL = 1;
const CALL_SECONDS = 60;
const RELEASE_SECONDS = 10;
const APPEND = 1;
/** Spark does not say when the tasks of a job that has ended are gone, so they are given this long. */
const TASK_GRACE_MILLISECONDS = 1500;

/** Files as a table. `columns` and `filter` are expressions over the source's own columns. */
export interface FileSource {
  readonly format: string;
  readonly schema?: string;
  readonly paths: readonly string[];
  readonly options: Settings;
  readonly columns: readonly string[];
  readonly filter?: string;
}

/** Where and how the executors write a query's rows. */
export interface FileSink {
  readonly path: string;
  readonly format: string;
  readonly partitionBy: readonly string[];
  readonly options: Settings;
}

/** One statement's session on the server, which starts with its first call. Its settings and views go when it is closed. */
export class SparkSession {
  readonly #identity: object;
  #unsent: Settings = SESSION_SETTINGS;
  #started = false;

  constructor(
    private readonly client: SparkClient,
    private readonly signal: AbortSignal,
  ) {
    this.#identity = { sessionId: randomUUID(), user: { userId: client.address.userId } };
  }

  /** The settings are sent ahead of the next plan. */
  configure(settings: Settings): void {
    this.#unsent = { ...this.#unsent, ...settings };
  }

  /** Names some files. Their paths and options travel beside the SQL, not in it. */
  async createView(name: string, { columns, filter, ...dataSource }: FileSource): Promise<void> {
    const files = { read: { dataSource } };
    const input = filter === undefined ? files : { filter: { input: files, condition: { text: { query: filter } } } };
    const project = { input, expressions: columns.map((query) => ({ text: { query } })) };
    for await (const reply of this.#execute({ command: { createView: { input: { project }, name } } })) void reply;
  }

  /** When it fails, the job has been stopped. */
  async write(query: string, { path, format, partitionBy, options }: FileSink): Promise<void> {
    const input = { sql: { query } };
    const write = { input, source: format, path, mode: APPEND, partitioningColumns: partitionBy, options };
    try {
      for await (const reply of this.#execute({ command: { write } })) void reply;
    } catch (error) {
      await this.#interrupt().catch(() => undefined);
      await sleep(TASK_GRACE_MILLISECONDS);
      throw error;
    }
  }

  /** A query's rows. The iteration ends normally only when every row has come and the server has said so. */
  async *batches(query: string, types: readonly DataType[]): AsyncGenerator<Batch> {
    let count = 0;
    let isComplete = false;
    const broken = new S3RowsError('engine_failed', 'Spark ended the result before all its rows had come. Try again.');
    for await (const { batch, metrics } of this.#execute({ root: { sql: { query } } })) {
      isComplete = metrics !== undefined || (isComplete && !batch);
      if (!batch) continue;
      const rows = rowsOf(batch.data, types);
      if ((batch.startOffset ?? count) !== count || rows.length !== (batch.rowCount ?? 0)) throw broken;
      count += rows.length;
      if (rows.length > 0) yield rows;
    }
    if (!isComplete) throw broken;
  }

  /** The rows of a checking job, as objects with the names of its columns. Nulls are left out. */
  async records<Row>(query: string): Promise<Row[]> {
    const records: Row[] = [];
    for await (const batch of this.batches(`SELECT to_json(struct(*)) FROM (${query})`, ['string']))
      for (const [json] of batch) records.push(JSON.parse(json as string) as Row);
    return records;
  }

  /** Stops the session's jobs, and has the server forget it. A server that cannot be told drops it when it has been idle. */
  async close(): Promise<void> {
    if (!this.#started) return;
    try {
      await this.#interrupt();
      await this.client.send('ReleaseSession', this.#identity, RELEASE_SECONDS);
    } catch {
      // The query's own outcome is the one to report.
    }
  }

  #interrupt(): Promise<void> {
    return this.client.send('Interrupt', { ...this.#identity, interruptType: INTERRUPT_ALL }, RELEASE_SECONDS);
  }

  async *#execute(plan: object): AsyncGenerator<Reply> {
    const { client, signal } = this;
    try {
      throwIfAborted(signal);
      this.#started = true;
      const pairs = Object.entries(this.#unsent).map(([key, value]) => ({ key, value }));
      this.#unsent = {};
      if (pairs.length > 0)
        await client.send('Config', { ...this.#identity, operation: { set: { pairs } } }, CALL_SECONDS);
      throwIfAborted(signal);
      yield* client.execute({ ...this.#identity, plan }, signal);
    } catch (error) {
      throwIfAborted(signal);
      throw sparkError(error, client.address.target);
    }
  }
}
