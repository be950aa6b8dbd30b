// Text tables by the kernel, with the general reader for every row that is not plain.
import type { Block } from '../../../core/block.js';
import type { Lob } from '../../../core/lob.js';
import type { Batch } from '../../../core/types.js';
import { convertRows } from '../../cells/convert.js';
import type { RowConverter } from '../../cells/row-converter.js';
import { Pacer, type Pace } from '../../kernel/pacer.js';
import type { PathListener } from '../../readers.js';
import type { ReadContext, TextSpec } from '../../specs.js';
import type { LineFeed } from '../line-feed.js';
import { textSource, type Shortcut } from '../read.js';
import type { TextTable } from '../table.js';
import { kernelShortcut, obstacleIn } from './shortcut.js';

/** The general reader looks among a file's last lines for totals and footnotes. */
const TAIL_LINES = 8;

/** The rows of `readTextTable`, with the same warnings and errors. */
export async function* scanTextTable(
  lob: Lob,
  spec: TextSpec,
  context: ReadContext,
  onPath: PathListener,
  pace?: Pace,
): AsyncGenerator<Batch | Block> {
  let obstacle: string | undefined;
  let pacer: Pacer | undefined;
  function shortcutFor(feed: LineFeed, table: TextTable, converter: RowConverter): Shortcut<Block> | undefined {
    obstacle = obstacleIn(spec, table);
    if (obstacle) return undefined;
    pacer = new Pacer(feed, pace, TAIL_LINES);
    return kernelShortcut(pacer, { spec, table, converter, guessed: [], limits: context.limits });
  }
  let path: string | undefined;
  for await (const item of convertRows(textSource<Block>(lob, spec, shortcutFor), spec.columns, context)) {
    if (!path) onPath((path = 'general text reader'), obstacle ?? 'the rows read are few, or not in plain notation');
    if (!Array.isArray(item) && path !== 'text kernel')
      onPath((path = 'text kernel'), 'the rows are in plain notation');
    yield item;
  }
  if (pacer?.lacksKernel) onPath('general text reader', 'dist/kernel.wasm is missing or cannot run here');
}
