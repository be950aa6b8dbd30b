import { isAscii } from 'node:buffer';
import type { Lob } from '../../core/lob.js';
import { ByteStream } from '../input/byte-stream.js';
import { decodeUtf8 } from '../input/decode.js';
import type { KernelFeed } from '../kernel/pacer.js';
import type { ReadContext } from '../specs.js';
import type { TextHead } from './lines.js';
import type { Gap, JsonStream } from './stream.js';

/** Small enough that the rows of one piece die young, and that LIMIT stops soon. */
export const PIECE_BYTES = 32 * 1024;
/** The most text that is taken back from the stream for the kernel. */
const LONGEST_UNREAD = 1024 * 1024;
const LF = 0x0a;

/** A faster way over whole records. It gives what it has made of them, or else the bytes for the stream to take. */
export type Shortcut<Ready> = () => Promise<Ready | number>;

function firstBytes(parts: readonly Buffer[], length: number): Buffer[] {
  return parts.map((part) => {
    const first = part.subarray(0, length);
    length -= first.length;
    return first;
  });
}

/** The characters of some UTF-8 that follow its last line end. */
function lastLine(parts: readonly Buffer[]): { readonly bytes: number; readonly length: number } {
  const first = parts.findLastIndex((part) => part.includes(LF));
  const tails = parts.slice(Math.max(0, first)).map((part) => part.subarray(part.lastIndexOf(LF) + 1));
  return {
    bytes: tails.reduce((sum, tail) => sum + tail.length, 0),
    length: tails.reduce((sum, tail) => sum + (isAscii(tail) ? tail.length : tail.toString().length), 0),
  };
}

/**
 * Shares a file's text between a stream and the kernel, which may take records whenever the stream is at a gap.
 * It is walked once, which closes it.
 */
export class JsonFeed implements KernelFeed {
  /** The bytes that have been passed on. */
  offset = 0;
  readonly #bytes: ByteStream;
  #stream: JsonStream<unknown> | undefined;
  /** What the kernel was last shown. The first part is the stream's unread text. */
  #shown: Buffer[] = [];

  private constructor(
    bytes: ByteStream,
    readonly head: TextHead,
  ) {
    this.#bytes = bytes;
  }

  static async open(input: Lob, context: ReadContext): Promise<JsonFeed> {
    const bytes = new ByteStream(decodeUtf8(input, context));
    const first = Buffer.concat(await bytes.gather(PIECE_BYTES));
    return new JsonFeed(bytes, { key: input.source.key, text: first.toString(), isWhole: first.length < PIECE_BYTES });
  }

  get gap(): Gap | undefined {
    return this.#stream && this.#stream.unreadLength <= LONGEST_UNREAD ? this.#stream.gap : undefined;
  }

  /** The number of the line that the stream has reached. */
  get line(): number {
    return this.#stream?.window.line ?? 1;
  }

  async gather(size: number): Promise<readonly Buffer[]> {
    const unread = Buffer.from(this.#stream?.unread ?? '');
    this.#shown = [unread, ...(await this.#bytes.gather(size - unread.length))];
    return this.#shown;
  }

  skip(bytes: number, lines: number): void {
    const [unread] = this.#shown;
    if (unread?.length) this.#bytes.unread(unread);
    this.#bytes.skip(bytes);
    this.offset += bytes - (unread?.length ?? 0);
    // Only the last line's characters are counted: they give the column of a later fault.
    const tail = lastLine(firstBytes(this.#shown, bytes));
    this.#stream?.passOver(bytes - tail.bytes + tail.length, lines, tail.length);
  }

  /** What the stream finds and what the shortcut makes, in file order. What comes before a fault comes ahead of it. */
  async *walk<Found, Ready = never>(
    stream: JsonStream<Found>,
    shortcut?: Shortcut<Ready>,
  ): AsyncGenerator<Found[] | Ready> {
    this.#stream = stream;
    try {
      for (;;) {
        const step = (await shortcut?.()) ?? PIECE_BYTES;
        if (typeof step !== 'number') {
          yield step;
          continue;
        }
        const text = await this.#take(step);
        if (text === '') break;
        stream.write(text);
        yield stream.take();
      }
      stream.end();
    } catch (error) {
      yield stream.take();
      throw error;
    } finally {
      await this.#bytes.close();
    }
    yield stream.take();
  }

  /** Whole characters of about so many bytes; empty at the end. */
  async #take(size: number): Promise<string> {
    await this.#bytes.peek(1);
    const bytes = Buffer.concat(await this.#bytes.gather(size + 4));
    // An odd size, so that lines of one length cannot make every piece end between two records, where no gap is.
    let end = Math.min(size | 1, bytes.length);
    while (((bytes[end] ?? 0) & 0xc0) === 0x80) end++;
    this.#bytes.skip(end);
    this.offset += end;
    return bytes.toString('utf8', 0, end);
  }
}
