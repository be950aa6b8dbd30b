import type { Expression, SortKey } from '../syntax.js';
import { parseCall, parseNiladic } from './call.js';
import { parseShortCast } from './cast.js';
import { parseInterval } from './interval.js';
import { parseLiteral, textLiteral } from './literal.js';
import { parsePredicate } from './predicate.js';
import { parseQuery, seesQuery } from './query.js';
import type { Tokens } from './tokens.js';

type Parse = (tokens: Tokens) => Expression;

export const parseExpression: Parse = (tokens) =>
  tokens.nested(() => logical(tokens, 'or', (t) => logical(t, 'and', negation)));

function logical(tokens: Tokens, kind: 'and' | 'or', operand: Parse): Expression {
  const { at } = tokens;
  const args = [operand(tokens)];
  while (tokens.take(kind.toUpperCase())) args.push(operand(tokens));
  return args.length === 1 ? args[0]! : { kind, args, at };
}

function negation(tokens: Tokens): Expression {
  const { at } = tokens;
  return tokens.take('NOT')
    ? { kind: 'not', value: tokens.nested(() => negation(tokens)), at }
    : parsePredicate(tokens);
}

function chain(
  tokens: Tokens,
  operators: readonly ('||' | '+' | '-' | '*' | '/' | '%' | '^')[],
  operand: Parse,
): Expression {
  let left = operand(tokens);
  for (let links = 1; ; links++) {
    const { at } = tokens;
    const operator = tokens.takeAny(...operators);
    if (!operator) return left;
    tokens.chained(links);
    const right = operand(tokens);
    if (operator === '%' || operator === '^')
      left = { kind: 'call', name: operator === '%' ? 'MOD' : 'POWER', args: [left, right], at };
    else left = { kind: 'binary', operator, left, right, at };
  }
}

const power: Parse = (tokens) => chain(tokens, ['^'], signed);
const product: Parse = (tokens) => chain(tokens, ['*', '/', '%'], power);
const sum: Parse = (tokens) => chain(tokens, ['+', '-'], product);

/** An expression with no comparison or logic at its top. */
export const parseValue: Parse = (tokens) => chain(tokens, ['||'], sum);

function signed(tokens: Tokens): Expression {
  const { at } = tokens;
  if (tokens.take('+')) return tokens.nested(() => signed(tokens));
  if (tokens.peek(1).kind !== 'number' && tokens.take('-'))
    return { kind: 'negate', value: tokens.nested(() => signed(tokens)), at };
  let value = parsePrimary(tokens);
  for (let links = 1, longer; (longer = postfix(tokens, value, at)); links++) {
    tokens.chained(links);
    value = longer;
  }
  return value;
}

/** The value under the operator that follows it, if one does. */
function postfix(tokens: Tokens, value: Expression, at: number): Expression | undefined {
  const call = (name: string, ...args: Expression[]): Expression => ({ kind: 'call', name, args, at });
  if (tokens.take('::')) return parseShortCast(tokens, value, at);
  if (tokens.take('->')) return call('JSON_EXTRACT', value, parsePrimary(tokens));
  if (tokens.take('->>')) return call('JSON_EXTRACT_STRING', value, parsePrimary(tokens));
  if (tokens.take('AT', 'TIME', 'ZONE')) return call('TIMEZONE', parsePrimary(tokens), value);
  if (tokens.take('.')) return call('MEMBER', value, textLiteral(tokens.anyName(), at));
  if (!tokens.take('[')) return undefined;
  const open: Expression = { kind: 'literal', type: 'null', value: null, at };
  const start = tokens.sees(':') ? open : parseExpression(tokens);
  const isSlice = tokens.take(':');
  const end = isSlice && !tokens.sees(']') ? parseExpression(tokens) : open;
  tokens.expect(']');
  return isSlice ? call('ARRAY_SLICE', value, start, end) : call('ARRAY_GET', value, start);
}

export function parsePrimary(tokens: Tokens): Expression {
  const { at, kind } = tokens.peek();
  const literal = parseLiteral(tokens) ?? parseInterval(tokens) ?? parseNiladic(tokens);
  if (literal) return literal;
  const index = tokens.parameter();
  if (index !== undefined) return { kind: 'parameter', index, at };
  if (tokens.sees('(')) return tokens.parenthesized(() => grouped(tokens, at));
  if (tokens.take('CASE')) return caseExpression(tokens, at);
  if (tokens.sees('EXISTS', '(') || tokens.sees('ARRAY', '(')) {
    const which = tokens.next().key === 'EXISTS' ? 'exists' : 'arrayOf';
    return { kind: which, query: tokens.parenthesized(() => parseQuery(tokens)), at };
  }
  if (tokens.take('ARRAY', '[') || tokens.take('[')) {
    const args = tokens.sees(']') ? [] : tokens.looseList(() => parseExpression(tokens));
    tokens.expect(']');
    return { kind: 'array', args, at };
  }
  if (tokens.take('{', 'FN')) {
    const call = parseExpression(tokens);
    tokens.expect('}');
    return call;
  }
  if (kind === 'word' && (tokens.sees('LEFT', '(') || tokens.sees('RIGHT', '(')))
    return parseCall(tokens, tokens.next().text, at);
  if (!tokens.seesName()) throw tokens.unexpected('a value');
  const parts = tokens.dottedName();
  if (tokens.sees('.', '*')) throw tokens.unsupported(`Name one of its columns: ${parts.join('.')}.* as a value`, at);
  return tokens.sees('(') ? parseCall(tokens, parts.join('.'), at) : { kind: 'name', parts, at };
}

/** What parentheses hold: a query, one value, or an array such as `(1, 2)`, `(1,)` or `()`. */
function grouped(tokens: Tokens, at: number): Expression {
  if (seesQuery(tokens)) return { kind: 'subquery', query: parseQuery(tokens), at };
  const args: Expression[] = [];
  while (!tokens.sees(')')) {
    args.push(parseExpression(tokens));
    if (tokens.take(',')) continue;
    if (args.length === 1) return args[0]!;
    break;
  }
  return { kind: 'array', args, at };
}

function caseExpression(tokens: Tokens, at: number): Expression {
  const subject = tokens.sees('WHEN') ? undefined : parseExpression(tokens);
  const branches: [Expression, Expression][] = [];
  do {
    tokens.expect('WHEN');
    const when = parseExpression(tokens);
    tokens.expect('THEN');
    branches.push([when, parseExpression(tokens)]);
  } while (tokens.sees('WHEN'));
  const otherwise = tokens.take('ELSE') ? parseExpression(tokens) : undefined;
  tokens.expect('END');
  return { kind: 'case', subject, branches, otherwise, at };
}

export const parseDirection = (tokens: Tokens): Omit<SortKey, 'value'> => ({
  descending: tokens.takeAny('ASC', 'DESC') === 'DESC',
  nullsFirst: tokens.take('NULLS') ? tokens.expectAny('FIRST', 'LAST') === 'FIRST' : undefined,
});

/** The keys of an ORDER BY, or none when none comes next. */
export function parseOrderBy(tokens: Tokens): SortKey[] {
  if (!tokens.take('ORDER')) return [];
  tokens.expect('BY');
  return tokens.list(() => ({ value: parseExpression(tokens), ...parseDirection(tokens) }));
}
