// Finds the values that are rows. Members, wildcards and filters are followed as the text streams by; from any other
// step on, the value at hand is read whole.
import { quoted, S3RowsError } from '../../core/errors.js';
import { faultOf } from '../cells/index.js';
import { fileName } from '../input/index.js';
import type { ReadContext, RowFault } from '../specs.js';
import { isNamedAsLines, parseLine } from './lines.js';
import { OPEN_ARRAY, OPEN_OBJECT } from './parser.js';
import { holds, missReason, Selection, type Miss } from './path/select.js';
import { isDefinite, type JsonPath, type Test } from './path/syntax.js';
import type { JsonStream, Sequence, Walk } from './stream.js';
import { isObject, type Json, type JsonObject } from './value.js';

export interface JsonRow {
  /** Null only for a broken line. */
  readonly value: Json;
  /** The line that the row starts on; or the value that holds it, where that was read whole. */
  readonly line: number;
  readonly fault?: RowFault;
}

/** The names of an object that are kept to suggest one. */
const NOTED_NAMES = 100;

/** The most of a broken line that its fault quotes. */
const QUOTED_LENGTH = 1000;

export { isNamedAsLines };

/** Puts the values that a row path finds into a stream's `found`, in file order. Nulls give no row. */
export class RowWalk {
  #values = 0;
  #misses = 0;
  #firstMiss: Miss | undefined;
  /** In JSON Lines, `$[*]` takes the lines as the items of an array: this many steps lead to a line's object. */
  readonly #stepsToLine: number;

  constructor(
    private readonly stream: JsonStream<JsonRow>,
    private readonly path: JsonPath,
    private readonly lenient: boolean,
    private readonly context: ReadContext,
  ) {
    const [first] = path.steps;
    this.#stepsToLine = first?.kind === 'wildcard' && !first.dotted ? 1 : 0;
  }

  /** Whether a line's object is itself the row. */
  get #takesLines(): boolean {
    return this.path.steps.length === this.#stepsToLine;
  }

  /** Applies the path to each top-level value: JSON Lines has one a line. */
  *all(): Walk {
    const { stream, path } = this;
    for (let code; !Number.isNaN((code = yield* stream.peek())); this.#values++) {
      const { line } = stream.window;
      if (code === OPEN_OBJECT && this.#takesLines && this.#values > 0) yield* this.#record('values');
      else if (code === OPEN_OBJECT && this.#stepsToLine > 0) {
        const value = yield* stream.read();
        const isLines = this.#values > 0 || isNamedAsLines(stream.window.key) || !Number.isNaN(yield* stream.peek());
        this.#select(value, isLines ? 1 : 0, line);
      } else if (path.usesRoot) this.#select(yield* stream.read(), 0, line);
      else yield* this.#follow(0);
    }
  }

  /** The same for JSON Lines whose broken lines are bad rows: each line is read by itself. */
  *eachLine(): Walk {
    const { stream } = this;
    for (; !Number.isNaN(yield* stream.peek()); this.#values++) {
      const text = yield* stream.line(this.#takesLines);
      const { line } = stream.window;
      try {
        for (const value of parseLine(text, stream)) this.#select(value, isObject(value) ? this.#stepsToLine : 0, line);
      } catch (error) {
        const fault = { ...faultOf(error), value: text.trimEnd().slice(0, QUOTED_LENGTH) };
        stream.found.push({ value: null, line, fault });
      }
    }
  }

  *#follow(index: number): Walk {
    const { stream, path } = this;
    const code = yield* stream.peek();
    const { line } = stream.window;
    const step = path.steps[index];
    if (!step && code === OPEN_ARRAY && isDefinite(path)) yield* stream.each(() => this.#record('items'));
    else if (step?.kind === 'wildcard' && (code === OPEN_ARRAY || code === OPEN_OBJECT)) {
      const areRows = code === OPEN_ARRAY && index === path.steps.length - 1;
      yield* stream.each(() => (areRows ? this.#record('items') : this.#follow(index + 1)));
    } else if (step?.kind === 'filter' && code === OPEN_ARRAY)
      yield* stream.each(() => this.#filtered(step.test, index));
    else if (step?.kind === 'member' && step.names.length === 1 && code === OPEN_OBJECT) {
      yield* this.#member(step.names[0]!, index, line);
    } else this.#select(yield* stream.read(), index, line);
  }

  *#record(sequence: Sequence): Walk {
    yield* this.stream.peek();
    const { value, line } = yield* this.stream.record(sequence);
    this.#add(value, line);
  }

  *#filtered(test: Test, index: number): Walk {
    yield* this.stream.peek();
    const { line } = this.stream.window;
    const item = yield* this.stream.read();
    if (holds(test, item, null)) this.#select(item, index + 1, line);
  }

  *#member(wanted: string, index: number, line: number): Walk {
    const { stream } = this;
    const others: JsonObject = new Map();
    let found = false;
    yield* stream.each((name) => {
      if (name !== wanted) {
        if (others.size < NOTED_NAMES) others.set(name!, null);
        return stream.skip();
      }
      if (found) throw stream.window.malformed('JSON', `an object has the member ${quoted(wanted)} twice. Keep one.`);
      found = true;
      return this.#follow(index + 1);
    });
    if (!found) this.#select(others, index, line);
  }

  #select(value: Json, index: number, line: number): void {
    if (index === this.path.steps.length && !Array.isArray(value)) return this.#add(value, line);
    const { matches, miss } = new Selection(this.path, value).visit(value, index);
    if (miss) this.#missed(miss, line);
    // As in Teiid, a definite path that finds an array gives its items.
    for (const match of isDefinite(this.path) ? matches.flat() : matches) this.#add(match, line);
  }

  #add(value: Json, line: number): void {
    if (value !== null) this.stream.found.push({ value, line });
  }

  #missed(miss: Miss, line: number): void {
    this.#misses++;
    this.#firstMiss ??= miss;
    if (!this.lenient) throw this.#noRows(miss, line);
  }

  #noRows(miss: Miss, line?: number): S3RowsError {
    const { key } = this.stream.window;
    const where = `${line ? `at line ${line} of` : 'in'} ${fileName(key)}`;
    return new S3RowsError(
      'invalid_value',
      `The row path ${quoted(this.path.text)} finds nothing ${where}. ${missReason(miss)}`,
      { key, line },
    );
  }

  /** Warns of what the walk has met. A part of a file may well be empty. */
  finish(isWholeFile: boolean): void {
    const miss = this.#firstMiss;
    if (miss && this.#misses === this.#values) {
      if (!miss.isLeaf) throw this.#noRows(miss);
      this.context.warn({ code: 'no_rows', detail: this.#noRows(miss).message });
    }
    const { parser, window } = this.stream;
    if (this.#values === 0 && isWholeFile && !isNamedAsLines(window.key)) {
      this.context.warn({ code: 'no_rows', detail: `There is no JSON in ${fileName(window.key)}: it is empty.` });
    }
    if (!parser.repeated) return;
    const { name, line } = parser.repeated;
    const detail = `A value at line ${line} of ${fileName(window.key)} has the member ${quoted(name)} twice. The last one counts.`;
    this.context.warn({ code: 'repeated_member', detail });
  }
}
