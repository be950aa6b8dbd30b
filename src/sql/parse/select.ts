import type { Expression, Name, Select, SelectItem, Star, ValueItem } from '../syntax.js';
import { parseBareAlias, seesWindows } from './alias.js';
import { parseExpression } from './expression.js';
import { parseFrom } from './from.js';
import type { Tokens } from './tokens.js';
import { parseWindow } from './window.js';

type Change = NonNullable<Star['changes']>[number];

export function parseName(tokens: Tokens): Name {
  const { at } = tokens;
  return { kind: 'name', parts: tokens.dottedName(), at };
}

/** One item, or several in parentheses. */
export const oneOrMore = <Item>(tokens: Tokens, item: () => Item): Item[] =>
  tokens.sees('(') ? tokens.parenthesized(() => tokens.looseList(item)) : [item()];

/** BigQuery's and Spark's word for EXCLUDE, which is not the set operation. */
const seesExceptColumns = (tokens: Tokens): boolean =>
  tokens.sees('EXCEPT', '(') && tokens.peekPastGroup(1).key === 'FROM';

function starChanges(tokens: Tokens): Change[] {
  const excluded = (): Change => ({ column: parseName(tokens) });
  const replaced = (): Change => {
    const value = parseExpression(tokens);
    tokens.expect('AS');
    return { column: parseName(tokens), value };
  };
  const renamed = (): Change => {
    const column = parseName(tokens);
    tokens.expect('AS');
    return { column, alias: tokens.anyName() };
  };
  const excludes = tokens.take('EXCLUDE') || (seesExceptColumns(tokens) && tokens.take('EXCEPT'));
  return [
    ...(excludes ? oneOrMore(tokens, excluded) : []),
    ...(tokens.take('REPLACE') ? oneOrMore(tokens, replaced) : []),
    ...(tokens.take('RENAME') ? oneOrMore(tokens, renamed) : []),
  ];
}

export function parseValueItem(tokens: Tokens): ValueItem {
  const { at } = tokens;
  const value = parseExpression(tokens);
  if (!tokens.take('AS')) return { kind: 'value', value, alias: parseBareAlias(tokens), at };
  return { kind: 'value', value, alias: tokens.peek().kind === 'string' ? tokens.string() : tokens.anyName(), at };
}

function selectItem(tokens: Tokens): SelectItem {
  const { at } = tokens;
  let ahead = 1;
  while (tokens.peek(ahead).key === '.' && tokens.peek(ahead + 1).key !== '*') ahead += 2;
  const isQualified = tokens.seesName() && tokens.peek(ahead).key === '.';
  if (!isQualified && !tokens.sees('*')) return parseValueItem(tokens);
  const qualifier = isQualified ? tokens.dottedName() : [];
  tokens.expect(...(isQualified ? ['.', '*'] : ['*']));
  return { kind: 'star', qualifier, changes: starChanges(tokens), at };
}

function groupingElement(tokens: Tokens): Expression {
  const { at } = tokens;
  if (!tokens.take('GROUPING', 'SETS')) return parseExpression(tokens);
  const args = tokens.nested(() => tokens.parenthesized(() => tokens.list(() => groupingElement(tokens))));
  return { kind: 'call', name: 'GROUPING SETS', args, at };
}

function groupBy(tokens: Tokens): Select['groupBy'] {
  if (!tokens.take('GROUP')) return undefined;
  tokens.expect('BY');
  return tokens.take('ALL') ? 'all' : tokens.looseList(() => groupingElement(tokens));
}

function namedWindows(tokens: Tokens): Select['windows'] {
  if (!seesWindows(tokens)) return undefined;
  tokens.next();
  return tokens.list(() => {
    const { at } = tokens;
    const name = tokens.name();
    tokens.expect('AS');
    return { name, window: parseWindow(tokens), at };
  });
}

function selectList(tokens: Tokens): Pick<Select, 'distinct' | 'distinctOn' | 'items'> {
  const hasKeys = tokens.take('DISTINCT', 'ON');
  const distinctOn = hasKeys ? tokens.parenthesized(() => tokens.list(() => parseExpression(tokens))) : undefined;
  const distinct = !hasKeys && tokens.takeAny('DISTINCT', 'ALL') === 'DISTINCT';
  const items = tokens.looseList(() => selectItem(tokens));
  if (tokens.sees('INTO')) throw tokens.unsupported("Write COPY (query) TO 'key': SELECT INTO");
  return { distinct, distinctOn, items };
}

/** From SELECT on, or from FROM when that comes first. */
export function parseSelect(tokens: Tokens): Select {
  const { at } = tokens;
  const first = tokens.take('FROM') ? parseFrom(tokens) : undefined;
  const everything = { distinct: false, items: [{ kind: 'star', qualifier: [], at }] } as const;
  const list = tokens.take('SELECT') ? selectList(tokens) : everything;
  const from = !first && tokens.take('FROM') ? parseFrom(tokens) : first;
  const condition = (keyword: string): Expression | undefined =>
    tokens.take(keyword) ? parseExpression(tokens) : undefined;
  const clauses = { where: condition('WHERE'), groupBy: groupBy(tokens), having: condition('HAVING') };
  const windows = namedWindows(tokens);
  const qualify = condition('QUALIFY');
  return { kind: 'select', ...list, from, ...clauses, qualify, windows: windows ?? namedWindows(tokens), at };
}
