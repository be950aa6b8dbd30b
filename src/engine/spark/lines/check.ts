// The job that finds the odd lines of some objects. It is their only read before the query's own.
import { isUtf8 } from 'node:buffer';
import type { S3RowsError } from '../../../core/errors.js';
import type { Lob } from '../../../core/lob.js';
import { finds, string } from '../../../dialects/spark/text.js';
import { encodingId } from '../../../tables/input/encodings.js';
import { fileName } from '../../../tables/input/file-name.js';
import { Gate } from '../../gate.js';
import { refusal } from '../errors.js';
import { objectInputs } from '../inputs.js';
import type { SparkStatement } from '../statement.js';
import type { LineObject, LineShape, OddLine, OddLines, Sizes } from './object.js';

export const MOST_ODD_LINES = 20_000;
const LONGEST_ODD_LINE = 16 * 1024;
const MOST_SHAPES = 50;
/** The lines above the rows are known by their place in the first split, which has at least so many bytes. */
const HEADING_BYTES = 16_000_000;

/** Hive's delimiter is among them only in a code page, where it stands for a byte that has no character. */
const isControl = (code: number, { source }: Lob): boolean =>
  code < 0x20 && code !== 0x09 && (code !== 0x01 || encodingId(source.encoding ?? 'UTF-8') !== 'utf8');

/** Objects of one shape. */
export interface Group {
  readonly shape: LineShape;
  readonly objects: LineObject[];
}

export interface Findings {
  /** For the objects that have some. */
  readonly odd: ReadonlyMap<LineObject, OddLines>;
  /** False when there are more than these. */
  readonly isComplete: boolean;
}

export function groupsOf(objects: readonly LineObject[], checked: Sizes, written?: Sizes): Group[] {
  const groups = new Map<string, Group>();
  for (const object of objects) {
    const shape = object.shape(checked, written);
    const id = JSON.stringify(shape);
    const group = groups.get(id) ?? { shape, objects: [] };
    groups.set(id, group);
    group.objects.push(object);
    if (groups.size > MOST_SHAPES) throw refusal(`objects of more than ${MOST_SHAPES} layouts in one table`);
  }
  return [...groups.values()];
}

/** A line may end with CRLF, or with CR CR LF. */
function withoutReturns(line: string): string {
  const cut = `left(${line}, length(${line}) - IF(endswith(${line}, ${string('\r\r')}), 2, 1))`;
  return `IF(endswith(${line}, ${string('\r')}), ${cut}, ${line})`;
}

/** A SELECT of `run`, `split`, `pos` and `text`, with no line end. */
async function linesOf(statement: SparkStatement, objects: readonly LineObject[]): Promise<string> {
  const inputs = await objectInputs(statement, new Map(objects.map(({ run, lob }) => [run, lob])));
  return inputs.lines('\n', withoutReturns);
}

/** The same with `parsed` and the fields. A generator keeps Spark from copying the first into each filter and each value. */
export async function parsedLines(statement: SparkStatement, { shape, objects }: Group): Promise<string> {
  const lines = await linesOf(statement, objects);
  const parsed = shape.parsed ? `SELECT *, stack(1, ${shape.parsed}) AS parsed FROM (${lines})` : lines;
  const fields = (shape.fields ?? []).map((field, index) => `${field} AS f${index}`);
  return `SELECT ${['*', ...fields].join(', ')} FROM (${parsed})`;
}

export const isHeading = ({ skipped }: LineShape): string => `split = 0 AND pos < ${skipped}`;

export function isPlainRow({ workspace }: SparkStatement, { regex, usual, tests }: LineShape): string {
  const { lineLength, fieldLength } = workspace.context.session.limits;
  const isShort = `octet_length(text) <= ${Math.min(lineLength, fieldLength)}`;
  const matches = `is_valid_utf8(text) AND ${finds('text', regex)}`;
  const fits = usual === undefined ? matches : `(${finds('text', usual)} OR ${matches})`;
  return [isShort, fits, ...tests.map((test) => `coalesce(${test}, false)`)].join(' AND ');
}

/** The odd lines, and with no text each object's first, which shows that Spark has not passed over the object. */
async function oddSql(statement: SparkStatement, group: Group): Promise<string> {
  const { shape } = group;
  const isShort = `octet_length(text) < ${Math.floor(HEADING_BYTES / (shape.skipped + 1))}`;
  const isClean = `is_valid_utf8(text) AND ${isShort} AND NOT ${finds('text', '[\\x00\\r]')}`;
  const isPlain = `IF(${isHeading(shape)}, ${isClean}, ${isPlainRow(statement, shape)})`;
  const bytes = `IF(${isPlain}, NULL, substr(CAST(text AS BINARY), 1, ${LONGEST_ODD_LINE + 1}))`;
  const lines = await (shape.tests.length > 0 ? parsedLines(statement, group) : linesOf(statement, group.objects));
  return `SELECT run, split, pos, ${bytes} FROM (${lines}) WHERE split = 0 AND pos = 0 OR NOT ${isPlain}`;
}

function unreadable({ source: { key } }: Lob, finding: string): S3RowsError {
  return refusal(`${fileName(key)}, ${finding}`, { key });
}

