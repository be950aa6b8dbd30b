// Finds where the rows of a JSON file are, for a query that does not say.
import type { Lob } from '../../core/lob.js';
import { listed } from '../document/listed.js';
import { pump } from '../document/pump.js';
import { decodeText, fileName } from '../input/index.js';
import type { ReadContext } from '../specs.js';
import { OPEN_ARRAY, OPEN_OBJECT } from './parser.js';
import { memberStep } from './path/syntax.js';
import { isNamedAsLines } from './rows.js';
import { JsonStream, type Walk } from './stream.js';

/** A member that is reached through objects alone. */
interface Part {
  readonly path: string;
  /** Its characters. */
  readonly length: number;
  /** For an array: the code of the first character of its first item, or NaN when it has none. */
  readonly firstItem?: number;
}

/** What services call the array of their records. */
const ENVELOPE = /\.(?:data|items|rows|records|results?|value|features|entries|hits|content)$/i;
const DEEPEST = 4;
const MOST_PARTS = 1000;

function* survey(stream: JsonStream<string>, path: string, depth: number, parts: Part[]): Walk {
  const code = yield* stream.peek();
  const start = stream.window.offset;
  if (code === OPEN_OBJECT && depth < DEEPEST) {
    return yield* stream.each((name) => survey(stream, path + memberStep(name!), depth + 1, parts));
  }
  let firstItem = code === OPEN_ARRAY ? NaN : undefined;
  if (code !== OPEN_ARRAY) yield* stream.skip();
  else {
    yield* stream.each(function* () {
      firstItem ||= yield* stream.peek();
      yield* stream.read();
    });
  }
  const length = stream.window.offset - start;
  if (parts.length < MOST_PARTS || length > start) parts.push({ path, length, firstItem });
}

function rowsPart(parts: readonly Part[], length: number): Part | undefined {
  const arrays = parts.filter(({ firstItem }) => firstItem !== undefined).sort((a, b) => b.length - a.length);
  const [longest] = arrays.filter(({ firstItem }) => firstItem === OPEN_OBJECT || firstItem === OPEN_ARRAY);
  if (longest)
    return longest.length * 2 >= length || parts.length === 1 || ENVELOPE.test(longest.path) ? longest : undefined;
  return parts.length === 1 ? arrays[0] : arrays.find(({ path, firstItem }) => !firstItem && ENVELOPE.test(path));
}

function* chooseRowPath(stream: JsonStream<string>, context: ReadContext): Walk {
  const parts: Part[] = [];
  const isEnvelope = (yield* stream.peek()) === OPEN_OBJECT;
  if (isEnvelope) yield* survey(stream, '$', 0, parts);
  const rows = isEnvelope && Number.isNaN(yield* stream.peek()) ? rowsPart(parts, stream.window.offset) : undefined;
  stream.found.push(rows ? `${rows.path}[*]` : '$');
  const others = parts.filter((part) => part !== rows).map(({ path }) => path);
  if (!rows || others.length === 0) return;
  const detail = `The rows of ${fileName(stream.window.key)} are the items of ${rows.path}. JSONTABLE reads what is left out: ${listed(others)}.`;
  context.warn({ code: 'row_path', detail });
}

/** `$` for an array, JSON Lines or a single record; for an envelope, the path to the array of records in it. */
export async function findRowPath(input: Lob, context: ReadContext): Promise<string> {
  const { key } = input.source;
  if (isNamedAsLines(key)) return '$';
  const stream = new JsonStream<string>(key, context.limits, (own) => chooseRowPath(own, context));
  for await (const [path] of pump(decodeText(input, { ...context, warn() {} }), stream)) if (path) return path;
  return '$';
}
