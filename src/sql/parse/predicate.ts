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
  if (!tokens.sees('(')) return equalsAny(parseValue(tokens));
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

const takeQuantifier = (tokens: Tokens): 'ANY' | 'SOME' | 'ALL' | undefined =>
  tokens.peek(1).key === '(' ? tokens.takeAny('ANY', 'SOME', 'ALL') : undefined;

/** What follows LIKE ANY or LIKE ALL. */
function writtenPatterns(tokens: Tokens): readonly Expression[] {
  const list = parsePrimary(tokens);
  if (list.kind === 'literal' && !String(list.value).startsWith('{')) return [list];
  if (list.kind === 'array' && list.args.length > 0) return list.args;
  throw tokens.unsupported(
    "Write the patterns out, as in ANY (['a%', 'b%']), or use EXISTS: this list of patterns",
    list.at,
  );
}

function comparison(tokens: Tokens, value: Expression): Expression {
  const { at } = tokens;
  const operator = tokens.takeAny('=', '<>', '<', '<=', '>', '>=');
  if (operator) {
    const quantifier = takeQuantifier(tokens);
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
  const quantifier = takeQuantifier(tokens);
  const patterns = quantifier ? writtenPatterns(tokens) : [parseValue(tokens)];
  const character = escape(tokens);
  const args = patterns.map((pattern) =>
    negated(not, { kind: 'match', style: test, value, pattern, escape: character, at }),
  );
  return args.length === 1 ? args[0]! : { kind: quantifier === 'ALL' ? 'and' : 'or', args, at };
}

export function parsePredicate(tokens: Tokens): Expression {
  let value = comparison(tokens, parseValue(tokens));
  for (let links = 1; tokens.sees('IS'); links++) {
    const { at } = tokens.next();
    tokens.chained(links * 2);
    const not = tokens.take('NOT');
    value = negated(not, isTest(tokens, value, at));
  }
  return value;
}
