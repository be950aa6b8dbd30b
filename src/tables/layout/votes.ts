// What one cell of a table's first row says of that row, by how it compares with the values below it.
import { isTyped, shareOf, type ColumnSample, type Family } from './families.js';
import { isUsualName } from './header-words.js';

/** `name` and `value` go by types. `unlike` and `alike` go by the look of texts, and so count for less. */
export type Vote = 'name' | 'value' | 'unlike' | 'alike' | undefined;

/** The values from which their order, or their few kinds, are no longer chance. */
const MANY_VALUES = 6;

const STAND_IN =
  /^(?:[-–—?.*_]{1,3}|tb[acd]|n\.?[ad]\.?|n\/[adk]|nil|none|unknown|missing|pending|undefined|not [a-z]+|no data)$/i;
const BOUND = /^[<>≤≥~±]=? ?\d[\d.,]*$|^\d[\d.,]*[*+]$/;

/** What people write where a number or a date is missing, or is not exact. */
export const standsInForValue = (text: string): boolean => STAND_IN.test(text) || BOUND.test(text);

/** Digits, an address, a path or a file's name. */
const isStructured = (text: string): boolean => /\d|@\w|\w[/\\]\w|\w\.\w+\.|:\/\/|^\/\w|\.[a-z]{2,4}$/.test(text);

/** No name ends as a sentence does, or has markup or a slot for a value. */
const isSentence = (text: string): boolean => /\S \S.*\p{Ll}[.!…]$|%[sd]\b|<\/?\w+>/u.test(text);

/** `unit_price` or `unitPrice`. */
const isIdentifier = (text: string): boolean => /^\p{L}\w*(?:_\w|\p{Ll}\p{Lu})\w*$/u.test(text);

/** As the codes `PART-x7` and `PART-kq` have. */
const hasSameStem = (one: string, other: string): boolean => {
  const stem = /^\w{2,}[-_.:/]/.exec(other)?.[0];
  return stem !== undefined && one.startsWith(stem) && one.length === other.length;
};

function maskOf(text: string): string {
  if (/^\w+:\/\/|^www\./.test(text)) return 'address';
  if (/^[^@ ]+@[^@ ]+$/.test(text)) return 'mailbox';
  if (/^[\da-f-]{16,}$|^(?:#|0x)[\da-f]+$/i.test(text)) return 'hexadecimal';
  if (/^\W?\d{4}-\d\d-\d\d\D\d\d:/.test(text)) return 'log line';
  return text
    .replace(/[\p{L}_]+/gu, 'a')
    .replace(/\d+/g, '9')
    .replaceAll('+', '-');
}

function styleOf(text: string): string {
  if (text === text.toLowerCase()) return 'small';
  return text === text.toUpperCase() ? 'capitals' : 'mixed';
}

/** In a sorted column a record comes just before the second one, and a name seldom does. */
function voteOfOrder(text: string, texts: readonly string[]): Vote {
  const [own = '', ...keys] = [text, ...texts].map((each) => each.toLowerCase());
  const [next = ''] = keys;
  const ascending = keys.filter((key, at) => at > 0 && key >= (keys[at - 1] ?? '')).length;
  if (new Set(keys).size < MANY_VALUES || ascending < (keys.length - 1) * 0.9) return undefined;
  if (own > next) return 'unlike';
  return own[0] === next[0] ? 'alike' : undefined;
}

function standsOut(text: string, texts: readonly string[]): boolean {
  if (texts.every((value) => styleOf(value) !== styleOf(text)) || texts.every(isStructured)) return true;
  if (texts.length < MANY_VALUES) return false;
  const lengths = new Set(texts.map(({ length }) => length));
  return new Set(texts).size * 3 <= texts.length || (lengths.size === 1 && !lengths.has(text.length));
}

function voteOfText(text: string, { texts }: ColumnSample): Vote {
  if (isUsualName(text)) return undefined;
  if (texts.includes(text) || (isSentence(text) && texts.some(isSentence))) return 'alike';
  if (isStructured(text) || text.startsWith('#')) {
    const mask = maskOf(text);
    if (shareOf(texts, (value) => maskOf(value) === mask) >= 0.6) return 'alike';
  }
  if (texts.length > 2 && texts.every((value) => hasSameStem(value, text))) return 'alike';
  if (isIdentifier(text) && !texts.some(isIdentifier)) return 'unlike';
  if (isStructured(text) || texts.length < 2) return undefined;
  const isLikeCode = (value: string): boolean => value.length === text.length && /^[A-Z]+$/.test(value);
  if (isLikeCode(text) && shareOf(texts, isLikeCode) > 0.9) return 'alike';
  return voteOfOrder(text, texts) ?? (texts.length > 2 && standsOut(text, texts) ? 'unlike' : undefined);
}

export function voteOf(text: string, family: Family | undefined, column: ColumnSample): Vote {
  if (family === 'none' && text !== '') return column.family !== undefined || text === '\\N' ? 'alike' : undefined;
  if (family === 'none' || (column.texts.length === 0 && !isTyped(family))) return undefined;
  if (column.family === undefined) return isTyped(family) ? 'value' : voteOfText(text, column);
  if (family === column.family) return 'value';
  if (standsInForValue(text)) return 'alike';
  if (column.isPure) return 'name';
  return isTyped(family) ? 'value' : voteOfText(text, column);
}
