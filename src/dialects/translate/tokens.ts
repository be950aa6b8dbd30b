// Any vendor's SQL as tokens in brackets. Nothing is refused for its grammar, and the text can be put back exactly.
import { DEFAULT_LIMITS, limitError } from '../../core/limits.js';

const KINDS = ['space', 'comment', 'string', 'quoted', 'number', 'word', 'placeholder', 'parameter', 'symbol'] as const;

/** A `placeholder` is a bare `?`, bound by its position. A `parameter` has a name or a number of its own. */
export interface Token {
  readonly kind: (typeof KINDS)[number];
  readonly text: string;
  readonly offset: number;
}

/** What stands between two brackets. `close` is empty when the text ends first. */
export interface Group {
  readonly kind: 'group';
  readonly open: string;
  readonly items: Node[];
  close: string;
}

export type Node = Token | Group;

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

const PLAIN_STRING = String.raw`'[^']*(?:''[^']*)*'`;
const ESCAPED_STRING = String.raw`'[^'\\]*(?:(?:''|\\[^])[^'\\]*)*'`;
const ORACLE_STRING = String.raw`[nN]?[qQ]'(?:\[[^]*?\]|\{[^]*?\}|\([^]*?\)|<[^]*?>|(?<mark>[^\s\[{(<])[^]*?\k<mark>)(?:'|$)`;
const DOLLAR_STRING = String.raw`(?<tag>\$(?:[a-zA-Z_]\w*)?\$)[^]*?(?:\k<tag>|$)`;

/** A pattern for each of KINDS. */
function tokenPatterns(dialect: string, backslashes: boolean): RegExp[] {
  // Where brackets also make arrays, one that touches a name or another bracket is a subscript.
  const bracketStart = dialect === 'SQLSVR' ? '' : dialect === 'DUCKDB' ? '(?!)' : String.raw`(?<![\w)\]"])`;
  const patterns: Record<Token['kind'], string> = {
    space: String.raw`\s+`,
    comment: String.raw`(?:--${dialect === 'MYSQL' ? '|#(?!\\{)' : ''})[^\n]*\n?|/\*[^]*?(?:\*/|$)`,
    string: `${ORACLE_STRING}|[eE]${ESCAPED_STRING}|${DOLLAR_STRING}|[nNxX]?${backslashes ? ESCAPED_STRING : PLAIN_STRING}`,
    quoted: String.raw`(?:"[^"]*(?:"|$))+|(?:\x60[^\x60]*(?:\x60|$))+|${bracketStart}\[[^\[\]]*(?:\]\][^\[\]]*)*\]`,
    number: String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?![\w$])`,
    word: String.raw`[\w\x80-\uffff][\w$#\x80-\uffff]*`,
    placeholder: String.raw`\?(?!\d)`,
    parameter: String.raw`(?:[?:$#]|@@?)\w+`,
    symbol: '::|[^]',
  };
  return KINDS.map((kind) => new RegExp(patterns[kind], 'y'));
}

/** The tokens, and whether the text ends inside a string. */
function scan(sql: string, patterns: readonly RegExp[]): { tokens: Token[]; unclosed: boolean } {
  const tokens: Token[] = [];
  let offset = 0;
  const matchesHere = (pattern: RegExp): boolean => {
    pattern.lastIndex = offset;
    return pattern.test(sql);
  };
  while (offset < sql.length) {
    const index = patterns.findIndex(matchesHere);
    const text = sql.slice(offset, patterns[index]!.lastIndex);
    if (text === "'")
      return { tokens: [...tokens, { kind: 'string', text: sql.slice(offset), offset }], unclosed: true };
    tokens.push({ kind: KINDS[index]!, text, offset });
    offset += text.length;
  }
  return { tokens, unclosed: false };
}

/** MySQL and Spark read a backslash in a string as an escape. So do we for them, unless that leaves a string open. */
export function tokenize(sql: string, dialect: string): Token[] {
  const escaping = dialect === 'MYSQL' || dialect === 'SPARK' ? scan(sql, tokenPatterns(dialect, true)) : undefined;
  return (escaping && !escaping.unclosed ? escaping : scan(sql, tokenPatterns(dialect, false))).tokens;
}

export function nest(tokens: readonly Token[]): Node[] {
  const open: Group[] = [{ kind: 'group', open: '', items: [], close: '' }];
  for (const token of tokens) {
    const inner = open.at(-1)!;
    if (token.kind === 'symbol' && token.text in CLOSERS) {
      if (open.length > DEFAULT_LIMITS.sqlDepth)
        throw limitError(DEFAULT_LIMITS, 'sqlDepth', 'The statement', { offset: token.offset });
      const group: Group = { kind: 'group', open: token.text, items: [], close: '' };
      inner.items.push(group);
      open.push(group);
    } else if (token.text === CLOSERS[inner.open]) open.pop()!.close = token.text;
    else inner.items.push(token);
  }
  return open[0]!.items;
}

export const isSignificant = (node: Node): boolean => node.kind !== 'space' && node.kind !== 'comment';

/** A word in capitals, a symbol or a group's opening bracket; nothing at the edge of a list. */
export const spelling = (node: Node | undefined): string =>
  node?.kind === 'group' ? node.open : (node?.text.toUpperCase() ?? '');

/** The position of the nearest node on one side that is neither space nor a comment. It may be outside the list. */
export function neighbour(nodes: readonly Node[], index: number, step: 1 | -1): number {
  do index += step;
  while (nodes[index] && !isSignificant(nodes[index]!));
  return index;
}
