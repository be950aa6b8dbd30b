import { S3RowsError, throwIfAborted } from './errors.js';

/** The stored object behind a LOB: what the cache needs to know of it. */
export interface LobOrigin {
  /** The store's base URL. */
  readonly endpoint: string;
  readonly bucket: string;
  readonly key: string;
  /** The one version that every read of the LOB gives. */
  readonly etag: string;
  /** The ETag with the size and the time, since some stores give every object the same ETag. Compare versions by this. */
  readonly version: string;
  /** Resolves once the store has let the caller's own credentials read that version. */
  confirm(signal?: AbortSignal): Promise<void>;
}

/** Any part of one version's stored bytes. Callers keep within the size; `ranges.ts` does that for them. */
export interface LobRanges {
  /** Fills `into` with the bytes from `start` on. */
  fill(into: Uint8Array, start: number, signal?: AbortSignal): Promise<void>;
  /** The bytes from `start` up to `end`, for a reader that wants them all: they are fetched well ahead of it. */
  stream(start: number, end: number, signal?: AbortSignal): AsyncIterable<Uint8Array>;
}

/** Ranges of bytes in memory. They are copies, since a reader may change them or move them to another thread. */
const rangesOf = (bytes: Uint8Array): LobRanges => ({
  fill: async (into, start) => into.set(bytes.subarray(start, start + into.length)),
  async *stream(start, end) {
    yield new Uint8Array(bytes.subarray(start, end));
  },
});

export interface LobSource {
  readonly type: 'clob' | 'blob' | 'xml';
  /** The object's key, for messages. */
  readonly key?: string;
  /** The number of stored bytes. */
  readonly size?: number;
  /** The encoding that the caller stated; without it, readers work it out. */
  readonly encoding?: string;
  /** For an object that a listing found, this and `contentEncoding` are known once its first bytes have come. */
  readonly contentType?: string;
  readonly contentEncoding?: string;
  readonly readOnce?: boolean;
  /** The bytes, and rows made from them, must stay off the disk. */
  readonly confidential?: boolean;
  readonly origin?: LobOrigin;
  /** Left out where the bytes can only be read from their start. A source that has ranges has a size. */
  readonly ranges?: LobRanges;
  /** Starts a read. Leaving the iteration early frees whatever it holds. */
  open(signal?: AbortSignal): AsyncIterable<Uint8Array>;
  /** Turns the stored bytes into text; UTF-8 when left out. */
  text?(lob: Lob, signal?: AbortSignal): Promise<string>;
}

/** A large value that is read on demand, such as the `file` of `getTextFile`. It holds no connection until read. */
export class Lob implements AsyncIterable<Uint8Array> {
  #opened = false;
  readonly #source: LobSource;

  /** @internal */
  constructor(source: LobSource) {
    this.#source = source;
  }

  /** @internal A LOB over text or bytes in memory. */
  static of(contents: string | Uint8Array, key?: string): Lob {
    const isText = typeof contents === 'string';
    const bytes = isText ? Buffer.from(contents) : contents;
    return new Lob({
      type: isText ? 'clob' : 'blob',
      key,
      size: bytes.length,
      encoding: isText ? 'UTF-8' : undefined,
      ranges: rangesOf(bytes),
      async *open() {
        yield bytes;
      },
    });
  }

  /** @internal */
  get source(): LobSource {
    return this.#source;
  }

  /** The stored bytes, in chunks. */
  async *stream(signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    throwIfAborted(signal);
    const { key, readOnce } = this.#source;
    if (readOnce && this.#opened) {
      const message = `${key ?? 'The stream'} can be read only once, and has been. Leave out stream=>true to read it again.`;
      throw new S3RowsError('lob_consumed', message, { key });
    }
    this.#opened = true;
    yield* this.#source.open(signal);
  }

  [Symbol.asyncIterator](): AsyncIterator<Uint8Array> {
    return this.stream();
  }

  /** All the stored bytes. */
  async bytes(signal?: AbortSignal): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    for await (const chunk of this.stream(signal)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  /** The whole text, decoded as the table functions decode it. */
  async text(signal?: AbortSignal): Promise<string> {
    return (
      this.#source.text?.(this, signal) ?? new TextDecoder('utf-8', { fatal: true }).decode(await this.bytes(signal))
    );
  }
}
