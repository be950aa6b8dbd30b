import { S3RowsError } from '../../../core/errors.js';
import { HEAD_LENGTH } from './backend.js';

export interface Portion {
  /** Whole DataRow messages. */
  readonly bytes: Buffer;
  readonly count: number;
}

/** Hands out whole rows, so many at a time, from DataRow messages that come cut anywhere. */
export class RowSource {
  readonly #chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  #bytes: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterable<Uint8Array> | readonly Uint8Array[]) {
    this.#chunks = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks.values();
  }

  /** At least one row and at most `most`, or undefined after the last. */
  async take(most: number): Promise<Portion | undefined> {
    if (!(await this.hasMore())) return undefined;
    const bytes = this.#bytes;
    let end = 0;
    let count = 0;
    for (; count < most && end + HEAD_LENGTH <= bytes.length; count++) {
      const next = end + 1 + bytes.readUInt32BE(end + 1);
      if (next > bytes.length) break;
      end = next;
    }
    this.#bytes = bytes.subarray(end);
    return { bytes: bytes.subarray(0, end), count };
  }

  async hasMore(): Promise<boolean> {
    if ((await this.#gather(HEAD_LENGTH)) && (await this.#gather(1 + this.#bytes.readUInt32BE(1)))) return true;
    if (this.#bytes.length > 0) throw new S3RowsError('internal', 'The result ended within a row.');
    return false;
  }

  async #gather(length: number): Promise<boolean> {
    const parts: Uint8Array[] = this.#bytes.length > 0 ? [this.#bytes] : [];
    for (let size = this.#bytes.length; size < length;) {
      const next = await this.#chunks.next();
      if (next.done) break;
      parts.push(next.value);
      size += next.value.length;
    }
    const [only] = parts;
    this.#bytes = parts.length === 1 && only instanceof Buffer ? only : Buffer.concat(parts);
    return this.#bytes.length >= length;
  }
}
