// hyparquet unpacks Snappy itself, and checks the length of what these give.
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decompress as unpackZstd } from 'fzstd';
import type { Compressors } from 'hyparquet';

const HADOOP_HEADER_BYTES = 8;
const LEAST_MATCH = 4;

/** Unpacks one LZ4 block to `output` from `start` on, and gives where it ends. */
function unpackLz4Block(input: Uint8Array, output: Uint8Array, start: number): number {
  let from = 0;
  let to = start;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let byte = nibble + 240; byte === 255; length += byte) byte = input[from++] ?? 0;
    return length;
  };
  while (from < input.length) {
    const token = input[from++] ?? 0;
    const literals = lengthFrom(token >> 4);
    if (from + literals > input.length) throw new Error('an LZ4 block is cut off');
    output.set(input.subarray(from, (from += literals)), to);
    to += literals;
    if (from === input.length) break;
    const distance = (input[from++] ?? 0) | ((input[from++] ?? 0) << 8);
    const end = to + lengthFrom(token & 15) + LEAST_MATCH;
    if (distance === 0 || distance > to || end > output.length) throw new Error('an LZ4 match is out of range');
    for (; to < end; to++) output[to] = output[to - distance] ?? 0;
  }
  return to;
}

function unpackLz4(blocks: readonly Uint8Array[], length: number): Uint8Array {
  const output = new Uint8Array(length);
  const end = blocks.reduce((start, block) => unpackLz4Block(block, output, start), 0);
  return output.subarray(0, end);
}

/** Under the codec LZ4, Hadoop writes blocks with their lengths in front, and other writers one bare block. */
function hadoopBlocks(input: Uint8Array, length: number): Uint8Array[] | undefined {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  const blocks: Uint8Array[] = [];
  let at = 0;
  let unpacked = 0;
  while (at + HADOOP_HEADER_BYTES <= input.length) {
    const start = at + HADOOP_HEADER_BYTES;
    unpacked += view.getUint32(at);
    at = start + view.getUint32(at + 4);
    blocks.push(input.subarray(start, at));
  }
  return at === input.length && unpacked === length ? blocks : undefined;
}

export const CODECS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length + 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length + 1 }),
  ZSTD: (input, length) => unpackZstd(input, new Uint8Array(length)),
  LZ4: (input, length) => unpackLz4(hadoopBlocks(input, length) ?? [input], length),
  LZ4_RAW: (input, length) => unpackLz4([input], length),
};
