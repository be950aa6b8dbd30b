// The tokens of PostgreSQL's SQL. It never fails: what is amiss is left to the parser that gets the statement.

export interface Token {
  readonly kind: 'word' | 'quoted' | 'string' | 'number' | 'parameter' | 'symbol';
  /** As written. */
  readonly text: string;
  readonly at: number;
  readonly end: number;
}

const PATTERNS: readonly (readonly [Token['kind'] | 'space', RegExp])[] = [
  ['space', /\s+|--[^\n\r]*/y],
  ['string', /[eE]'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'?|'[^']*(?:''[^']*)*'?/y],
  ['word', /[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/y],
  ['quoted', /"[^"]*(?:""[^"]*)*"?/y],
  ['number', /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y],
  ['parameter', /\$\d+/y],
  ['symbol', /::|[^]/y],
];

/** Block comments nest. One that is never closed is no comment, so that it is refused and not passed over. */
function commentEnd(sql: string, start: number): number | undefined {
  const mark = /\/\*|\*\//g;
  mark.lastIndex = start;
  for (let depth = 0, match; (match = mark.exec(sql));) {
    depth += match[0] === '/*' ? 1 : -1;
    if (depth === 0) return mark.lastIndex;
  }
  return undefined;
}

export function* tokensOf(sql: string, from = 0): Generator<Token, undefined> {
  for (let at = from; at < sql.length;) {
    if (sql.startsWith('/*', at)) {
      const end = commentEnd(sql, at);
      if (end === undefined) yield { kind: 'symbol', text: sql.slice(at), at, end: sql.length };
      at = end ?? sql.length;
      continue;
    }
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = at;
      if (!pattern.test(sql)) continue;
      const end = pattern.lastIndex;
      if (kind !== 'space') yield { kind, text: sql.slice(at, end), at, end };
      at = end;
      break;
    }
  }
}

/** What a grammar matches: a word in lower case, or a symbol. */
export function keyOf(token: Token | undefined): string {
  return token?.kind === 'word' || token?.kind === 'symbol' ? token.text.toLowerCase() : '';
}

/** A name as PostgreSQL folds it, or a string's contents. */
export function valueOf({ kind, text }: Token): string {
  if (kind === 'quoted') return text.slice(1, -1).replaceAll('""', '"');
  if (kind !== 'string') return text.toLowerCase();
  if (text.startsWith("'")) return text.slice(1, -1).replaceAll("''", "'");
  const escapes: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
  return text.slice(2, -1).replace(/\\([^])|''/g, (_, escaped: string = "'") => escapes[escaped] ?? escaped);
}

export interface Piece {
  readonly sql: string;
  /** Where it starts in the whole text. */
  readonly start: number;
  /** The highest `$n`, or else the number of `?`. */
  readonly parameterCount: number;
}

/** All that can start a text, a name, a comment or a parameter, or end a statement. */
const MARK = /(?<![\w$\u0080-\uffff])(?:[eE]'|\$\d+)|['";?]|--|\/\*/g;

/** The first token at or after a place. */
const tokenFrom = (text: string, at: number): Token | undefined => tokensOf(text, at).next().value;

/** The service's own process does this, so it leaps over all the tokens that mean nothing to it. */
function pieceFrom(text: string, start: number): Piece {
  let highest = 0;
  let questionMarks = 0;
  let end = text.length;
  for (let at = start, match; at < end;) {
    MARK.lastIndex = at;
    if (!(match = MARK.exec(text))) break;
    const [mark] = match;
    at = MARK.lastIndex;
    if (mark === ';') end = match.index;
    else if (mark === '?') questionMarks++;
    else if (mark.startsWith('$')) highest = Math.max(highest, Number(mark.slice(1)));
    else if (mark === '--' || mark === '/*') at = afterComments(text, match.index);
    else at = tokenFrom(text, match.index)?.end ?? end;
  }
  return { sql: text.slice(start, end), start, parameterCount: highest || questionMarks };
}

function afterComments(text: string, at: number): number {
  const token = tokenFrom(text, at);
  return token && token.at > at ? token.at : text.length;
}

/** The statements between the semicolons of a text. */
export function* statementsOf(text: string): Generator<Piece> {
  const separators = /(?:[\s;]+|--[^\n\r]*)*/y;
  for (let token; separators.test(text) && (token = tokenFrom(text, separators.lastIndex));) {
    const piece = pieceFrom(text, token.at);
    separators.lastIndex = token.at + piece.sql.length;
    if (piece.sql !== '') yield piece;
  }
}
