// The dialects worth trying on a sample: those that the query allows, and whose characters the sample has.
import type { DialectClauses } from '../text/dialect.js';
import type { Sample } from '../text/sample.js';
import { commonest } from './families.js';
import { findGutters, looksAligned } from './find-gutters.js';

/**
 * How much a delimiter has to show for itself. A `usual` one need only split the rows. A `rare` one has to split them
 * evenly. One that is also `punctuation` needs values or quotes between, too.
 */
export type Standing = 'usual' | 'rare' | 'punctuation';

export interface Candidate {
  readonly clauses: DialectClauses & { readonly delimiter: string };
  readonly standing: Standing;
  /** What its score is multiplied by, so that the commoner of two equal dialects wins. */
  readonly weight: number;
  /** It takes quotes for text, though the query does not say so. */
  readonly dropsQuotes?: boolean;
}

/** The comma is first, as the default. */
export const USUAL_DELIMITERS = [',', ';', '\t', '|', '\x01'] as const;
const RARE_DELIMITERS = ['\x1f', '^', '~', '¦', '§', '#', '*'];
const PUNCTUATION = [':', '=', '@', '，'];
const LONG_DELIMITER = /[|~^:#*@$%!]{2,4}/g;

const candidate = (delimiter: string, standing: Standing, weight: number, clauses?: DialectClauses): Candidate => ({
  clauses: { ...clauses, delimiter },
  standing,
  weight,
});

export const usualCandidates = ({ text }: Sample): Candidate[] =>
  USUAL_DELIMITERS.filter((delimiter) => text.includes(delimiter)).map((delimiter) =>
    candidate(delimiter, 'usual', delimiter === ',' ? 1 : 0.99),
  );

export function fixedCandidates({ lines }: Sample): Candidate[] {
  const gutters = findGutters(lines);
  return gutters.length === 0 ? [] : [candidate(' ', 'rare', 0.86, { gutters })];
}

/** A delimiter such as `::` or `~|~`, when most lines have it. */
export function longCandidates({ lines }: Sample): Candidate[] {
  const found = lines.slice(0, 50).flatMap((line) => line.slice(0, 1000).match(LONG_DELIMITER)?.slice(0, 1) ?? []);
  const delimiter = commonest(found);
  if (delimiter === undefined || found.length * 4 < Math.min(lines.length, 50)) return [];
  // Two bars may as well stand around an empty field.
  return [candidate(delimiter, 'rare', /^\|+$/.test(delimiter) ? 0.9 : 1)];
}

/** The other delimiters, and columns laid out with spaces. None of them weighs more than {@link UNUSUAL_WEIGHT}. */
export function unusualCandidates(sample: Sample, mayBeFixed: boolean): Candidate[] {
  const { text, lines } = sample;
  const isFrequent = (delimiter: string): boolean =>
    lines.filter((line) => line.includes(delimiter, 1)).length * 3 >= lines.filter(Boolean).length;
  const candidates = [
    ...RARE_DELIMITERS.filter(isFrequent).map((delimiter) => candidate(delimiter, 'rare', 0.85)),
    ...PUNCTUATION.filter(isFrequent).map((delimiter) => candidate(delimiter, 'punctuation', 0.8)),
  ];
  const isAligned = looksAligned(lines);
  if (isFrequent(' ')) candidates.push(candidate(' ', 'punctuation', 0.84));
  if (/[ \t]{2}|^ | $/m.test(text) || (text.includes('\t') && isFrequent(' ')))
    candidates.push(candidate(' ', isAligned ? 'rare' : 'punctuation', 0.85, { aligned: true }));
  if (text.includes('\t\t')) candidates.push(candidate('\t', 'rare', 0.855, { aligned: true }));
  return isAligned && mayBeFixed && !text.includes('\t') ? [...candidates, ...fixedCandidates(sample)] : candidates;
}

export const UNUSUAL_WEIGHT = 0.86;

/** One column: the lines are split at something that they do not have. */
export function unsplitCandidate({ text }: Sample, hasCommas: boolean): Candidate {
  const absent = hasCommas ? USUAL_DELIMITERS.find((delimiter) => !text.includes(delimiter)) : undefined;
  return candidate(absent ?? ',', 'usual', 1);
}

const literal = (text: string): string => text.replace(/[^\w\s]/g, '\\$&');

/** The same delimiter with the other quotes and escapes that the sample may have. `stated` is left as it is. */
export function quotingsOf(base: Candidate, { text }: Sample, stated: DialectClauses): Candidate[] {
  const { delimiter, gutters } = base.clauses;
  if (gutters) return [];
  const variant = (clauses: DialectClauses, weight: number): Candidate => ({
    ...base,
    clauses: { ...base.clauses, ...clauses },
    weight: base.weight * weight,
  });
  const edge = literal(delimiter);
  const enclosesField = (quote: string): boolean =>
    text.includes(quote) && new RegExp(`(?:^|${edge}) ?${quote}[^${quote}]*${quote} ?(?:${edge}|$)`, 'm').test(text);
  const others =
    stated.quote === undefined
      ? ["'", '~', '`', '|'].filter((quote) => !delimiter.includes(quote) && enclosesField(quote))
      : [];
  // Bars around a single field, and any mark beside fields in double quotes, are text unless the rows are uneven so.
  const weightOf = (quote: string): number =>
    (quote === '|' && !text.includes(`|${delimiter}|`)) || enclosesField('"') ? 0.85 : 0.98;
  const variants = others.map((quote) => variant({ quote }, weightOf(quote)));
  if (stated.quote === undefined && text.includes('"'))
    variants.push({ ...variant({ quote: '' }, 0.98), dropsQuotes: true });
  if (stated.escape !== undefined || !text.includes('\\')) return variants;
  for (const quote of [stated.quote ?? '"', ...others]) {
    const isEscaped = [quote, delimiter, '\n'].some((character) => character !== '' && text.includes(`\\${character}`));
    if (isEscaped) variants.push(variant({ quote, escape: '\\' }, quote === '"' ? 0.995 : weightOf(quote) * 0.995));
  }
  return variants;
}
