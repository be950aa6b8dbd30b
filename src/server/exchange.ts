import { randomUUID } from 'node:crypto';
import { once, type EventEmitter } from 'node:events';
import type { Request, Response } from 'express';
import type { CallOptions } from '../connector/options.js';
import type { Caller } from '../core/caller.js';
import { abortError, S3RowsError } from '../core/errors.js';

/** One request and its reply. It is cancelled when the client goes away. */
export class Exchange {
  readonly id: string;
  readonly request: Request;
  readonly response: Response;
  caller?: Caller;
  readonly #controller = new AbortController();
  readonly #idleSeconds: number;

  constructor(request: Request, response: Response, idleSeconds: number) {
    this.id = request.get('x-request-id')?.match(/^[\w.-]{1,64}$/)?.[0] ?? randomUUID();
    this.request = request;
    this.response = response;
    this.#idleSeconds = idleSeconds;
    response.once('close', () => {
      if (!response.writableFinished) this.cancel(new S3RowsError('cancelled', 'The client closed the connection.'));
    });
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** The options of every call that the request makes to the backend. */
  get call(): CallOptions {
    return { signal: this.signal, caller: this.caller, remote: true };
  }

  cancel(reason: S3RowsError): void {
    this.#controller.abort(reason);
  }

  /** Waits for the client to send or to take more. A stalled client must not hold a query or an upload for ever. */
  async waitForClient(stream: EventEmitter, event: 'readable' | 'drain'): Promise<void> {
    const timer = setTimeout(() => {
      const message = `The client was silent past the limit clientIdleSeconds (${this.#idleSeconds}). Send the request again.`;
      this.cancel(new S3RowsError('query_timeout', message, { limit: 'clientIdleSeconds' }));
    }, this.#idleSeconds * 1000);
    try {
      await once(stream, event, { signal: this.signal });
    } catch {
      throw abortError(this.signal);
    } finally {
      clearTimeout(timer);
    }
  }
}
