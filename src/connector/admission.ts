import { S3RowsError } from '../core/errors.js';
import { limitVariable, type Limits } from '../core/limits.js';
import { waitForTurn } from '../core/turns.js';
import { Gate } from '../engine/gate.js';
import type { Call } from './call.js';

/** A timer cannot be set for longer. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Which queries run, which wait, and for how long. */
export class Admission {
  readonly gate: Gate;

  constructor(private readonly limits: Limits) {
    this.gate = new Gate(limits.runningQueries);
  }

  /** Waits for the query's turn and starts its clock. The function that it gives ends both. */
  async admit(call: Call): Promise<() => void> {
    const { gate } = this;
    const { runningQueries, waitingQueries, querySeconds } = this.limits;
    if (gate.isFull && gate.waiting >= waitingQueries) {
      const message = `The limits runningQueries (${runningQueries}) and waitingQueries (${waitingQueries}) are reached. Try again shortly.`;
      throw new S3RowsError('too_busy', message, { limit: 'waitingQueries' });
    }
    const leave = await gate.enter(call.signal);
    await waitForTurn();
    const timer = setTimeout(
      () => {
        const message = `The query passes the limit querySeconds (${querySeconds}). ${limitVariable('querySeconds')} raises it.`;
        call.abort(new S3RowsError('query_timeout', message, { limit: 'querySeconds' }));
      },
      Math.min(LONGEST_TIMER, querySeconds * 1000),
    ).unref();
    return () => {
      clearTimeout(timer);
      leave();
    };
  }
}
