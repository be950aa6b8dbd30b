import type { CommonTable, Exec, Expression, Query, Select, SelectItem, SetOperation, TableSource } from '../syntax.js';
import { parseExpression, parseOrderBy, parseValue } from './expression.js';
import { parseFrom, parseSource } from './from.js';
import type { Tokens } from './tokens.js';

const CALLS = ['EXEC', 'EXECUTE', 'CALL'];
const CHANGES = ['INSERT', 'UPDATE', 'DELETE', 'MERGE', 'UPSERT', 'CREATE', 'DROP', 'ALTER', 'SET', 'BEGIN'];

/** These words are names too, as in `(describe + 1)` and `(show tables JOIN ...)`. */
function seesDescription(tokens: Tokens, ahead: number): boolean {
  const [first, second, third] = [tokens.peek(ahead), tokens.peek(ahead + 1), tokens.peek(ahead + 2)];
  if (first.key === 'SHOW') return second.key === 'TABLES' && third.key === ')';
  if (first.key !== 'DESCRIBE' && first.key !== 'SUMMARIZE') return false;
  if (second.kind === 'string' || ['SELECT', 'WITH', 'FROM', 'VALUES', 'TABLE'].includes(second.key)) return true;
  if (second.key === '(') return seesQuery(tokens, ahead + 2);
  return tokens.seesName(ahead + 1) && [')', '.', '('].includes(third.key);
}

/** Whether a query starts here, perhaps as `(SELECT ...) UNION ...`. */
export function seesQuery(tokens: Tokens, ahead = 0): boolean {
  let open = 0;
  while (tokens.peek(ahead + open).key === '(') open++;
  const { key } = tokens.peek(ahead + open);
  const following = tokens.peek(ahead + open + 1);
  const starts =
    key === 'SELECT' ||
    key === 'WITH' ||
    seesDescription(tokens, ahead + open) ||
    (key === 'VALUES' && following.key === '(') ||
    (CALLS.includes(key) && ['.', '('].includes(tokens.peek(ahead + open + 2).key) && following.kind !== 'symbol');
  if (!starts || open === 0) return starts;
  return ['UNION', 'INTERSECT', 'EXCEPT', 'ORDER', 'LIMIT'].includes(tokens.peekPastGroup(ahead).key);
}

function selectItem(tokens: Tokens): SelectItem {
  const { at } = tokens;
  if (tokens.take('*')) return { kind: 'star', qualifier: [], at };
  let ahead = 1;
  while (tokens.peek(ahead).key === '.' && tokens.peek(ahead + 1).key !== '*') ahead += 2;
  if (tokens.peek(ahead).key === '.') {
    const qualifier = tokens.dottedName();
    tokens.expect('.', '*');
    return { kind: 'star', qualifier, at };
  }
  const value = parseExpression(tokens);
  return {
    kind: 'value',
    value,
    alias: tokens.take('AS') ? tokens.anyName() : tokens.seesName() ? tokens.name() : undefined,
    at,
  };
}

function select(tokens: Tokens, at: number): Select {
  const distinct = tokens.takeAny('DISTINCT', 'ALL') === 'DISTINCT';
  const items = tokens.list(() => selectItem(tokens));
  if (tokens.sees('INTO')) throw tokens.unsupported('SELECT INTO');
  const from = tokens.take('FROM') ? parseFrom(tokens) : undefined;
  const where = tokens.take('WHERE') ? parseExpression(tokens) : undefined;
  const grouped = tokens.take('GROUP');
  if (grouped) tokens.expect('BY');
  const rollup = grouped && tokens.take('ROLLUP', '(');
  const groupBy = grouped ? tokens.list(() => parseExpression(tokens)) : undefined;
  if (rollup) tokens.expect(')');
  const having = tokens.take('HAVING') ? parseExpression(tokens) : undefined;
  return { kind: 'select', distinct, items, from, where, groupBy, rollup, having, at };
}

function exec(tokens: Tokens, at: number): Exec {
  const name = tokens.dottedName();
  const argument = (): Exec['args'][number] => {
    const { at } = tokens;
    const name = ['=>', '='].includes(tokens.peek(1).key) && tokens.seesName() ? tokens.name() : undefined;
    if (name !== undefined) tokens.next();
    return { name, value: parseExpression(tokens), at };
  };
  return { kind: 'exec', name, args: tokens.parenthesized(() => (tokens.sees(')') ? [] : tokens.list(argument))), at };
}

