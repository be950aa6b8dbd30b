// An object of delimited text. Our own reader opens its top, and reads its odd lines as it would in their place.
import { S3RowsError } from '../../../core/errors.js';
import type { Lob } from '../../../core/lob.js';
import type { Batch } from '../../../core/types.js';
import { locate, type CellRow } from '../../../tables/cells/cell.js';
import { badRowsWarning } from '../../../tables/cells/faults.js';
import { RowConverter } from '../../../tables/cells/row-converter.js';
import { Trailer } from '../../../tables/grid/trailer.js';
import { ColumnSurvey } from '../../../tables/infer/evidence.js';
import { fileName, sentence } from '../../../tables/input/file-name.js';
import { keepsFaults, type ReadContext, type TextSpec } from '../../../tables/specs.js';
import { isPlain, type Dialect } from '../../../tables/text/dialect.js';
import { LineFeed } from '../../../tables/text/line-feed.js';
import { PIECE_BYTES, readRecords } from '../../../tables/text/records.js';
import type { TextTable } from '../../../tables/text/table.js';
import { refusal } from '../errors.js';
import { delimitedShape, type TextTop } from './delimited-shape.js';
import type { LineColumn, LineObject, LineShape, OddLine, OddLines, OddRow, Sizes, Survey } from './object.js';

export interface DelimitedSource {
  readonly run: number;
  readonly lob: Lob;
  readonly spec: TextSpec;
  /** Those of the spec. */
  readonly columns: readonly LineColumn[];
  /** READ's option. */
  readonly nulls?: readonly string[];
  /** With no header, a wider row would mean more columns. */
  readonly mayWiden?: boolean;
  /** Leaves the feed at the first row. */
  open(feed: LineFeed, context: ReadContext): Promise<TextTable>;
}

interface Opened {
  readonly table: TextTable;
  readonly skipped: number;
  /** The first records. */
  readonly head: readonly CellRow[];
}

const MOST_SKIPPED = 1000;

async function openTop({ lob, open }: DelimitedSource, context: ReadContext): Promise<Opened> {
  const feed = new LineFeed(lob, undefined, context);
  try {
    const table = await open(feed, context);
    // A last line with no line end is passed without being counted.
    const skipped = (await feed.gather(1)).length > 0 ? feed.line - 1 : feed.line;
    // A fault in the first records is met again among the odd lines.
    const head = await readRecords(feed, table.split, PIECE_BYTES, context).catch((error: unknown) => {
      if (error instanceof S3RowsError && error.status === 422) return [];
      throw error;
    });
    return { table, skipped, head: head ?? [] };
  } finally {
    await feed.close();
  }
}

