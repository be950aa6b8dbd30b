import { S3RowsError } from '../core/errors.js';
import type { Exchange } from './exchange.js';

const stopping = (): S3RowsError => new S3RowsError('shutting_down', 'The service is stopping. Try again shortly.');

/** The requests under way, which a stopping service finishes or cancels. */
export class Traffic {
  readonly #running = new Map<Exchange, Promise<void>>();
  #draining = false;

  checkOpen(): void {
    if (this.#draining) throw stopping();
  }

  /** Runs a request's work, unless the service is stopping. */
  async admit(exchange: Exchange, work: () => Promise<void>): Promise<void> {
    this.checkOpen();
    const done = work();
    this.#running.set(exchange, done);
    await done.finally(() => this.#running.delete(exchange));
  }

  /** Refuses new requests, and resolves once the others have ended. */
  async drain(): Promise<void> {
    this.#draining = true;
    await Promise.allSettled(this.#running.values());
  }

  cancelAll(): void {
    for (const exchange of this.#running.keys()) exchange.cancel(stopping());
  }
}
