// The first job over a text table: its lines are counted, and our own reader is shown the few that hold the header.
import { S3RowsError, type Warning } from '../../../core/errors.js';
import { Lob } from '../../../core/lob.js';
import { finds, string } from '../../../dialects/spark/text.js';
import { HEAD_ROWS, namedColumns } from '../../../tables/grid/header.js';
import type { GridLayout } from '../../../tables/grid/layout.js';
import { fileName } from '../../../tables/input/file-name.js';
import type { ReadContext, TextSpec } from '../../../tables/specs.js';
import { isFixedWidth } from '../../../tables/text/check.js';
import type { Dialect } from '../../../tables/text/dialect.js';
import { LineFeed } from '../../../tables/text/line-feed.js';
import { PIECE_BYTES, readRecords } from '../../../tables/text/records.js';
import { openTable } from '../../../tables/text/table.js';
import { refusal } from '../errors.js';
import type { Inputs } from '../inputs.js';
import type { SparkStatement } from '../statement.js';
import { encodingFaults, survey } from './documents.js';

/** How one text is read. */
export interface TextLayout {
  readonly delimiter: string;
  /** The lines before the first row. */
  readonly skipped: number;
  readonly grid: GridLayout;
  /** The lines in each split, by its first byte. */
  readonly splits: ReadonlyMap<number, number>;
}

interface Split {
  readonly split: number;
  readonly count: number;
  /** A line has a carriage return that ends another. */
  readonly hasReturn?: boolean;
  /** The first lines hold a character that might be the delimiter in the comma's place. */
  readonly hasRival?: boolean;
  readonly head?: readonly { readonly text: string }[];
}

/** The lines past any that are skipped which usually show the header, and those that our reader looks at. */
const FEW_LINES = 2;
const SAMPLE_LINES = 2 * HEAD_ROWS + 2;

export const lineEndOf = ({ rowDelimiter }: TextSpec): string => rowDelimiter || '\n';

const leadingLines = ({ header, skip = 0 }: TextSpec): number => Math.max(Number(header ?? 0), skip);

function surveyLines(
  statement: SparkStatement,
  inputs: Inputs,
  spec: TextSpec,
  lines: string,
  shown: number,
): Promise<(Split & { run: number })[]> {
  const within = (count: number): string => `split = 0 AND pos < ${leadingLines(spec) + count}`;
  const rivals = `${within(SAMPLE_LINES)} AND ${finds('text', '[;\\t|]|^"?(?i:sep)=')}`;
  const aggregates = ['count(*) AS count', `bool_or(${rivals}) AS hasRival`];
  if (lineEndOf(spec) === '\n') aggregates.push(`bool_or(contains(text, ${string('\r')})) AS hasReturn`);
  if (inputs.lobs && !isFixedWidth(spec))
    aggregates.push(`sort_array(collect_list(IF(${within(shown)}, struct(pos, text), NULL))) AS head`);
  const faults = encodingFaults((spec.delimiter ?? '') + (spec.rowDelimiter || ''));
  return survey<Split>(statement, inputs, lines, faults, aggregates, ['split']);
}

const isOneCharacter = ({ delimiter, aligned, gutters, comment }: Dialect): boolean =>
  [...delimiter].length === 1 && !aligned && !gutters && !comment;

/** What our reader makes of the first lines of a text. */
async function openHead(head: Lob, spec: TextSpec, context: ReadContext): Promise<Omit<TextLayout, 'splits'>> {
  const feed = new LineFeed(head, spec.rowDelimiter, context);
  try {
    const { dialect, layout: grid, split, pick } = await openTable(feed, spec, context);
    const quote = spec.quote ?? (spec.escape === undefined ? '"' : '');
    const isAsWritten =
      !dialect || (dialect.quote === quote && dialect.escape === spec.escape && isOneCharacter(dialect));
    if (!isAsWritten)
      throw refusal(`${fileName(feed.key)}, whose fields are not written as the TEXTTABLE says`, { key: feed.key });
    const skipped = Math.max(feed.line - 1, spec.skip ?? 0);
    // With no header, the first row shows how many fields a row has. A fault in it is for the checking job to find.
    const [first] = grid.isMeasured
      ? []
      : ((await readRecords(feed, split, PIECE_BYTES, context).catch(() => [])) ?? []);
    if (first) pick(first);
    return { delimiter: dialect?.delimiter ?? '', skipped, grid };
  } finally {
    await feed.close();
  }
}

