// Reads a text table up to its first row of data.
import { isBlank, type CellRow } from '../cells/cell.js';
import { namesMatched } from '../grid/header.js';
import { GridLayout, type RowShape } from '../grid/layout.js';
import { isDistinctive } from '../grid/repeated-header.js';
import { findLayout } from '../layout/find-layout.js';
import { dialectNotices, giveNotices, rowNamesNotice, titlesNotice } from '../layout/notices.js';
import type { Reading } from '../layout/score.js';
import { hasRowNames, spareCells } from '../layout/uneven-header.js';
import { logHeader } from '../logs/fields.js';
import type { ReadContext, TextSpec } from '../specs.js';
import { isFixedWidth } from './check.js';
import { dialectOf, type Dialect, type DialectClauses } from './dialect.js';
import { fixedWidthSplitter } from './fixed-width.js';
import type { LineFeed } from './line-feed.js';
import { readRecords, type Splitter } from './records.js';
import { markupError, readSeparatorLine, takeSample, type Sample } from './sample.js';
import { selectingPicker } from './selectors.js';
import { quoteWarner, splitterFor } from './splitter.js';

/** How the rest of a file is read. */
export interface TextTable {
  /** Left out for declared widths. */
  readonly dialect?: Dialect;
  readonly split: Splitter;
  readonly layout: GridLayout;
  /** A record as a row with a cell for each column, or undefined for one to skip. */
  pick(record: CellRow): CellRow | undefined;
}

/** What the top of a file has shown, by which any part of it can be read. Plain JSON. */
export interface Opening extends RowShape {
  readonly header?: CellRow;
}

export const withRowName = ({ line, cells }: CellRow): CellRow => ({ line, cells: [null, ...cells] });

export function shapeOf(reading: Reading): RowShape {
  const { header, body } = reading.start;
  return { spareCells: spareCells(reading), skipsRepeats: header && isDistinctive(header, body) };
}

/** Reads the next record that is not empty, and nothing after it. */
async function readHeader(feed: LineFeed, split: Splitter, context: ReadContext): Promise<CellRow | undefined> {
  const firstOnly: Splitter = (text, line, isLast) => {
    // The usual header is one line, and the rows below it may cost far more to split.
    const alone = split(text.slice(0, text.indexOf(feed.lineEnd) + 1), line, false);
    if (!alone.rest && alone.rows.some(({ cells }) => !cells.every(isBlank))) return { ...alone, rest: 'open' };
    const parsed = split(text, line, isLast);
    const index = parsed.rows.findIndex(({ cells }) => !cells.every(isBlank));
    const next = parsed.rows[index + 1];
    const rows = index < 0 ? [] : [parsed.rows[index]!];
    return index < 0 || !next ? { ...parsed, rows } : { rows, nextLine: next.line, rest: 'open' };
  };
  for (let rows; (rows = await readRecords(feed, firstOnly, 256, context));) if (rows[0]) return rows[0];
  return undefined;
}

/** Moves the feed past a header on a given line, and past the lines to skip. Gives the header. */
export async function passTop(
  feed: LineFeed,
  split: Splitter,
  { header, skip = 0 }: Pick<TextSpec, 'header' | 'skip'>,
  context: ReadContext,
): Promise<CellRow | undefined> {
  await feed.skipTo(Number(header ?? 0));
  const row = header ? await readHeader(feed, split, context) : undefined;
  await feed.skipTo(skip + 1);
  return row;
}

function tableOf(
  feed: LineFeed,
  spec: TextSpec,
  dialect: Dialect,
  split: Splitter,
  opening: Opening,
  context: ReadContext,
): TextTable {
  const origin = { key: feed.key, evenRows: spec.selector === undefined };
  const layout = new GridLayout(spec.columns, opening.header, origin, context, opening);
  const pick = spec.selector === undefined ? layout.pick.bind(layout) : selectingPicker(spec, layout);
  return { dialect, split, layout, pick };
}

/** Opens a table whose spec leaves nothing to work out. `isAtTop` is false for a later part of its file. */
export async function resumeTable(
  feed: LineFeed,
  spec: TextSpec,
  opening: Opening,
  isAtTop: boolean,
  context: ReadContext,
): Promise<TextTable> {
  const dialect = dialectOf(spec, feed.lineEnd);
  const split = splitterFor(dialect, quoteWarner(feed.key, context));
  if (isAtTop) await passTop(feed, split, spec, context);
  return tableOf(feed, spec, dialect, split, opening, context);
}

function checkMarkup(
  { text }: Sample,
  { start }: Reading,
  spec: TextSpec,
  key: string | undefined,
  context: ReadContext,
): void {
  const markup = start.header && namesMatched(start.header, spec.columns) > 0 ? undefined : markupError(text, key);
  if (markup && spec.header) throw markup;
  if (markup && key !== undefined && spec.columns.length > 1)
    context.warn({ code: 'file_format', detail: markup.message });
}

async function openDelimited(feed: LineFeed, spec: TextSpec, context: ReadContext): Promise<TextTable> {
  const { key } = feed;
  const { header = 0, skip = 0, columns, selector, delimiter, quote, escape, comment, aligned, gutters, noTrim } = spec;
  const hint = await readSeparatorLine(feed);
  await feed.skipTo(header ? Number(header) : skip + 1);
  const sample = await takeSample(feed);
  const stated: DialectClauses = { delimiter, quote, escape, comment, aligned, gutters, noTrim };
  const clues = { dialect: { ...stated, delimiter: delimiter ?? hint }, header, columns, selector };
  const choice = findLayout(sample, clues, key, context.limits);
  const { best } = choice;
  const { titles, header: found } = best.start;
  giveNotices(dialectNotices(choice, stated, true), key, context);
  checkMarkup(sample, best, spec, key, context);
  if (found && titles.length > 0) giveNotices([titlesNotice(found, { key })], key, context);
  const isShifted = header === true && hasRowNames(best, sample, true);
  if (found && isShifted) giveNotices([rowNamesNotice(found, true)], key, context);

  const dialect = dialectOf(best.clauses, feed.lineEnd);
  const split = splitterFor(dialect, quoteWarner(key, context));
  const row = await passTop(feed, split, { header: found?.line ?? header, skip }, context);
  const names = row && (isShifted || spec.rowNames) ? withRowName(row) : row;
  return tableOf(feed, spec, dialect, split, { ...shapeOf(best), header: names }, context);
}

/** Works out what the spec leaves open, and leaves the feed at the first row. */
export async function openTable(feed: LineFeed, spec: TextSpec, context: ReadContext): Promise<TextTable> {
  if (spec.log) return resumeTable(feed, spec, { header: logHeader(spec.log), skipsRepeats: false }, true, context);
  if (!isFixedWidth(spec)) return openDelimited(feed, spec, context);
  await feed.skipTo((spec.skip ?? 0) + 1);
  const layout = new GridLayout(spec.columns, undefined, { key: feed.key }, context);
  return { split: fixedWidthSplitter(spec, feed.lineEnd, feed.key, context), layout, pick: layout.pick.bind(layout) };
}
