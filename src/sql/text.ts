import { S3RowsError, type ErrorCode } from '../core/errors.js';

const LITERAL = String.raw`'(?:[^']|'')*'?`;
const SECRET_NAME = String.raw`(?:access|secret|encryption)_?key|sessiontoken`;
/** Any other named argument may be a secret under a misspelt name. */
const UNKNOWN_NAME = String.raw`\b(?!(?:name|pattern|prefix|bucket|region|contents|encoding|stream)\b)\w+(?=\s*=>)`;
const NAMED_SECRET = new RegExp(
  String.raw`(${SECRET_NAME}|${UNKNOWN_NAME})("?\s*[=:>]*\s*)((?:\w+\()*${LITERAL}(?:\s*\|\|\s*${LITERAL})*|[^\s,)]+)`,
  'gi',
);
const POSITIONAL_CALL =
  /\b(?:(?:EXEC|EXECUTE|CALL)\s+[\w."]+|get(?:Text)?Files?|saveFile|deleteFile|list)\s*\((?!\s*\w+\s*=>)/gi;
const REACH = 40;

const stars = (text: string): string => text.replace(/[^'\n]/g, '*');

/** Hides the literals of a positional call from its third argument on, where the secrets are. */
function maskPositional(sql: string, start: number): string {
  const token = new RegExp(`${LITERAL}|[(),]`, 'g');
  token.lastIndex = start;
  let masked = sql;
  for (let depth = 1, commas = 0, match; depth > 0 && (match = token.exec(sql));) {
    if (match[0] === '(') depth++;
    else if (match[0] === ')') depth--;
    else if (match[0] === ',') commas++;
    else if (commas >= 2) masked = masked.slice(0, match.index) + stars(match[0]) + masked.slice(token.lastIndex);
  }
  return masked;
}

/** SQL as it was written, which can point at a place in itself. */
export class SqlText {
  constructor(
    readonly sql: string,
    /** For SQL from a file: its name, and the line on which the SQL starts. */
    readonly file?: { readonly name: string; readonly line: number },
  ) {}

  /** The text between two offsets, with secrets starred out. It works on raw text, since the SQL may not parse. */
  excerpt(from: number, to: number): string {
    const start = Math.max(0, from - 4096);
    let near = this.sql.slice(start, to + 4096);
    for (const call of [...near.matchAll(POSITIONAL_CALL)]) near = maskPositional(near, call.index + call[0].length);
    near = near.replace(NAMED_SECRET, (_, name: string, arrow: string, value: string) => name + arrow + stars(value));
    return near.slice(from - start, to - start);
  }

  error(code: ErrorCode, message: string, offset: number): S3RowsError {
    const before = this.sql.slice(0, offset);
    const lineStart = before.lastIndexOf('\n') + 1;
    const line = before.split('\n').length + (this.file ? this.file.line - 1 : 0);
    const column = offset - lineStart + 1;
    const from = Math.max(lineStart, offset - REACH);
    const text = this.excerpt(from, offset + REACH)
      .split(/\r?\n/)[0]!
      .replaceAll('\t', ' ');
    const where = `${this.file ? `${this.file.name}, line` : 'Line'} ${line}, column ${column}`;
    const detail = `${where}: ${message}\n  ${text}\n  ${' '.repeat(offset - from)}^`;
    return new S3RowsError(code, detail, this.file ? { line, column } : { line, column, offset });
  }
}
