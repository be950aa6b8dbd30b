// Some drivers write a parameter into the SQL, as a literal that Teiid's SQL would read as another value.
import { keyOf, tokensOf, valueOf, type Token } from './scanner.js';

/**
 * `'\x01'::bytea` becomes `X'01'`, and `$1::float`, which has 64 bits in PostgreSQL and 32 in Teiid, `$1::double`.
 * Each stands where its original did, so an error's position is at most a character off.
 */
export function withOurLiterals(sql: string): string {
  if (!/::\s*(?:bytea|float)/i.test(sql)) return sql;
  const tokens = [...tokensOf(sql)];
  let changed = '';
  let copied = 0;
  const replace = ({ at, end }: Token, text: string): void => {
    changed += sql.slice(copied, at) + text.padEnd(end - at);
    copied = end;
  };
  tokens.forEach((token, index) => {
    const type = tokens[index + 2];
    if (!type || keyOf(tokens[index + 1]) !== '::') return;
    if (keyOf(type) === 'float' && token.kind === 'parameter') replace(type, 'double');
    if (keyOf(type) !== 'bytea' || token.kind !== 'string') return;
    const [, digits] = /^\\x([\da-f]*)$/i.exec(valueOf(token)) ?? [];
    if (digits !== undefined) replace(token, `X'${digits}'`);
  });
  return changed + sql.slice(copied);
}