/** What keeps a regular expression from following a dialect, if anything. */
function obstacleIn(dialect: Dialect | undefined): string | undefined {
  if (!dialect || dialect.gutters || dialect.aligned) return 'whose fields stand in columns';
  if (dialect.log) return 'which is a log';
  if (dialect.escape || dialect.comment) return 'which has an escape character or comment lines';
  const isUsable = isPlain(dialect) && !/[\w +.:-]|[^\0-~]/.test(dialect.delimiter) && /^["']?$/.test(dialect.quote);
  return isUsable ? undefined : 'whose delimiter or quote is unusual';
}

function topOf({ lob, spec }: DelimitedSource, { table, skipped, head: [first] }: Opened): TextTop {
  const { dialect, layout } = table;
  const { key } = lob.source;
  const refused = (finding: string): S3RowsError => refusal(`${fileName(key)}, ${finding}`, { key });
  const obstacle = obstacleIn(dialect);
  if (obstacle || !dialect) throw refused(obstacle ?? '');
  if (skipped > MOST_SKIPPED) throw refused(`which has more than ${MOST_SKIPPED} lines above its rows`);
  if (first && !layout.isMeasured) table.pick(first);
  const { leastCells, mostCells, spareCells, repeatedHeader } = layout;
  // With no row to measure, any line is odd or has the fields that are read.
  const most = Number.isFinite(mostCells) ? mostCells : layout.fieldsRead;
  const indexes = layout.indexes.map((index) => (index < most ? index : -1));
  const read = indexes.filter((index) => index >= 0);
  if (new Set(read).size < read.length) throw refused('of which two columns read one field');
  const least = Math.max(1, leastCells, ...read.map((index) => index + 1));
  const repeat = repeatedHeader && { field: repeatedHeader.field, text: repeatedHeader.text };
  return { dialect, skipped, indexes, least, most, spareCells, repeat, hasTrailer: Boolean(spec.trailer) };
}

/** The odd lines in stretches that follow one another, which a record with line ends may span. */
function stretchesOf(lines: readonly OddLine[]): OddLine[][] {
  const stretches: OddLine[][] = [];
  for (const line of lines) {
    const last = stretches.at(-1);
    if (last?.at(-1)?.line === line.line - 1) last.push(line);
    else stretches.push([line]);
  }
  return stretches;
}

export class DelimitedObject implements LineObject {
  readonly run: number;
  readonly lob: Lob;
  readonly needsLastLine: boolean;

  private constructor(
    private readonly source: DelimitedSource,
    private readonly top: TextTop,
  ) {
    this.run = source.run;
    this.lob = source.lob;
    this.needsLastLine = top.hasTrailer;
  }

  /** It throws for a text that Spark cannot read by lines. */
  static async open(source: DelimitedSource, context: ReadContext): Promise<DelimitedObject> {
    return new DelimitedObject(source, topOf(source, await openTop(source, context)));
  }

  /** For a text whose layout has been found, and whose top need not be fetched again. */
  static of(source: DelimitedSource, table: TextTable, skipped: number): DelimitedObject {
    return new DelimitedObject(source, topOf(source, { table, skipped, head: [] }));
  }

  shape(checked: Sizes, written = checked): LineShape {
    return delimitedShape(this.top, this.source.columns, checked, written);
  }

  async rowsOf(odd: OddLines, context: ReadContext): Promise<OddRow[]> {
    const { key } = this.lob.source;
    const { columns } = this.source.spec;
    const { rows } = await this.#cellRows(odd, context);
    const origin = { key, decimalCommaLikely: this.top.dialect.delimiter !== ',' };
    const converter = new RowConverter(columns, origin, context);
    for (const row of rows) {
      converter.push(row);
      // The plain lines have been read with a decimal point, and with no date that ends with its year.
      const other = columns.find(({ reading }, index) => {
        return reading === undefined && (converter.decisionOf(index)?.reading ?? 'decimal-point') !== 'decimal-point';
      });
      if (other) throw this.#undecided(other.name);
    }
    const isInDoubt = (index: number): boolean => rows.some(({ cells }) => /,|[-/.].*[-/.]/.test(String(cells[index])));
    const doubtful = columns[converter.undecided.find(isInDoubt) ?? -1];
    if (doubtful) throw this.#undecided(doubtful.name);
    converter.finish();
    if (converter.badRows > 0) context.warn(badRowsWarning(key, converter.badRows));
    const byLine = new Map(odd.lines.map((at) => [at.line, at]));
    return converter.take().flatMap((values, index) => {
      const at = byLine.get(rows[index]!.line);
      return at ? [{ at, values }] : [];
    });
  }

  /** The values of the first rows, whose decimals show the room that the others are likely to need. */
  async firstValues(context: ReadContext): Promise<Batch> {
    const { table, head } = await openTop(this.source, context);
    const converter = new RowConverter(this.source.spec.columns, { key: this.lob.source.key }, context);
    for (const record of head) {
      const row = table.pick(record);
      if (row) converter.push(row);
    }
    return converter.take();
  }

  async survey(odd: OddLines, context: ReadContext): Promise<Survey> {
    const { columns, nulls, mayWiden } = this.source;
    const { table, rows } = await this.#cellRows(odd, context);
    if (mayWiden && table.layout.hasLongRow && !table.layout.hasHeader) {
      const { key } = this.lob.source;
      throw refusal(`${fileName(key)}, which has no header and a row wider than its first`, { key });
    }
    const numbers = new Set(odd.lines.map(({ line }) => line));
    const evidence = columns.map(({ guessed }, index) => {
      const survey = guessed ? new ColumnSurvey(nulls) : undefined;
      for (const { cells, line } of rows) if (numbers.has(line)) survey?.add(cells[index], line);
      return survey?.evidence;
    });
    return { evidence, added: [] };
  }

  #undecided(column: string): S3RowsError {
    const { key } = this.lob.source;
    const subject = `column ${column} of ${fileName(key)}, whose values have to show how they are written`;
    return refusal(subject, { key, column }, 'Give the column a FORMAT, or use the engine duckdb.');
  }

  /** The rows of the odd lines, in order among the plain ones of the head, which may settle how a column is written. */
  async #cellRows(odd: OddLines, context: ReadContext): Promise<{ table: TextTable; rows: CellRow[] }> {
    const { table, head } = await openTop(this.source, context);
    const numbers = new Set(odd.lines.map(({ line }) => line));
    const plain = head.filter(({ line }) => !numbers.has(line));
    const stretches = stretchesOf(odd.lines);
    const ending = stretches.at(-1)?.at(-1)?.line === odd.lastLine ? stretches.pop() : undefined;
    const records = [...plain, ...stretches.flatMap((lines) => this.#recordsOf(table, lines, false))];
    records.sort((a, b) => a.line - b.line);
    let last = ending ? this.#recordsOf(table, ending, true) : [];
    if (this.top.hasTrailer) {
      const options = {
        model: table.layout.model,
        head,
        startsTable: false,
        keepsRows: keepsFaults(this.source.spec.columns),
      };
      const trailer = new Trailer({ key: this.lob.source.key }, context, options);
      // A plain row stands in for the one above the last odd lines.
      if (ending && plain[0]) trailer.sift([{ ...plain[0], line: ending[0]!.line - 1 }]);
      last = [...trailer.sift(last), ...trailer.end()];
    }
    const rows = [...records, ...last].map((record) => table.pick(record));
    return { table, rows: rows.filter((row) => row !== undefined) };
  }

  #recordsOf({ split }: TextTable, lines: readonly OddLine[], isLast: boolean): CellRow[] {
    const text = lines.map((line) => `${line.text}\n`).join('');
    const { rows, nextLine, rest } = split(text, lines[0]!.line, isLast);
    if (!rest) return rows;
    const { where, place } = locate({ key: this.lob.source.key }, nextLine);
    if (rest !== 'open') throw new S3RowsError('malformed_file', `${sentence(where)} ${rest.fault}`, place);
    throw refusal(`${where}, whose quote is still open at a line that looks like a row`, place);
  }
}
