import { S3RowsError, type ErrorPlace } from '../../core/errors.js';
import { limitError, type Limits } from '../../core/limits.js';

/** The part of a document's text that a parser has not finished with, and the line and column of a place in it. */
export class TextWindow {
  text = '';
  /** Where in `text` the parser is. It only moves forward. */
  at = 0;
  #dropped = 0;
  #line = 1;
  #lineStart = 0;
  #nextBreak = Infinity;

  constructor(
    /** What messages call the document when it has no key, such as "the XML". */
    private readonly unnamed: string,
    readonly key: string | undefined,
    readonly limits: Limits,
    /** Words a fault in a part of a file, whose lines mean nothing to the user. */
    private readonly errorFor?: (problem: string) => S3RowsError,
  ) {}

  get name(): string {
    return this.key ?? this.unnamed;
  }

  /** The characters before `at`, from the document's start. */
  get offset(): number {
    return this.#dropped + this.at;
  }

  get line(): number {
    while (this.#nextBreak < this.at) {
      this.#line++;
      this.#lineStart = this.#dropped + this.#nextBreak + 1;
      this.#findBreak(this.#nextBreak + 1);
    }
    return this.#line;
  }

  /** Drops the text before `at`, and adds more at the end. */
  advance(more: string): void {
    void this.line;
    this.#dropped += this.at;
    // Joining gives a flat string, which is quicker to index than the pair that `+` gives.
    this.text = this.at < this.text.length ? [this.text.slice(this.at), more].join('') : more;
    this.at = 0;
    this.#findBreak(0);
  }

  /** Drops the text from `at` on, and counts as read `length` characters with so many line ends, `tail` of them after the last. */
  passOver(length: number, lines: number, tail: number): void {
    this.#line = this.line + lines;
    this.#dropped += this.at + length;
    if (lines > 0) this.#lineStart = this.#dropped - tail;
    this.text = '';
    this.at = 0;
    this.#nextBreak = Infinity;
  }

  /** The error for a fault at `at`. */
  malformed(format: string, problem: string): S3RowsError {
    if (this.errorFor) return this.errorFor(problem);
    const place = this.#place();
    const message = `Bad ${format} at line ${place.line}, column ${place.column} of ${this.name}: ${problem}`;
    return new S3RowsError('malformed_file', message, place);
  }

  /** The error for a `subject` at `at` that passes a limit. */
  tooLarge(limit: keyof Limits, subject: string): S3RowsError {
    const { key, line } = this.#place();
    return limitError(this.limits, limit, `${subject} at line ${line} of ${this.name}`, { key, line });
  }

  #place(): ErrorPlace {
    return { key: this.key, line: this.line, column: this.offset - this.#lineStart + 1 };
  }

  #findBreak(from: number): void {
    const found = this.text.indexOf('\n', from);
    this.#nextBreak = found < 0 ? Infinity : found;
  }
}
