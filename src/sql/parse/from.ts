import type { From, Join, JoinType, Table, TableSource } from '../syntax.js';
import { parseBareAlias, seesPivot, seesPlannerHint } from './alias.js';
import { parseExpression } from './expression.js';
import { textLiteral } from './literal.js';
import { parsePivotClause } from './pivot.js';
import { parseQuery, seesQuery } from './query.js';
import { READ_FUNCTIONS } from './read.js';
import { parseName } from './select.js';
import { TABLE_FUNCTIONS } from './table-functions.js';
import type { Tokens } from './tokens.js';

const OTHER_JOINS = ['SEMI', 'ANTI', 'ASOF', 'POSITIONAL'];

/** UNNEST, GENERATE_SERIES or RANGE, if one comes next. */
function generated(tokens: Tokens): TableSource | undefined {
  const name = tokens.peek(1).key === '(' && tokens.takeAny('UNNEST', 'GENERATE_SERIES', 'RANGE');
  if (!name) return undefined;
  const args = tokens.parenthesized(() => tokens.list(() => parseExpression(tokens)));
  if (name === 'UNNEST') return { kind: 'unnest', arrays: args, ordinality: tokens.take('WITH', 'ORDINALITY') };
  return { kind: 'series', args, inclusive: name === 'GENERATE_SERIES' };
}

export function parseSource(tokens: Tokens): TableSource {
  if (
    tokens.sees('LATERAL') &&
    tokens.peek(2).key === '(' &&
    /^(?:UNNEST|GENERATE_SERIES|\w+TABLE)$/.test(tokens.peek(1).key)
  )
    tokens.next();
  const rows = generated(tokens);
  if (rows) return rows;
  const { kind, key, at } = tokens.peek();
  if (kind === 'string') return { kind: 'path', path: textLiteral(tokens.string(), at), options: [] };
  const called = tokens.peek(1).key === '(';
  const tableFunction = called && (TABLE_FUNCTIONS[key] ?? READ_FUNCTIONS[key]);
  if (tableFunction) return (tokens.next(), tokens.parenthesized(() => tableFunction(tokens)));
  if (called) tokens.takeAny('TABLE', 'LATERAL');
  if (tokens.sees('(')) return { kind: 'derived', query: tokens.parenthesized(() => parseQuery(tokens)) };
  if (!tokens.seesName()) throw tokens.unexpected('a table');
  const name = tokens.dottedName();
  if (tokens.sees('(')) {
    const known = ['READ', 'UNNEST', 'GENERATE_SERIES', ...Object.keys(TABLE_FUNCTIONS)].join(', ');
    const message = `There is no table function ${name.join('.')}; there are ${known}. Call a procedure as (EXEC name(...)) AS f.`;
    throw tokens.text.error('unknown_name', message, at);
  }
  return { kind: 'named', name };
}

function withAlias(tokens: Tokens, source: TableSource, at: number): Table {
  // Read as an alias, DuckDB's word for another kind of join would make it an inner one.
  const { key } = tokens.peek();
  const isJoinWord = OTHER_JOINS.includes(key) && ['JOIN', 'LEFT'].includes(tokens.peek(1).key);
  if (isJoinWord && !tokens.text.sql.toUpperCase().includes(`${key}.`))
    throw tokens.unexpected('INNER, LEFT, RIGHT, FULL or CROSS');
  const isExplicit = tokens.take('AS');
  const bare = isExplicit || seesPlannerHint(tokens) ? undefined : parseBareAlias(tokens);
  const alias = isExplicit ? tokens.name() : bare;
  const columnNames =
    alias && tokens.sees('(') ? tokens.parenthesized(() => tokens.list(() => tokens.anyName())) : undefined;
  if (seesPlannerHint(tokens)) tokens.next();
  return { ...source, alias, columnNames, at };
}

/** Tells `((SELECT ...))` from `((SELECT ...) a JOIN ...)`. */
const closesTwice = (tokens: Tokens): boolean => tokens.peekPastGroup(1).key === ')';

function plainTable(tokens: Tokens): From {
  const { at } = tokens;
  if (tokens.take('{', 'OJ')) {
    const inner = tokens.nested(() => joined(tokens));
    tokens.expect('}');
    return inner;
  }
  const doubled = tokens.sees('(', '(') && seesQuery(tokens, 2) && closesTwice(tokens);
  if (tokens.sees('(') && !seesQuery(tokens, 1) && !doubled)
    return tokens.nested(() => tokens.parenthesized(() => joined(tokens)));
  return withAlias(tokens, parseSource(tokens), at);
}

export function parseTable(tokens: Tokens): From {
  const { optional } = tokens.peek();
  let table = plainTable(tokens);
  for (let links = 1; seesPivot(tokens); links++) {
    const { at } = tokens;
    tokens.chained(links * 2);
    table = withAlias(tokens, parsePivotClause(tokens, table), at);
  }
  return optional ? { ...table, optional } : table;
}

function joinType(tokens: Tokens): JoinType | 'CROSS' | undefined {
  const type = tokens.takeAny('INNER', 'CROSS', 'LEFT', 'RIGHT', 'FULL');
  if (!type) return tokens.take('JOIN') ? 'INNER' : undefined;
  if (type !== 'INNER' && type !== 'CROSS') tokens.take('OUTER');
  tokens.expect('JOIN');
  return type;
}

/** The join of `left` that comes next, if one does. */
function join(tokens: Tokens, left: From): Join | undefined {
  const { at } = tokens;
  if (tokens.take('UNION', 'JOIN')) {
    const never = { kind: 'literal', type: 'boolean', value: false, at } as const;
    return { kind: 'join', type: 'FULL', left, right: parseTable(tokens), on: never, at };
  }
  const natural = tokens.take('NATURAL');
  const type = joinType(tokens);
  if (natural && (!type || type === 'CROSS')) throw tokens.unexpected('JOIN');
  if (!type) return undefined;
  if (type === 'CROSS') return { kind: 'join', type: 'INNER', left, right: parseTable(tokens), at };
  if (natural) return { kind: 'join', type, left, right: parseTable(tokens), using: 'natural', at };
  const right = tokens.nested(() => joined(tokens));
  if (tokens.expectAny('ON', 'USING') === 'ON')
    return { kind: 'join', type, left, right, on: parseExpression(tokens), at };
  return {
    kind: 'join',
    type,
    left,
    right,
    using: tokens.parenthesized(() => tokens.list(() => parseName(tokens))),
    at,
  };
}

function joined(tokens: Tokens): From {
  let left = parseTable(tokens);
  for (let links = 1, longer; (longer = join(tokens, left)); links++) {
    tokens.chained(links);
    left = longer;
  }
  return left;
}

export function parseFrom(tokens: Tokens): From {
  const items = tokens.list(() => joined(tokens));
  tokens.chained(items.length);
  return items.reduce((left, right) => ({ kind: 'join', type: 'INNER', left, right, at: right.at }));
}
