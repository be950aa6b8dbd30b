// JSON with exact numbers, from text that may not have all arrived. A property test holds it equal to lossless-json.
import { quoted } from '../../core/errors.js';
import { checkRoom } from '../document/room.js';
import type { TextWindow } from '../document/text-window.js';
import { jsonNumber, type Json, type JsonObject } from './value.js';

// eslint-disable-next-line no-control-regex
const STRING_MARK = /["\\\0-\x1f]/g;
const WORD = /[\w.+-]*/y;
/** With the three words that Python writes for floats. */
const NUMBER = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|NaN|-?Infinity)$/;
const LITERALS = new Map(Object.entries({ true: true, false: false, null: null }));
const VALUES_BETWEEN_CHECKS = 0xffff;
const SHORT_STRING = 32;
const UNFINISHED = Symbol('unfinished');

export const [QUOTE, COMMA, COLON, OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [
  34, 44, 58, 91, 92, 93, 123, 125,
];

/** Reads from a window's `at`, and moves that on only over what it has read whole. */
export class JsonParser {
  /** No more text will come. */
  final = false;
  /** The first name that an object has twice. */
  repeated: { readonly name: string; readonly line: number } | undefined;
  #text = '';
  #at = 0;
  #values = 0;

  constructor(private readonly window: TextWindow) {}

  /** The code of the next character that is not white space; NaN at the end of what has arrived. */
  peek(): number {
    this.#resume();
    const code = this.#skipSpace();
    this.window.at = this.#at;
    return code;
  }

  /** The next value, which lies `depth` levels down; undefined when more text is needed. */
  value(depth: number): Json | undefined {
    this.#resume();
    try {
      const value = this.#value(depth);
      this.window.at = this.#at;
      return value;
    } catch (error) {
      if (error === UNFINISHED) return undefined;
      throw error;
    }
  }

  /** The error for the character that `peek` gave, or for the `word` that it starts. */
  unexpected(expected: string, word = ''): Error {
    this.window.at = Math.min(this.#at, this.#text.length);
    if (this.#at >= this.#text.length)
      return this.window.malformed('JSON', `the text ends where ${expected} should be. The file may be cut off.`);
    const found = word || String.fromCodePoint(this.#text.codePointAt(this.#at)!);
    return this.window.malformed('JSON', `found ${quoted(found)} where ${expected} should be.`);
  }

  checkDepth(depth: number): void {
    if (depth < this.window.limits.xmlDepth) return;
    this.window.at = this.#at;
    throw this.window.tooLarge('xmlDepth', 'The nesting');
  }

  #resume(): void {
    this.#text = this.window.text;
    this.#at = this.window.at;
  }

  #fail(expected: string, word?: string): never {
    throw this.#at >= this.#text.length && !this.final ? UNFINISHED : this.unexpected(expected, word);
  }

  #skipSpace(): number {
    const text = this.#text;
    let at = this.#at;
    let code = text.charCodeAt(at);
    while (code === 32 || code === 10 || code === 13 || code === 9) code = text.charCodeAt(++at);
    this.#at = at;
    return code;
  }

  #value(depth: number): Json {
    if ((++this.#values & VALUES_BETWEEN_CHECKS) === 0) checkRoom(this.#at - this.window.at, this.window, 'The value');
    const code = this.#skipSpace();
    if (code === QUOTE) return this.#string();
    if (code !== OPEN_OBJECT && code !== OPEN_ARRAY) return this.#word();
    this.checkDepth(depth);
    this.#at++;
    return code === OPEN_OBJECT ? this.#object(depth + 1) : this.#array(depth + 1);
  }

  #word(): Json {
    WORD.lastIndex = this.#at;
    WORD.test(this.#text);
    const end = WORD.lastIndex;
    if (end >= this.#text.length && !this.final) throw UNFINISHED;
    const word = this.#text.slice(this.#at, end);
    const value = NUMBER.test(word) ? jsonNumber(word) : LITERALS.get(word);
    if (value === undefined) this.#fail('a value', word);
    this.#at = end;
    return value;
  }

  #string(): string {
    const text = this.#text;
    const start = this.#at;
    let end = start + 1;
    let code = text.charCodeAt(end);
    while (code !== QUOTE && code !== BACKSLASH && code >= 32 && end - start < SHORT_STRING)
      code = text.charCodeAt(++end);
    let escaped = false;
    for (STRING_MARK.lastIndex = end; code !== QUOTE; STRING_MARK.lastIndex++) {
      end = STRING_MARK.test(text) ? STRING_MARK.lastIndex - 1 : text.length;
      code = text.charCodeAt(end);
      if (code === BACKSLASH) escaped = true;
      else if (code !== QUOTE) break;
    }
    if (end - start - 1 > this.window.limits.fieldLength) {
      this.window.at = start;
      throw this.window.tooLarge('fieldLength', 'The string');
    }
    this.#at = end;
    if (code !== QUOTE) this.#fail("a string's closing quote, or an escape such as \\n,");
    this.#at++;
    return escaped ? this.#unescape(start) : text.slice(start + 1, end);
  }

  #unescape(start: number): string {
    try {
      return JSON.parse(this.#text.slice(start, this.#at)) as string;
    } catch {
      this.window.at = start;
      throw this.window.malformed('JSON', 'a string has a backslash that starts no escape. Write it as \\\\.');
    }
  }

  /** Passes the comma or the closing mark after an item, and says whether another item follows. */
  #continues(close: number): boolean {
    const code = this.#skipSpace();
    if (code !== COMMA && code !== close) this.#fail(`',' or '${String.fromCharCode(close)}'`);
    this.#at++;
    return code === COMMA;
  }

  #array(depth: number): Json[] {
    const items: Json[] = [];
    if (this.#skipSpace() === CLOSE_ARRAY) this.#at++;
    else {
      do items.push(this.#value(depth));
      while (this.#continues(CLOSE_ARRAY));
    }
    return items;
  }

  #object(depth: number): JsonObject {
    const members: JsonObject = new Map();
    if (this.#skipSpace() === CLOSE_OBJECT) {
      this.#at++;
      return members;
    }
    do {
      if (this.#skipSpace() !== QUOTE) this.#fail('a name in double quotes');
      const name = this.#string();
      if (this.#skipSpace() !== COLON) this.#fail("':'");
      this.#at++;
      if (members.size === members.set(name, this.#value(depth)).size)
        this.repeated ??= { name, line: this.window.line };
    } while (this.#continues(CLOSE_OBJECT));
    return members;
  }
}
