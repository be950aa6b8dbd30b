import { throwIfAborted } from '../core/errors.js';
import { following } from './cancellation.js';
import { fetchRange, type RemoteObject } from './range.js';

const MIB = 1024 * 1024;
/** What one request fetches before a reader has shown that it wants more. */
export const HEAD_BYTES = 128 * 1024;
const SMALL_RANGE = MIB;
const LARGE_RANGE = 8 * MIB;
const PARALLEL_RANGES = 4;

/** A range on its way from the socket to the reader. A slow reader holds memory, not a socket. */
class Download {
  readonly #chunks: Buffer[] = [];
  #waitingBytes = 0;
  #outcome: { readonly error?: unknown } | undefined;
  #wakeReader: (() => void) | undefined;
  #wakeSocket: (() => void) | undefined;

  constructor(object: RemoteObject, range: readonly [number, number], signal: AbortSignal) {
    const settle = (outcome: { readonly error?: unknown }): void => {
      this.#outcome = outcome;
      this.#wakeReader?.();
    };
    fetchRange(object, range, (chunk) => this.#add(chunk), signal).then(
      () => settle({}),
      (error: unknown) => settle({ error }),
    );
  }

  #add(chunk: Buffer): Promise<void> | undefined {
    this.#chunks.push(chunk);
    this.#waitingBytes += chunk.length;
    this.#wakeReader?.();
    // Only a store that ignores ranges sends this much in one reply.
    return this.#waitingBytes > LARGE_RANGE ? new Promise((resolve) => (this.#wakeSocket = resolve)) : undefined;
  }

  /** The next chunk, or undefined after the last. */
  async next(): Promise<Buffer | undefined> {
    while (this.#chunks.length === 0 && !this.#outcome) {
      await new Promise<void>((resolve) => (this.#wakeReader = resolve));
    }
    if (this.#outcome?.error) throw this.#outcome.error;
    const chunk = this.#chunks.shift();
    this.#waitingBytes -= chunk?.length ?? 0;
    if (this.#waitingBytes <= LARGE_RANGE / 2) this.#wakeSocket?.();
    return chunk;
  }
}

interface Reading {
  readonly start: number;
  readonly end: number;
  /** The reader will take all of it, so there is no need to begin with small ranges. */
  readonly eager: boolean;
}

/**
 * A part of an object of known size. It begins with small ranges, one at a time, so that a reader
 * who stops early costs little; then it keeps several large ones under way. Those draw on the source's allowance.
 * When other readers have used that up, it goes on with small ranges and never waits for them.
 */
export async function* readAhead(
  object: RemoteObject,
  { start, end, eager }: Reading,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const { readAhead: allowance, closing } = object.target.source;
  const controller = following(signal, closing);
  const downloads: { readonly download: Download; readonly borrowed: number }[] = [];
  let requested = start;

  function begin(length: number, borrowed = 0): void {
    const until = Math.min(end, requested + length);
    downloads.push({ download: new Download(object, [requested, until], controller.signal), borrowed });
    allowance.freeBytes -= borrowed;
    requested = until;
  }

  function refill(): void {
    if (requested === 0 && !eager) return begin(end <= SMALL_RANGE ? end : HEAD_BYTES);
    if (object.ignoresRanges) return begin(end);
    const wanted = eager || requested > SMALL_RANGE;
    while (wanted && requested < end && downloads.length < PARALLEL_RANGES && allowance.freeBytes >= LARGE_RANGE) {
      begin(LARGE_RANGE, Math.min(LARGE_RANGE, end - requested));
    }
    if (downloads.length === 0) begin(SMALL_RANGE);
  }

  function giveBack(count: number): void {
    for (const { borrowed } of downloads.splice(0, count)) allowance.freeBytes += borrowed;
  }

  // A cancelled reader may never come back to end the iteration.
  controller.signal.addEventListener('abort', () => giveBack(downloads.length));
  try {
    while (requested < end || downloads.length > 0) {
      throwIfAborted(controller.signal);
      if (requested < end) refill();
      const { download } = downloads[0]!;
      for (let chunk = await download.next(); chunk; chunk = await download.next()) {
        yield chunk;
        throwIfAborted(controller.signal);
      }
      throwIfAborted(controller.signal);
      giveBack(1);
    }
  } finally {
    controller.abort('finished');
  }
}
