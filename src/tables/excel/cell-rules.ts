// Which of a sheet's cells a kernel's converter may take as text, and give what the general reader would.
import { isNumeric, isTextual, type DataType } from '../../core/types.js';
import { cellText, isErrorValue } from '../cells/cell.js';
import type { FieldUse } from '../kernel/blocks.js';
import type { Family } from '../kernel/probes.js';
import type { GuessedColumn } from './guesses.js';
import { ANY_KIND, KINDS, type CellRule } from './sheet-plan.js';

const MOMENTS = KINDS.date | KINDS.timestamp;

const BY_TYPE: Partial<Record<DataType, number>> = {
  date: MOMENTS,
  timestamp: MOMENTS,
  time: KINDS.time,
  boolean: KINDS.boolean,
};

const BY_PROBE: Record<Family, number> = {
  number: KINDS.number,
  date: KINDS.date,
  timestamp: MOMENTS,
  time: KINDS.time,
  boolean: KINDS.boolean,
  text: KINDS.text,
};

/** For a column that is only searched for a repeated header. */
export const ANY_CELL: CellRule = { kinds: ANY_KIND, isNull: isErrorValue };

function kindsOfType(type: DataType, isText: boolean): number {
  if (isTextual(type) && type !== 'char') return ANY_KIND;
  if (isText) return KINDS.text;
  return isNumeric(type) ? KINDS.number : (BY_TYPE[type] ?? 0);
}

/** A column's reading and FORMAT apply only to text, so one run takes either its strings or its other cells. */
export function ruleFor({ target, proof }: FieldUse, guessed: GuessedColumn | undefined, isText: boolean): CellRule {
  const valueKinds = target ? kindsOfType(target.column.type, isText) : ANY_KIND;
  const probeKinds = proof && (isText ? KINDS.text : BY_PROBE[proof.probe.family]);
  return {
    kinds: valueKinds & (probeKinds ?? ANY_KIND),
    isNull(cell) {
      const text = cellText(cell);
      if (guessed && isErrorValue(cell)) return guessed.survey.evidence.errorCells?.includes(text) ?? false;
      const isNullValue = !target || (target.column.nulls?.includes(text) ?? false);
      return isNullValue && (!proof || (proof.probe.nulls?.includes(text) ?? false));
    },
  };
}

export const bothRules = (a: CellRule, b: CellRule): CellRule => ({
  kinds: a.kinds & b.kinds,
  isNull: (cell) => a.isNull(cell) && b.isNull(cell),
});
