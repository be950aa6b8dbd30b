// Surveys the plain rows of delimited text by the kernel.
import type { Limits } from '../../core/limits.js';
import { planRun, type RunPlan } from '../kernel/blocks.js';
import type { Plan, Run } from '../kernel/run.js';
import type { Dialect } from '../text/dialect.js';
import { delimitedPlan } from '../text/fast/lines.js';
import { proofOf } from '../text/fast/shortcut.js';
import type { GridSurvey } from './grid-survey.js';

export interface KernelSurvey {
  plan(): Plan;
  /** Adds the evidence of a run of the latest plan. */
  add(run: Run): void;
}

export function kernelSurvey(survey: GridSurvey, dialect: Dialect, limits: Limits): KernelSurvey {
  let latest: RunPlan | undefined;
  return {
    plan() {
      latest = planRun(survey.columns.map((column, field) => ({ field, proof: proofOf(column) })));
      const mostCells = survey.header ? Infinity : survey.columns.length;
      return delimitedPlan(
        dialect,
        { leastCells: 0, mostCells, repeatedHeader: survey.repeatedHeader },
        latest.columns,
        limits,
      );
    },
    add(run) {
      survey.addSurveyed(run.rows);
      latest?.finish(run);
    },
  };
}
