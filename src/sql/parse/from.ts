import type { From, JoinType, TableSource } from '../syntax.js';
import { parseExpression } from './expression.js';
import { textLiteral } from './literal.js';
import { parseQuery, seesQuery } from './query.js';
import { READ_FUNCTIONS } from './read.js';
import { TABLE_FUNCTIONS } from './table-functions.js';
import type { Tokens } from './tokens.js';

export function parseSource(tokens: Tokens): TableSource {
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
    const known = ['READ', ...Object.keys(TABLE_FUNCTIONS)].join(', ');
    const message = `There is no table function ${name.join('.')}; there are ${known}. Call a procedure as (EXEC name(...)) AS f.`;
    throw tokens.text.error('unknown_name', message, at);
  }
  return { kind: 'named', name };
}

function table(tokens: Tokens): From {
  const { at } = tokens;
  if (tokens.take('{', 'OJ')) {
    const inner = tokens.nested(() => joined(tokens));
    tokens.expect('}');
    return inner;
  }
  const doubled = tokens.sees('(', '(') && seesQuery(tokens, 2) && closesTwice(tokens);
  if (tokens.sees('(') && !seesQuery(tokens, 1) && !doubled)
    return tokens.nested(() => tokens.parenthesized(() => joined(tokens)));
  const found = parseSource(tokens);
  const alias = tokens.take('AS') || (tokens.seesName() && !seesHint(tokens)) ? tokens.name() : undefined;
  const columnNames =
    alias && tokens.sees('(') ? tokens.parenthesized(() => tokens.list(() => tokens.anyName())) : undefined;
  if (seesHint(tokens)) tokens.next();
  return { ...found, alias, columnNames, at };
}

/** Tells `((SELECT ...))` from `((SELECT ...) a JOIN ...)`. */
const closesTwice = (tokens: Tokens): boolean => tokens.peekPastGroup(1).key === ')';

const seesHint = (tokens: Tokens): boolean => tokens.sees('MAKEDEP') || tokens.sees('MAKENOTDEP');

function joinType(tokens: Tokens): JoinType | 'CROSS' | undefined {
  if (tokens.sees('NATURAL') || tokens.sees('UNION', 'JOIN')) throw tokens.unsupported(`${tokens.peek().key} JOIN`);
  const type = tokens.takeAny('INNER', 'CROSS', 'LEFT', 'RIGHT', 'FULL');
  if (!type) return tokens.take('JOIN') ? 'INNER' : undefined;
  if (type !== 'INNER' && type !== 'CROSS') tokens.take('OUTER');
  tokens.expect('JOIN');
  return type;
}

function joined(tokens: Tokens): From {
  let left = table(tokens);
  for (let links = 1; ; links++) {
    const { at } = tokens;
    const type = joinType(tokens);
    if (!type) return left;
    tokens.chained(links);
    if (type === 'CROSS') left = { kind: 'join', type: 'INNER', left, right: table(tokens), at };
    else {
      const right = tokens.nested(() => joined(tokens));
      tokens.expect('ON');
      left = { kind: 'join', type, left, right, on: parseExpression(tokens), at };
    }
  }
}

export function parseFrom(tokens: Tokens): From {
  const items = tokens.list(() => joined(tokens));
  tokens.chained(items.length);
  return items.reduce((left, right) => ({ kind: 'join', type: 'INNER', left, right, at: right.at }));
}
