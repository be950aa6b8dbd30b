import { setMaxListeners } from 'node:events';
import { abortError } from '../core/errors.js';

/** A controller that the given signals abort too. Abort it once the work is over, and they let go of it. */
export function following(...signals: (AbortSignal | undefined)[]): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  for (const signal of signals) {
    if (signal?.aborted) controller.abort(signal.reason);
    if (!signal || controller.signal.aborted) continue;
    const follow = (): void => controller.abort(signal.reason);
    // One query reads many objects at once, which Node would report as a leak.
    setMaxListeners(0, signal);
    signal.addEventListener('abort', follow);
    controller.signal.addEventListener('abort', () => signal.removeEventListener('abort', follow));
  }
  return controller;
}

/** Settles as `work` does, or fails as soon as the signal is aborted. The work itself goes on. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortError(signal));
    if (signal.aborted) abort();
    setMaxListeners(0, signal);
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
