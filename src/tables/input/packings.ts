// The packings that are undone as streams.
import { pipeline, Readable, type Transform } from 'node:stream';
import zlib, { type Zlib } from 'node:zlib';
import type { ByteStream } from './byte-stream.js';
import { looksBinary } from './sniff.js';

export const CHUNK_BYTES = 1024 * 1024;

/** An inflater works ahead by whole chunks, which is in vain for a reader that wants only the head. */
const INFLATED_BYTES = 256 * 1024;

export interface Packing {
  /** Completes "a.csv is ...". */
  readonly name: string;
  /** Throws when the stream is cut short or damaged. */
  unpack(stored: ByteStream): AsyncIterable<Uint8Array>;
}

async function* inflate(stored: ByteStream, inflater: Transform & Zlib): AsyncGenerator<Uint8Array> {
  let given = 0;
  let filled = 0;
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const chunk of stored) {
      const last = chunk.findLastIndex(Boolean);
      if (last >= 0) filled = given + last + 1;
      given += chunk.length;
      yield chunk;
    }
  }
  // A failure of either stream ends the iteration below with that failure.
  pipeline(Readable.from(counted(), { highWaterMark: 1 }), inflater, () => {});
  yield* inflater;
  // Node stops without a word at what does not start another member. Only the zeros that pad a tape may be left.
  if (filled > inflater.bytesWritten) throw new Error('there are bytes after its end');
}

const byZlib = (name: string, create: (options: { chunkSize: number }) => Transform & Zlib): Packing => ({
  name,
  unpack: (stored) => inflate(stored, create({ chunkSize: INFLATED_BYTES })),
});

/** By the names of their signatures. */
export const PACKINGS: Readonly<Record<string, Packing>> = {
  gzip: byZlib('a gzip file', zlib.createGunzip),
  deflate: byZlib('a zlib stream', zlib.createInflate),
  zstd: {
    name: 'a Zstandard file',
    async *unpack(stored) {
      yield* (await import('./zstd.js')).unzstd(stored);
    },
  },
  bzip2: {
    name: 'a bzip2 file',
    async *unpack(stored) {
      yield* (await import('./bzip2.js')).unbzip2(stored);
    },
  },
};

/** The codings of HTTP that have no signature to go by, each with a trial on a stream's first bytes. */
const UNSIGNED: Readonly<Record<string, readonly { packing: Packing; attempt(head: Buffer): Buffer }[]>> = {
  br: [
    {
      packing: byZlib('a Brotli file', zlib.createBrotliDecompress),
      attempt: (head) =>
        zlib.brotliDecompressSync(head, {
          finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH,
          maxOutputLength: CHUNK_BYTES,
        }),
    },
  ],
  deflate: [
    {
      packing: byZlib('a zlib stream', zlib.createInflate),
      attempt: (head) => zlib.inflateSync(head, { finishFlush: zlib.constants.Z_SYNC_FLUSH }),
    },
    {
      packing: byZlib('a deflate stream', zlib.createInflateRaw),
      attempt: (head) => zlib.inflateRawSync(head, { finishFlush: zlib.constants.Z_SYNC_FLUSH }),
    },
  ],
};

/** The codings without a signature that a Content-Encoding or a key names, the last one applied first. */
export function unsignedCodings(contentEncoding: string | undefined, key = ''): string[] {
  const named = (contentEncoding ?? '').split(',').map((coding) => coding.trim().toLowerCase());
  const codings = named.filter((coding) => Object.hasOwn(UNSIGNED, coding)).reverse();
  return codings.length === 0 && /\.br$/i.test(key) ? ['br'] : codings;
}

/** The packing of a stream that is said to have a coding. Undefined when it is text: a proxy may have unpacked it. */
export function packingFor(coding: string, head: Buffer): Packing | undefined {
  const trials = UNSIGNED[coding] ?? [];
  const passed = trials.find(({ attempt }) => {
    try {
      return attempt(head).length > 0;
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    }
  });
  return (passed ?? (looksBinary(head) ? trials[0] : undefined))?.packing;
}
