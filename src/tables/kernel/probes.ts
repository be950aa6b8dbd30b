// Surveys a column by the kernel. A probe takes only values that tell nothing new but their number and size.
import type { DataType } from '../../core/types.js';
import type { ColumnSurvey, Evidence, Kind } from '../infer/evidence.js';
import type { Reading } from '../specs.js';
import { textsOf, type ColumnPlan, type ConvertedColumn } from './columns.js';
import { KERNEL_DIGITS, LONG_DIGITS, booleanConversion, markOf, orderOf } from './conversions.js';
import { NO_MARK } from './wasm.js';

export interface Probe extends ColumnPlan {
  /** What its values count as. Those of a probe for `text` are looked at one by one. */
  readonly kind: Kind;
  /** The type whose values it gives, so that one conversion can serve a column of that type too. */
  readonly type?: DataType;
  /** The reading that those values depend on. */
  readonly reading?: Reading;
}

/** A survey of one column, and how a text goes into it. */
export interface Surveyor {
  readonly survey: ColumnSurvey;
  addText(text: string): void;
}

const BOOLEANS = booleanConversion(['true', 'false', 'yes', 'no', 'y', 'n']);
const BOOLEANS_OR_CODES = booleanConversion(['no', 'y', 'n']);

function numberProbe(
  { kinds, bits, significantDigits }: Evidence,
  reading: Reading | undefined,
  leastScale: number,
): Probe {
  // The first number with more digits than a double has is news.
  const mostDigits = significantDigits >= KERNEL_DIGITS ? LONG_DIGITS : KERNEL_DIGITS - 1;
  if (!kinds.decimal) {
    const width = Math.min(bits, 64);
    const type = width === 32 ? 'integer' : 'long';
    return { kind: 'whole', type, convert: (wasm) => wasm.convertIntegers(width, NO_MARK, mostDigits, true) };
  }
  const digits = Math.min(mostDigits, KERNEL_DIGITS);
  return {
    kind: 'decimal',
    type: 'bigdecimal',
    reading,
    gives: 'size',
    convert: (wasm) => wasm.convertDecimals(markOf(reading), leastScale, KERNEL_DIGITS, digits, true),
  };
}

function kindProbe(evidence: Evidence, reading: Reading | undefined, leastScale: number): Probe {
  const { kinds } = evidence;
  if (kinds.timestamp || kinds.date) {
    const kind = kinds.timestamp ? 'timestamp' : 'date';
    const isDate = kind === 'date';
    return {
      kind,
      type: kind,
      reading,
      convert: (wasm) => wasm.convertMoments(isDate, orderOf(reading), !isDate, 0, 0),
    };
  }
  if (kinds.time) return { kind: 'time', type: 'time', convert: (wasm) => wasm.convertTimes() };
  if (kinds.boolean) return { kind: 'boolean', type: 'boolean', convert: BOOLEANS };
  if (kinds.booleanOrCode) return { kind: 'booleanOrCode', type: 'boolean', convert: BOOLEANS_OR_CODES };
  if (!kinds.whole && !kinds.decimal && (kinds.text || kinds.code))
    return { kind: 'text', gives: 'dictionary', convert: (wasm) => wasm.convertStrings(false) };
  return numberProbe(evidence, reading, leastScale);
}

/** The probe for a column with this evidence so far. Decimals are held at `leastScale`, which the evidence has shown. */
export function probeFor(evidence: Evidence, reading = evidence.readings[0], leastScale = 0): Probe {
  const probe = kindProbe(evidence, reading, leastScale);
  return { ...probe, nulls: [...(evidence.nulls ?? []), ...(evidence.markers ?? [])] };
}

/** Adds what a probe has taken, in so many rows, to the evidence. */
export function addProbed(surveyor: Surveyor, { kind }: Probe, column: ConvertedColumn, rows: number): void {
  const { survey } = surveyor;
  if (kind === 'text') {
    for (const text of textsOf(column)) {
      if (survey.isPlainlyText) break;
      surveyor.addText(text);
    }
    return;
  }
  if (column.nulls === rows) return;
  survey.count(kind, rows - column.nulls);
  if (kind !== 'whole' && kind !== 'decimal') return;
  survey.evidence.wholeDigits = Math.max(survey.evidence.wholeDigits, column.wholeDigits);
  survey.evidence.scale = Math.max(survey.evidence.scale, column.size?.scale ?? 0);
}
