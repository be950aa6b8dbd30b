const NOTHING: Buffer = Buffer.alloc(0);

/** Chunks of bytes with look-ahead. Whoever makes one closes it. */
export class ByteStream implements AsyncIterable<Buffer> {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #ahead = NOTHING;
  #failure: { readonly error: unknown } | undefined;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  async #pull(): Promise<Buffer | undefined> {
    if (this.#failure) throw this.#failure.error;
    for (;;) {
      const { done, value } = await this.#chunks.next();
      if (done) return undefined;
      if (value.length > 0) return Buffer.from(value.buffer, value.byteOffset, value.length);
    }
  }

  /** The next `length` bytes, which stay unread; fewer only at the end. The answer does not depend on the chunking. */
  async peek(length: number): Promise<Buffer> {
    const parts = this.#ahead.length > 0 ? [this.#ahead] : [];
    try {
      for (let size = this.#ahead.length; size < length;) {
        const chunk = await this.#pull();
        if (!chunk) break;
        parts.push(chunk);
        size += chunk.length;
      }
    } catch (error) {
      this.#failure = { error };
      throw error;
    } finally {
      this.#ahead = parts.length === 1 ? parts[0]! : Buffer.concat(parts);
    }
    return this.#ahead.subarray(0, length);
  }

  /** The bytes that have arrived and are unread, which after a failure is all that came before it. */
  get arrived(): Buffer {
    return this.#ahead;
  }

  /** The next chunk, which is never empty, or undefined at the end. */
  async read(): Promise<Buffer | undefined> {
    const ahead = this.#ahead;
    this.#ahead = NOTHING;
    return ahead.length > 0 ? ahead : this.#pull();
  }

  /** Puts back the end of what was just read. */
  unread(bytes: Buffer): void {
    this.#ahead = this.#ahead.length > 0 ? Buffer.concat([bytes, this.#ahead]) : bytes;
  }

  /** Passes over bytes that `peek` has shown. */
  skip(length: number): void {
    this.#ahead = this.#ahead.subarray(length);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (let chunk = await this.read(); chunk; chunk = await this.read()) yield chunk;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
