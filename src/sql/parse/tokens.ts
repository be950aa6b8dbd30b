import type { S3RowsError } from '../../core/errors.js';
import { limitError, type Limits } from '../../core/limits.js';
import { suggestion } from '../../core/nearest.js';
import { arrayOf, TYPE_NAMES, typeNamed, type DataType } from '../../core/types.js';
import type { SqlText } from '../text.js';
import { tokenize, type Token } from './lexer.js';

/** Words that are a name only in double quotes. Teiid reserves many more; files have columns such as `day` and `value`. */
const RESERVED = new Set(
  `ALL AND AS BETWEEN BY CASE CROSS DISTINCT ELSE END EXCEPT FALSE FETCH FOR FROM FULL GROUP HAVING IN INNER INTERSECT INTO IS
  JOIN LEFT LIKE LIMIT NATURAL NOT NULL OFFSET ON OPTION OR ORDER RIGHT SELECT THEN TRUE UNION USING WHEN WHERE WITH`.split(
    /\s+/,
  ),
);

/** How many operators in a row count as one level of nesting. */
const LINKS_A_LEVEL = 2;

/** A position in the tokens of a text. */
export class Tokens {
  /** How many `?` have been read. */
  parameterCount = 0;
  readonly #tokens: Token[];
  /** For the index of each `(`, that of its `)`. */
  readonly #closers = new Map<number, number>();
  #index = 0;
  #depth = 0;

  constructor(
    readonly text: SqlText,
    private readonly limits: Limits,
  ) {
    if (text.sql.length > limits.sqlLength) throw limitError(limits, 'sqlLength', 'The statement');
    this.#tokens = tokenize(text);
    const open: number[] = [];
    this.#tokens.forEach(({ key, at }, index) => {
      if (key === '(' && open.push(index) > limits.sqlDepth) throw this.#tooDeep(at);
      if (key === ')' && open.length > 0) this.#closers.set(open.pop()!, index);
    });
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#index + ahead, this.#tokens.length - 1)]!;
  }

  /** The token after the `)` that closes the `(` so far ahead; the end if none does. */
  peekPastGroup(ahead: number): Token {
    return this.peek((this.#closers.get(this.#index + ahead) ?? Infinity) + 1 - this.#index);
  }

  get at(): number {
    return this.peek().at;
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.#index++;
    return token;
  }

  /** Whether these keywords or symbols come next, in this order. */
  sees(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.peek(ahead).key === key);
  }

  take(...keys: string[]): boolean {
    const seen = this.sees(...keys);
    if (seen) this.#index += keys.length;
    return seen;
  }

  takeAny<const Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.take(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.take(key)) throw this.unexpected(key);
  }

  expectAny<const Key extends string>(...keys: Key[]): Key {
    const key = this.takeAny(...keys);
    if (key === undefined) throw this.unexpected(keys.join(' or '));
    return key;
  }

  unexpected(wanted: string): S3RowsError {
    const { kind, at, end } = this.peek();
    const found = kind === 'end' ? 'the end of the statement' : this.text.excerpt(at, Math.min(end, at + 40));
    return this.text.error('syntax_error', `Expected ${wanted}, but found ${found}.`, at);
  }

  unsupported(what: string, at = this.at): S3RowsError {
    return this.text.error('unsupported', `${what} is not supported.`, at);
  }

  seesName(): boolean {
    const { kind, key } = this.peek();
    return kind === 'quoted' || (kind === 'word' && !RESERVED.has(key));
  }

  name(): string {
    if (!this.seesName()) throw this.unexpected('a name');
    return this.next().text;
  }

  /** A name in a place where no keyword can stand. */
  anyName(): string {
    return this.peek().kind === 'word' ? this.next().text : this.name();
  }

  dottedName(): string[] {
    const parts = [this.name()];
    while (this.sees('.') && !this.sees('.', '*')) parts.push((this.next(), this.anyName()));
    return parts;
  }

  string(): string {
    if (this.peek().kind !== 'string') throw this.unexpected('text in single quotes');
    return this.next().text;
  }

  wholeNumber(): number {
    const { kind, text } = this.peek();
    if (kind !== 'number' || !/^\d{1,15}$/.test(text)) throw this.unexpected('a whole number');
    return Number(this.next().text);
  }

  /** A type. A length or precision is read and, as in Teiid, changes nothing. */
  type(): DataType {
    const { kind, text, at } = this.peek();
    if (kind !== 'word' && kind !== 'quoted') throw this.unexpected('a type');
    let type = typeNamed(text);
    if (!type) {
      const message = `There is no type ${this.text.excerpt(at, at + text.length)}.${suggestion(text, TYPE_NAMES)}`;
      throw this.text.error('unknown_name', message, at);
    }
    this.next();
    if (type === 'double') this.take('PRECISION');
    if (this.sees('(')) this.parenthesized(() => this.list(() => this.wholeNumber()));
    for (let depth = 1; this.take('[', ']'); depth++) {
      this.chained(depth * 16);
      type = arrayOf(type);
    }
    return type;
  }

  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.take(',')) items.push(item());
    return items;
  }

  parenthesized<Inner>(inner: () => Inner): Inner {
    this.expect('(');
    const result = inner();
    this.expect(')');
    return result;
  }

  /** Parses one level deeper. The limit keeps every later walk of the tree within the stack. */
  nested<Inner>(inner: () => Inner): Inner {
    this.#depth++;
    this.chained(0);
    const result = inner();
    this.#depth--;
    return result;
  }

  /** To be called as a left-deep chain, such as `a + b + c`, grows to so many links. */
  chained(links: number): void {
    if (this.#depth + links / LINKS_A_LEVEL > this.limits.sqlDepth) throw this.#tooDeep(this.at);
  }

  #tooDeep(offset: number): S3RowsError {
    return limitError(this.limits, 'sqlDepth', 'The nesting of the statement', { offset });
  }
}

/** Words that are read as something else where a column's name could stand. */
const MEANINGFUL = /^(?:UNKNOWN|CURRENT_\w+|DEFAULT)$/i;

/** A name as SQL, in double quotes where it needs them. */
export const sqlName = (name: string): string =>
  /^[A-Za-z_]\w*$/.test(name) && !RESERVED.has(name.toUpperCase()) && !MEANINGFUL.test(name)
    ? name
    : `"${name.replaceAll('"', '""')}"`;
