import type { Limits } from '../../core/limits.js';
import type { Action, Copy, Expression, Option, Statement } from '../syntax.js';
import type { SqlText } from '../text.js';
import { parseValue } from './expression.js';
import { textLiteral } from './literal.js';
import { parseQuery, parseSubject } from './query.js';
import { distinctOptions } from './read.js';
import { Tokens } from './tokens.js';

function copyValue(tokens: Tokens): Expression {
  const { at, kind, key } = tokens.peek();
  if (key === '(') return { kind: 'array', args: tokens.parenthesized(() => tokens.list(() => copyValue(tokens))), at };
  const isWord = kind === 'quoted' || (kind === 'word' && key !== 'TRUE' && key !== 'FALSE');
  return isWord ? textLiteral(tokens.next().text, at) : parseValue(tokens);
}

function copyOption(tokens: Tokens): Option {
  const { at } = tokens;
  const name = tokens.anyName().toLowerCase();
  if (tokens.sees(',') || tokens.sees(')'))
    return { name, value: { kind: 'literal', type: 'boolean', value: true, at }, at };
  tokens.takeAny('=>', '=');
  return { name, value: copyValue(tokens), at };
}

function copy(tokens: Tokens, at: number): Copy {
  const query = parseSubject(tokens);
  if (tokens.sees('FROM')) throw tokens.unsupported(`A query reads an object as FROM 'key': COPY FROM`);
  tokens.expect('TO');
  const { kind, key } = tokens.peek();
  if (kind !== 'string' && kind !== 'parameter' && key !== '?')
    throw tokens.unexpected('a key or a folder in single quotes');
  const target = parseValue(tokens);
  const hasOptions = tokens.take('WITH') || tokens.sees('(');
  const options = hasOptions ? tokens.parenthesized(() => tokens.list(() => copyOption(tokens))) : [];
  return { kind: 'copy', query, target, options: distinctOptions(tokens, options), at };
}

/** Teiid's OPTION clause steers its planner, and never changes a result. */
function skipPlannerHints(tokens: Tokens): void {
  if (!tokens.take('OPTION')) return;
  while (tokens.takeAny('MAKEDEP', 'MAKENOTDEP', 'MAKEIND', 'NOCACHE')) {
    if (tokens.seesName()) tokens.list(() => tokens.dottedName());
  }
}

function parseAction(tokens: Tokens): Action {
  const { at } = tokens;
  if (tokens.take('COPY')) return copy(tokens, at);
  const braced = tokens.take('{');
  const query = parseQuery(tokens);
  if (braced) tokens.expect('}');
  skipPlannerHints(tokens);
  if (query.kind === 'exec') return { kind: 'call', query };
  return { kind: ['describe', 'summarize', 'showTables'].includes(query.kind) ? 'describe' : 'query', query };
}

export function parseStatement(text: SqlText, limits: Limits): Statement {
  const tokens = new Tokens(text, limits);
  const explain = tokens.take('EXPLAIN');
  const action = parseAction(tokens);
  const ended = tokens.take(';');
  if (tokens.peek().kind !== 'end')
    throw ended ? tokens.unsupported('A second statement') : tokens.unexpected('the end of the statement');
  const { parameterCount } = tokens;
  return explain
    ? { kind: 'explain', action, query: action.query, explain, parameterCount }
    : { ...action, explain, parameterCount };
}