export const selectStar = (source: TableSource, at: number): Select => ({
  kind: 'select',
  distinct: false,
  items: [{ kind: 'star', qualifier: [], at }],
  from: { ...source, at },
  at,
});

/** What DESCRIBE, SUMMARIZE and COPY take: a query, or a table that stands for all its rows. */
export function parseSubject(tokens: Tokens): Query {
  const { at } = tokens;
  const isQuery = seesQuery(tokens) || tokens.sees('(') || tokens.sees('TABLE') || tokens.sees('FROM');
  return isQuery ? parseQuery(tokens) : selectStar(parseSource(tokens), at);
}

function primary(tokens: Tokens): Query {
  const { at } = tokens;
  if (tokens.take('SELECT')) return select(tokens, at);
  if (tokens.takeAny(...CALLS)) return exec(tokens, at);
  if (tokens.sees('(')) return tokens.parenthesized(() => parseQuery(tokens));
  if (tokens.take('VALUES')) {
    return {
      kind: 'values',
      rows: tokens.list(() => tokens.parenthesized(() => tokens.list(() => parseExpression(tokens)))),
      at,
    };
  }
  if (tokens.take('TABLE')) return selectStar(parseSource(tokens), at);
  if (tokens.takeAny('DESCRIBE', 'DESC')) return { kind: 'describe', query: parseSubject(tokens), at };
  if (tokens.take('SUMMARIZE')) return { kind: 'summarize', query: parseSubject(tokens), at };
  if (tokens.take('SHOW', 'TABLES')) return { kind: 'showTables', at };
  const change = CHANGES.find((word) => tokens.sees(word));
  if (change)
    throw tokens.unsupported(
      `Queries read, COPY, saveFile and deleteFile write, and a VDB file defines views: ${change}`,
    );
  throw tokens.unexpected('SELECT, WITH, VALUES or EXEC');
}

function setChain(tokens: Tokens, operators: readonly SetOperation['operator'][], operand: () => Query): Query {
  let left = operand();
  for (let links = 1; ; links++) {
    const { at } = tokens;
    const operator = tokens.takeAny(...operators);
    if (!operator) return left;
    tokens.chained(links);
    left = { kind: 'set', operator, all: tokens.takeAny('ALL', 'DISTINCT') === 'ALL', left, right: operand(), at };
  }
}

function ordered(tokens: Tokens, body: Query): Query {
  const { at } = tokens;
  const orderBy = parseOrderBy(tokens);
  let limit = tokens.take('LIMIT') ? parseValue(tokens) : undefined;
  let offset: Expression | undefined;
  if (limit && tokens.take(',')) [offset, limit] = [limit, parseValue(tokens)];
  else if (tokens.take('OFFSET')) {
    offset = parseValue(tokens);
    tokens.takeAny('ROWS', 'ROW');
  }
  if (!limit && tokens.take('FETCH')) {
    tokens.expectAny('FIRST', 'NEXT');
    limit =
      tokens.sees('ROW') || tokens.sees('ROWS')
        ? { kind: 'literal', type: 'integer', value: 1, at }
        : parseValue(tokens);
    tokens.expectAny('ROWS', 'ROW');
    tokens.expect('ONLY');
  }
  return orderBy.length > 0 || limit || offset ? { kind: 'ordered', body, orderBy, limit, offset, at } : body;
}

function commonTable(tokens: Tokens): CommonTable {
  const { at } = tokens;
  const name = tokens.name();
  const columns = tokens.sees('(') ? tokens.parenthesized(() => tokens.list(() => tokens.anyName())) : undefined;
  tokens.expect('AS');
  return { name, columns, query: tokens.parenthesized(() => parseQuery(tokens)), at };
}

export function parseQuery(tokens: Tokens): Query {
  return tokens.nested(() => {
    const { at } = tokens;
    const body = (): Query =>
      ordered(
        tokens,
        setChain(tokens, ['UNION', 'EXCEPT'], () => setChain(tokens, ['INTERSECT'], () => primary(tokens))),
      );
    if (!tokens.take('WITH')) return body();
    tokens.take('RECURSIVE');
    const tables = tokens.list(() => commonTable(tokens));
    tokens.chained(tables.length);
    return { kind: 'with', tables, body: body(), at };
  });
}

export { parseStatement } from './statement.js';
