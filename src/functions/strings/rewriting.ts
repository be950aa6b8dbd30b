import { S3RowsError, quoted } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import type { FunctionDefinition, Session, Template } from '../definition.js';
import { fail, signature } from '../signature.js';
import { javaRegex } from './java-regex.js';

/** Fills in `$1`, `${name}` and backslash escapes, as Java's Matcher does. */
function expand(replacement: string, match: RegExpExecArray): string {
  return replacement.replace(
    /\\([^]?)|\$(?:\{(\w+)\}|(\d*))/g,
    (text, escaped?: string, name?: string, digits: string = '') => {
      if (escaped) return escaped;
      if (name && match.groups && name in match.groups) return match.groups[name] ?? '';
      let length = digits.length;
      while (length > 1 && Number(digits.slice(0, length)) >= match.length) length--;
      const group = Number(digits.slice(0, length));
      if (length > 0 && group < match.length) return (match[group] ?? '') + digits.slice(length);
      const message = `The replacement ${quoted(replacement)} has ${text}, which names no group. Write \\$ and \\\\ for $ and \\.`;
      throw new S3RowsError('invalid_argument', message);
    },
  );
}

function regexpReplace([text, pattern, replacement, flags = '']: readonly string[], { limits }: Session): string {
  if (/[^gim]/.test(flags)) fail(`REGEXP_REPLACE takes the flags g, i and m, not ${quoted(flags)}.`);
  let result = '';
  let copied = 0;
  for (const match of text!.matchAll(javaRegex(pattern!, `g${flags}`))) {
    result += text!.slice(copied, match.index) + expand(replacement!, match);
    copied = match.index + match[0].length;
    if (result.length > limits.documentBytes) throw limitError(limits, 'documentBytes', 'The result of REGEXP_REPLACE');
    if (!flags.includes('g')) break;
  }
  return result + text!.slice(copied);
}

const CONTROL_CHARACTERS: Readonly<Record<string, string>> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r' };

function unescape(text: string): string {
  return text.replace(
    /\\(?:u([\da-fA-F]{0,4})|([0-3][0-7]{0,2}|[4-7][0-7]?)|([^]?))/g,
    (_, hex?: string, octal?: string, other: string = '') => {
      if (hex !== undefined) return String.fromCharCode(parseInt(hex || '0', 16));
      return octal ? String.fromCharCode(parseInt(octal, 8)) : (CONTROL_CHARACTERS[other] ?? other);
    },
  );
}

function tokenize(text: string, delimiter: string): string[] {
  if ([...delimiter].length !== 1) fail(`TOKENIZE takes one character as its delimiter, not ${quoted(delimiter)}.`);
  const pieces = text.split(delimiter + delimiter).map((piece) => piece.split(delimiter));
  const tokens = pieces.shift()!;
  for (const [first, ...rest] of pieces) {
    tokens[tokens.length - 1] += delimiter + first;
    for (const token of rest) tokens.push(token);
  }
  return tokens.filter((token) => token !== '');
}

const tokenizeSql: Template = ([, delimiter]) => {
  const character = delimiter!.constant;
  if (typeof character !== 'string' || character.length !== 1) return undefined;
  const mark = `\\\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `transform(regexp_extract_all({0}, '(?:[^${mark}]|${mark}${mark})++', 0), t -> replace(t, {1} || {1}, {1}))`;
};

export const REWRITING: readonly FunctionDefinition[] = [
  {
    name: 'REGEXP_REPLACE',
    syntax: 'REGEXP_REPLACE(text, pattern, replacement [, flags])',
    doc: 'text with the first match of a Java regular expression replaced; `$1` is a group. Flags: `g` every match, `i` any case, `m` `^` and `$` at each line.',
    example: { sql: "REGEXP_REPLACE('2024-01', '(\\d+)-(\\d+)', '$2/$1')", result: '01/2024' },
    unbounded: true,
    signatures: (['string', 'clob'] as const).flatMap((type) => [
      signature([type, 'string', 'string'], type, { evaluate: regexpReplace }),
      signature([type, 'string', 'string', 'string'], type, { evaluate: regexpReplace }),
    ]),
  },
  {
    name: 'UNESCAPE',
    syntax: 'UNESCAPE(text)',
    doc: 'text with `\\n`, `\\t`, `\\r`, `\\b`, `\\f`, `\\uXXXX` and octal escapes replaced by their characters.',
    example: { sql: "UNESCAPE('caf\\u00e9')", result: 'café' },
    signatures: [signature(['string'], 'string', { evaluate: ([text]) => unescape(text) })],
  },
  {
    name: 'TOKENIZE',
    syntax: 'TOKENIZE(text, delimiter)',
    doc: 'The pieces of text between delimiters. A doubled delimiter stands for itself.',
    example: { sql: "ARRAY_GET(TOKENIZE('a,b,,c', ','), 2)", result: 'b,c' },
    signatures: [
      signature(['string', 'string'], 'string[]', {
        spark: tokenizeSql,
        evaluate: ([text, delimiter]) => tokenize(text, delimiter),
      }),
    ],
  },
];
