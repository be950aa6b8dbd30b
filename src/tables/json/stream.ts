import type { Limits } from '../../core/limits.js';
import { checkRoom } from '../document/room.js';
import { TextWindow } from '../document/text-window.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, JsonParser, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './parser.js';
import type { Json } from './value.js';

/** A step of a walk through a document, which yields whenever it needs more text. */
export type Walk<Result = void> = Generator<void, Result>;

/** How records follow each other: after any white space, a line each, or as the items of an array. */
export type Sequence = 'values' | 'lines' | 'items';

/** A walk's place at the start of a record, where whole records may be taken from under it. */
export interface Gap {
  readonly sequence: Sequence;
  /** The levels of nesting around the record. */
  readonly depth: number;
}

/** Walks through JSON text as it arrives, holding only the values that are read whole. */
export class JsonStream<Found> {
  readonly window: TextWindow;
  readonly parser: JsonParser;
  /** What the walk has found. */
  readonly found: Found[] = [];
  /** Set while the walk waits for the rest of a record. */
  gap: Gap | undefined;
  /** The line that the unfinished record starts on. */
  recordLine: number | undefined;
  readonly #walk: Walk;
  #arrived = '';
  #depth = 0;

  constructor(key: string | undefined, limits: Limits, walk: (stream: JsonStream<Found>) => Walk) {
    this.window = new TextWindow('the JSON', key, limits);
    this.parser = new JsonParser(this.window);
    this.#walk = walk(this);
  }

  write(piece: string): void {
    this.#arrived += piece;
    const unread = this.window.text.length - this.window.at;
    // An unfinished value is tried again only when there is twice as much, which keeps a long one linear.
    if (this.#arrived.length >= Math.min(unread, this.window.limits.documentBytes - unread)) this.#resume();
  }

  end(): void {
    this.parser.final = true;
    this.#resume();
  }

  take(): Found[] {
    return this.found.splice(0);
  }

  get unreadLength(): number {
    return this.window.text.length - this.window.at + this.#arrived.length;
  }

  /** What has been written and not yet read. */
  get unread(): string {
    return this.window.text.slice(this.window.at) + this.#arrived;
  }

  /** At a gap, forgets the unread text: records were read elsewhere, and the next text starts with an object. */
  passOver(length: number, lines: number, tail: number): void {
    this.#arrived = '';
    this.window.passOver(length, lines, tail);
  }

  /** The code of the next character that is not white space; NaN at the end. */
  *peek(): Walk<number> {
    for (; ; yield) {
      const code = this.parser.peek();
      if (!Number.isNaN(code) || this.parser.final) return code;
    }
  }

  *read(): Walk<Json> {
    for (; ; yield) {
      const value = this.#attempt();
      if (value !== undefined) return value;
    }
  }

  /** Reads the value that `peek` showed, or at a gap a later one of its sequence, and tells the line that it starts on. */
  *record(sequence: Sequence): Walk<{ readonly value: Json; readonly line: number }> {
    this.gap = this.parser.peek() === OPEN_OBJECT ? { sequence, depth: this.#depth } : undefined;
    for (; ; yield) {
      const { line } = this.window;
      this.recordLine = line;
      const value = this.#attempt();
      if (value === undefined) continue;
      this.gap = undefined;
      this.recordLine = undefined;
      return { value, line };
    }
  }

  /** Reads the rest of the line; or, where lines are records, at a gap a later one. */
  *line(isRecord: boolean): Walk<string> {
    const { window } = this;
    this.gap = isRecord ? { sequence: 'lines', depth: 0 } : undefined;
    for (; ; yield) {
      const end = window.text.indexOf('\n', window.at);
      const text = window.text.slice(window.at, end < 0 ? undefined : end);
      checkRoom(text.length, window, 'The line');
      if (end < 0 && !this.parser.final) continue;
      this.gap = undefined;
      window.at += text.length;
      return text;
    }
  }

  /** Passes a value of any size. */
  *skip(): Walk {
    const code = yield* this.peek();
    if (code === OPEN_OBJECT || code === OPEN_ARRAY) yield* this.each(() => this.skip());
    else yield* this.read();
  }

  /** Enters the array or object that `peek` showed. `visit` has to pass each item, or the value of each member. */
  *each(visit: (name: string | undefined) => Walk): Walk {
    const close = this.parser.peek() === OPEN_OBJECT ? CLOSE_OBJECT : CLOSE_ARRAY;
    this.parser.checkDepth(this.#depth++);
    this.window.at++;
    let code = yield* this.peek();
    while (code !== close) {
      yield* visit(close === CLOSE_OBJECT ? yield* this.#name() : undefined);
      code = yield* this.peek();
      if (code === COMMA) this.window.at++;
      else if (code !== close) throw this.parser.unexpected(`',' or '${String.fromCharCode(close)}'`);
    }
    this.window.at++;
    this.#depth--;
  }

  *#name(): Walk<string> {
    if ((yield* this.peek()) !== QUOTE) throw this.parser.unexpected('a name in double quotes');
    const name = (yield* this.read()) as string;
    if ((yield* this.peek()) !== COLON) throw this.parser.unexpected("':'");
    this.window.at++;
    return name;
  }

  #attempt(): Json | undefined {
    const value = this.parser.value(this.#depth);
    if (value === undefined) checkRoom(this.unreadLength, this.window, 'The value, which these paths need whole,');
    return value;
  }

  #resume(): void {
    this.window.advance(this.#arrived);
    this.#arrived = '';
    this.#walk.next();
  }
}
