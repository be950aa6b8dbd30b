import type { Limits } from '../../core/limits.js';
import type { PieceParser } from '../document/pump.js';
import { checkRoom } from '../document/room.js';
import { TextWindow } from '../document/text-window.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, JsonParser, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './parser.js';
import type { Json } from './value.js';

/** A step of a walk through a document, which yields whenever it needs more text. */
export type Walk<Result = void> = Generator<void, Result>;

/** Walks through JSON text as it arrives, holding only the values that are read whole. */
export class JsonStream<Found> implements PieceParser<Found> {
  readonly window: TextWindow;
  readonly parser: JsonParser;
  /** What the walk has found. */
  readonly found: Found[] = [];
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

  /** The code of the next character that is not white space; NaN at the end. */
  *peek(): Walk<number> {
    for (; ; yield) {
      const code = this.parser.peek();
      if (!Number.isNaN(code) || this.parser.final) return code;
    }
  }

  *read(): Walk<Json> {
    for (; ; yield) {
      const value = this.parser.value(this.#depth);
      if (value !== undefined) return value;
      checkRoom(this.window.text.length - this.window.at, this.window, 'The value, which these paths need whole,');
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

  #resume(): void {
    this.window.advance(this.#arrived);
    this.#arrived = '';
    this.#walk.next();
  }
}
