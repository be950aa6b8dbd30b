// Surveys plain rows by the kernel. It takes only values that tell nothing new but their number and size.
import type { Limits } from '../../core/limits.js';
import { NO_MARK } from '../text/fast/wasm.js';
import { KERNEL_DIGITS, booleanConversion, markOf, orderOf } from '../text/fast/conversions.js';
import type { ColumnPlan, Plan, Run } from '../text/fast/kernel.js';
import type { Dialect } from '../text/delimited.js';
import type { ColumnSurvey, Evidence, Kind } from './evidence.js';
import type { GridSurvey } from './grid-survey.js';

type Probe = Omit<ColumnPlan, 'field'> & { readonly kind: Kind };

function probeFor({ kinds, readings, bits, significantDigits }: Evidence): Probe {
  const [reading] = readings;
  if (kinds.timestamp || kinds.date) {
    const kind = kinds.timestamp ? 'timestamp' : 'date';
    return { kind, convert: (kernel) => kernel.convertMoments(false, orderOf(reading), kind === 'timestamp', 0, 0) };
  }
  if (kinds.time) return { kind: 'time', convert: (kernel) => kernel.convertTimes() };
  if (kinds.boolean) return { kind: 'boolean', convert: booleanConversion(['true', 'false', 'yes', 'no', 'y', 'n']) };
  if (kinds.booleanOrCode) return { kind: 'booleanOrCode', convert: booleanConversion(['no', 'y', 'n']) };
  const mostWhole = bits > 32 || kinds.decimal ? KERNEL_DIGITS : 9;
  const mostDigits = significantDigits >= KERNEL_DIGITS ? KERNEL_DIGITS : KERNEL_DIGITS - 1;
  const mark = kinds.decimal ? markOf(reading) : NO_MARK;
  const kind = kinds.decimal ? 'decimal' : 'whole';
  return { kind, gives: 'size', convert: (kernel) => kernel.convertDecimals(mark, 0, mostWhole, mostDigits, true) };
}

export interface KernelSurvey {
  plan(): Plan;
  /** Adds the evidence of a run of the latest plan. */
  add(run: Run): void;
}

export function kernelSurvey(survey: GridSurvey, dialect: Dialect, limits: Limits): KernelSurvey {
  let probes: (Probe & { readonly field: number; readonly column: ColumnSurvey })[] = [];
  return {
    plan() {
      probes = survey.columns.flatMap((column, field) =>
        column.isPlainlyText ? [] : [{ ...probeFor(column.evidence), field, column }],
      );
      const mostCells = survey.header ? Infinity : survey.columns.length;
      return { lines: { ...dialect, leastCells: 0, mostCells }, columns: probes, limits };
    },
    add({ rows, columns }) {
      survey.addSurveyed(rows);
      probes.forEach(({ kind, column }, at) => {
        const { nulls, size, wholeDigits } = columns[at]!;
        if (nulls < rows) column.count(kind, rows - nulls);
        if (!size) return;
        column.evidence.wholeDigits = Math.max(column.evidence.wholeDigits, wholeDigits);
        column.evidence.scale = Math.max(column.evidence.scale, size.scale);
      });
    },
  };
}
