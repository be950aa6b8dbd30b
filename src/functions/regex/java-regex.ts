// Java's regular expressions in JavaScript's notation. What has no counterpart is refused, never misread.
import { S3RowsError, messageOf, quoted } from '../../core/errors.js';

const LINE_END = '\\n\\r\\x85\\u2028\\u2029';
export const START_OF_TEXT = '(?<![^])';
export const END_OF_TEXT = '(?![^])';
export const END_OF_LAST_LINE = `(?=(?:\\r\\n|(?<!\\r)\\n|[\\r\\x85\\u2028\\u2029])?${END_OF_TEXT})`;
const PUNCTUATION = '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e';

/** The members of the classes that JavaScript lacks or draws wider. */
const CLASSES: Readonly<Record<string, string>> = {
  ...{ s: ' \\t-\\r', h: ' \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000', v: `\\v\\f${LINE_END}` },
  ...{ Lower: 'a-z', Upper: 'A-Z', Alpha: 'a-zA-Z', Digit: '0-9', Alnum: 'a-zA-Z0-9', XDigit: '0-9a-fA-F' },
  ...{ Punct: PUNCTUATION, Graph: '\\x21-\\x7e', Print: '\\x20-\\x7e', Cntrl: '\\x00-\\x1f\\x7f' },
  ...{ Blank: ' \\t', Space: ' \\t-\\r' },
};

const ESCAPES: Readonly<Record<string, string>> = {
  A: START_OF_TEXT,
  z: END_OF_TEXT,
  Z: END_OF_LAST_LINE,
  R: `(?:\\r\\n|[\\v\\f${LINE_END}])`,
  a: '\\x07',
  e: '\\x1b',
};

const ESCAPE = String.raw`\\Q[^]*?(?:\\E|$)|\\[pPx]\{\w+\}|\\[pP]\w|\\0[0-7]{1,3}|\\[^]`;
const OUTER_TOKEN = new RegExp(String.raw`${ESCAPE}|\[\^?\]?(?:${ESCAPE}|[^\]\\])*\]|\{\d+,?\d*\}|[.$\]}]`, 'gu');
const CLASS_TOKEN = new RegExp(String.raw`${ESCAPE}|&&|[[\]]`, 'gu');

const codePoint = (code: number): string => `\\u{${code.toString(16)}}`;
const literal = (text: string): string => [...text].map((character) => codePoint(character.codePointAt(0)!)).join('');

function propertyOf(name: string): string {
  const bare = name.replace(/^Is/, '');
  return bare === name || /^(?:.{1,2}|Alphabetic|Letter|Lowercase|Uppercase|Punctuation)$/.test(bare)
    ? bare
    : `Script=${bare}`;
}

function escapeOf(token: string, inClass: boolean): string {
  const letter = token[1]!;
  const name = token.slice(2).replace(/[{}]/g, '');
  if (letter === 'Q') return literal(token.slice(2).replace(/\\E$/, ''));
  if (letter === '0') return codePoint(parseInt(name, 8));
  if (letter === 'x' && name) return `\\u{${name}}`;
  if (!/[a-zA-Z0-9]/.test(letter)) return literal(token.slice(1));
  const key = name || letter.toLowerCase();
  const members = Object.hasOwn(CLASSES, key) ? CLASSES[key] : undefined;
  if (members === undefined) return name ? `\\${letter}{${propertyOf(name)}}` : (ESCAPES[letter] ?? token);
  const negated = letter === letter.toUpperCase();
  if (!inClass) return `[${negated ? '^' : ''}${members}]`;
  if (negated && letter !== 'S') throw new Error(`${token} is not supported between brackets`);
  return negated ? '\\x00-\\x08\\x0e-\\x1f\\x21-\\u{10ffff}' : members;
}

function classOf(token: string): string {
  const start = token[1] === '^' ? 2 : 1;
  const members = token.slice(start, -1).replace(CLASS_TOKEN, (member) => {
    if (member === '[' || member === '&&') throw new Error('Classes cannot be nested or intersected');
    return member === ']' ? '\\]' : escapeOf(member, true);
  });
  // Java takes a hyphen after a class such as \w for itself.
  return `${token.slice(0, start)}${members.replace(/(\\[wdWD]|\\[pP]\{[\w=]+\})-/g, '$1\\-')}]`;
}

function sourceOf(pattern: string, flags: string): string {
  return pattern.replace(OUTER_TOKEN, (token) => {
    if (token[0] === '\\') return escapeOf(token, false);
    if (token[0] === '[') return classOf(token);
    if (token === '.') return flags.includes('s') ? '[^]' : `[^${LINE_END}]`;
    if (token === '$') return flags.includes('m') ? '$(?!(?<=\\r)\\n)' : END_OF_LAST_LINE;
    return token[0] === '{' ? token : `\\${token}`;
  });
}

/** A global expression. `given` holds any of the flags `i`, `m` and `s`. */
export function javaRegex(written: string, given: string): RegExp {
  const [, inline = '', pattern = ''] = /^(?:\(\?([imsu]+)\))?([^]*)$/.exec(written) ?? [];
  const flags = [...new Set(`${given}${inline}gu`)].join('');
  try {
    return new RegExp(sourceOf(pattern, flags), flags);
  } catch (cause) {
    const reason = messageOf(cause).split(': ').at(-1);
    const message = `The regular expression ${quoted(pattern)} cannot be used: ${reason}.`;
    throw new S3RowsError('invalid_argument', message, {}, { cause });
  }
}
