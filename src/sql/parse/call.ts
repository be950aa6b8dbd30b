import type { Call, Expression, Window } from '../syntax.js';
import { CAST_FORMS } from './cast.js';
import { parseExpression, parseOrderBy } from './expression.js';
import { SPECIAL_FORMS } from './special-forms.js';
import type { Tokens } from './tokens.js';

/** A function that is written with no parentheses. */
export function parseNiladic(tokens: Tokens): Expression | undefined {
  const { at } = tokens;
  const name = tokens.takeAny('CURRENT_DATE', 'CURRENT_TIME', 'CURRENT_TIMESTAMP', 'CURRENT_USER');
  if (!name) return undefined;
  tokens.take('(', ')');
  return { kind: 'call', name, args: [], at };
}

function frameBound(tokens: Tokens): string {
  if (tokens.take('CURRENT', 'ROW')) return 'CURRENT ROW';
  return `${tokens.takeAny('UNBOUNDED') ?? tokens.wholeNumber()} ${tokens.expectAny('PRECEDING', 'FOLLOWING')}`;
}

function window(tokens: Tokens): Window {
  const partitionBy = tokens.take('PARTITION', 'BY') ? tokens.list(() => parseExpression(tokens)) : [];
  const orderBy = parseOrderBy(tokens);
  const unit = tokens.takeAny('ROWS', 'RANGE');
  if (!unit) return { partitionBy, orderBy };
  const between = tokens.take('BETWEEN');
  const { at } = tokens;
  const start = frameBound(tokens);
  if (between) tokens.expect('AND');
  const end = between ? frameBound(tokens) : 'CURRENT ROW';
  if (start === 'UNBOUNDED FOLLOWING' || end === 'UNBOUNDED PRECEDING') {
    throw tokens.text.error('invalid_query', 'This frame ends before it starts.', at);
  }
  return { partitionBy, orderBy, frame: `${unit} BETWEEN ${start} AND ${end}` };
}

function plainCall(tokens: Tokens, name: string, at: number): Call {
  if (tokens.take('*')) return { kind: 'call', name, args: [], star: true, at };
  const distinct = tokens.takeAny('DISTINCT', 'ALL') === 'DISTINCT';
  const args = tokens.sees(')') ? [] : tokens.list(() => parseExpression(tokens));
  return { kind: 'call', name, args, distinct, orderBy: parseOrderBy(tokens), at };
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
    tokens.expect('WHERE');
    call = { ...call, filter: parseExpression(tokens) };
    tokens.expect(')');
  }
  if (tokens.sees('OVER', '(') && tokens.take('OVER'))
    call = { ...call, window: tokens.parenthesized(() => window(tokens)) };
  return call;
}
