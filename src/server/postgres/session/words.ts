import { S3RowsError } from '../../../core/errors.js';
import { keyOf, tokensOf, valueOf, type Token } from '../scanner.js';

/** The service's own process reads them, and must go on answering. */
const MOST_TOKENS = 50_000;

/** The tokens of a command, which are scanned only as far as they are asked for. */
export class Words {
  readonly #rest: Iterator<Token, void>;
  readonly #ahead: Token[] = [];
  #count = 0;

  constructor(readonly sql: string) {
    this.#rest = tokensOf(sql);
  }

  /** Where the next token starts. */
  get at(): number {
    return this.peek()?.at ?? this.sql.length;
  }

  peek(ahead = 0): Token | undefined {
    while (this.#ahead.length <= ahead) {
      const next = this.#rest.next();
      if (next.done) break;
      if (++this.#count > MOST_TOKENS)
        throw new S3RowsError('limit_exceeded', `This kind of statement may have ${MOST_TOKENS} words and marks.`);
      this.#ahead.push(next.value);
    }
    return this.#ahead[ahead];
  }

  next(wanted: string): Token {
    const token = this.peek();
    if (!token) throw this.unexpected(wanted);
    this.#ahead.shift();
    return token;
  }

  /** Takes the first of these phrases that comes next, such as `read only`. */
  take(...phrases: readonly string[]): string | undefined {
    const phrase = phrases.find((each) => each.split(' ').every((key, index) => keyOf(this.peek(index)) === key));
    this.#ahead.splice(0, phrase?.split(' ').length ?? 0);
    return phrase;
  }

  expect(...phrases: readonly string[]): string {
    const phrase = this.take(...phrases);
    if (phrase === undefined) throw this.unexpected(phrases.join(' or ').toUpperCase());
    return phrase;
  }

  name(): string {
    const kind = this.peek()?.kind;
    if (kind !== 'word' && kind !== 'quoted') throw this.unexpected('a name');
    return valueOf(this.next('a name'));
  }

  /** A name, a string or a number. */
  value(): string {
    const sign = this.take('-', '+') ?? '';
    if (this.peek()?.kind === 'symbol') throw this.unexpected('a value');
    return sign + valueOf(this.next('a value'));
  }

  end(): void {
    if (this.peek()) throw this.unexpected('the end of the statement');
  }

  unexpected(wanted: string): S3RowsError {
    return new S3RowsError('syntax_error', `Expected ${wanted}.`, { offset: this.at });
  }

  unsupported(message: string): S3RowsError {
    return new S3RowsError('unsupported', message, { offset: this.at });
  }
}
