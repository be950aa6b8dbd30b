// A JSON table's plain records as blocks.
import type { Block } from '../../../core/block.js';
import type { Limits } from '../../../core/limits.js';
import type { RowConverter } from '../../cells/row-converter.js';
import { BlockMaker } from '../../kernel/blocks.js';
import { conversionFor } from '../../kernel/conversions.js';
import type { Pace } from '../../kernel/pacer.js';
import { isComputed, type JsonSpec, type PathColumn } from '../../specs.js';
import type { CellPicker } from '../cells.js';
import { ABSENT_PATH } from '../columns.js';
import type { JsonFeed, Shortcut } from '../feed.js';
import type { Prover } from '../infer/prover.js';
import { isJsonColumn } from '../infer/shape-columns.js';
import { namesOf } from './fields.js';
import { kernelShortcut, type Order } from './shortcuts.js';

const isRead = (column: PathColumn): boolean => !isComputed(column) && column.path !== ABSENT_PATH;

/** Why the kernel cannot read a table, if it cannot. */
export function obstacleIn({ columns }: JsonSpec): string | undefined {
  const paths = new Set<string>();
  for (const column of columns.filter(isRead)) {
    const names = namesOf(column);
    if (!conversionFor(column)) return `the kernel does not convert column ${column.name}`;
    if (!names) return `the path of column ${column.name} has other steps than members`;
    if (paths.size === paths.add(JSON.stringify(names)).size) return `column ${column.name} has another's path`;
  }
  return undefined;
}

export interface BlockParts {
  readonly spec: JsonSpec;
  readonly feed: JsonFeed;
  readonly picker: CellPicker;
  readonly converter: RowConverter;
  readonly prover?: Prover;
}

/** For a table with no obstacle. */
export function blockShortcut(parts: BlockParts, limits: Limits, pace?: Pace): Shortcut<Block> {
  const { spec, feed, picker, converter, prover } = parts;
  const maker = new BlockMaker(spec.columns, converter);
  const read = spec.columns.flatMap((column, index) => {
    const names = isRead(column) && namesOf(column);
    return names ? [{ column, index, names }] : [];
  });

  function order(): Order | undefined {
    if (converter.undecided.length > 0 || !picker.isSettled) return undefined;
    const wants = read.map(({ column, index, names }) => {
      const precedent = { reading: converter.decisionOf(index)?.reading, warned: converter.warnedOf(index) };
      const target = { index, column, ...precedent, readsStrings: picker.withStrings.has(index) };
      const shape = prover?.shape.at(names);
      const survey = shape && isJsonColumn(shape) ? undefined : prover?.surveys[index];
      return { names, target: prover?.guesses[index]?.hasFailed ? undefined : target, survey };
    });
    return { wants, shape: prover?.shape, isStrict: !spec.nullLeafOnMissing, scales: maker.scales };
  }

  const shortcut = kernelShortcut(feed, order, limits, pace);
  return async () => {
    const step = await shortcut();
    return typeof step === 'number' ? step : maker.block(step.rows, step.values);
  };
}
