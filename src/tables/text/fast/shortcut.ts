// The way through a text table's plain rows by the kernel.
import type { Block } from '../../../core/block.js';
import type { Limits } from '../../../core/limits.js';
import type { RowConverter } from '../../cells/row-converter.js';
import type { ColumnSurvey } from '../../infer/evidence.js';
import { BlockMaker, planRun, type FieldUse, type RunPlan } from '../../kernel/blocks.js';
import { conversionFor } from '../../kernel/conversions.js';
import type { Guess } from '../../kernel/guess.js';
import type { Pacer } from '../../kernel/pacer.js';
import { probeFor } from '../../kernel/probes.js';
import type { Plan } from '../../kernel/run.js';
import { isComputed, type TextSpec } from '../../specs.js';
import { spansOf } from '../fixed-width.js';
import type { Shortcut } from '../read.js';
import type { TextTable } from '../table.js';
import { delimitedPlan, dialectObstacle, fixedWidthPlan } from './lines.js';

/** A column whose type is a guess, and the evidence of its rows. */
export interface GuessedColumn {
  readonly guess: Guess;
  readonly survey: ColumnSurvey;
}

/** Why the kernel cannot read a table, if it cannot. */
export function obstacleIn(spec: TextSpec, { dialect }: TextTable): string | undefined {
  if (spec.selector !== undefined) return 'the table has a SELECTOR';
  if ((spec.rowDelimiter ?? '\n') !== '\n') return 'the rows do not end at newlines';
  const obstacle = dialect && dialectObstacle(dialect);
  if (obstacle) return obstacle;
  const other = spec.columns.find((column) => !isComputed(column) && !conversionFor(column));
  return other && `the kernel does not convert column ${other.name}`;
}

/** How the kernel adds to a survey; undefined when it has nothing more to learn. */
export function proofOf(survey: ColumnSurvey, target?: FieldUse['target']): FieldUse['proof'] {
  if (survey.isPlainlyText) return undefined;
  const { evidence } = survey;
  return {
    surveyor: { survey, addTaken: (text, _, line) => survey.add(text, line) },
    probe: probeFor(evidence, evidence.readings[0] ?? target?.reading, target?.column.type),
  };
}

export interface ShortcutParts {
  readonly spec: TextSpec;
  readonly table: TextTable;
  readonly converter: RowConverter;
  readonly guessed: readonly (GuessedColumn | undefined)[];
  readonly limits: Limits;
}

export function kernelShortcut(makePacer: () => Promise<Pacer>, parts: ShortcutParts): Shortcut<Block> {
  const { spec, table, converter, guessed, limits } = parts;
  const { dialect, layout } = table;
  const maker = new BlockMaker(spec.columns, converter);
  let pacer: Pacer | undefined;
  let latest: RunPlan | undefined;

  function usesOf(): FieldUse[] {
    return spec.columns.flatMap((column, index) => {
      const field = layout.indexes[index]!;
      if (field < 0) return [];
      const { guess, survey } = guessed[index] ?? {};
      const precedent = { reading: converter.decisionOf(index)?.reading, warned: converter.warnedOf(index) };
      const target = guess?.hasFailed ? undefined : { index, column, ...precedent };
      return { field, target, proof: survey && proofOf(survey, target) };
    });
  }

  function plan(): Plan | undefined {
    if (converter.undecided.length > 0 || !layout.isMeasured) return undefined;
    latest = planRun(usesOf(), maker.scales);
    const { columns } = latest;
    return dialect ? delimitedPlan(dialect, layout, columns, limits) : fixedWidthPlan(spansOf(spec), columns, limits);
  }

  return async () => {
    pacer ??= await makePacer();
    const step = await pacer.next(plan);
    return typeof step === 'number' ? step : maker.block(step.rows, latest!.finish(step));
  };
}
