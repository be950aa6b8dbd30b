import { randomUUID } from 'node:crypto';
import type { CallOptions } from '../../../connector/options.js';
import type { Caller } from '../../../core/caller.js';
import { abortError, S3RowsError } from '../../../core/errors.js';
import type { Limits } from '../../../core/limits.js';
import type { Executor } from '../../executor.js';
import { failureOf, outcomeOf, type Recorder } from '../../record.js';
import type { Traffic } from '../../traffic.js';

/** What the port shares with REST. */
export interface Front {
  readonly executor: Executor;
  readonly traffic: Traffic;
  readonly record: Recorder;
  readonly limits: Limits;
  readonly clientIdleSeconds: number;
}

/** One statement, from its start until its rows are read or dropped. To the service it is what a request is. */
export class Execution {
  isComputing = true;
  readonly #id = randomUUID();
  readonly #started = performance.now();
  readonly #stop = new AbortController();
  readonly #follow = (): void => this.cancel(abortError(this.closed));
  #leave: (() => void) | undefined;

  /** `closed` is the connection's signal. */
  constructor(
    private readonly front: Front,
    private readonly caller: Caller,
    private readonly method: 'query' | 'describe',
    private readonly closed: AbortSignal,
  ) {
    const ended = new Promise<void>((resolve) => (this.#leave = resolve));
    const work = { isComputing: () => this.isComputing, cancel: (reason: S3RowsError) => this.cancel(reason) };
    try {
      front.traffic.checkOpen();
    } catch (error) {
      throw this.fail(error);
    }
    void front.traffic.admit(work, () => ended);
    if (closed.aborted) this.#follow();
    closed.addEventListener('abort', this.#follow);
  }

  get signal(): AbortSignal {
    return this.#stop.signal;
  }

  get call(): CallOptions {
    return { signal: this.signal, caller: this.caller, remote: true };
  }

  cancel(reason: S3RowsError): void {
    this.#stop.abort(reason);
  }

  /** Ends it, and gives what the client is to be told. */
  fail(error: unknown): S3RowsError {
    const failure = failureOf(error, this.signal, this.#id);
    this.#finish(outcomeOf(failure, error));
    return failure;
  }

  end(): void {
    this.#finish({ status: 200 });
  }

  #finish(outcome: ReturnType<typeof outcomeOf>): void {
    if (!this.#leave) return;
    this.#leave();
    this.#leave = undefined;
    this.closed.removeEventListener('abort', this.#follow);
    const request = { requestId: this.#id, method: this.method, route: 'postgres', caller: this.caller.name };
    this.front.record({ ...request, ...outcome }, this.#started);
  }
}
