// What drivers and tools write for PostgreSQL, respelt where it would mean something else in Teiid.
import { keyOf, tokensOf, valueOf, type Token } from './scanner.js';

const ANY_SIGN = /::\s*(?:bytea|float)|\\u/i;

function respelt(token: Token, at: number, tokens: readonly Token[]): string | undefined {
  // A float has 64 bits in PostgreSQL, and 32 in Teiid.
  if (keyOf(token) === 'float' && keyOf(tokens[at - 1]) === '::' && tokens[at - 2]?.kind === 'parameter')
    return 'double';
  if (token.kind !== 'string') return undefined;
  const isBytes = keyOf(tokens[at + 1]) === '::' && keyOf(tokens[at + 2]) === 'bytea';
  const [, digits] = /^\\x([\da-f]*)$/i.exec(valueOf(token)) ?? [];
  if (isBytes && digits !== undefined) return `X'${digits}'`;
  // In Teiid `\u0041` is an A. Clients are told standard_conforming_strings, and so do not escape it.
  const hasEscape = token.text.startsWith("'") && /\\u+[\da-f]{4}/i.test(token.text);
  return hasEscape ? ` E${token.text.replaceAll('\\', '\\\\')}` : undefined;
}

/** A tool may put the database's name before a table's schema. Spaces take its place. */
export function withoutDatabase(sql: string, database: string): string {
  if (!sql.toLowerCase().includes(database.toLowerCase())) return sql;
  return changed(sql, (token, at, tokens) => {
    const start = token.text === '.' ? at - 1 : at;
    const name = tokens[start];
    if (!name || name.kind === 'string' || valueOf(name).toLowerCase() !== database.toLowerCase()) return undefined;
    const [before, ...dots] = [-1, 1, 3].map((offset) => keyOf(tokens[start + offset]));
    return (before === 'from' || before === 'join') && dots.every((key) => key === '.') ? '' : undefined;
  });
}

export const withOurLiterals = (sql: string): string => (ANY_SIGN.test(sql) ? changed(sql, respelt) : sql);

/** A new text is padded to the old one's length, which keeps the positions of errors. */
function changed(sql: string, change: typeof respelt): string {
  const tokens = [...tokensOf(sql)];
  let head = '';
  let copied = 0;
  tokens.forEach((token, at) => {
    const text = change(token, at, tokens);
    if (text === undefined) return;
    head += sql.slice(copied, token.at) + text.padEnd(token.text.length);
    copied = token.end;
  });
  return head + sql.slice(copied);
}
