import type { Call, Expression } from '../syntax.js';
import { CAST_FORMS } from './cast.js';
import { parseExpression, parseOrderBy } from './expression.js';
import { SPECIAL_FORMS } from './special-forms.js';
import type { Tokens } from './tokens.js';
import { parseWindow } from './window.js';

/** A function that is written with no parentheses. */
export function parseNiladic(tokens: Tokens): Expression | undefined {
  const { at } = tokens;
  const name = tokens.takeAny('CURRENT_DATE', 'CURRENT_TIME', 'CURRENT_TIMESTAMP', 'CURRENT_USER');
  if (!name) return undefined;
  const hasPrecision = name.startsWith('CURRENT_TIME') && tokens.sees('(') && !tokens.sees('(', ')');
  const digits = hasPrecision ? tokens.parenthesized(() => tokens.wholeNumber()) : undefined;
  tokens.take('(', ')');
  const now: Expression = { kind: 'call', name, args: [], at };
  return digits === undefined || name === 'CURRENT_TIME' ? now : withDigits(now, digits);
}

/** A timestamp with its fraction cut to so many digits. */
function withDigits(value: Expression, digits: number): Expression {
  const { at } = value;
  const length = 'yyyy-MM-dd HH:mm:ss'.length + (digits > 0 ? Math.min(digits, 9) + 1 : 0);
  const args: Expression[] = [
    { kind: 'cast', value, type: 'string', at },
    { kind: 'literal', type: 'integer', value: length, at },
  ];
  return { kind: 'cast', value: { kind: 'call', name: 'LEFT', args, at }, type: 'timestamp', at };
}

/** Whether IGNORE NULLS comes next; RESPECT NULLS is the default. */
const takeIgnoreNulls = (tokens: Tokens): boolean => !tokens.take('RESPECT', 'NULLS') && tokens.take('IGNORE', 'NULLS');

function plainCall(tokens: Tokens, name: string, at: number): Call {
  if (tokens.take('*')) return { kind: 'call', name, args: [], star: true, at };
  const distinct = tokens.takeAny('DISTINCT', 'ALL') === 'DISTINCT';
  const args = tokens.sees(')') ? [] : tokens.list(() => parseExpression(tokens));
  return {
    kind: 'call',
    name,
    args,
    distinct,
    orderBy: parseOrderBy(tokens),
    ignoresNulls: takeIgnoreNulls(tokens),
    at,
  };
}

/** A call from its opening parenthesis on, with the clauses of aggregates and windows. */
export function parseCall(tokens: Tokens, name: string, at: number): Expression {
  const special = CAST_FORMS[name.toUpperCase()] ?? SPECIAL_FORMS[name.toUpperCase()];
  let call = tokens.parenthesized(() =>
    tokens.nested(() => (special ? special(tokens, at) : plainCall(tokens, name, at))),
  );
  if (call.kind !== 'call') return call;
  if (tokens.take('WITHIN', 'GROUP')) call = { ...call, orderBy: tokens.parenthesized(() => parseOrderBy(tokens)) };
  if (tokens.take('FILTER', '(')) {
    tokens.take('WHERE');
    call = { ...call, filter: parseExpression(tokens) };
    tokens.expect(')');
  }
  if (takeIgnoreNulls(tokens)) call = { ...call, ignoresNulls: true };
  const hasWindow = tokens.sees('OVER', '(') || (tokens.sees('OVER') && tokens.seesName(1));
  if (hasWindow && tokens.take('OVER')) call = { ...call, window: parseWindow(tokens) };
  return call;
}
