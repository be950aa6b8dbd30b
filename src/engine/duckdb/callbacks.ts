import type { DuckDBDataChunk } from '@duckdb/node-api';
import type { DecimalSize } from '../../core/decimal.js';
import { S3RowsError } from '../../core/errors.js';
import type { Value } from '../../core/types.js';
import type { Callback } from '../../dialects/dialect.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { isDecimal } from '../../dialects/sizes.js';
import type { Session } from '../../functions/definition.js';
import { freeFields } from '../../sql/walk.js';
import { asOurError } from '../failure.js';
import { Scales } from '../scales.js';
import { castShortcut, catalogShortcut, isTryCast } from '../shortcut.js';
import { fromWire, wireText } from '../wire.js';
import { rowComputer } from './batch.js';
import type { Database, Handler } from './database.js';
import { withDeadline } from './deadline.js';
import { Replay } from './replay.js';

/**
 * A function that may be slow gets a chunk of rows in up to so many calls, with a turn of the event loop between them.
 * Each call leaves null for the rows that it had no time for, and puts a mark before the text of the others.
 */
const SLICES = 16;
const SLICE_MILLISECONDS = 20;
const MARK = { value: 'v', null: 'n' };

const needsPlaces = (): S3RowsError => new S3RowsError('internal', 'A decimal needs more places.');

/** The JavaScript functions of one statement, and the scales that their decimals have been found to need. */
export class Callbacks {
  readonly #failures = new Map<string, S3RowsError>();
  readonly #handlers = new Map<object, number>();
  readonly #scales = new Scales();
  readonly #replay: Replay;
  #mayResize = false;
  #resized = false;

  constructor(
    private readonly database: Database,
    private readonly session: Session,
  ) {
    this.#replay = new Replay(session.limits.memoryBytes / 4);
  }

  /** Whether a scale has grown since this was last cleared. The SQL that failed must then be written anew. */
  get resized(): boolean {
    return this.#resized;
  }

  /** Cleared before each run of some SQL. */
  set resized(resized: boolean) {
    if (this.#resized) this.#replay.rewind();
    else this.#replay.clear();
    this.#resized = resized;
  }

  sizeOf(site: object): DecimalSize {
    this.#mayResize = true;
    return this.#scales.sizeOf(site);
  }

  template(callback: Callback): string {
    const { site, types, returns, acceptsNull } = callback;
    const slots = types.map((_, index) => `{${index}}`);
    const size = this.#scales.sizeOf(site);
    const call = fromWire(this.#callSql(callback, slots), returns, size);
    const shortcut = isTryCast(callback)
      ? castShortcut(DUCKDB, callback, size)
      : catalogShortcut('duckdb', callback, this.session.limits);
    if (!shortcut) return call;
    const given = acceptsNull ? 'true' : slots.map((slot) => `${slot} IS NOT NULL`).join(' AND ');
    return `coalesce(${shortcut}, CASE WHEN ${given} THEN ${call} END)`;
  }

  /** The failure that DuckDB's message stands for. DuckDB also tries calls ahead of time, and ignores their failures. */
  failureIn(message: string): S3RowsError | undefined {
    return this.#failures.get(/s3rows failure \d+/.exec(message)?.[0] ?? '');
  }

  close(): void {
    for (const id of this.#handlers.values()) this.database.removeHandler(id);
  }

  #callSql(callback: Callback, slots: readonly string[]): string {
    const { site, volatile, unbounded } = callback;
    // DuckDB would also call a steady function on a dictionary's values that no row has reached, and fail on those.
    const steady = !volatile && freeFields(site).size === 0;
    const id = this.#handlers.get(site) ?? this.database.addHandler(this.#handler(callback, steady));
    this.#handlers.set(site, id);
    if (steady) return `s3rows_call(${[id, ...slots].join(', ')})`;
    const call = (args: readonly string[]): string => `s3rows_vary(${[`s3rows_turn(${id})`, ...args].join(', ')})`;
    if (!unbounded) return call(slots);
    const slices = (args: readonly string[]): string =>
      `coalesce(${Array.from({ length: SLICES }, (_, done) => call([...args, `${SLICES - done}`])).join(', ')})`;
    return `substr(nullif(${DUCKDB.share(`s${id}`, slots, slices)}, '${MARK.null}'), 2)`;
  }

  #evaluator({ site, types, evaluate, acceptsNull }: Callback): (values: readonly Value[]) => Value {
    const isUsers = site.kind === 'function' && site.definition.userDefined;
    const number = this.#handlers.size;
    return (values) => {
      if (!acceptsNull && values.includes(null)) return null;
      const compute = (): Value => evaluate(values, this.session, types);
      return isUsers && this.#mayResize ? this.#replay.resultOf(number, values, compute) : compute();
    };
  }

  #handler(callback: Callback, steady: boolean): Handler {
    const { name, types, returns, unbounded } = callback;
    const sliced = unbounded && !steady;
    const evaluate = this.#evaluator(callback);
    const resultsOf = (input: DuckDBDataChunk): Value[] => {
      const compute = rowComputer(callback, input, this.session.limits, evaluate);
      const { rowCount } = input;
      const slicesLeft = sliced ? (input.getColumnVector(types.length + 1).getItem(0) as number) : 1;
      const end = performance.now() + SLICE_MILLISECONDS;
      const results: Value[] = [];
      const work = (): void => {
        while (results.length < rowCount / slicesLeft || (results.length < rowCount && performance.now() < end))
          results.push(compute(results.length));
      };
      if (unbounded) withDeadline(name, this.session, work);
      else work();
      return results;
    };
    const textOf = (value: Value): string | null => {
      if (value === null) return sliced ? MARK.null : null;
      return (sliced ? MARK.value : '') + wireText(value, returns);
    };
    /** DuckDB tries a constant call several times, and a failure may have taken long. */
    let constantFailure: S3RowsError | undefined;
    return (input, output) => {
      try {
        if (constantFailure) throw constantFailure;
        if (this.#resized) throw needsPlaces();
        const results = resultsOf(input);
        if (isDecimal(returns) && this.#scales.widen(callback, results)) this.#resized = true;
        if (this.#resized) throw needsPlaces();
        for (let row = 0; row < input.rowCount; row++)
          output.setItem(row, (row < results.length ? textOf(results[row] ?? null) : null) as never);
        output.flush();
      } catch (error) {
        const label = `s3rows failure ${this.#failures.size}`;
        const failure = asOurError(error);
        this.#failures.set(label, failure);
        if (steady && failure.code === 'limit_exceeded') constantFailure = failure;
        throw new Error(label, { cause: error });
      }
    };
  }
}