/** Whether more lines could not have led our reader to another delimiter or header. */
function isSettled(
  spec: TextSpec,
  { grid }: Omit<TextLayout, 'splits'>,
  first: Split,
  warnings: readonly Warning[],
): boolean {
  if (isFixedWidth(spec)) return true;
  if (warnings.length > 0 || !grid.isMeasured) return false;
  const named = spec.header ? namedColumns(spec.columns).length : 0;
  return named > 1 || (spec.header !== true && (spec.delimiter !== undefined || (named === 0 && !first.hasRival)));
}

/** The values of a column may be millions, so all must be read in the one way that the query spells out. */
function checkColumnInput(spec: TextSpec, first: Split | undefined): void {
  const isOneField =
    spec.columns.filter(({ ordinality }) => !ordinality).length < 2 && !spec.columns.some(({ position }) => position);
  if (spec.header) throw refusal('HEADER in a TEXTTABLE over a column');
  if (first?.hasRival && spec.delimiter === undefined && !isOneField && !isFixedWidth(spec))
    throw refusal('a TEXTTABLE over a column whose delimiter has to be worked out', {}, 'Give it a DELIMITER.');
}

/**
 * Each text's layout, by its run, from `lines`: a SELECT of `run`, `split`, `pos` and `text`.
 * Undefined when those are not the lines that our reader would see, and the texts have to be taken whole.
 */
export async function layoutsOf(
  statement: SparkStatement,
  inputs: Inputs,
  spec: TextSpec,
  lines: string,
): Promise<Map<number, TextLayout> | undefined> {
  const { session, warn } = statement.workspace.context;
  for (let shown = FEW_LINES; ; shown = SAMPLE_LINES) {
    const splits = await surveyLines(statement, inputs, spec, lines, shown);
    if (splits.some(({ hasReturn }) => hasReturn)) return undefined;
    if (!inputs.lobs) checkColumnInput(spec, splits[0]);
    const counts = new Map(splits.map(({ run }) => [run, new Map<number, number>()]));
    for (const { run, split, count } of splits) counts.get(run)!.set(split, count);
    const layouts = new Map<number, TextLayout>();
    let heard: Warning[] = [];
    let hear = (warning: Warning): unknown => heard.push(warning);
    const all: Warning[] = [];
    for (const first of splits.filter(({ split }) => split === 0)) {
      const { run, count, head = [] } = first;
      const isAllShown = count <= leadingLines(spec) + shown;
      if (isAllShown && counts.get(run)!.size > 1) return undefined;
      const isFinal = isAllShown || shown === SAMPLE_LINES || !inputs.lobs;
      const text = head.map((line) => line.text + lineEndOf(spec)).join('');
      heard = [];
      const context = { limits: session.limits, warn: (warning: Warning) => void hear(warning) };
      const layout = await openHead(Lob.of(text, inputs.lobs?.get(run)?.source.key), spec, context).catch(
        (error: unknown) => {
          if (isFinal || !(error instanceof S3RowsError)) throw error;
        },
      );
      if (!layout || !(isFinal || isSettled(spec, layout, first, heard))) break;
      if (spec.header && !layout.grid.hasHeader && !isAllShown)
        throw refusal(`a header below more than ${SAMPLE_LINES} empty lines`);
      all.push(...heard);
      layouts.set(run, { ...layout, splits: counts.get(run)! });
    }
    if (layouts.size < counts.size && shown === FEW_LINES) continue;
    all.forEach(warn);
    // A layout speaks again, of the ragged rows that the checking job finds.
    hear = warn;
    return layouts;
  }
}
