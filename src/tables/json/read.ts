import type { Block } from '../../core/block.js';
import type { Lob } from '../../core/lob.js';
import type { Batch } from '../../core/types.js';
import { convertRows, type RowSource } from '../cells/index.js';
import type { Split } from '../format.js';
import type { Pace } from '../kernel/pacer.js';
import { keepsFaults, type JsonSpec, type ReadContext, type Reader } from '../specs.js';
import { CellPicker } from './cells.js';
import { blockShortcut } from './fast/blocks.js';
import { JsonFeed } from './feed.js';
import type { Prover } from './infer/prover.js';
import { jsonRows } from './row-feed.js';

export interface SourceOptions {
  /** Given for plain records to come from the kernel, as blocks. */
  readonly pace?: Pace;
  readonly split?: Split;
  /** Asked at each opening of the file. The rows stop once it is outgrown. */
  prover?(): Prover;
  /** Hears the number of the line that a read has ended on. */
  onEnd?(line: number): void;
}

export function jsonSource(input: Lob, spec: JsonSpec, options: SourceOptions): RowSource<Block> {
  const { key, readOnce } = input.source;
  const { pace, split } = options;
  const request = { ...spec, keepsFaults: keepsFaults(spec.columns), split };
  return {
    key,
    readOnce,
    async *open(context: ReadContext, converter) {
      const prover = options.prover?.();
      const picker = new CellPicker(spec, key, prover?.guesses);
      const feed = await JsonFeed.open(input, context);
      const shortcut = pace && blockShortcut({ spec, feed, picker, converter, prover }, context.limits, pace);
      for await (const found of jsonRows(feed, request, context, shortcut)) {
        if (!Array.isArray(found)) {
          yield found;
          continue;
        }
        prover?.add(found);
        if (prover?.isOutgrown) return;
        yield* picker.pick(found);
      }
      picker.finish(context);
      options.onEnd?.(feed.line);
    },
  };
}

/** JSONTABLE's general reader. */
export const readJsonTable: Reader<JsonSpec> = (input, spec, context) =>
  convertRows(jsonSource(input, spec, {}), spec.columns, context) as AsyncGenerator<Batch>;
