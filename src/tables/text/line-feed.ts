import { S3RowsError } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import type { Lob } from '../../core/lob.js';
import { locate } from '../cells/cell.js';
import type { Split } from '../format.js';
import { ByteStream } from '../input/byte-stream.js';
import { decodeUtf8 } from '../input/decode.js';
import { sentence } from '../input/file-name.js';
import type { ReadContext, TextSpec } from '../specs.js';

const LF = 0x0a;
const CR = 0x0d;

/** Where a line ends whose terminator starts at `at`, or 0 when none does or the bytes stop too soon to tell. */
type EndFinder = (bytes: Buffer, at: number, isLast: boolean) => number;

/** LF, CRLF or CR; also CR CR LF, which a Windows program writes when it converts line ends twice. */
const newlineEnd: EndFinder = (bytes, at, isLast) => {
  if (bytes[at] !== CR) return bytes[at] === LF ? at + 1 : 0;
  const next = bytes[at + 1] === CR ? at + 2 : at + 1;
  if (bytes[next] === LF) return next + 1;
  return next < bytes.length || isLast ? at + 1 : 0;
};

/** With NO ROW DELIMITER the text may be cut after any character, but not inside a line end. */
const characterEnd: EndFinder = (bytes, at) =>
  at + 1 < bytes.length && (bytes[at + 1]! & 0xc0) !== 0x80 && bytes[at] !== CR ? at + 1 : 0;

function customEnd(rowDelimiter: string): EndFinder {
  const mark = Buffer.from(rowDelimiter);
  return (bytes, at) =>
    bytes[at] === mark[0] && mark.equals(bytes.subarray(at, at + mark.length)) ? at + mark.length : 0;
}

/** Whole lines of UTF-8. */
export interface Piece {
  readonly bytes: Buffer;
  /** The file ends with them. */
  readonly isLast: boolean;
}

/** A file's text, a few lines at a time. What it gives depends on the text alone, never on how the bytes arrived. */
export class LineFeed {
  /** The number of the next line. */
  line: number;
  /** So far the text is the stored bytes themselves: not packed, and in UTF-8. */
  isAsStored = true;
  /** What ends a line in {@link textOf}. */
  readonly lineEnd: string;
  readonly #bytes: ByteStream;
  readonly #endOfLine: EndFinder;
  readonly #endOfPiece: EndFinder;
  readonly key: string | undefined;

  constructor(
    lob: Lob,
    rowDelimiter: TextSpec['rowDelimiter'],
    private readonly context: ReadContext,
    split?: Split,
  ) {
    this.key = lob.source.key;
    this.line = split?.line ?? 1;
    const onConverted = (): void => void (this.isAsStored = false);
    this.#bytes = new ByteStream(decodeUtf8(lob, context, { split, onConverted }));
    this.lineEnd = rowDelimiter || '\n';
    this.#endOfLine = this.lineEnd === '\n' ? newlineEnd : customEnd(this.lineEnd);
    this.#endOfPiece = rowDelimiter === false ? characterEnd : this.#endOfLine;
  }

  /** The most bytes that a record and its line end may take. */
  get mostBytes(): number {
    return this.context.limits.lineLength + 3;
  }

  /** The whole lines in the next `size` bytes, or in more when no line ends there. They stay unread. */
  async peek(size: number): Promise<Piece> {
    for (size = Math.min(size, this.mostBytes); ; size = this.doubled(size)) {
      let failure: { error: unknown } | undefined;
      const bytes = await this.#bytes.peek(size).catch(async (error: unknown) => {
        failure = { error };
        return Buffer.concat(await this.gather(size));
      });
      if (bytes.length < size && !failure) return { bytes, isLast: true };
      for (let at = bytes.length - 1; at >= 0; at--) {
        const end = this.#endOfPiece(bytes, at, failure !== undefined);
        if (end > 0) return { bytes: bytes.subarray(0, end), isLast: false };
      }
      if (failure) throw await this.#located(failure.error);
    }
  }

  /** As {@link peek}, but a failure within those bytes is thrown now, not after the lines before it. */
  async peekOrFail(size: number): Promise<Piece> {
    await this.#bytes.peek(Math.min(size, this.mostBytes)).catch(async (error: unknown) => {
      throw await this.#located(error);
    });
    return this.peek(size);
  }

  /** The next `size` bytes, wherever they end, without a copy. They stay unread, and a failure is left for `peek`. */
  gather(size: number): Promise<Buffer[]> {
    return this.#bytes.gather(size);
  }

  /** The size to try when a record does not fit in `size` bytes. */
  doubled(size: number): number {
    if (size < this.mostBytes) return Math.min(size * 2, this.mostBytes);
    const { where, place } = locate({ key: this.key }, this.line);
    const subject = `${sentence(where)}, which may lack a closing quote or have another ROW DELIMITER,`;
    throw limitError(this.context.limits, 'lineLength', subject, place);
  }

  /** A piece's text, with every kind of newline as LF. */
  textOf({ bytes }: Piece): string {
    const text = bytes.toString();
    return this.lineEnd === '\n' && text.includes('\r') ? text.replace(/\r\r?\n|\r/g, '\n') : text;
  }

  /** Passes over bytes that hold so many lines. */
  skip(length: number, lines: number): void {
    this.#bytes.skip(length);
    this.line += lines;
  }

  /** Passes over the first lines of a piece, or over all of it when it has no more. */
  skipLines({ bytes }: Piece, count: number): void {
    let [at, lines] = [0, 0];
    while (lines < count && at < bytes.length) {
      const end = this.#endOfLine(bytes, at, true);
      if (end > 0) lines++;
      at = end || at + 1;
    }
    this.skip(at, lines);
  }

  /** Passes over the lines before one, whatever they hold. */
  async skipTo(line: number): Promise<void> {
    while (this.line < line) {
      const piece = await this.peek(16 * 1024);
      this.skipLines(piece, line - this.line);
      if (piece.isLast) return;
    }
  }

  close(): Promise<void> {
    return this.#bytes.close();
  }

  /** Adds the line to an error of the decoder, which knows of none. */
  async #located(error: unknown): Promise<unknown> {
    if (!(error instanceof S3RowsError) || error.code !== 'invalid_encoding') return error;
    const before = this.textOf({ bytes: Buffer.concat(await this.gather(Infinity)), isLast: true });
    const line = this.line + before.split(this.lineEnd).length - 1;
    return new S3RowsError(error.code, `Line ${line}: ${error.message}`, { ...error.place, line });
  }
}
