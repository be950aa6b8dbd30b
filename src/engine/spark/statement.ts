import { S3RowsError } from '../../core/errors.js';
import type { Batch, DataType } from '../../core/types.js';
import { Caution } from '../../dialects/caution.js';
import type { Emission, StagedScan } from '../../dialects/dialect.js';
import { emitExpression } from '../../dialects/expression.js';
import { SPARK } from '../../dialects/spark.js';
import type { Scan } from '../../sql/tree.js';
import type { Workspace } from '../workspace.js';
import { Callbacks } from './callbacks.js';
import { refusal } from './errors.js';
import { SparkFiles } from './files.js';
import { LineChecks } from './lines/check.js';
import { SparkObjects } from './objects.js';
import type { SparkSession } from './session.js';

/** While a scale is in doubt, so many rows are kept. A longer result is computed once more. */
const KEPT_ROWS = 100_000;

export function emissionFor(callbacks: Callbacks, scans: Emission['scans']): Emission {
  let names = 0;
  return {
    dialect: SPARK,
    scans,
    spooled: new Map(),
    sizes: new Map(),
    shared: new Map(),
    fresh: (prefix) => `${prefix}${++names}`,
    sizeOf: (site) => callbacks.sizeOf(site),
    call: (callback, hasShortcut) => callbacks.template(callback, hasShortcut),
  };
}

/** Writes and runs the SQL of one statement. */
export class SparkStatement {
  readonly scans = new Map<Scan, StagedScan>();
  readonly emission: Emission;
  readonly objects: SparkObjects;
  readonly files: SparkFiles;
  readonly lineChecks = new LineChecks(this);
  readonly #callbacks: Callbacks;
  readonly #caution = new Caution();

  constructor(
    readonly session: SparkSession,
    readonly workspace: Workspace,
  ) {
    this.objects = new SparkObjects(session, workspace.context);
    this.files = new SparkFiles(session, this.objects);
    this.#callbacks = new Callbacks(workspace.context.session);
    this.emission = { ...emissionFor(this.#callbacks, this.scans), caution: this.#caution };
  }

  /** What `write` gives once the constants in it have been computed. */
  async sql(write: () => string): Promise<string> {
    const callbacks = this.#callbacks;
    for (;;) {
      callbacks.waiting.clear();
      callbacks.stale = callbacks.scalesDependOnRows = false;
      const sql = write();
      if (callbacks.stale) continue;
      const [first] = callbacks.waiting;
      if (!first) return sql;
      const [callback, args] = first;
      const select = (): string => `SELECT ${args.map((arg) => emitExpression(this.emission, arg).text).join(', ')}`;
      const values = await this.rows(select, callback.types).then(
        ([row]) => row!,
        (error: unknown) => (error instanceof S3RowsError && error.status === 422 ? error : Promise.reject(error)),
      );
      callbacks.compute(callback, values);
    }
  }

  /** Whether some decimal's scale is known only once the query has run. */
  async hasOpenScales(write: () => string): Promise<boolean> {
    await this.sql(write);
    return this.#callbacks.scalesDependOnRows;
  }

  /** A query's rows. It is run again whenever a decimal turns out to need more places, but never once a row has gone. */
  async *batches(write: () => string, types: readonly DataType[]): AsyncGenerator<Batch> {
    for (let isSettled = false; ;) {
      const sql = await this.sql(write);
      const streams = isSettled || !this.#callbacks.scalesDependOnRows;
      const kept: Batch[] = [];
      let count = 0;
      try {
        for await (const batch of this.session.batches(sql, types)) {
          count += batch.length;
          if (streams) yield batch;
          else if (count <= KEPT_ROWS) kept.push(batch);
        }
      } catch (error) {
        const failure = this.#callbacks.failureOf(error);
        if (!(streams && count > 0) && this.#retries(failure)) continue;
        throw (
          failure ?? new S3RowsError('engine_failed', 'A value changed its scale midway through the result. Try again.')
        );
      }
      if (streams || count <= KEPT_ROWS) return yield* kept;
      isSettled = true;
    }
  }

  /** Has `run` do something with a query, and again whenever a decimal turns out to need more places. */
  async perform(write: () => string, run: (sql: string) => Promise<void>): Promise<void> {
    for (;;) {
      const sql = await this.sql(write);
      try {
        return await run(sql);
      } catch (error) {
        const failure = this.#callbacks.failureOf(error);
        if (!this.#retries(failure)) throw failure;
      }
    }
  }

  /** The failure of a checking job, which may have computed a table function's input. */
  checkFailure(error: unknown): unknown {
    return (
      this.#callbacks.failureOf(error) ?? refusal('a table function whose input has a bigdecimal of unsettled scale')
    );
  }

  async rows(write: () => string, types: readonly DataType[]): Promise<Batch> {
    const batches: Batch[] = [];
    for await (const batch of this.batches(write, types)) batches.push(batch);
    return batches.flat();
  }

  /** No failure means a scale that has grown. After one on a value, the SQL may have a slower form that cannot fail. */
  #retries(failure: unknown): boolean {
    return failure === undefined || (failure instanceof S3RowsError && this.#caution.retries(failure));
  }
}
