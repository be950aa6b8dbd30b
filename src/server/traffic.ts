import { S3RowsError } from '../core/errors.js';

const stopping = (): S3RowsError => new S3RowsError('shutting_down', 'The service is stopping. Try again shortly.');

/** Something that a client has asked for. */
export interface Work {
  /** Whether it is a statement that has not begun to send its rows. */
  isComputing(): boolean;
  cancel(reason: S3RowsError): void;
}

/** The requests under way, which a stopping service finishes or cancels. */
export class Traffic {
  readonly #running = new Map<Work, Promise<unknown>>();
  #draining = false;

  get isDraining(): boolean {
    return this.#draining;
  }

  checkOpen(): void {
    if (this.#draining) throw stopping();
  }

  /** Does some work, unless the service is stopping. */
  async admit<Result>(work: Work, perform: () => Promise<Result>): Promise<Result> {
    this.checkOpen();
    const done = perform();
    this.#running.set(work, done);
    return done.finally(() => this.#running.delete(work));
  }

  /** Refuses new requests, cancels the others after so many seconds, and resolves once they have ended. */
  async drain(seconds: { readonly computing: number; readonly all: number }): Promise<void> {
    this.#draining = true;
    const timers = [
      setTimeout(() => this.#cancel((work) => work.isComputing()), seconds.computing * 1000),
      setTimeout(() => this.#cancel(() => true), seconds.all * 1000),
    ];
    await Promise.allSettled(this.#running.values());
    timers.forEach(clearTimeout);
  }

  #cancel(isDue: (work: Work) => boolean): void {
    for (const work of this.#running.keys()) if (isDue(work)) work.cancel(stopping());
  }
}
