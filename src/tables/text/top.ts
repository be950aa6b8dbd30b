// What the top of a text shows when no columns are declared.
import { isBlank, type CellRow } from '../cells/cell.js';
import type { DataType } from '../../core/types.js';
import type { LayoutOptions } from '../format.js';
import { checkWidth } from '../grid/header.js';
import { findLayout, type Choice, type Clues } from '../layout/find-layout.js';
import { dialectNotices, rowNamesNotice, startNotices, type Notice } from '../layout/notices.js';
import type { Reading } from '../layout/score.js';
import { findTableStart, type TableStart } from '../layout/table-start.js';
import { hasRowNames } from '../layout/uneven-header.js';
import { logTop } from '../logs/top.js';
import type { ReadContext, TextSpec } from '../specs.js';
import { checkDialect, checkFormatOptions } from './check.js';
import { dialectOf, type DialectClauses } from './dialect.js';
import type { LineFeed } from './line-feed.js';
import { PIECE_BYTES, readRecords } from './records.js';
import { markupError, readSeparatorLine, takeSample, type Sample } from './sample.js';
import { splitterFor } from './splitter.js';
import { shapeOf, withRowName, type Opening } from './table.js';

export interface Top {
  readonly clauses: DialectClauses & Pick<TextSpec, 'rowNames'>;
  readonly start: TableStart;
  readonly opening: Opening;
  readonly notices: readonly Notice[];
  /** For each column, the type that a log gives it. */
  readonly types?: readonly (DataType | undefined)[];
  /** The texts that mean null, where a log adds to READ's. */
  readonly nulls?: readonly string[];
  /** The text down to the end of the header. Only where that alone has settled the layout. */
  readonly heading?: string;
}

/**
 * A mark starts a comment when lines of another width have it among the rows, and no row of the table does. In a file
 * that opens with comments, a row with the mark has been put out of use.
 */
function startsComments(mark: string, { start, clauses }: Reading): boolean {
  const { titles, header, body } = start;
  const isMarked = ({ cells }: CellRow): boolean => typeof cells[0] === 'string' && cells[0].startsWith(mark);
  const width = (header ?? body[0])?.cells.length ?? 0;
  if (width < 2 || (header && isMarked(header))) return false;
  const isProse = (row: CellRow): boolean =>
    row.cells.length !== width || (clauses.delimiter === ' ' && row.cells[0] === mark);
  const marked = body.filter(isMarked);
  const opensWithComments = titles.filter(isMarked).length > 1;
  if (opensWithComments && !marked.every(isProse)) return marked.some(isProse);
  const lastRow = body.findLastIndex((row) => !isMarked(row) && row.cells.length > 1);
  return body.slice(0, lastRow + 1).some(isMarked) && marked.every(isProse);
}

const commentNotice = (mark: string): Notice => ({
  code: 'comment_lines',
  before: 'The lines of ',
  after: ` that start with ${mark} were skipped. READ's option comment=>'' reads them as rows.`,
});

/** Only the clauses that say something, in a spec that SQL could have spelt. */
function spelt(clauses: DialectClauses): DialectClauses {
  const says = ([name, value]: [string, unknown]): boolean => value !== undefined && (value !== '' || name === 'quote');
  // With no quote beside it, an escape would be TEXTTABLE's.
  const quote = clauses.quote ?? (clauses.escape ? '"' : undefined);
  return Object.fromEntries(Object.entries({ ...clauses, quote }).filter(says));
}

function headingOf({ start, clauses }: Reading, { lines, firstLine }: Sample, opening: Opening): string | undefined {
  const { header, headerRows, isUnsure, body } = start;
  const isSettled = header && !isUnsure && header.cells.length > 1 && headerRows.length === 0 && !opening.spareCells;
  const isUsual = Object.keys(spelt(clauses)).length === 1 && clauses.delimiter !== ' ';
  if (!isSettled || !isUsual || firstLine !== 1 || body[0]?.line !== header.line + 1) return undefined;
  return `${lines.slice(0, header.line).join('\n')}\n`;
}

/** The first rows of a text whose sample has none: it has many empty lines, or a very long record. */
async function readFirstRows(feed: LineFeed, clauses: DialectClauses, context: ReadContext): Promise<CellRow[]> {
  const split = splitterFor(dialectOf(clauses, feed.lineEnd));
  for (let rows; (rows = await readRecords(feed, split, PIECE_BYTES, context));) {
    const filled = rows.filter(({ cells }) => !cells.every(isBlank));
    if (filled.length > 0) return filled;
  }
  return [];
}

/** READ's options as clauses. An escape goes beside the quote, and an escape of none is the quote itself, doubled. */
function statedClauses({ delimiter, quote, escape, comment }: LayoutOptions): DialectClauses {
  const stated = { delimiter, quote: quote ?? (escape ? '"' : undefined), escape, comment };
  checkDialect(stated);
  return escape === '' ? { ...stated, quote: quote ?? '"', escape: quote ?? '"' } : stated;
}

function chooseDialect(
  sample: Sample,
  clues: Clues,
  stated: DialectClauses,
  key: string | undefined,
  { limits }: ReadContext,
): { choice: Choice; notices: Notice[] } {
  const choice = findLayout(sample, clues, key, limits);
  const notices = clues.format === 'fixed' ? [] : dialectNotices(choice, stated, false);
  const comment = ['#', '//'].find((mark) => stated.comment === undefined && startsComments(mark, choice.best));
  if (!comment) return { choice, notices };
  const dialect = { ...choice.best.clauses, comment };
  return {
    choice: findLayout(sample, { ...clues, dialect }, key, limits),
    notices: [...notices, commentNotice(comment)],
  };
}

/** Undefined for a text with no rows. The feed may have passed the rows of `start.body`, and no others. */
export async function readTop(feed: LineFeed, options: LayoutOptions, context: ReadContext): Promise<Top | undefined> {
  const { key } = feed;
  const { format, header, nulls, delimiter, quote, escape } = options;
  const stated = statedClauses(options);
  checkFormatOptions(options);
  const hint = await readSeparatorLine(feed);
  await feed.skipTo(header ?? 0);
  const sample = await takeSample(feed);
  const isOpenToLogs = [delimiter, header, quote, escape].every((option) => option === undefined);
  const log = format !== undefined || isOpenToLogs ? logTop(sample, options, key) : undefined;
  if (log) return log;
  const markup = format === undefined && markupError(sample.text, key);
  if (markup) throw markup;

  const clues = { dialect: { ...stated, delimiter: delimiter ?? hint }, header, nulls, format };
  const { choice, notices } = chooseDialect(sample, clues, stated, key, context);
  const { best } = choice;
  let start =
    best.rows.length > 0 ? best.start : findTableStart(await readFirstRows(feed, best.clauses, context), clues);
  const first = start.header ?? start.body[0];
  if (!first) return undefined;
  checkWidth(first.cells.length, key, context);
  if (header === undefined) notices.unshift(...startNotices(start, { key }));

  const rowNames = header === undefined && hasRowNames(best, sample, false);
  if (rowNames) {
    start = { ...start, header: withRowName(first), names: ['', ...start.names] };
    notices.push(rowNamesNotice(first, false));
  }
  const opening = start.header ? { ...shapeOf(best), header: start.header } : { model: first };
  const heading = rowNames || choice.rival ? undefined : headingOf(best, sample, opening);
  return { clauses: { ...spelt(best.clauses), ...(rowNames && { rowNames }) }, start, opening, notices, heading };
}
