// Reads a text table up to its first row of data.
import { isBlank, type CellRow } from '../cells/cell.js';
import { findHeader, namesMatched } from '../grid/header.js';
import { GridLayout, warnOfTitles } from '../grid/layout.js';
import type { ReadContext, TextSpec } from '../specs.js';
import { isFixedWidth } from './check.js';
import type { Dialect } from './delimited.js';
import { chooseDelimiter } from './delimiter.js';
import { fixedWidthSplitter } from './fixed-width.js';
import type { LineFeed } from './line-feed.js';
import { dialectOf, markupError, readSeparatorLine, splitterFor, takeSample, warnOfDelimiter } from './opening.js';
import { readRecords, type Splitter } from './records.js';
import { selectingPicker } from './selectors.js';

/** How the rest of a file is read. */
export interface TextTable {
  /** Left out for fixed width. */
  readonly dialect?: Dialect;
  readonly split: Splitter;
  readonly layout: GridLayout;
  /** A record as a row with a cell for each column, or undefined for one to skip. */
  pick(record: CellRow): CellRow | undefined;
}

/** Reads the next record that is not empty, and nothing after it. */
async function readHeader(feed: LineFeed, split: Splitter, context: ReadContext): Promise<CellRow | undefined> {
  const firstOnly: Splitter = (text, line, isLast) => {
    const parsed = split(text, line, isLast);
    const index = parsed.rows.findIndex(({ cells }) => !cells.every(isBlank));
    const next = parsed.rows[index + 1];
    const rows = index < 0 ? [] : [parsed.rows[index]!];
    return index < 0 || !next ? { ...parsed, rows } : { rows, nextLine: next.line, rest: 'open' };
  };
  for (let rows; (rows = await readRecords(feed, firstOnly, 256, context));) if (rows[0]) return rows[0];
  return undefined;
}

async function openDelimited(feed: LineFeed, spec: TextSpec, context: ReadContext): Promise<TextTable> {
  const { key } = feed;
  const { header: stated, skip = 0, columns } = spec;
  const hint = await readSeparatorLine(feed);
  await feed.skipTo(stated ? Number(stated) : skip + 1);
  const sample = await takeSample(feed, spec);
  const known = spec.delimiter ?? hint;
  const choice = known === undefined ? chooseDelimiter(spec, sample.rows, context) : { delimiter: known };
  const { delimiter } = choice;
  if (spec.delimiter === undefined) warnOfDelimiter(choice, key, context);

  const rows = stated ? sample.rows(delimiter).filter(({ cells }) => !cells.every(isBlank)) : [];
  const index = stated === true ? findHeader(rows, columns) : 0;
  const markup = rows[index] && namesMatched(rows[index], columns) > 0 ? undefined : markupError(sample.text, key);
  if (markup && stated) throw markup;
  if (markup && key !== undefined && columns.length > 1) context.warn({ code: 'file_format', detail: markup.message });
  if (index > 0) {
    warnOfTitles(rows[index]!, { key }, context);
    await feed.skipTo(rows[index]!.line);
  }

  const split = splitterFor(spec, delimiter, feed, context);
  const header = stated ? await readHeader(feed, split, context) : undefined;
  await feed.skipTo(skip + 1);
  const layout = new GridLayout(columns, header, { key, evenRows: spec.selector === undefined }, context);
  const pick = spec.selector === undefined ? layout.pick.bind(layout) : selectingPicker(spec, layout);
  return { dialect: dialectOf(spec, delimiter, feed), split, layout, pick };
}

/** Works out what the spec leaves open, and leaves the feed at the first row. */
export async function openTable(feed: LineFeed, spec: TextSpec, context: ReadContext): Promise<TextTable> {
  if (!isFixedWidth(spec)) return openDelimited(feed, spec, context);
  await feed.skipTo((spec.skip ?? 0) + 1);
  const layout = new GridLayout(spec.columns, undefined, { key: feed.key }, context);
  return { split: fixedWidthSplitter(spec, feed.lineEnd, feed.key, context), layout, pick: layout.pick.bind(layout) };
}
