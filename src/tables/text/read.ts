import type { Block } from '../../core/block.js';
import type { Lob } from '../../core/lob.js';
import type { CellRow } from '../cells/cell.js';
import { convertRows, type RowSource } from '../cells/convert.js';
import type { RowConverter } from '../cells/row-converter.js';
import type { Split } from '../format.js';
import { Trailer } from '../grid/trailer.js';
import { keepsFaults, type Reader, type ReadContext, type TextSpec } from '../specs.js';
import type { TextLayout } from './layouts.js';
import { LineFeed } from './line-feed.js';
import { PIECE_BYTES, UNCLOSED, keepingBadLines, readRecords, type Splitter } from './records.js';
import { openTable, resumeTable, type TextTable } from './table.js';

/** A faster way through a file. It gives the next lines as a block, or else the bytes for the general reader to take. */
export type Shortcut<Ready> = () => Promise<Ready | number>;

type ShortcutMaker<Ready> = (feed: LineFeed, table: TextTable, converter: RowConverter) => Shortcut<Ready> | undefined;

/** A file, or one split of it, whose layout has been found. */
export interface TextPart {
  readonly layout: TextLayout;
  readonly split?: Split;
}

/** For text that the file goes on after. A record that is open at its end is a fault, whatever its quotes look like. */
const beforeCut =
  (split: Splitter): Splitter =>
  (text, line, isLast) => {
    const parsed = split(text, line, false);
    return isLast && parsed.rest === 'open' ? { ...parsed, rest: UNCLOSED } : parsed;
  };

async function* readRows<Ready>(
  feed: LineFeed,
  table: TextTable,
  { shortcut, trailer, endsFile }: { shortcut?: Shortcut<Ready>; trailer?: Trailer; endsFile: boolean },
  context: ReadContext,
): AsyncGenerator<CellRow[] | Ready> {
  const strict = endsFile ? table.split : beforeCut(table.split);
  const split = table.layout.keepsFaults ? keepingBadLines(strict, feed) : strict;
  const picked = (records: readonly CellRow[]): CellRow[] => records.map(table.pick).filter((row) => row !== undefined);
  for (;;) {
    const step = shortcut && !trailer?.isHolding ? await shortcut() : PIECE_BYTES;
    if (typeof step !== 'number') {
      trailer?.skip();
      yield step;
      continue;
    }
    const records = await readRecords(feed, split, step, context);
    if (!records) break;
    yield picked(trailer?.sift(records) ?? records);
  }
  if (trailer) yield picked(endsFile ? trailer.end() : trailer.release());
}

/** The rows of a text table, some of them by a shortcut. */
export function textSource<Ready extends Block>(
  lob: Lob,
  spec: TextSpec,
  shortcutFor?: ShortcutMaker<Ready>,
  part?: TextPart,
): RowSource<Ready> {
  const { key, readOnce } = lob.source;
  const { first = true, last = true } = part?.split ?? {};
  const source = {
    key,
    readOnce,
    decimalCommaLikely: false,
    async *open(context: ReadContext, converter: RowConverter): AsyncGenerator<CellRow[] | Ready> {
      const feed = new LineFeed(lob, spec.rowDelimiter, context, part?.split);
      try {
        const table = await (part
          ? resumeTable(feed, spec, part.layout.opening, first, context)
          : openTable(feed, spec, context));
        source.decimalCommaLikely = table.dialect?.delimiter !== ',';
        const options = { model: table.layout.model, startsTable: first, keepsRows: keepsFaults(spec.columns) };
        const trailer = spec.trailer ? new Trailer({ key }, context, options) : undefined;
        const shortcut = shortcutFor?.(feed, table, converter);
        yield* readRows(feed, table, { shortcut, trailer, endsFile: last }, context);
      } finally {
        await feed.close();
      }
    },
  };
  return source;
}

/** TEXTTABLE's general reader. */
export const readTextTable: Reader<TextSpec> = (lob, spec, context) =>
  convertRows(textSource<never>(lob, spec), spec.columns, context);
