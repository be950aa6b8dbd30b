import { textAt, wordsAt, type WorkbookKernel } from './kernel.js';

/** An array of strings is one. */
export interface StringTable {
  readonly length: number;
  at(index: number): string | undefined;
  push(text: string): unknown;
}

/** `<si/>` */
const SHORTEST_ITEM = 5;

/** The strings as UTF-8 in a kernel's memory, which makes an object of none until it is asked for. */
export class KernelStrings implements StringTable {
  length = 0;
  /** Of the address of each string's start, and then of the last one's end. */
  readonly address: number;
  readonly #mostStrings: number;
  readonly #end: number;

  /** It takes all the room that XML of so many bytes can need. The system gives no memory to the part never written. */
  constructor(
    readonly kernel: WorkbookKernel,
    xmlBytes: number,
    private readonly overflow: () => Error,
  ) {
    this.#mostStrings = Math.ceil(xmlBytes / SHORTEST_ITEM);
    this.address = kernel.memory.allot((this.#mostStrings + 1) * 4);
    // Two bytes of UTF-16 may become three.
    const room = Math.ceil(xmlBytes * 1.5);
    const start = kernel.memory.allot(room);
    this.#end = start + room;
    wordsAt(kernel, this.address, 1)[0] = start;
  }

  /** Only entities make strings longer than their XML. */
  hasRoomFor(bytes: number, strings = bytes / SHORTEST_ITEM): boolean {
    return this.#startOf(this.length) + bytes <= this.#end && this.length + strings <= this.#mostStrings;
  }

  at(index: number): string | undefined {
    return index < this.length ? textAt(this.kernel, this.#startOf(index), this.#startOf(index + 1)) : undefined;
  }

  push(text: string): void {
    const bytes = Buffer.from(text);
    if (!this.hasRoomFor(bytes.length, 1)) throw this.overflow();
    const start = this.#startOf(this.length);
    this.kernel.memory.view(start, bytes.length).set(bytes);
    this.length++;
    wordsAt(this.kernel, this.address + this.length * 4, 1)[0] = start + bytes.length;
  }

  #startOf(index: number): number {
    return wordsAt(this.kernel, this.address + index * 4, 1)[0] ?? 0;
  }
}
