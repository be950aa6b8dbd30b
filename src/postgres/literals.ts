// Drivers write parameters into the SQL in PostgreSQL's notation. Where Teiid's would read another value, it is respelt.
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

export function withOurLiterals(sql: string): string {
  if (!ANY_SIGN.test(sql)) return sql;
  const tokens = [...tokensOf(sql)];
  let changed = '';
  let copied = 0;
  tokens.forEach((token, at) => {
    const text = respelt(token, at, tokens);
    if (text === undefined) return;
    changed += sql.slice(copied, token.at) + text.padEnd(token.text.length);
    copied = token.end;
  });
  return changed + sql.slice(copied);
}