function textOf({ lob }: LineObject, bytes: Uint8Array, isRow: boolean): string {
  if (bytes.length > LONGEST_ODD_LINE) throw unreadable(lob, `which has an odd line of over ${LONGEST_ODD_LINE} bytes`);
  if (!isUtf8(bytes)) throw unreadable(lob, 'which is not UTF-8, or is packed and not named .gz');
  if (isRow && !bytes.some((code) => isControl(code, lob))) return Buffer.from(bytes).toString();
  throw unreadable(lob, 'which holds control characters or lone carriage returns');
}

type Unnumbered = Omit<OddLine, 'line'>;

async function runCheck(
  statement: SparkStatement,
  groups: readonly Group[],
): Promise<{ found: Map<LineObject, Unnumbered[]>; isComplete: boolean }> {
  const byRun = new Map(
    groups.flatMap(({ objects, shape }) => objects.map((object) => [object.run, { object, shape }])),
  );
  const parts: string[] = [];
  for (const group of groups) parts.push(await oddSql(statement, group));
  const limit = MOST_ODD_LINES + byRun.size + 1;
  const sql = `SELECT * FROM (${parts.join(' UNION ALL ')}) LIMIT ${limit}`;
  const found = new Map<LineObject, Unnumbered[]>();
  let count = 0;
  for await (const batch of statement.session.batches(sql, ['integer', 'long', 'long', 'varbinary'])) {
    count += batch.length;
    for (const [run, split, pos, bytes] of batch as [number, bigint, bigint, Uint8Array | null][]) {
      const { object, shape } = byRun.get(run)!;
      const lines = found.get(object) ?? [];
      found.set(object, lines);
      const isRow = split > 0n || pos >= shape.skipped;
      if (bytes) lines.push({ split: Number(split), pos: Number(pos), text: textOf(object, bytes, isRow) });
    }
  }
  const isComplete = count < limit;
  const missed = isComplete && [...byRun.values()].find(({ object }) => !found.has(object));
  if (missed) throw unreadable(missed.object.lob, 'in which Spark finds no text');
  return { found, isComplete };
}

/** Gives the lines their numbers. An object is read once more when that needs the count of the lines in its splits. */
async function numbered(
  statement: SparkStatement,
  found: ReadonlyMap<LineObject, Unnumbered[]>,
): Promise<Map<LineObject, OddLines>> {
  const odd = [...found].filter(([, lines]) => lines.some(({ text }) => text !== ''));
  const counted = odd.filter(([object, lines]) => object.needsLastLine || lines.some(({ split }) => split > 0));
  if ([...found.values()].flat().some(({ split }) => split > 0)) statement.objects.keepSplits();
  const splits = new Map<number, { split: number; count: number }[]>();
  if (counted.length > 0) {
    const lines = await linesOf(
      statement,
      counted.map(([object]) => object),
    );
    const sql = `SELECT run, split, count(*) AS count FROM (${lines}) GROUP BY run, split`;
    for (const row of await statement.session.records<{ run: number; split: number; count: number }>(sql))
      splits.set(row.run, [...(splits.get(row.run) ?? []), row]);
  }
  const entries = odd.map(([object, lines]): [LineObject, OddLines] => {
    const own = splits.get(object.run);
    const before = (start: number): number =>
      (own ?? []).reduce((sum, { split, count }) => sum + (split < start ? count : 0), 0);
    const all = lines.map((each) => ({ ...each, line: before(each.split) + each.pos + 1 }));
    return [object, { lines: all.sort((a, b) => a.line - b.line), lastLine: own && before(Infinity) }];
  });
  return new Map(entries.sort(([a], [b]) => a.run - b.run));
}

const idOf = ({ skipped, regex, tests }: LineShape): string => JSON.stringify([skipped, regex, tests]);

/** Finds odd lines, and remembers them, so that an object is checked once for each shape. */
export class LineChecks {
  readonly #known = new Map<Lob, { readonly id: string; readonly odd?: OddLines }>();

  /** A check needs its objects split in one way from its start to its end, and another may change that. */
  readonly #gate = new Gate(1);

  constructor(private readonly statement: SparkStatement) {}

  find(objects: readonly LineObject[], sizes: Sizes): Promise<Findings> {
    return this.#gate.pass(this.statement.workspace.context.signal, () => this.#find(objects, sizes));
  }

  async #find(objects: readonly LineObject[], sizes: Sizes): Promise<Findings> {
    const groups = groupsOf(objects, sizes).map((group) => ({ ...group, id: idOf(group.shape) }));
    const unknown = groups
      .map((group) => ({ ...group, objects: group.objects.filter(({ lob }) => this.#known.get(lob)?.id !== group.id) }))
      .filter((group) => group.objects.length > 0);
    if (unknown.length > 0) {
      const { found, isComplete } = await runCheck(this.statement, unknown);
      const odd = await numbered(this.statement, found);
      if (!isComplete) return { odd, isComplete };
      for (const { id, objects: checked } of unknown)
        for (const object of checked)
          this.#known.set(object.lob, { id, odd: odd.get(object) ?? blanksIn(found.get(object)) });
    }
    const entries = objects.flatMap((object) => {
      const odd = this.#known.get(object.lob)?.odd;
      return odd ? [[object, odd] as const] : [];
    });
    return { odd: new Map(entries), isComplete: true };
  }
}

/** Empty lines give no rows, but the query has to leave them out. */
const blanksIn = (lines: readonly Unnumbered[] = []): OddLines | undefined =>
  lines.length > 0 ? { lines: [] } : undefined;
