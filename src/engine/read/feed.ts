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
    /** Takes over the chunk's memory. No chunk is the end. */
    private readonly deliver: (read: number, chunk: Uint8Array | undefined) => void,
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
      parts.push(next.value);
      length += next.value.length;
    }
    if (read.stop.signal.aborted) return;
    const chunk = Buffer.allocUnsafeSlow(length);
    parts.reduce((at, part) => (chunk.set(part, at), at + part.length), 0);
    read.bytes += length;
    const { key = 'input', size } = this.lob.source;
    this.onProgress?.({ key, bytes: read.bytes, size });
    this.deliver(id, length > 0 ? chunk : undefined);
  }
}
