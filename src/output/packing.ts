import { pipeline, Readable } from 'node:stream';
import { createGzip, gzipSync } from 'node:zlib';
import type { Codec } from '../core/cursor.js';

/** How a whole file is compressed. */
export type Packing = 'gzip' | 'zstd';

export const PACKINGS = {
  gzip: { extensions: ['gz', 'gzip'], contentType: 'application/gzip' },
  zstd: { extensions: ['zst', 'zstd'], contentType: 'application/zstd' },
} as const;

const ZSTD_LEVEL = 3;
/** The compressor is synchronous and has one state, so each piece of this size is a frame of its own. */
const FRAME_BYTES = 4 * 1024 * 1024;

type Chunks = AsyncIterable<Uint8Array | string>;

/** A function that compresses bytes in one step. */
export async function compressorOf(codec: Exclude<Codec, 'none'>): Promise<(bytes: Uint8Array) => Uint8Array> {
  if (codec === 'gzip') return (bytes) => gzipSync(bytes);
  if (codec === 'snappy') return (await import('snappyjs')).compress;
  const zstd = await (await import('@hpcc-js/wasm-zstd')).Zstd.load();
  return (bytes) => zstd.compress(bytes, ZSTD_LEVEL);
}

export async function* bytesOf(chunks: Chunks): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
}

async function* gzipped(chunks: Chunks): AsyncGenerator<Uint8Array> {
  // A failure of either stream ends the iteration with that failure.
  yield* pipeline(Readable.from(chunks, { highWaterMark: 1 }), createGzip({ chunkSize: 256 * 1024 }), () => {});
}

async function* zstdFrames(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const compress = await compressorOf('zstd');
  const held: Uint8Array[] = [];
  let heldBytes = 0;
  for await (const chunk of bytesOf(chunks)) {
    if (heldBytes >= FRAME_BYTES) {
      yield compress(Buffer.concat(held.splice(0)));
      heldBytes = 0;
    }
    held.push(chunk);
    heldBytes += chunk.length;
  }
  yield compress(Buffer.concat(held));
}

export const packed = (chunks: Chunks, packing: Packing): AsyncIterable<Uint8Array> =>
  packing === 'gzip' ? gzipped(chunks) : zstdFrames(chunks);
