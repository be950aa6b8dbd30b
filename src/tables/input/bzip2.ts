// bzip2 by the decoder inside unbzip2-stream. Its stream unpacks all the blocks that it holds at once, and 50 bytes of
// one may be 45 MB. So the decoder is called here, a block at a time.
import { createRequire } from 'node:module';
import type { ByteStream } from './byte-stream.js';

/** Gives the next bits as a number; with null, moves on to a whole byte. */
type BitReader = (count: number | null) => number;

interface Decoder {
  /** The size of the stream's blocks, in units of 100,000 bytes. */
  header(bits: BitReader): number;
  /** Unpacks a block and gives the stream's checksum so far; or checks that at the stream's end, and gives null. */
  decompress(
    bits: BitReader,
    write: (byte: number) => void,
    work: Int32Array,
    size: number,
    checksum: number,
  ): number | null;
}

const decoder = createRequire(import.meta.url)('unbzip2-stream/lib/bzip2.js') as Decoder;

const BLOCK_UNIT = 100_000;
/** The largest block, in codes of the longest kind. */
const MOST_PACKED_BYTES = 2_500_000;

class Bits {
  #bytes: Buffer = Buffer.alloc(0);
  #at = 0;
  #isAll = false;

  constructor(private readonly stored: ByteStream) {}

  /** Makes sure of a whole block, and says whether anything is left. */
  async fill(): Promise<boolean> {
    if (!this.#isAll && this.#bytes.length - (this.#at >> 3) < MOST_PACKED_BYTES) {
      this.stored.skip(this.#at >> 3);
      this.#at &= 7;
      this.#bytes = await this.stored.peek(2 * MOST_PACKED_BYTES);
      this.#isAll = this.#bytes.length < 2 * MOST_PACKED_BYTES;
    }
    return this.#at < this.#bytes.length * 8;
  }

  readonly read: BitReader = (count) => {
    const bytes = this.#bytes;
    const end = count === null ? (this.#at + 7) & ~7 : this.#at + count;
    if (end > bytes.length * 8) throw new Error('unexpected end of file');
    let value = 0;
    for (let at = this.#at; at < end; at++) value = (value << 1) | ((bytes[at >> 3]! >> (7 - (at & 7))) & 1);
    this.#at = end;
    return value;
  };
}

function unpackBlock(
  bits: Bits,
  work: Int32Array,
  size: number,
  checksum: number,
): { bytes: Buffer; checksum: number | null } {
  let bytes = Buffer.alloc(0);
  let length = 0;
  const write = (byte: number): void => {
    if (length === bytes.length) bytes = Buffer.concat([bytes], Math.max(4096, length * 2));
    bytes[length++] = byte;
  };
  const next = decoder.decompress(bits.read, write, work, size, checksum);
  return { bytes: bytes.subarray(0, length), checksum: next };
}

export async function* unbzip2(stored: ByteStream): AsyncGenerator<Uint8Array> {
  const bits = new Bits(stored);
  const work = new Int32Array(9 * BLOCK_UNIT);
  while (await bits.fill()) {
    const size = decoder.header(bits.read) * BLOCK_UNIT;
    for (let checksum: number | null = 0; checksum !== null;) {
      await bits.fill();
      const block = unpackBlock(bits, work.fill(0, 0, size), size, checksum);
      checksum = block.checksum;
      yield block.bytes;
    }
  }
}
