import type { Expression, SortKey } from '../syntax.js';
import { parseCall, parseNiladic } from './call.js';
import { parseInterval } from './interval.js';
import { parseLiteral } from './literal.js';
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
  return tokens.take('NOT') ? { kind: 'not', value: tokens.nested(() => negation(tokens)), at } : predicate(tokens);
}

const negated = (not: boolean, value: Expression): Expression => (not ? { kind: 'not', value, at: value.at } : value);

function predicate(tokens: Tokens): Expression {
  const value = parseValue(tokens);
  const { at } = tokens;
  const operator = tokens.takeAny('=', '<>', '<', '<=', '>', '>=');
  if (operator) {
    const quantifier = tokens.peek(1).key === '(' ? tokens.takeAny('ANY', 'SOME', 'ALL') : undefined;
    if (quantifier)
      return { kind: 'quantified', operator, all: quantifier === 'ALL', value, over: primary(tokens), at };
    return { kind: 'binary', operator, left: value, right: parseValue(tokens), at };
  }
  if (tokens.take('IS')) {
    const not = tokens.take('NOT');
    if (tokens.expectAny('NULL', 'DISTINCT') === 'NULL') return negated(not, { kind: 'isNull', value, at });
    tokens.expect('FROM');
    return negated(not, { kind: 'binary', operator: 'IS DISTINCT FROM', left: value, right: parseValue(tokens), at });
  }
  const tests = ['BETWEEN', 'IN', 'LIKE', 'ILIKE', 'SIMILAR', 'LIKE_REGEX'] as const;
  const not = tests.some((test) => tokens.sees('NOT', test)) && tokens.take('NOT');
  const test = tokens.takeAny(...tests);
  if (!test) return value;
  if (test === 'IN') return negated(not, membership(tokens, value, at));
  if (test === 'BETWEEN') {
    const low = parseValue(tokens);
    tokens.expect('AND');
    return negated(not, { kind: 'between', value, low, high: parseValue(tokens), at });
  }
  if (test === 'SIMILAR') tokens.expect('TO');
  return negated(not, { kind: 'match', style: test, value, pattern: parseValue(tokens), escape: escape(tokens), at });
}

function escape(tokens: Tokens): string | undefined {
  const braced = tokens.take('{', 'ESCAPE');
  if (!braced && !tokens.take('ESCAPE')) return undefined;
  if ([...tokens.peek().text].length !== 1) throw tokens.unexpected('one character in single quotes');
  const character = tokens.string();
  if (braced) tokens.expect('}');
  return character;
}

function membership(tokens: Tokens, value: Expression, at: number): Expression {
  return tokens.parenthesized(() => {
    if (!seesQuery(tokens)) return { kind: 'in', value, list: tokens.list(() => parseExpression(tokens)), at };
    return {
      kind: 'quantified',
      operator: '=',
      all: false,
      value,
      over: { kind: 'subquery', query: parseQuery(tokens), at },
      at,
    };
  });
}

function chain(tokens: Tokens, operators: readonly ('||' | '+' | '-' | '*' | '/' | '%')[], operand: Parse): Expression {
  let left = operand(tokens);
  for (let links = 1; ; links++) {
    const { at } = tokens;
    const operator = tokens.takeAny(...operators);
    if (!operator) return left;
    tokens.chained(links);
    const right = operand(tokens);
    left =
      operator === '%'
        ? { kind: 'call', name: 'MOD', args: [left, right], at }
        : { kind: 'binary', operator, left, right, at };
  }
}

const product: Parse = (tokens) => chain(tokens, ['*', '/', '%'], signed);
const sum: Parse = (tokens) => chain(tokens, ['+', '-'], product);

/** An expression with no comparison or logic at its top. */
export const parseValue: Parse = (tokens) => chain(tokens, ['||'], sum);

function signed(tokens: Tokens): Expression {
  const { at } = tokens;
  if (tokens.take('+')) return tokens.nested(() => signed(tokens));
  if (tokens.peek(1).kind !== 'number' && tokens.take('-'))
    return { kind: 'negate', value: tokens.nested(() => signed(tokens)), at };
  let value = primary(tokens);
  for (let links = 1; tokens.take('['); links++) {
    tokens.chained(links);
    value = { kind: 'call', name: 'ARRAY_GET', args: [value, parseExpression(tokens)], at };
    tokens.expect(']');
  }
  return value;
}

function primary(tokens: Tokens): Expression {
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
    const args = tokens.sees(']') ? [] : tokens.list(() => parseExpression(tokens));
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

/** The keys of an ORDER BY, or none when none comes next. */
export function parseOrderBy(tokens: Tokens): SortKey[] {
  if (!tokens.take('ORDER')) return [];
  tokens.expect('BY');
  return tokens.list(() => ({
    value: parseExpression(tokens),
    descending: tokens.takeAny('ASC', 'DESC') === 'DESC',
    nullsFirst: tokens.take('NULLS') ? tokens.expectAny('FIRST', 'LAST') === 'FIRST' : undefined,
  }));
}
