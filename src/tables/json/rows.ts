// Finds the values that are rows. Members, wildcards and filters are followed as the text streams by; from any other
// step on, the value at hand is read whole.
import { quoted, S3RowsError } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import { pump } from '../document/pump.js';
import { decodeText, fileName } from '../input/index.js';
import type { JsonSpec, ReadContext } from '../specs.js';
import { OPEN_ARRAY, OPEN_OBJECT } from './parser.js';
import { parseJsonPath } from './path/parse.js';
import { holds, missReason, Selection, type Miss } from './path/select.js';
import { isDefinite, type JsonPath, type Test } from './path/syntax.js';
import { JsonStream, type Walk } from './stream.js';
import type { Json, JsonObject } from './value.js';

export interface JsonRow {
  readonly value: NonNullable<Json>;
  /** The line that the row starts on; or the value that holds it, where that was read whole. */
  readonly line: number;
}

/** The names of an object that are kept to suggest one. */
const NOTED_NAMES = 100;

export const isNamedAsLines = (key = ''): boolean => /\.(?:jsonl|ndjson|jsonlines|ldjson)(?:\.gz|\.zip)?$/i.test(key);

class RowWalk {
  #values = 0;
  #misses = 0;
  #firstMiss: Miss | undefined;

  constructor(
    private readonly stream: JsonStream<JsonRow>,
    private readonly path: JsonPath,
    private readonly lenient: boolean,
    private readonly context: ReadContext,
  ) {}

  /** Applies the path to each top-level value: JSON Lines has one a line. */
  *all(): Walk {
    const { stream, path } = this;
    const [first] = path.steps;
    for (let code; !Number.isNaN((code = yield* stream.peek())); this.#values++) {
      const { line } = stream.window;
      if (code === OPEN_OBJECT && first?.kind === 'wildcard' && !first.dotted) {
        // In JSON Lines, `$[*]` takes the lines as the items of an array.
        const value = yield* stream.read();
        const isLines = this.#values > 0 || isNamedAsLines(stream.window.key) || !Number.isNaN(yield* stream.peek());
        this.#select(value, isLines ? 1 : 0, line);
      } else if (path.usesRoot) this.#select(yield* stream.read(), 0, line);
      else yield* this.#follow(0);
    }
    this.#finish();
  }

  *#follow(index: number): Walk {
    const { stream, path } = this;
    const code = yield* stream.peek();
    const { line } = stream.window;
    const step = path.steps[index];
    if (!step && code === OPEN_ARRAY && isDefinite(path)) yield* stream.each(() => this.#item());
    else if (step?.kind === 'wildcard' && (code === OPEN_ARRAY || code === OPEN_OBJECT)) {
      yield* stream.each(() => this.#follow(index + 1));
    } else if (step?.kind === 'filter' && code === OPEN_ARRAY)
      yield* stream.each(() => this.#filtered(step.test, index));
    else if (step?.kind === 'member' && step.names.length === 1 && code === OPEN_OBJECT) {
      yield* this.#member(step.names[0]!, index, line);
    } else this.#select(yield* stream.read(), index, line);
  }

  *#item(): Walk {
    yield* this.stream.peek();
    const { line } = this.stream.window;
    this.#add(yield* this.stream.read(), line);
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

  #finish(): void {
    const miss = this.#firstMiss;
    if (miss && this.#misses === this.#values) {
      if (!miss.isLeaf) throw this.#noRows(miss);
      this.context.warn({ code: 'no_rows', detail: this.#noRows(miss).message });
    }
    const { parser, window } = this.stream;
    if (this.#values === 0 && !isNamedAsLines(window.key)) {
      this.context.warn({ code: 'no_rows', detail: `There is no JSON in ${fileName(window.key)}: it is empty.` });
    }
    if (!parser.repeated) return;
    const { name, line } = parser.repeated;
    const detail = `A value at line ${line} of ${fileName(window.key)} has the member ${quoted(name)} twice. The last one counts.`;
    this.context.warn({ code: 'repeated_member', detail });
  }
}

/** The values that a row path finds, in file order. Nulls give no row. */
export function jsonRows(
  input: Lob,
  { path, nullLeafOnMissing = false }: Pick<JsonSpec, 'path' | 'nullLeafOnMissing'>,
  context: ReadContext,
): AsyncIterable<JsonRow[]> {
  const walk = (stream: JsonStream<JsonRow>): Walk =>
    new RowWalk(stream, parseJsonPath(path), nullLeafOnMissing, context).all();
  return pump(decodeText(input, context), new JsonStream(input.source.key, context.limits, walk));
}
