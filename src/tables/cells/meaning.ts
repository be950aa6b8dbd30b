import type { Reading } from '../specs.js';

/**
 * What a text can mean. A text has no meaning, or one under every reading (`reading` is then left out), or one under
 * a single reading, which it thereby proves, or two.
 */
export interface Meaning<T> {
  readonly value: T;
  readonly reading?: Reading;
}

export const READING_WORDS: Readonly<Record<Reading, string>> = {
  'decimal-point': 'with a decimal point',
  'decimal-comma': 'with a decimal comma',
  'day-first': 'day first',
  'month-first': 'month first',
};

/** A reading that no value of a column proves, and the reason for taking it. */
export interface Assumption {
  readonly reading: Reading;
  readonly reason: string;
}

/** What the rest of a file says about its numbers. */
export interface Surroundings {
  /** The readings that its other columns prove. */
  readonly readings: readonly Reading[];
  /** It is of a kind that has decimal commas, as a file with semicolons is and one split at commas is not. */
  readonly decimalCommaLikely: boolean;
}

/** The reading of a number such as `1.234` or `1,234` when its column does not decide, if there is a safe one. */
export function numberAssumption(text: string, { readings, decimalCommaLikely }: Surroundings): Assumption | undefined {
  const reason = 'like the other columns';
  const [hasPoint, hasComma] = [readings.includes('decimal-point'), readings.includes('decimal-comma')];
  if (hasComma) return decimalCommaLikely && !hasPoint ? { reading: 'decimal-comma', reason } : undefined;
  return hasPoint || text.includes('.') ? { reading: 'decimal-point', reason } : undefined;
}

/** Replaces full-width forms and typographic spaces, minus signs and apostrophes by their ASCII kin, and trims. */
export function asciiForm(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\u00a0\u2007\u2009\u202f\u3000]/g, ' ')
    .replace(/[\u2212\u2013]/g, '-')
    .replaceAll('\u2019', "'")
    .trim();
}

/** The FORMAT for each meaning of a text that has two: the decimal point before the comma, the day before the month. */
export function formatsFor(text: string, of: 'number' | 'date'): [string, string] {
  if (of === 'number') return ['#,##0.###', '#.##0,###'];
  const mark = /[-/.]/.exec(text)?.[0];
  const seconds = /:.*:/.test(text) ? ':ss' : '';
  const time = /[ap]m$/i.test(text) ? ` hh:mm${seconds} a` : ` HH:mm${seconds}`;
  const clock = text.includes(':') ? time : '';
  return [`dd${mark}MM${mark}yyyy${clock}`, `MM${mark}dd${mark}yyyy${clock}`];
}
