import { quoted } from '../../core/errors.js';
import type { FunctionDefinition, Template } from '../definition.js';
import { fail, signature } from '../signature.js';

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
