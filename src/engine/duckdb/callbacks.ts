import { createContext, Script } from 'node:vm';
import type { DecimalSize } from '../../core/decimal.js';
import { S3RowsError } from '../../core/errors.js';
import type { Value } from '../../core/types.js';
import type { Callback } from '../../dialects/dialect.js';
import { isDecimal } from '../../dialects/sizes.js';
import type { Session } from '../../functions/definition.js';
import { freeFields } from '../../sql/walk.js';
import { asOurError } from '../failure.js';
import { Scales } from '../scales.js';
import { fromWire, wireText } from '../wire.js';
import type { Database, Handler } from './database.js';
import { rowsOf } from './values.js';

/** A user's pattern runs on the main thread, so each chunk of rows gets this long. */
const DEADLINE_SECONDS = 5;

const RUN_WORK = new Script('work()');
let sandbox: { work?: () => unknown } | undefined;

function withDeadline<Result>(name: string, work: () => Result): Result {
  sandbox ??= createContext({});
  sandbox.work = work;
  try {
    return RUN_WORK.runInContext(sandbox, { timeout: DEADLINE_SECONDS * 1000 }) as Result;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new S3RowsError(
      'limit_exceeded',
      `${name} took more than ${DEADLINE_SECONDS} seconds for one batch of rows. Simplify its pattern.`,
    );
  } finally {
    sandbox.work = undefined;
  }
}

/** The JavaScript functions of one statement, and the scales that their decimals have been found to need. */
export class Callbacks {
  /** Whether a scale has grown since this was last cleared. The SQL that failed must then be written anew. */
  resized = false;
  readonly #failures = new Map<string, S3RowsError>();
  readonly #handlers = new Map<object, number>();
  readonly #scales = new Scales();

  constructor(
    private readonly database: Database,
    private readonly session: Session,
  ) {}

  sizeOf(site: object): DecimalSize {
    return this.#scales.sizeOf(site);
  }

  template(callback: Callback): string {
    const { site, types, returns, volatile } = callback;
    // DuckDB would also call a steady function on a dictionary's values that no row has reached, and fail on those.
    const steady = !volatile && freeFields(site).size === 0;
    if (!this.#handlers.has(site)) this.#handlers.set(site, this.database.addHandler(this.#handler(callback)));
    const args = [this.#handlers.get(site), ...types.map((_, index) => `{${index}}`)];
    return fromWire(`s3rows_${steady ? 'call' : 'vary'}(${args.join(', ')})`, returns, this.sizeOf(site));
  }

  /** The failure that DuckDB's message stands for. DuckDB also tries calls ahead of time, and ignores their failures. */
  failureIn(message: string): S3RowsError | undefined {
    return this.#failures.get(/s3rows failure \d+/.exec(message)?.[0] ?? '');
  }

  close(): void {
    for (const id of this.#handlers.values()) this.database.removeHandler(id);
  }

  #fit(callback: Callback, results: readonly Value[]): void {
    if (!this.#scales.widen(callback, results)) return;
    this.resized = true;
    throw new S3RowsError('internal', 'A decimal needs more places.');
  }

  #handler(callback: Callback): Handler {
    const { name, types, returns, evaluate, acceptsNull, unbounded } = callback;
    return (input, output) => {
      try {
        if (this.resized) throw new S3RowsError('internal', 'A decimal needs more places.');
        const compute = (): Value[] =>
          rowsOf(input, types, 1).map((row) =>
            acceptsNull || !row.includes(null) ? evaluate(row, this.session, types) : null,
          );
        const results = unbounded ? withDeadline(name, compute) : compute();
        if (isDecimal(returns)) this.#fit(callback, results);
        results.forEach((value, row) =>
          output.setItem(row, (value === null ? null : wireText(value, returns)) as never),
        );
        output.flush();
      } catch (error) {
        const label = `s3rows failure ${this.#failures.size}`;
        this.#failures.set(label, asOurError(error));
        throw new Error(label);
      }
    };
  }
}
