import { keyOf, tokensOf, valueOf, type Token } from '../scanner.js';
import { findRelation } from './relations.js';

const SCHEMAS = ['pg_catalog', 'information_schema'];

const SESSION_FUNCTIONS =
  /^(?:version|current_(?:database|schemas?|setting)|set_config|format_type|to_reg\w+|has_\w+_privilege|(?:obj|col)_description|inet_\w+|pg_\w+)$/;

const SESSION_WORDS = /^(?:current_(?:catalog|schema|user|role)|session_user|reg(?:class|type|namespace))$/;

const ANY_SIGN =
  /pg_|information_schema|version|current_|session_user|set_config|format_type|reg[ctnpr]|_privilege|_description|inet_/i;

/** Whether a name follows FROM or JOIN, with only opening parentheses between. */
function isTable(tokens: readonly Token[], index: number): boolean {
  let at = index - 1;
  while (keyOf(tokens[at]) === '(') at--;
  return ['from', 'join'].includes(keyOf(tokens[at]));
}

/**
 * Whether a statement is in PostgreSQL's SQL and about the server: it reads a table of the catalog, or reads no table
 * and calls one of PostgreSQL's own functions.
 */
export function isAboutCatalog(sql: string): boolean {
  if (!ANY_SIGN.test(sql)) return false;
  const tokens = [...tokensOf(sql)];
  const first = keyOf(tokens.find(({ text }) => text !== '('));
  if (first !== 'select' && first !== 'with') return false;
  const hasFrom = tokens.some((token) => keyOf(token) === 'from');
  return tokens.some((token, index) => {
    if (token.kind !== 'word' && token.kind !== 'quoted') return false;
    const name = valueOf(token).toLowerCase();
    const [before, after] = [keyOf(tokens[index - 1]), keyOf(tokens[index + 1])];
    if (before === '.' || before === 'as') return false;
    if (after === '.') return SCHEMAS.includes(name);
    if (findRelation('', name)) return isTable(tokens, index);
    if (hasFrom && !(before === 'from' && name.startsWith('pg_'))) return false;
    return (after === '(' && SESSION_FUNCTIONS.test(name)) || SESSION_WORDS.test(name);
  });
}
