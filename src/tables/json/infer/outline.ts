// Finds where the rows of a JSON file are, for a query that does not say.
import { listed } from '../../document/listed.js';
import type { Layout } from '../../format.js';
import { fileName, sentence } from '../../input/index.js';
import type { ReadContext } from '../../specs.js';
import { skipping } from '../fast/shortcuts.js';
import type { JsonFeed } from '../feed.js';
import { OPEN_ARRAY, OPEN_OBJECT } from '../parser.js';
import { memberStep } from '../path/syntax.js';
import { JsonStream, type Walk } from '../stream.js';

/** A member that is reached through objects alone. */
interface Part {
  readonly path: string;
  /** Its characters. */
  readonly length: number;
  /** For an array: the code of the first character of its first item, or NaN when it has none. */
  readonly firstItem?: number;
}

/** A file's first value, which is an object. */
interface Outline {
  readonly parts: readonly Part[];
  /** Its characters. */
  readonly length: number;
  /** No other value follows it. */
  readonly isAlone: boolean;
}

/** What services call the array of their records. */
const ENVELOPE = /\.(?:data|items|rows|records|results?|value|features|entries|hits|content)$/i;
const DEEPEST = 4;
const MOST_PARTS = 1000;

function* survey(stream: JsonStream<Outline>, path: string, depth: number, parts: Part[]): Walk {
  const code = yield* stream.peek();
  const start = stream.window.offset;
  if (code === OPEN_OBJECT && depth < DEEPEST) {
    return yield* stream.each((name) => survey(stream, path + memberStep(name!), depth + 1, parts));
  }
  let firstItem = code === OPEN_ARRAY ? NaN : undefined;
  if (code !== OPEN_ARRAY) yield* stream.skip();
  else {
    yield* stream.each(function* () {
      const item = yield* stream.peek();
      firstItem ||= item;
      yield* stream.record('items');
    });
  }
  const length = stream.window.offset - start;
  if (parts.length < MOST_PARTS || length > start) parts.push({ path, length, firstItem });
}

function* outline(stream: JsonStream<Outline>): Walk {
  const parts: Part[] = [];
  yield* survey(stream, '$', 0, parts);
  const isAlone = Number.isNaN(yield* stream.peek());
  stream.found.push({ parts, length: stream.window.offset, isAlone });
}

const holdsRecords = ({ firstItem }: Part): boolean => firstItem === OPEN_OBJECT || firstItem === OPEN_ARRAY;

/** The array of an envelope's records, if the object is an envelope. */
function rowsPart({ parts, length }: Outline): Part | undefined {
  const arrays = parts.filter(({ firstItem }) => firstItem !== undefined).sort((a, b) => b.length - a.length);
  if (parts.length === 1) return arrays[0];
  const longest = arrays.find(holdsRecords);
  if (longest && longest.length * 2 >= length) return longest;
  // A feed's rows are its items, however few.
  return arrays.find((part) => ENVELOPE.test(part.path) && (holdsRecords(part) || !part.firstItem));
}

const isWithin = ({ path }: Part, outer: string): boolean =>
  path === outer || path.startsWith(`${outer}.`) || path.startsWith(`${outer}[`);

export interface FoundRows extends Pick<Layout, 'rowPath'> {
  /** Undefined when the file has none of its neighbours' rows. */
  readonly path: string | undefined;
}

/** The rows at a member: an array's items, or one object. */
function rowsAt(member: string, { parts }: Outline, key: string | undefined, context: ReadContext): FoundRows {
  const rivals = parts.filter((part) => holdsRecords(part) && !isWithin(part, member)).map(({ path }) => path);
  const rowPath = { path: member, sure: true, rivals };
  const inside = parts.filter((part) => isWithin(part, member));
  const isArray = inside.some(({ path, firstItem }) => path === member && firstItem !== undefined);
  const isObject = inside.some(({ path }) => path !== member);
  const others = listed(parts.filter((part) => !isWithin(part, member)).map(({ path }) => path));
  const remedy = others && ` READ's option rows, or JSONTABLE, reads what is left out: ${others}.`;
  if (!isArray && !isObject) {
    const detail = `${sentence(fileName(key))} gives no rows: those of the other files are at ${member}.${remedy}`;
    context.warn({ code: 'no_rows', detail });
    return { path: undefined, rowPath };
  }
  const finding = isArray ? `The rows of ${fileName(key)} are the items of` : `The row of ${fileName(key)} is`;
  if (others) context.warn({ code: 'row_path', detail: `${finding} ${member}.${remedy}` });
  return { path: isArray ? `${member}[*]` : member, rowPath };
}

/**
 * Reads a file that starts with an object, as far as it takes to tell an envelope from a record. `neighbours` is where
 * the other files of a glob have their rows; it counts unless this one has only an envelope of another kind.
 */
export async function findRows(
  feed: JsonFeed,
  neighbours: string | undefined,
  context: ReadContext,
): Promise<FoundRows> {
  const { key } = feed.head;
  const stream = new JsonStream<Outline>(key, context.limits, outline);
  let found: Outline | undefined;
  for await ([found] of feed.walk(stream, skipping(feed, context.limits))) if (found) break;
  if (!found?.isAlone || neighbours === '$') return { path: '$', rowPath: { path: '$', sure: true } };
  const own = rowsPart(found)?.path;
  const hasTheirs = neighbours !== undefined && found.parts.some((part) => isWithin(part, neighbours));
  const member = hasTheirs ? neighbours : (own ?? neighbours);
  return member ? rowsAt(member, found, key, context) : { path: '$', rowPath: { path: '$', sure: false } };
}
