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

export function* tokensOf(sql: string): Generator<Token> {
  for (let at = 0; at < sql.length;) {
    if (sql.startsWith('/*', at)) {
      const end = commentEnd(sql, at);
      if (end === undefined) return yield { kind: 'symbol', text: sql.slice(at), at, end: sql.length };
      at = end;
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

/** The statements between the semicolons of a text. */
export function* statementsOf(text: string): Generator<Piece> {
  let found: { start: number; end: number; highest: number; marks: number } | undefined;
  const piece = ({ start, end, highest, marks }: NonNullable<typeof found>): Piece => ({
    sql: text.slice(start, end),
    start,
    parameterCount: highest || marks,
  });
  for (const token of tokensOf(text)) {
    if (token.text === ';') {
      if (found) yield piece(found);
      found = undefined;
      continue;
    }
    found ??= { start: token.at, end: token.end, highest: 0, marks: 0 };
    found.end = token.end;
    if (token.kind === 'parameter') found.highest = Math.max(found.highest, Number(token.text.slice(1)));
    if (token.text === '?') found.marks++;
  }
  if (found) yield piece(found);
}
