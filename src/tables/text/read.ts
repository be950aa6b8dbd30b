import type { Block } from '../../core/block.js';
import type { Lob } from '../../core/lob.js';
import type { CellRow } from '../cells/cell.js';
import { convertRows, type RowSource } from '../cells/convert.js';
import type { RowConverter } from '../cells/row-converter.js';
import type { Reader, ReadContext, TextSpec } from '../specs.js';
import { LineFeed } from './line-feed.js';
import { PIECE_BYTES, readRecords } from './records.js';
import { openTable, type TextTable } from './table.js';

/** A faster way through a file. It gives the next lines as a block, or else the bytes for the general reader to take. */
export type Shortcut<Ready> = () => Promise<Ready | number>;

type ShortcutMaker<Ready> = (feed: LineFeed, table: TextTable, converter: RowConverter) => Shortcut<Ready> | undefined;

/** The rows of a text table, some of them by a shortcut. */
export function textSource<Ready extends Block>(
  lob: Lob,
  spec: TextSpec,
  shortcutFor?: ShortcutMaker<Ready>,
): RowSource<Ready> {
  const { key, readOnce } = lob.source;
  const source = {
    key,
    readOnce,
    decimalCommaLikely: false,
    async *open(context: ReadContext, converter: RowConverter): AsyncGenerator<CellRow[] | Ready> {
      const feed = new LineFeed(lob, spec.rowDelimiter, context);
      try {
        const table = await openTable(feed, spec, context);
        source.decimalCommaLikely = table.dialect?.delimiter !== ',';
        const shortcut = shortcutFor?.(feed, table, converter);
        for (;;) {
          const step = (await shortcut?.()) ?? PIECE_BYTES;
          if (typeof step !== 'number') {
            yield step;
            continue;
          }
          const records = await readRecords(feed, table.split, step, context);
          if (!records) return;
          yield records.map(table.pick).filter((row) => row !== undefined);
        }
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
