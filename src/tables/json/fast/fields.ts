// How the kernel reads the value at one path: which kinds are plain, and how they are converted and surveyed.
import { isNumeric, isTemporal, isTextual } from '../../../core/types.js';
import type { FieldUse } from '../../kernel/blocks.js';
import { probeFor, type Family } from '../../kernel/probes.js';
import type { PathColumn, Reading } from '../../specs.js';
import { columnPath } from '../columns.js';
import type { JsonSurvey } from '../infer/survey.js';
import { ANY, BOOLEAN, NUMBER, STRING } from '../kinds.js';

/** The members that lead to a column's value, or undefined when its path has other steps or none. */
export function namesOf(column: PathColumn): string[] | undefined {
  const { steps } = columnPath(column);
  const names = steps.flatMap((step) => (step.kind === 'member' && step.names.length === 1 ? step.names : []));
  return names.length > 0 && names.length === steps.length ? names : undefined;
}

/** What is wanted of the value at one path. */
export interface Want {
  readonly target?: NonNullable<FieldUse['target']> & {
    /** Its strings stand for values, as `"12"` does. Otherwise a column of numbers or booleans takes only null words. */
    readonly readsStrings: boolean;
  };
  readonly survey?: JsonSurvey;
}

export interface FieldReading extends Omit<FieldUse, 'field'> {
  readonly kinds: number;
  readonly asJson: boolean;
}

/** JSON writes its own numbers in one way. */
const OWN_READING: Reading = 'decimal-point';

const PROBED_KINDS: Partial<Record<Family, number>> = { number: NUMBER, boolean: BOOLEAN };

/** The cells that stand for some null words where strings keep their quotes. The empty string is always one. */
const inJson = (words: readonly string[] = []): string[] => [
  ...['', ...words].map((word) => JSON.stringify(word)),
  ...words.filter((word) => !word.startsWith('"')),
];

function kindsFor({ type, format }: PathColumn): number {
  if (isTextual(type)) return ANY;
  if (isTemporal(type) || format !== undefined) return STRING;
  return STRING | (isNumeric(type) ? NUMBER : BOOLEAN);
}

export function readingFor({ target, survey }: Want): FieldReading {
  const evidence = survey?.survey.isPlainlyText === false ? survey.survey.evidence : undefined;
  const probe = evidence && probeFor(evidence, evidence.readings[0] ?? target?.reading, target?.column.type);
  const targetKinds = target ? kindsFor(target.column) : ANY;
  const probedKinds = probe ? (PROBED_KINDS[probe.family] ?? STRING) : ANY;
  const hasOwnValues = target ? (targetKinds & ~STRING) !== 0 && targetKinds !== ANY && !target.readsStrings : true;
  // With their quotes, strings fail the conversion of numbers and booleans, and only null words get through.
  const keepsQuotes = hasOwnValues && probedKinds !== STRING;
  const asJson = keepsQuotes || target?.column.type === 'json';
  const nullsOf = (words?: readonly string[]): readonly string[] | undefined => (keepsQuotes ? inJson(words) : words);
  return {
    kinds: targetKinds & (keepsQuotes ? probedKinds | STRING : probedKinds),
    asJson,
    target: target && {
      index: target.index,
      column: { ...target.column, nulls: nullsOf(target.column.nulls) },
      reading: keepsQuotes ? OWN_READING : target.reading,
      // Groups of digits are for strings alone: the number 1.234 has none.
      warned: targetKinds === STRING ? target.warned : undefined,
    },
    proof: survey && probe && { surveyor: survey, probe: { ...probe, nulls: nullsOf(probe.nulls) } },
  };
}
