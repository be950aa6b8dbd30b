// Zstandard by fzstd. The package takes a stream that is cut at certain places as whole, checks no checksum, and unpacks
// all that it is given at once. So the frames are walked here, and it gets one block at a time.
import { Decompress } from 'fzstd';
import xxhash from 'xxhash-wasm';
import type { ByteStream } from './byte-stream.js';

const MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const RLE_BLOCK = 1;
const MOST_BLOCK_BYTES = 128 * 1024;
/** What the `zstd` command unpacks without being told to take more memory. */
const MOST_WINDOW_BYTES = 128 * 1024 * 1024;

let hasher: ReturnType<typeof xxhash> | undefined;

async function take(stored: ByteStream, length: number): Promise<Buffer> {
  const bytes = await stored.peek(length);
  if (bytes.length < length) throw new Error('unexpected end of file');
  stored.skip(length);
  return bytes;
}

interface FrameHeader {
  readonly bytes: Buffer;
  readonly hasChecksum: boolean;
  readonly contentSize?: number;
}

/** RFC 8878, section 3.1.1.1. */
async function readFrameHeader(stored: ByteStream): Promise<FrameHeader> {
  const start = await take(stored, 5);
  if (start.readUInt32LE() !== MAGIC) throw new Error('no frame where one should start');
  const flags = start.readUInt8(4);
  const isSingleSegment = (flags & 0x20) !== 0;
  const descriptor = await take(stored, isSingleSegment ? 0 : 1);
  const dictionary = await take(stored, (1 << (flags & 3)) >> 1);
  const size = await take(stored, flags >> 6 === 0 ? Number(isSingleSegment) : 1 << (flags >> 6));
  if (dictionary.some(Boolean)) throw new Error('it needs a dictionary');
  const stated = size.reduceRight((sum, byte) => sum * 256 + byte, 0) + (size.length === 2 ? 256 : 0);
  const window = isSingleSegment ? stated : 2 ** (10 + (descriptor.readUInt8() >> 3));
  if (window > MOST_WINDOW_BYTES) throw new Error('it needs a window of more than 128 MiB');
  const bytes = Buffer.concat([start, descriptor, dictionary, size]);
  return { bytes, hasChecksum: (flags & 4) !== 0, contentSize: size.length > 0 ? stated : undefined };
}

async function* unpackFrame(stored: ByteStream): AsyncGenerator<Uint8Array> {
  const header = await readFrameHeader(stored);
  const hash = (await (hasher ??= xxhash())).create64();
  const output: Uint8Array[] = [];
  const decoder = new Decompress((chunk) => output.push(chunk));
  decoder.push(header.bytes);
  let size = 0;
  let checksum: Buffer | undefined;
  while (!checksum) {
    const start = await take(stored, 3);
    const fields = start.readUIntLE(0, 3);
    if (fields >> 3 > MOST_BLOCK_BYTES) throw new Error('a block is too large');
    const block = await take(stored, ((fields >> 1) & 3) === RLE_BLOCK ? 1 : fields >> 3);
    const isLast = (fields & 1) === 1;
    if (isLast) checksum = await take(stored, header.hasChecksum ? 4 : 0);
    decoder.push(Buffer.concat([start, block, ...(checksum ? [checksum] : [])]), isLast);
    for (const chunk of output.splice(0)) {
      size += chunk.length;
      if (header.hasChecksum) hash.update(chunk);
      yield chunk;
    }
  }
  if (size !== (header.contentSize ?? size)) throw new Error('wrong size');
  if (header.hasChecksum && Number(hash.digest() & 0xffffffffn) !== checksum.readUInt32LE())
    throw new Error('wrong checksum');
}

export async function* unzstd(stored: ByteStream): AsyncGenerator<Uint8Array> {
  for (let start; (start = await stored.peek(4)).length > 0;) {
    if (start.length < 4 || (start.readUInt32LE() & ~0xf) !== SKIPPABLE_MAGIC) {
      yield* unpackFrame(stored);
      continue;
    }
    let left = (await take(stored, 8)).readUInt32LE(4);
    while (left > 0) left -= (await take(stored, Math.min(left, MOST_BLOCK_BYTES))).length;
  }
}
