import { setMaxListeners } from 'node:events';
import type { Lob } from '../../core/lob.js';
import { readRange, streamRange, type ByteRange } from '../../core/ranges.js';
import type { Progress } from '../context.js';
import type { InputRequest } from './protocol.js';

/** A reason that costs no stack trace. */
const ENDED = 'ended';

interface Read {
  readonly chunks: AsyncIterator<Uint8Array>;
  readonly stop: AbortController;
  /** Pulls are answered one after another. */
  last: Promise<void>;
  bytes: number;
}

/** Answers a worker's requests from a LOB. */
export class Feed {
  readonly #reads = new Map<number, Read>();
  /** Stops the ranges that are being fetched. Most jobs fetch none. */
  #ending: AbortController | undefined;

  constructor(
    private readonly lob: Lob,
    /** Takes over the chunks' memory. No chunks is the end. */
    private readonly deliver: (read: number, chunks: Uint8Array[]) => void,
    private readonly onProgress?: (progress: Progress) => void,
  ) {}

  /** A pull delivers at least its `bytes`, unless the LOB ends first. */
  async serve(request: InputRequest): Promise<void> {
    const id = request.read;
    if (request.kind === 'close') return this.#close(id);
    if (request.kind === 'range') return this.#fetch(id, request.range);
    const read = this.#reads.get(id) ?? this.#open(id, request.range);
    read.last = read.last.then(() => this.#answer(id, read, request.bytes));
    await read.last.catch((error: unknown) => {
      if (!read.stop.signal.aborted) throw error;
    });
  }

  close(): void {
    this.#ending?.abort(ENDED);
    for (const id of this.#reads.keys()) this.#close(id);
  }

  async #fetch(id: number, range: ByteRange): Promise<void> {
    const { signal } = (this.#ending ??= new AbortController());
    setMaxListeners(0, signal);
    const bytes = await readRange(this.lob, range, signal);
    if (!signal.aborted) this.deliver(id, [bytes]);
  }

  #close(id: number): void {
    const read = this.#reads.get(id);
    this.#reads.delete(id);
    read?.stop.abort(ENDED);
    read?.chunks.return?.().catch(() => undefined);
  }

  #open(id: number, range: ByteRange | undefined): Read {
    const stop = new AbortController();
    const chunks = range ? streamRange(this.lob, range, stop.signal) : this.lob.stream(stop.signal);
    const read = { chunks, stop, last: Promise.resolve(), bytes: range?.[0] ?? 0 };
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
