// Comparisons and the other tests of a value.
import type { Expression } from '../syntax.js';
import { parseExpression, parsePrimary, parseValue } from './expression.js';
import { textLiteral } from './literal.js';
import { parseQuery, seesQuery } from './query.js';
import type { Tokens } from './tokens.js';

const TESTS = ['BETWEEN', 'IN', 'LIKE', 'ILIKE', 'SIMILAR', 'LIKE_REGEX'] as const;

const negated = (not: boolean, value: Expression): Expression => (not ? { kind: 'not', value, at: value.at } : value);

function escape(tokens: Tokens): string | undefined {
  const braced = tokens.take('{', 'ESCAPE');
  if (!braced && !tokens.take('ESCAPE')) return undefined;
  if ([...tokens.peek().text].length !== 1) throw tokens.unexpected('one character in single quotes');
  const character = tokens.string();
  if (braced) tokens.expect('}');
  return character;
}

function membership(tokens: Tokens, value: Expression, at: number): Expression {
  const equalsAny = (over: Expression): Expression => ({
    kind: 'quantified',
    operator: '=',
    all: false,
    value,
    over,
    at,
  });
  if (tokens.sees('[')) return equalsAny(parsePrimary(tokens));
  return tokens.parenthesized(() => {
    if (seesQuery(tokens)) return equalsAny({ kind: 'subquery', query: parseQuery(tokens), at });
    return { kind: 'in', value, list: tokens.looseList(() => parseExpression(tokens)), at };
  });
}

/** What follows IS or IS NOT. */
function isTest(tokens: Tokens, value: Expression, at: number): Expression {
  const word = tokens.expectAny('NULL', 'TRUE', 'FALSE', 'UNKNOWN', 'DISTINCT');
  if (word === 'NULL' || word === 'UNKNOWN') return { kind: 'isNull', value, at };
  if (word === 'DISTINCT') {
    tokens.expect('FROM');
    return { kind: 'binary', operator: 'IS DISTINCT FROM', left: value, right: parseValue(tokens), at };
  }
  const truth = (is: boolean): Expression => ({ kind: 'literal', type: 'boolean', value: is, at });
  return { kind: 'case', branches: [[negated(word === 'FALSE', value), truth(true)]], otherwise: truth(false), at };
}

function comparison(tokens: Tokens, value: Expression): Expression {
  const { at } = tokens;
  const operator = tokens.takeAny('=', '<>', '<', '<=', '>', '>=');
  if (operator) {
    const quantifier = tokens.peek(1).key === '(' ? tokens.takeAny('ANY', 'SOME', 'ALL') : undefined;
    if (quantifier)
      return { kind: 'quantified', operator, all: quantifier === 'ALL', value, over: parsePrimary(tokens), at };
    return { kind: 'binary', operator, left: value, right: parseValue(tokens), at };
  }
  const tilde = tokens.takeAny('~', '~*', '!~', '!~*');
  if (tilde) {
    const args = [value, parseValue(tokens), ...(tilde.endsWith('*') ? [textLiteral('i', at)] : [])];
    return negated(tilde.startsWith('!'), { kind: 'call', name: 'REGEXP_MATCHES', args, at });
  }
  const not = TESTS.some((test) => tokens.sees('NOT', test)) && tokens.take('NOT');
  const test = tokens.takeAny(...TESTS);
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

export function parsePredicate(tokens: Tokens): Expression {
  const value = comparison(tokens, parseValue(tokens));
  const { at } = tokens;
  if (!tokens.take('IS')) return value;
  const not = tokens.take('NOT');
  return negated(not, isTest(tokens, value, at));
}
