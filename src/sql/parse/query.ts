import type { CommonTable, Exec, Expression, Ordering, Query, Select, SetOperation, TableSource } from '../syntax.js';
import { parseDirection, parseExpression, parseOrderBy, parseValue } from './expression.js';
import { parseSource } from './from.js';
import { parsePivotStatement } from './pivot.js';
import { oneOrMore, parseSelect } from './select.js';
import type { Tokens } from './tokens.js';

const CALLS = ['EXEC', 'EXECUTE', 'CALL'];
const CONTINUES_A_QUERY = ['UNION', 'INTERSECT', 'EXCEPT', 'ORDER', 'LIMIT'];
const ENDS_A_TABLE = [')', '.', ...CONTINUES_A_QUERY];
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

function seesPivotStatement(tokens: Tokens, ahead: number): boolean {
  if (!['PIVOT', 'UNPIVOT'].includes(tokens.peek(ahead).key)) return false;
  const { kind, key } = tokens.peek(ahead + 1);
  if (key === '(') return seesQuery(tokens, ahead + 2);
  return kind === 'string' || (tokens.seesName(ahead + 1) && tokens.peek(ahead + 2).key === 'ON');
}

/** Whether a query starts here, perhaps as `(SELECT ...) UNION ...`. */
export function seesQuery(tokens: Tokens, ahead = 0): boolean {
  let open = 0;
  while (tokens.peek(ahead + open).key === '(') open++;
  const { key } = tokens.peek(ahead + open);
  const following = tokens.peek(ahead + open + 1);
  const third = tokens.peek(ahead + open + 2);
  const starts =
    ['SELECT', 'WITH', 'FROM'].includes(key) ||
    (key === 'TABLE' &&
      (following.kind === 'string' || (tokens.seesName(ahead + open + 1) && ENDS_A_TABLE.includes(third.key)))) ||
    seesPivotStatement(tokens, ahead + open) ||
    seesDescription(tokens, ahead + open) ||
    (key === 'VALUES' && (following.key === '(' || following.kind === 'number' || following.kind === 'string')) ||
    (CALLS.includes(key) && ['.', '('].includes(third.key) && following.kind !== 'symbol');
  if (!starts || open === 0) return starts;
  return CONTINUES_A_QUERY.includes(tokens.peekPastGroup(ahead).key);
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
  const isQuery = seesQuery(tokens) || tokens.sees('(');
  return isQuery ? parseQuery(tokens) : selectStar(parseSource(tokens), at);
}

function primary(tokens: Tokens): Query {
  const { at } = tokens;
  if (tokens.sees('SELECT') || tokens.sees('FROM')) return parseSelect(tokens);
  if (tokens.sees('PIVOT') || tokens.sees('UNPIVOT')) return selectStar(parsePivotStatement(tokens), at);
  if (tokens.takeAny(...CALLS)) return exec(tokens, at);
  if (tokens.sees('(')) return tokens.parenthesized(() => parseQuery(tokens));
  if (tokens.take('VALUES')) {
    return { kind: 'values', rows: tokens.looseList(() => oneOrMore(tokens, () => parseExpression(tokens))), at };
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
    const all = tokens.takeAny('ALL', 'DISTINCT') === 'ALL';
    const byName = operator === 'UNION' && tokens.take('BY', 'NAME');
    left = { kind: 'set', operator, all, byName, left, right: operand(), at };
  }
}

function offsetClause(tokens: Tokens): Expression | undefined {
  if (!tokens.take('OFFSET')) return undefined;
  const offset = parseValue(tokens);
  tokens.takeAny('ROWS', 'ROW');
  return offset;
}

function limitClause(tokens: Tokens): Expression | undefined {
  const { at } = tokens;
  if (tokens.take('LIMIT')) return tokens.take('ALL') ? undefined : parseValue(tokens);
  if (!tokens.take('FETCH')) return undefined;
  tokens.expectAny('FIRST', 'NEXT');
  const isOne = tokens.sees('ROW') || tokens.sees('ROWS');
  const limit: Expression = isOne ? { kind: 'literal', type: 'integer', value: 1, at } : parseValue(tokens);
  tokens.expectAny('ROWS', 'ROW');
  if (tokens.take('WITH')) throw tokens.unexpected('ONLY in place of WITH TIES');
  tokens.expect('ONLY');
  return limit;
}

function range(tokens: Tokens): Pick<Ordering, 'limit' | 'offset'> {
  const offset = offsetClause(tokens);
  const limit = limitClause(tokens);
  if (limit && !offset && tokens.take(',')) return { offset: limit, limit: parseValue(tokens) };
  return { limit, offset: offset ?? offsetClause(tokens) };
}

function ordered(tokens: Tokens, body: Query): Query {
  const { at } = tokens;
  const byAll = tokens.take('ORDER', 'BY', 'ALL');
  const first: Expression = { kind: 'literal', type: 'integer', value: 1, at };
  const orderBy = byAll ? [{ value: first, ...parseDirection(tokens) }] : parseOrderBy(tokens);
  const { limit, offset } = range(tokens);
  return orderBy.length > 0 || limit || offset ? { kind: 'ordered', body, orderBy, byAll, limit, offset, at } : body;
}

function commonTable(tokens: Tokens): CommonTable {
  const { at } = tokens;
  const name = tokens.name();
  const columns = tokens.sees('(') ? tokens.parenthesized(() => tokens.list(() => tokens.anyName())) : undefined;
  tokens.expect('AS');
  if (!tokens.take('MATERIALIZED')) tokens.take('NOT', 'MATERIALIZED');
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
