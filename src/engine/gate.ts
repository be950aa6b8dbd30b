import { abortError, throwIfAborted } from '../core/errors.js';

/** Lets so many through at once. The others wait in order. */
export class Gate {
  #running = 0;
  readonly #queue = new Set<() => void>();

  constructor(private readonly width: number) {}

  get running(): number {
    return this.#running;
  }

  get waiting(): number {
    return this.#queue.size;
  }

  get isFull(): boolean {
    return this.#running >= this.width;
  }

  /** Resolves to the function that leaves again, which may be called more than once. */
  async enter(signal?: AbortSignal): Promise<() => void> {
    throwIfAborted(signal);
    if (this.isFull) await this.#wait(signal);
    else this.#running++;
    let inside = true;
    return () => {
      if (!inside) return;
      inside = false;
      const [next] = this.#queue;
      if (next) next();
      else this.#running--;
    };
  }

  async pass<Result>(signal: AbortSignal | undefined, work: () => Promise<Result>): Promise<Result> {
    const leave = await this.enter(signal);
    try {
      return await work();
    } finally {
      leave();
    }
  }

  #wait(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        this.#queue.delete(admit);
        reject(abortError(signal!));
      };
      const admit = (): void => {
        this.#queue.delete(admit);
        signal?.removeEventListener('abort', giveUp);
        resolve();
      };
      this.#queue.add(admit);
      signal?.addEventListener('abort', giveUp, { once: true });
    });
  }
}
