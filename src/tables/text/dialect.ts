import type { TextSpec } from '../specs.js';

/** The clauses that say how a line is cut into fields. */
export type DialectClauses = Pick<
  TextSpec,
  'delimiter' | 'quote' | 'escape' | 'comment' | 'aligned' | 'gutters' | 'log' | 'noTrim'
>;

/** Those clauses with their defaults. */
export interface Dialect extends DialectClauses {
  readonly delimiter: string;
  readonly lineEnd: string;
  /** Empty for none. */
  readonly quote: string;
  readonly noTrim: boolean;
  /** TEXTTABLE's ESCAPE, which is a fault before an ordinary character. */
  readonly strictEscape?: boolean;
}

export function dialectOf(clauses: DialectClauses, lineEnd: string): Dialect {
  const { delimiter = ',', comment, aligned, gutters, log, noTrim = false } = clauses;
  const strictEscape = clauses.escape !== undefined && clauses.quote === undefined;
  const quote = clauses.quote ?? (strictEscape ? '' : '"');
  const escape = clauses.escape === quote ? undefined : clauses.escape;
  return { delimiter, lineEnd, quote, escape, strictEscape, comment, aligned, gutters, log, noTrim };
}

/** Whether a dialect is RFC 4180's, but for its two characters, or for having no quote. */
export const isPlain = ({ delimiter, escape, comment, aligned, gutters, log }: Dialect): boolean =>
  delimiter.length === 1 && !(escape || comment || aligned || gutters || log);
