import { MAX_DIGITS } from '../../core/decimal.js';
import type { S3RowsError } from '../../core/errors.js';
import { limitError, type Limits } from '../../core/limits.js';
import { suggestion } from '../../core/nearest.js';
import { arrayOf, isTemporal, TYPE_NAMES, typeNamed, type DataType } from '../../core/types.js';
import type { WrittenType } from '../syntax.js';
import type { SqlText } from '../text.js';
import { adviceAt } from './advice.js';
import { tokenize, type Token } from './lexer.js';

/** Words that are a name only in double quotes. Teiid reserves many more; files have columns such as `day` and `value`. */
const RESERVED = new Set(
  `ALL AND AS BETWEEN BY CASE CROSS DISTINCT ELSE END EXCEPT FALSE FETCH FOR FROM FULL GROUP HAVING IN INNER INTERSECT INTO IS
  JOIN LEFT LIKE LIMIT NATURAL NOT NULL OFFSET ON OPTION OR ORDER RIGHT SELECT THEN TRUE UNION USING WHEN WHERE WITH`.split(
    /\s+/,
  ),
);

const ENDS_A_LIST = new Set(') ] ; FROM WHERE GROUP HAVING ORDER LIMIT UNION EXCEPT INTERSECT'.split(' '));

/** How many operators in a row count as one level of nesting. */
const LINKS_A_LEVEL = 2;

/** As many as PostgreSQL's protocol can carry. */
const MOST_NUMBERED = 65_535;

/** A position in the tokens of a text. */
export class Tokens {
  /** How many `?` have been read, or the greatest `$n`. */
  parameterCount = 0;
  readonly #tokens: Token[];
  /** For the index of each `(`, that of its `)`. */
  readonly #closers = new Map<number, number>();
  #index = 0;
  #depth = 0;
  #numbered: boolean | undefined;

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
    return this.#tokens[Math.max(0, Math.min(this.#index + ahead, this.#tokens.length - 1))]!;
  }

  /** The token after the `)` that closes the `(` so far ahead; the end if none does. */
  peekPastGroup(ahead: number): Token {
    return this.peek((this.#closers.get(this.#index + ahead) ?? Infinity) + 1 - this.#index);
  }

  /** The tokens between the `(` so far ahead and its `)`. */
  peekGroup(ahead: number): Token[] {
    const start = this.#index + ahead;
    return this.#tokens.slice(start + 1, this.#closers.get(start) ?? start);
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
    const advice = adviceAt(this.peek(-1).key, this.peek().key, this.peek(1).key);
    return this.text.error('syntax_error', `Expected ${wanted}, but found ${found}.${advice}`, at);
  }

  unsupported(what: string, at = this.at): S3RowsError {
    return this.text.error('unsupported', `${what} is not supported.`, at);
  }

  seesName(ahead = 0): boolean {
    const { kind, key } = this.peek(ahead);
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

  /** The index of the `?` or `$n` that comes next, if one does. */
  parameter(): number | undefined {
    const { kind, key, text, at } = this.peek();
    const numbered = kind === 'parameter';
    if (!numbered && key !== '?') return undefined;
    this.#numbered ??= numbered;
    if (this.#numbered !== numbered)
      throw this.text.error('syntax_error', 'Write every parameter as ?, or every one as $n.', at);
    const position = numbered ? Number(text) : this.parameterCount + 1;
    if (numbered && (position < 1 || position > MOST_NUMBERED))
      throw this.text.error('syntax_error', `Parameters are numbered from $1 to $${MOST_NUMBERED}.`, at);
    this.next();
    this.parameterCount = Math.max(this.parameterCount, position);
    return position - 1;
  }

  type(): DataType {
    return this.writtenType().type;
  }

  /** A type. As in Teiid, a length or precision changes no value. */
  writtenType(): WrittenType {
    const { kind, text, at } = this.peek();
    if (kind !== 'word' && kind !== 'quoted') throw this.unexpected('a type');
    let type = typeNamed(text);
    if (!type) {
      const message = `There is no type ${this.text.excerpt(at, at + text.length)}.${suggestion(text, TYPE_NAMES)}`;
      throw this.text.error('unknown_name', message, at);
    }
    this.next();
    if (type === 'double') this.take('PRECISION');
    if (/^char(?:acter)?$/i.test(text) && this.take('VARYING')) type = 'string';
    const [precision = 0, scale = 0] = this.sees('(')
      ? this.parenthesized(() => this.list(() => this.wholeNumber()))
      : [];
    const sized = type === 'bigdecimal' && precision >= Math.max(1, scale) && precision <= MAX_DIGITS;
    if (isTemporal(type) && !this.take('WITHOUT', 'TIME', 'ZONE')) this.take('WITH', 'TIME', 'ZONE');
    for (let depth = 1; this.take('[', ']'); depth++) {
      this.chained(depth * 16);
      type = arrayOf(type);
    }
    return sized ? { type, declared: { precision, scale } } : { type };
  }

  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.take(',')) items.push(item());
    return items;
  }

  /** A list that may end with a comma, before a keyword, a closing bracket or the end. */
  looseList<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.take(',') && this.peek().kind !== 'end' && !ENDS_A_LIST.has(this.peek().key)) items.push(item());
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

/** A backslash that would start a Unicode escape is written as one. */
function inQuotes(text: string, quote: string): string {
  const plain = /\\u+[\dA-Fa-f]{4}/.test(text) ? text.replaceAll('\\', '\\u005c') : text;
  return quote + plain.replaceAll(quote, quote + quote) + quote;
}

/** A name as SQL, in double quotes where it needs them. */
export const sqlName = (name: string): string =>
  /^[A-Za-z_]\w*$/.test(name) && !RESERVED.has(name.toUpperCase()) && !MEANINGFUL.test(name)
    ? name
    : inQuotes(name, '"');

export const sqlString = (text: string): string => inQuotes(text, "'");
