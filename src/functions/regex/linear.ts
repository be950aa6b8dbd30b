// An expression in the notation that RE2 and Java share. RE2 takes time in proportion to the text, whatever the pattern.
import { END_OF_LAST_LINE, END_OF_TEXT, START_OF_TEXT } from './java-regex.js';

/** Look-around, back-references, and the escapes and properties that the engines know by other names. */
const BEYOND_RE2 = /\(\?<?[=!]|\\[1-9kc]|\\[pP]\{(?![A-Z][a-z]?\})/;

const ASSERTION = /\\[AzbB]|(?<!\[)\^/g;

export interface LinearSource {
  readonly source: string;
  /** It has Java's `$`, which also matches before a last line end. The source is right only for texts with none. */
  readonly seesLastLineEnd: boolean;
}

/** The source for one of `javaRegex`'s expressions; undefined when RE2 has no way to say the same. */
export function linearSource({ source, flags }: RegExp): LinearSource | undefined {
  const rewritten = source
    .replaceAll(END_OF_LAST_LINE, '\\z')
    .replaceAll(END_OF_TEXT, '\\z')
    .replaceAll(START_OF_TEXT, '\\A')
    .replaceAll('[^]', '(?s:.)')
    .replace(/\\u(?:\{(\w+)\}|(\w{4}))/g, '\\x{$1$2}')
    .replace(/\(\?<\w+>/g, '(');
  // RE2's lines end only with \n.
  const seesLines = flags.includes('m') && /(?<!\[)\^/.test(rewritten);
  if (seesLines || BEYOND_RE2.test(rewritten)) return undefined;
  return {
    source: (flags.includes('i') ? '(?i)' : '') + rewritten,
    seesLastLineEnd: source.includes(END_OF_LAST_LINE),
  };
}

/** A source that matches empty text if the given one can match no characters anywhere. */
export const withoutAssertions = (source: string): string => source.replace(ASSERTION, '(?:)');

const WORD_EDGE = '(?:(?<=\\w)(?!\\w)|(?<!\\w)(?=\\w))';

/** Java's own `\b` takes every letter for a word's, and its `(?i)` only those of ASCII. */
export const inJavaNotation = (source: string): string =>
  source.replace(/^\(\?i\)/, '(?iu)').replace(/\\[bB]/g, (edge) => (edge === '\\b' ? WORD_EDGE : `(?!${WORD_EDGE})`));
