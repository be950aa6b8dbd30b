// The fields of a delimited record, as regular expressions and SQL that read it as our own reader does.
import { regexFor, string } from '../../../dialects/spark/text.js';
import type { TextSpec } from '../../../tables/specs.js';
import { lineEndOf } from './text-layout.js';

/** What trimming drops. A text with any other control character has been refused. */
export const BLANKS = ' \t\n\v\f\r';

/** What JavaScript's trim drops, and so what our reader takes for a blank cell. */
export const SPACES = '\\t-\\r \\u00a0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff';

/** Java regular expressions for one delimiter. */
export interface FieldRegexes {
  readonly delimiter: string;
  /** Finds what keeps a record from being split at each delimiter and trimmed of spaces. */
  readonly special: string;
  /** A field, as group 1, and the delimiter after it. */
  readonly field: string;
  /** All of a sound record to which a delimiter has been added. */
  readonly sound: string;
  /** A record, as group 1, and its line end; or else a line. */
  readonly record: string;
  /** All of a record that gives no row. */
  readonly empty: string;
}

export function regexesFor(spec: TextSpec, character: string): FieldRegexes {
  const [delimiter, end, mark] = [character, lineEndOf(spec), spec.escape ?? spec.quote ?? '"'].map(regexFor);
  const among = (characters: string): string => `[${characters}&&[^${delimiter}${end}${mark}]]`;
  const [padding, space] = [among(' \\t'), among(SPACES)];
  const escapes = spec.escape !== undefined;
  const field = escapes
    ? `(?:[^${delimiter}${end}${mark}]++|${mark}[${delimiter}${end}${mark}])*+`
    : `(?:${padding}*+${mark}(?:[^${mark}]++|${mark}${mark})*+${mark}${padding}*+|(?!${space}*+${mark})[^${delimiter}${end}]*+)`;
  const blank = escapes ? `(?:${space}|${mark}[${SPACES}])*+` : `${space}*+(?:${mark}[${SPACES}]*+${mark}${space}*+)?+`;
  const blankLine = spec.noTrim ? '' : `${among('\\t-\\r ')}*+`;
  return {
    // Java splits at one plain character much faster than at a pattern.
    delimiter: /[!-~]/.test(character) ? delimiter! : character,
    special: `[${mark}[\\t-\\r&&[^${delimiter}]]]`,
    field: `(${field})${delimiter}`,
    sound: `\\A(?:${field}${delimiter})*+\\z`,
    record: `((?:${field}${delimiter})*+${field}|[^${end}]*+)${end}`,
    empty: `\\A(?:${blankLine}${spec.header ? `|${blank}(?:${delimiter}${blank})++` : ''})\\z`,
  };
}

/** The cell that a field's text stands for, in a record that is not plain. */
export function cellOf(spec: TextSpec, field: string): string {
  const trimmed = (text: string): string => (spec.noTrim ? text : `nullif(btrim(${text}, ${string(BLANKS)}), '')`);
  if (spec.escape !== undefined)
    return trimmed(`regexp_replace(${field}, ${string(`(?s)${regexFor(spec.escape)}(.)`)}, '$1')`);
  const quote = spec.quote ?? '"';
  const written = `btrim(${field}, ${string(' \t')})`;
  const inside = `replace(substr(${written}, 2, length(${written}) - 2), ${string(quote + quote)}, ${string(quote)})`;
  return `IF(startswith(${written}, ${string(quote)}), ${inside}, ${trimmed(field)})`;
}
