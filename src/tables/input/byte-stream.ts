/** Chunks of bytes with look-ahead. Whoever makes one closes it. */
export class ByteStream implements AsyncIterable<Buffer> {
  readonly #chunks: AsyncIterator<Uint8Array>;
  /** What has arrived and is unread. No part is empty. */
  readonly #parts: Buffer[] = [];
  #size = 0;
  #isEnded = false;
  #failure: { readonly error: unknown } | undefined;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /**
   * The next `length` bytes in the parts in which they arrived, which stay unread. There are fewer at the end, and
   * before a failure, which is kept for whoever reads on.
   */
  async gather(length: number): Promise<Buffer[]> {
    try {
      while (this.#size < length && !this.#isEnded) {
        const { done, value } = await this.#chunks.next();
        if (done) this.#isEnded = true;
        if (done || value.length === 0) continue;
        this.#parts.push(Buffer.from(value.buffer, value.byteOffset, value.length));
        this.#size += value.length;
      }
    } catch (error) {
      this.#failure = { error };
      this.#isEnded = true;
    }
    const parts: Buffer[] = [];
    for (const part of this.#parts) {
      if (length <= 0) break;
      parts.push(part.subarray(0, length));
      length -= part.length;
    }
    return parts;
  }

  /** The next `length` bytes, which stay unread; fewer only at the end. The answer does not depend on the chunking. */
  async peek(length: number): Promise<Buffer> {
    const parts = await this.gather(length);
    if (this.#failure && this.#size < length) throw this.#failure.error;
    return parts.length === 1 ? parts[0]! : Buffer.concat(parts);
  }

  /** The next chunk, which is never empty, or undefined at the end. */
  async read(): Promise<Buffer | undefined> {
    await this.peek(1);
    const chunk = this.#parts.shift();
    this.#size -= chunk?.length ?? 0;
    return chunk;
  }

  /** Whether an error is the one that the chunks have failed with. */
  hasFailedWith(error: unknown): boolean {
    return this.#failure !== undefined && this.#failure.error === error;
  }

  /** Puts back the end of what was just read. */
  unread(bytes: Buffer): void {
    this.#parts.unshift(bytes);
    this.#size += bytes.length;
  }

  /** Passes over bytes that `peek` or `gather` has shown. */
  skip(length: number): void {
    this.#size -= length;
    let whole = 0;
    while (length > 0 && this.#parts[whole]!.length <= length) length -= this.#parts[whole++]!.length;
    this.#parts.splice(0, whole);
    if (length > 0) this.#parts[0] = this.#parts[0]!.subarray(length);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (let chunk = await this.read(); chunk; chunk = await this.read()) yield chunk;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
