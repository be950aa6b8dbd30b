import { S3RowsError } from '../core/errors.js';
import { limitVariable, type Limits } from '../core/limits.js';
import { waitForTurn } from '../core/turns.js';
import { Gate } from '../engine/gate.js';

/** A timer cannot be set for longer. */
const LONGEST_TIMER = 2 ** 31 - 1;

const LEAST_MILLISECONDS = 1000;

/** Which queries run, which wait, and for how long. */
export class Admission {
  readonly gate: Gate;

  constructor(private readonly limits: Limits) {
    this.gate = new Gate(limits.runningQueries);
  }

  /** Waits for a query's turn, and gives the function that ends it. */
  async enter(signal?: AbortSignal): Promise<() => void> {
    const { gate } = this;
    const { runningQueries, waitingQueries } = this.limits;
    if (gate.isFull && gate.waiting >= waitingQueries) {
      const message = `The limits runningQueries (${runningQueries}) and waitingQueries (${waitingQueries}) are reached. Try again shortly.`;
      throw new S3RowsError('too_busy', message, { limit: 'waitingQueries' });
    }
    const leave = await gate.enter(signal);
    await waitForTurn();
    return leave;
  }

  /**
   * Has a query aborted after `querySeconds`, unless the function that it gives is called first. The milliseconds
   * `spent` count, but leave it a second.
   */
  startClock(abort: (reason: S3RowsError) => void, spent = 0): () => void {
    const { querySeconds } = this.limits;
    const expire = (): void => {
      const message = `The query passes the limit querySeconds (${querySeconds}). ${limitVariable('querySeconds')} raises it.`;
      abort(new S3RowsError('query_timeout', message, { limit: 'querySeconds' }));
    };
    const allowed = querySeconds * 1000;
    const left = Math.max(allowed - spent, Math.min(allowed, LEAST_MILLISECONDS));
    const timer = setTimeout(expire, Math.min(LONGEST_TIMER, left)).unref();
    return () => clearTimeout(timer);
  }
}
