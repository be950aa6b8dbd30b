import type { Lob } from '../../core/lob.js';
import type { Progress } from '../context.js';

interface Read {
  readonly chunks: AsyncIterator<Uint8Array>;
  readonly stop: AbortController;
  /** Pulls are answered one after another. */
  last: Promise<void>;
  bytes: number;
}

/** Answers a worker's pulls from a LOB. */
export class Feed {
  readonly #reads = new Map<number, Read>();

  constructor(
    private readonly lob: Lob,
    /** Takes over the chunks' memory. No chunks is the end. */
    private readonly deliver: (read: number, chunks: Uint8Array[]) => void,
    private readonly onProgress?: (progress: Progress) => void,
  ) {}

  /** Delivers at least `bytes`, unless the LOB ends first. */
  pull(id: number, bytes: number): Promise<void> {
    const read = this.#reads.get(id) ?? this.#open(id);
    read.last = read.last.then(() => this.#answer(id, read, bytes));
    return read.last.catch((error: unknown) => {
      if (!read.stop.signal.aborted) throw error;
    });
  }

  close(id: number): void {
    const read = this.#reads.get(id);
    this.#reads.delete(id);
    read?.stop.abort();
    read?.chunks.return?.().catch(() => undefined);
  }

  closeAll(): void {
    for (const id of this.#reads.keys()) this.close(id);
  }

  #open(id: number): Read {
    const stop = new AbortController();
    const read = { chunks: this.lob.stream(stop.signal), stop, last: Promise.resolve(), bytes: 0 };
    this.#reads.set(id, read);
    return read;
  }

  async #answer(id: number, read: Read, bytes: number): Promise<void> {
    const parts: Uint8Array[] = [];
    let length = 0;
    while (length < bytes) {
      const next = await read.chunks.next();
      if (next.done) break;
      length += next.value.length;
      parts.push(this.#movable(next.value));
    }
    if (read.stop.signal.aborted) return;
    read.bytes += length;
    const { key = 'input', size } = this.lob.source;
    this.onProgress?.({ key, bytes: read.bytes, size });
    this.deliver(id, length > 0 ? parts : []);
  }

  /** A store's chunks belong to their reader, so one that has its memory to itself goes to the worker uncopied. */
  #movable(chunk: Uint8Array): Uint8Array {
    return this.lob.source.origin && chunk.length === chunk.buffer.byteLength ? chunk : new Uint8Array(chunk);
  }
}
