import { S3RowsError, type ErrorCode } from '../core/errors.js';

const LITERAL = String.raw`'(?:[^']|'')*'?`;
const SECRET_NAME = String.raw`(?:access|secret|encryption)_?key|sessiontoken|(?:password|secret|token)(?="?\s*[=:'])`;
const READ_OPTIONS = 'format|delimiter|quote|escape|comment|header|nulls|types|sheet|rows|sample|errors';
/** Any other named argument may be a secret under a misspelt name. */
const UNKNOWN_NAME = String.raw`\b(?!(?:name|pattern|prefix|bucket|region|contents|encoding|stream|${READ_OPTIONS})\b)\w+(?=\s*=>)`;
/** An option of COPY has no arrow, so there a misspelt name is known by its start or its end. */
const LIKE_A_SECRET = String.raw`(?<=[(,]\s{0,40})(?:(?:encr|secr|acce|sess)\w{0,20}|\w{1,20}key)(?=\s+')`;
const NAMED_SECRET = new RegExp(
  String.raw`(${SECRET_NAME}|${UNKNOWN_NAME}|${LIKE_A_SECRET})("?\s*[=:>]*\s*)((?:\w+\()*${LITERAL}(?:\s*\|\|\s*${LITERAL})*|[^\s,)]+)`,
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

/** Hides the arguments of AES_ENCRYPT and AES_DECRYPT from the key on; all of them when the call is never closed. */
function maskCipherKeys(sql: string): string {
  if (!/aes_(?:en|de)crypt/i.test(sql)) return sql;
  const token = new RegExp(String.raw`aes_(?:en|de)crypt"?\s*\(|'[^']*'?|"[^"]*"|--.*|/\*[^]*?(?:\*/|$)|[(),]`, 'gi');
  const open: { cipher: boolean; start: number; key?: number }[] = [];
  const spans: [from: number, to: number][] = [];
  for (const { 0: text, index } of sql.matchAll(token)) {
    const call = open.at(-1);
    if (text === '(' || /^aes/i.test(text)) open.push({ cipher: text !== '(', start: index + text.length });
    else if (text === ',' && call) call.key ??= index + 1;
    else if (text === ')' && open.pop()?.cipher) spans.push([call!.key ?? call!.start, index]);
  }
  const unclosed = open.find(({ cipher }) => cipher);
  if (unclosed) spans.push([unclosed.start, sql.length]);
  let masked = '';
  for (const [from, to] of spans.sort(([a], [b]) => a - b))
    masked += sql.slice(masked.length, from) + stars(sql.slice(Math.max(from, masked.length), to));
  return masked + sql.slice(masked.length);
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
    let near = maskCipherKeys(this.sql).slice(start, to + 4096);
    for (const call of [...near.matchAll(POSITIONAL_CALL)]) near = maskPositional(near, call.index + call[0].length);
    near = near.replace(NAMED_SECRET, (_, name: string, arrow: string, value: string) => name + arrow + stars(value));
    return near.slice(from - start, to - start);
  }

  /** Whether what starts at an offset is starred out. */
  isSecret(offset: number): boolean {
    return this.excerpt(offset, offset + 2) !== this.sql.slice(offset, offset + 2);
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
