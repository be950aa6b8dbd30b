// A column's type, from the evidence of all its files.
import { MAX_DIGITS } from '../../core/decimal.js';
import { quoted, type Warning } from '../../core/errors.js';
import type { DataType } from '../../core/types.js';
import { READING_WORDS, numberAssumption, type Surroundings } from '../cells/meaning.js';
import { fileName } from '../input/file-name.js';
import type { Notation, Reading } from '../specs.js';
import { PLAINLY_TEXT, type Evidence, type Kind } from './evidence.js';

/** One file's part of a column. */
export interface Witness {
  readonly key?: string;
  readonly evidence: Evidence;
  readonly surroundings: Surroundings;
}

export interface Verdict {
  readonly type: DataType;
  /** For each witness, the reading that its reader is to be told. */
  readonly readings?: readonly (Reading | undefined)[];
  /** What goes into the column's spec for every file. */
  readonly notation?: Notation;
  readonly warning?: Warning;
}

const NUMBERS: readonly Kind[] = ['whole', 'decimal', 'nonFinite', 'numberOrCode'];
/** The most significant digits that a writer of doubles prints. */
const DOUBLE_DIGITS = 17;

const countOf = (witnesses: readonly Witness[], ...kinds: readonly Kind[]): number =>
  witnesses.reduce((sum, { evidence }) => kinds.reduce((count, kind) => count + (evidence.kinds[kind] ?? 0), sum), 0);

const asString = (name: string, code: string, reason: string): Verdict => ({
  type: 'string',
  warning: { code, detail: `Column ${name} is read as string: ${reason}` },
});

/** The readings of the files that need telling one, or the verdict for a column whose reading cannot be told. */
function findReadings(
  name: string,
  witnesses: readonly Witness[],
  of: 'number' | 'date',
): Omit<Verdict, 'type'> | Verdict {
  const proven = [...new Set(witnesses.flatMap(({ evidence }) => evidence.readings))];
  const readings: (Reading | undefined)[] = [];
  let warning: Warning | undefined;
  for (const { key, evidence, surroundings } of witnesses) {
    const [own, rival] = evidence.readings;
    if (own && rival) {
      const reason = `${fileName(key)} has values written ${READING_WORDS[own]} and others written ${READING_WORDS[rival]}.`;
      return asString(name, 'mixed_column', reason);
    }
    const doubts = Object.values(evidence.doubts) as string[];
    const assumed = doubts.map((text) => (of === 'number' ? numberAssumption(text, surroundings) : undefined));
    const fallback = proven.length === 0 && assumed.every(Boolean) ? assumed[0] : undefined;
    const reading = own ?? (doubts.length === 0 ? undefined : proven.length === 1 ? proven[0] : fallback?.reading);
    if (doubts.length > 0 && !reading) {
      const ways = of === 'number' ? 'with a decimal point or a decimal comma' : 'day first or month first';
      return asString(
        name,
        'ambiguous_column',
        `${quoted(doubts[0]!)} in ${fileName(key)} may be written ${ways}. Declare the column with a FORMAT to convert it.`,
      );
    }
    if (reading && reading !== 'decimal-point') {
      const reason = own ? 'as its values show' : (fallback?.reason ?? 'as in the other files');
      const detail = `Column ${name} of ${fileName(key)} is read ${READING_WORDS[reading]}, ${reason}.`;
      warning ??= { code: of === 'number' ? 'decimal_comma' : 'date_order', detail };
    }
    readings.push(reading);
  }
  return { readings, warning };
}

function numberType(witnesses: readonly Witness[], readings: Verdict['readings']): DataType {
  const most = (field: 'wholeDigits' | 'scale' | 'significantDigits' | 'bits'): number =>
    witnesses.reduce((largest, { evidence }) => Math.max(largest, evidence[field]), 0);
  const hasDoubtfulFraction = witnesses.some(
    ({ evidence }, index) => evidence.doubts[readings?.[index] === 'decimal-comma' ? ',' : '.'] !== undefined,
  );
  const scale = Math.max(most('scale'), hasDoubtfulFraction ? 3 : 0);
  if (most('wholeDigits') + scale > MAX_DIGITS || countOf(witnesses, 'nonFinite') > 0) {
    return most('significantDigits') > DOUBLE_DIGITS ? 'string' : 'double';
  }
  if (scale > 0 || countOf(witnesses, 'decimal') > 0) return 'bigdecimal';
  return most('bits') === 32 ? 'integer' : most('bits') === 64 ? 'long' : 'biginteger';
}

/** String, with a warning when a few texts spoil a column of numbers or dates. */
function textVerdict(name: string, witnesses: readonly Witness[]): Verdict {
  const texts = countOf(witnesses, 'text');
  const typed = countOf(witnesses, 'whole', 'decimal', 'date', 'timestamp', 'time', 'boolean');
  const spoiler = witnesses.find(({ evidence }) => evidence.firstText);
  if (!spoiler || typed < texts || texts >= PLAINLY_TEXT || countOf(witnesses, 'code') > 0) return { type: 'string' };
  const { text, line } = spoiler.evidence.firstText!;
  return asString(
    name,
    'mixed_column',
    `most of its values have a type, but ${fileName(spoiler.key)} has ${quoted(text)} in row ${line}.`,
  );
}

/** The narrowest type that every value of a column fits without loss. */
export function columnType(name: string, witnesses: readonly Witness[]): Verdict {
  const kinds = witnesses.flatMap(({ evidence }) => Object.keys(evidence.kinds) as Kind[]);
  const are = (sure: readonly Kind[], possible: readonly Kind[] = sure): boolean =>
    kinds.some((kind) => sure.includes(kind)) && kinds.every((kind) => possible.includes(kind));
  if (are(['boolean'], ['boolean', 'booleanOrCode'])) return { type: 'boolean' };
  if (are(['time'])) return { type: 'time' };
  if (are(['json'])) return { type: 'json' };
  const isNumber = are(['whole', 'decimal'], NUMBERS);
  if (!isNumber && !are(['date', 'timestamp'])) return textVerdict(name, witnesses);
  const found = findReadings(name, witnesses, isNumber ? 'number' : 'date');
  if ('type' in found) return found;
  const type = isNumber ? numberType(witnesses, found.readings) : kinds.includes('timestamp') ? 'timestamp' : 'date';
  return type === 'string'
    ? asString(name, 'mixed_column', 'no number type holds all its digits.')
    : { ...found, type };
}
