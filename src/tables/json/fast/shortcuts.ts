// The ways over plain records by the kernel: to pass them, to survey them, and to make blocks of them.
import type { Block, BlockColumn } from '../../../core/block.js';
import type { Limits } from '../../../core/limits.js';
import { planRun, type BlockMaker } from '../../kernel/blocks.js';
import { CAUTIOUS_PACE, Pacer, type Pace } from '../../kernel/pacer.js';
import type { JsonFeed, Shortcut } from '../feed.js';
import type { Shape } from '../infer/shape.js';
import { readingFor, type Want } from './fields.js';
import { recordPlan } from './members.js';

/** What the next run is to do. */
export interface Order {
  readonly wants: readonly (Want & { readonly names: readonly string[] })[];
  readonly shape?: Shape;
  readonly isStrict?: boolean;
  readonly mostRows?: number;
  readonly scales?: BlockMaker['scales'];
}

/** Plain records, with their values at the index of each want's target. */
export interface Records extends Pick<Block, 'rows'> {
  readonly values: readonly (BlockColumn | undefined)[];
}

/** `orderOf` gives undefined while the general reader has to see every record. */
export function kernelShortcut(
  feed: JsonFeed,
  orderOf: () => Order | undefined,
  limits: Limits,
  pace?: Pace,
): Shortcut<Records> {
  const pacer = new Pacer(feed, pace);
  return async () => {
    let finish: ReturnType<typeof planRun>['finish'] | undefined;
    const step = await pacer.next(() => {
      const { gap } = feed;
      const order = gap && orderOf();
      if (!gap || !order) return undefined;
      const fields = order.wants.map((want, field) => ({ ...readingFor(want), names: want.names, field }));
      const run = planRun(fields, order.scales);
      finish = run.finish;
      return { ...recordPlan({ ...order, gap, fields, columns: run.columns }, limits), mostRows: order.mostRows };
    });
    return typeof step === 'number' ? step : { rows: step.rows, values: finish?.(step) ?? [] };
  };
}

/** Checks records and keeps nothing of them. */
export function skipping(feed: JsonFeed, limits: Limits): Shortcut<never[]> {
  const shortcut = kernelShortcut(feed, () => ({ wants: [] }), limits, CAUTIOUS_PACE);
  return async () => {
    const step = await shortcut();
    return typeof step === 'number' ? step : [];
  };
}
