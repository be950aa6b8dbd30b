// A part that is a long list of items, which the XML scanner and the kernel take in turns.
import { isUtf8 } from 'node:buffer';
import { throwIfAborted, type S3RowsError } from '../../../core/errors.js';
import { ByteStream } from '../../input/byte-stream.js';
import type { ReadContext } from '../../specs.js';
import type { XmlName } from '../../xml/parser/names.js';
import { XmlScanner, type XmlHandler } from '../../xml/parser/scanner.js';
import { LARGEST_NUMBER, type WorkbookKernel } from './kernel.js';

const KIB = 1024;
/** The most that the scanner takes at once, and the furthest that it looks beyond for an item's end. */
const PIECE_BYTES = 32 * KIB;
const SMALLEST_WINDOW = 64 * KIB;
const LARGEST_WINDOW = 1024 * KIB;
/** A shorter run has cost more than it saved. */
const SHORTEST_RUN = 8 * KIB;
const LONGEST_PAUSE = 1024 * KIB;
const LONGEST_PREFIX = 8;

export interface ListHandler extends XmlHandler {
  /** The name of the list's element, while that is the innermost open one. */
  readonly list: XmlName | undefined;
}

export interface ListPart {
  readonly bytes: AsyncIterable<Buffer>;
  readonly key: string | undefined;
  /** The local name of an item. */
  readonly item: string;
  readonly errorFor: (problem: string) => S3RowsError;
}

function encodingOf([first, second]: Buffer): string {
  if (first === 0xff || second === 0) return 'utf-16le';
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}

export class PartFeed {
  isEnded = false;
  readonly #bytes: ByteStream;
  readonly #scanner: XmlScanner;
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  #prefix = '';
  /** The scanner has taken nothing but whole items. */
  #isBetweenItems = false;
  #window = SMALLEST_WINDOW;
  /** The bytes that the scanner is to take before the kernel's next turn, and after its next poor one. */
  #owed = 0;
  #pause = 1;

  constructor(
    private readonly part: ListPart,
    private readonly handler: ListHandler,
    private readonly context: ReadContext,
  ) {
    this.#bytes = new ByteStream(part.bytes);
    this.#scanner = new XmlScanner(handler, { key: part.key, limits: context.limits, errorFor: part.errorFor });
  }

  get isKernelsTurn(): boolean {
    return this.#isBetweenItems && this.#owed <= 0 && !this.isEnded;
  }

  /** Gives the scanner its next piece, which ends with an item if it can. */
  async scan(): Promise<void> {
    throwIfAborted(this.context.signal);
    const least = this.#owed > 0 ? Math.min(this.#owed, PIECE_BYTES) : PIECE_BYTES;
    const ahead = await this.#peek(least + PIECE_BYTES);
    const decoder = (this.#decoder ??= new TextDecoder(encodingOf(ahead), { fatal: true }));
    this.isEnded = ahead.length === 0;
    const endTag = `</${this.#prefix}${this.part.item}>`;
    const found = decoder.encoding === 'utf-8' ? ahead.indexOf(endTag, Math.max(0, least - endTag.length)) : -1;
    const length = found < 0 ? ahead.length : found + Buffer.byteLength(endTag);
    this.#scanner.write(this.#decode(decoder, ahead.subarray(0, length)));
    this.#bytes.skip(length);
    this.#owed -= length;
    if (this.isEnded) return this.#scanner.end();
    const isSettled = found >= 0 && this.#scanner.settle();
    const { list } = this.handler;
    if (list) this.#prefix = list.qualified.slice(0, -list.local.length);
    this.#isBetweenItems = isSettled && list !== undefined && Buffer.byteLength(this.#prefix) <= LONGEST_PREFIX;
  }

  /** Puts the next bytes into the kernel, and gives their address and their number. */
  async load({ wasm, memory }: WorkbookKernel): Promise<{ start: number; length: number }> {
    throwIfAborted(this.context.signal);
    const parts = await this.#bytes.gather(this.#window);
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    const prefix = Buffer.from(this.#prefix);
    const start = memory.place(parts);
    const longestText = Math.min(this.context.limits.fieldLength, LARGEST_NUMBER);
    wasm.startMarkup(start, length, memory.place([prefix]), prefix.length, longestText);
    return { start, length };
  }

  /** Whether the kernel's input is text at all. If not, the scanner gets it, and names the fault. */
  isText({ memory }: WorkbookKernel, start: number, length: number): boolean {
    if (isUtf8(memory.view(start, length))) return true;
    this.pass(0, length);
    return false;
  }

  /** Ends the kernel's turn: it has taken so many bytes, and the scanner has to take at least `owed` more. */
  pass(taken: number, owed: number): void {
    this.#bytes.skip(taken);
    this.#window = Math.max(SMALLEST_WINDOW, Math.min(taken * 4, LARGEST_WINDOW));
    const isPoor = taken < SHORTEST_RUN;
    this.#owed = isPoor ? Math.max(owed, this.#pause) : owed;
    this.#pause = isPoor ? Math.min(this.#pause * 4, LONGEST_PAUSE) : 1;
  }

  close(): Promise<void> {
    return this.#bytes.close();
  }

  /** What came before a failure is given first. */
  async #peek(length: number): Promise<Buffer> {
    const parts = await this.#bytes.gather(length);
    return parts.length === 1 ? (parts[0] as Buffer) : this.#bytes.peek(Math.max(1, Buffer.concat(parts).length));
  }

  #decode(decoder: InstanceType<typeof TextDecoder>, bytes: Buffer): string {
    try {
      return decoder.decode(bytes, { stream: !this.isEnded });
    } catch {
      throw this.part.errorFor(`its text is not ${decoder.encoding.toUpperCase()}.`);
    }
  }
}
