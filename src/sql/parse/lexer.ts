import type { SqlText } from '../text.js';

export interface Token {
  readonly kind: 'word' | 'quoted' | 'string' | 'binary' | 'number' | 'parameter' | 'symbol' | 'end';
  /** A name or a string without its quotes. */
  readonly text: string;
  /** A word in capitals, or a symbol: what the grammar matches. Empty for other tokens. */
  readonly key: string;
  readonly at: number;
  readonly end: number;
  /** Teiid's `optional` hint comes just before it. */
  readonly optional?: boolean;
}

const SPACE = /\s+|--[^\n\r]*/y;
const NUMBER = /(?:\d+(?:_\d+)*(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy;
const PARAMETER = /\$\d+/y;
const WORD = /[\p{L}_@#][\p{L}\p{M}\p{N}_@#]*/uy;
const SYMBOL = /<>|!=|==|<=|>=|=>|->>?|::|\|\||&&|<<|>>|\*\*|\/\/(?!\*)|!?~~?\*?|[-+*/%^&|=<>(),.;?[\]{}:]/y;
const SAME_SYMBOLS: Readonly<Record<string, string>> = { '!=': '<>', '==': '=', '**': '^' };
const OPTIONAL_HINT = /^\/\*\+.*\boptional\b/is;
const ESCAPES: Readonly<Record<string, string>> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r' };

function unescape(text: string): string {
  return text.replace(
    /\\(?:u([\da-f]{4})|([0-3][0-7]{2}|[0-7]{1,2})|(.))/gis,
    (_, hex?: string, octal?: string, other = '') => {
      if (hex ?? octal) return String.fromCharCode(hex ? parseInt(hex, 16) : parseInt(octal!, 8));
      return ESCAPES[other] ?? other;
    },
  );
}

/** As in Java and Teiid, `\u00f6` is ö unless its backslash follows another. Any other backslash is itself. */
function withUnicodeEscapes(text: string): string {
  const decoded = text.replace(/\\\\|\\u+([\dA-Fa-f]{4})/g, (whole, hex?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : whole,
  );
  return /\p{Surrogate}/u.test(decoded) ? text : decoded;
}

function quotedEnd(text: SqlText, start: number): number {
  const quote = text.sql[start]!;
  for (let at = start + 1; ; at += 2) {
    at = text.sql.indexOf(quote, at);
    if (at < 0) throw text.error('syntax_error', `This ${quote} is never closed.`, start);
    if (text.sql[at + 1] !== quote) return at + 1;
  }
}

/** Block comments nest, as in Teiid. */
function commentEnd(text: SqlText, start: number): number {
  const mark = /\/\*|\*\//g;
  mark.lastIndex = start;
  for (let depth = 0, match; (match = mark.exec(text.sql));) {
    depth += match[0] === '/*' ? 1 : -1;
    if (depth === 0) return mark.lastIndex;
  }
  throw text.error('syntax_error', 'This comment is never closed.', start);
}

function quotedToken(text: SqlText, at: number, prefix: string): Token {
  const start = at + prefix.length;
  const quote = text.sql[start]!;
  const end = quotedEnd(text, start);
  const body = text.sql.slice(start + 1, end - 1).replaceAll(quote + quote, quote);
  if (prefix === 'X') return { kind: 'binary', text: body, key: '', at, end };
  const kind = quote === '"' ? 'quoted' : 'string';
  return { kind, text: prefix === 'E' ? unescape(body) : withUnicodeEscapes(body), key: '', at, end };
}

function matchAt(pattern: RegExp, sql: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(sql)?.[0];
}

function tokenAt(text: SqlText, at: number): Token {
  const { sql } = text;
  const first = sql[at]!.toUpperCase();
  if (first === "'" || first === '"') return quotedToken(text, at, '');
  if (sql[at + 1] === "'" && 'NEX'.includes(first)) return quotedToken(text, at, first);
  const word = matchAt(WORD, sql, at);
  if (word) return { kind: 'word', text: word, key: word.toUpperCase(), at, end: at + word.length };
  const number = matchAt(NUMBER, sql, at);
  if (number) {
    const end = at + number.length;
    if (matchAt(WORD, sql, end))
      throw text.error('syntax_error', 'A name that starts with a digit needs double quotes.', at);
    return { kind: 'number', text: number.replaceAll('_', ''), key: '', at, end };
  }
  const parameter = matchAt(PARAMETER, sql, at);
  if (parameter) return { kind: 'parameter', text: parameter.slice(1), key: '', at, end: at + parameter.length };
  const symbol = matchAt(SYMBOL, sql, at);
  if (symbol) return { kind: 'symbol', text: symbol, key: SAME_SYMBOLS[symbol] ?? symbol, at, end: at + symbol.length };
  const hint = /[`‘’“”]/.test(first) ? ` Text goes in '...' and names in "...".` : '';
  throw text.error('syntax_error', `The character ${text.excerpt(at, at + 1)} has no meaning here.${hint}`, at);
}

/** The tokens of a text, the last of which is `end`. */
export function tokenize(text: SqlText): Token[] {
  const { sql } = text;
  const tokens: Token[] = [];
  let optional = false;
  for (let at = 0; at < sql.length;) {
    const space = matchAt(SPACE, sql, at);
    if (space) at += space.length;
    else if (sql.startsWith('/*', at)) {
      const end = commentEnd(text, at);
      optional ||= OPTIONAL_HINT.test(sql.slice(at, end));
      at = end;
    } else {
      const token = tokenAt(text, at);
      tokens.push(optional ? { ...token, optional } : token);
      optional = false;
      at = token.end;
    }
  }
  tokens.push({ kind: 'end', text: '', key: '', at: sql.length, end: sql.length });
  return tokens;
}
