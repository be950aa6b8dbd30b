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

/** The reading to take when nothing in a column decides: `1.234` has a decimal point, and `05.01.2024` is in January. */
export function usualReading(text: string, readings: 'number' | 'date'): Reading | undefined {
  if (readings === 'date') return /^\d+\./.test(text) ? 'day-first' : undefined;
  return text.includes('.') ? 'decimal-point' : undefined;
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
