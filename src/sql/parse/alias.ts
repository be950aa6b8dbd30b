// An alias with no AS, told apart from the clauses whose keywords are not reserved.
import type { Tokens } from './tokens.js';

const STARTS_A_VALUE = new Set(['(', '[', '-', '+', '?', '{', 'NOT', 'CASE', 'TRUE', 'FALSE', 'NULL']);
const OPERATORS = new Set('= <> < <= > >= + - * / % || :: IS IN NOT AND OR BETWEEN LIKE'.split(' '));

export const seesPlannerHint = (tokens: Tokens, ahead = 0): boolean =>
  ['MAKEDEP', 'MAKENOTDEP'].includes(tokens.peek(ahead).key);

/** Tells `QUALIFY (a) > 1` from the alias in `qualify (a, b)`. */
function seesColumnNames(tokens: Tokens): boolean {
  const isList = tokens
    .peekGroup(1)
    .every(({ kind, key }, index) => (index % 2 === 1 ? key === ',' : kind === 'word' || kind === 'quoted'));
  return isList && !OPERATORS.has(tokens.peekPastGroup(1).key);
}

function seesQualify(tokens: Tokens): boolean {
  if (!tokens.sees('QUALIFY')) return false;
  const { kind, key } = tokens.peek(1);
  if (key === '(') return !seesColumnNames(tokens);
  if (kind === 'string' || kind === 'number' || kind === 'parameter' || STARTS_A_VALUE.has(key)) return true;
  const isClause = key === 'QUALIFY' || seesWindows(tokens, 1) || seesPlannerHint(tokens, 1);
  return tokens.seesName(1) && !isClause;
}

export const seesWindows = (tokens: Tokens, ahead = 0): boolean =>
  tokens.peek(ahead).key === 'WINDOW' && tokens.seesName(ahead + 1) && tokens.peek(ahead + 2).key === 'AS';

export function seesPivot(tokens: Tokens): boolean {
  if (tokens.sees('UNPIVOT') && tokens.peek(2).key === 'NULLS') return true;
  if (!tokens.sees('PIVOT', '(') && !tokens.sees('UNPIVOT', '(')) return false;
  return !seesColumnNames(tokens);
}

/** The alias that comes next, if one does. */
export function parseBareAlias(tokens: Tokens): string | undefined {
  const isClause = seesQualify(tokens) || seesWindows(tokens) || seesPivot(tokens);
  return tokens.seesName() && !isClause ? tokens.name() : undefined;
}
