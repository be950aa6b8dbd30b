import type { Limits } from '../../../core/limits.js';
import type { GridSurvey } from '../../infer/grid-survey.js';
import { planRun, type RunPlan } from '../../kernel/blocks.js';
import { Pacer, type Pace } from '../../kernel/pacer.js';
import type { Plan } from '../../kernel/run.js';
import type { Dialect } from '../dialect.js';
import type { LineFeed } from '../line-feed.js';
import { PIECE_BYTES } from '../records.js';
import { delimitedPlan, dialectObstacle } from './lines.js';
import { proofOf } from './shortcut.js';
import { tailLength } from './ends.js';

export interface SurveyParts {
  readonly survey: GridSurvey;
  readonly dialect: Dialect;
}

/** Each call adds the next plain rows to a survey by the kernel, and says how many bytes the general reader is to take. */
export function surveyShortcut(
  feed: LineFeed,
  { survey, dialect }: SurveyParts,
  limits: Limits,
  pace?: Pace,
): () => Promise<number> {
  const pacer = new Pacer(feed, pace, (last) => tailLength(last, dialect.delimiter, survey.columns.length));
  let latest: RunPlan | undefined;

  function plan(): Plan | undefined {
    // The last row is the general reader's, so that a call never ends with the survey full.
    const rowsLeft = survey.rowsLeft - 1;
    if (rowsLeft < 1) return undefined;
    latest = planRun(survey.columns.map((column, field) => ({ field, proof: proofOf(column) })));
    const { header, columns, repeatedHeader } = survey;
    const bounds = { leastCells: 0, mostCells: header ? Infinity : columns.length, repeatedHeader };
    return { ...delimitedPlan(dialect, bounds, latest.columns, limits), mostRows: rowsLeft };
  }

  return async () => {
    if (dialectObstacle(dialect) || survey.trailer.isHolding) return PIECE_BYTES;
    for (;;) {
      const step = await pacer.next(plan);
      if (typeof step === 'number') return step;
      survey.addSurveyed(step.rows);
      latest?.finish(step);
    }
  };
}
