import type { Converters } from './wasm.js';

const PAGE_BYTES = 65_536;
/** The kernel reads and writes a little past the ends of what it works on. */
const MARGIN = 128;
const FIRST_ADDRESS = PAGE_BYTES + MARGIN;

/** Hands out a kernel's memory from the bottom up. Its first page is the kernel's own. */
export class KernelMemory {
  /** The next free address. Setting it back frees everything above. */
  top = FIRST_ADDRESS;

  constructor(private readonly memory: Converters['memory']) {}

  get size(): number {
    return this.memory.buffer.byteLength;
  }

  reset(): void {
    this.top = FIRST_ADDRESS;
  }

  /** The address of so many bytes, which hold whatever was there before. */
  allot(bytes: number): number {
    const start = this.top;
    this.top += Math.ceil((bytes + MARGIN) / 16) * 16;
    const lacking = this.top - this.size;
    if (lacking > 0) this.memory.grow(Math.ceil(lacking / PAGE_BYTES) + 16);
    return start;
  }

  /** Valid until the memory next grows. */
  view(address: number, bytes: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address, bytes);
  }

  /** The address of a copy of the parts, joined. */
  place(parts: readonly Uint8Array[]): number {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    const start = this.allot(length);
    const copy = this.view(start, length);
    let at = 0;
    for (const part of parts) {
      copy.set(part, at);
      at += part.length;
    }
    return start;
  }

  /** The address of a table of 32-bit numbers. */
  placeNumbers(numbers: readonly number[]): number {
    const start = this.allot(numbers.length * 4);
    new Uint32Array(this.memory.buffer, start, numbers.length).set(numbers);
    return start;
  }

  /** The address of a table that has the address and the length of each word. */
  placeWords(words: readonly string[]): number {
    const encoded = words.map((word) => Buffer.from(word));
    return this.placeNumbers(encoded.flatMap((bytes) => [this.place([bytes]), bytes.length]));
  }
}
