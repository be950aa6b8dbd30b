// The select list.
import { sameName } from '../schema.js';
import type * as syntax from '../syntax.js';
import type { Expression } from '../tree.js';
import { bindLazily } from './expression.js';
import { sameExpression } from './nodes.js';
import {
  columnsNamed,
  endsWithName,
  failure,
  starColumns,
  unknownColumn,
  unknownTable,
  type Scope,
  type ScopeTable,
} from './scope.js';

/** As many as a worksheet has. */
const MOST_COLUMNS = 16_384;

export interface Item {
  readonly name: string;
  readonly value: Expression;
  readonly at: number;
}

function starItems(scope: Scope, { qualifier, changes = [], at }: syntax.Star): Item[] {
  const tables = scope.levels[0]!.filter((table) => endsWithName(table.name, qualifier));
  if (tables.length === 0) {
    throw qualifier.length > 0
      ? unknownTable(scope, qualifier, at)
      : failure(scope, at, 'invalid_query', '* needs a FROM.');
  }
  const changed = new Map<Expression, NonNullable<syntax.Star['changes']>[number]>();
  for (const change of changes) {
    const { parts } = change.column;
    const holders = tables.filter((table: ScopeTable) => endsWithName(table.name, parts.slice(0, -1)));
    const columns = holders.flatMap((table) => columnsNamed(table, parts.at(-1)!));
    if (columns.length === 0) throw unknownColumn({ ...scope, levels: [tables] }, parts, change.column.at);
    for (const { value, merged = value } of columns) {
      if (changed.has(value) && changed.get(value) !== change)
        throw failure(scope, change.column.at, 'invalid_query', `${parts.join('.')} is named twice after this *.`);
      changed.set(value, change).set(merged, change);
    }
  }
  return starColumns(tables, qualifier.length > 0).flatMap(({ name, value }) => {
    const change = changed.get(value);
    if (change && !change.value && change.alias === undefined) return [];
    return [{ name: change?.alias ?? name, value: change?.value ? bindLazily(scope, change.value) : value, at }];
  });
}

function ownName(value: syntax.Expression): string | undefined {
  if (value.kind === 'name') return value.parts.at(-1);
  const member = value.kind === 'call' && value.name === 'MEMBER' ? value.args[1] : undefined;
  return member?.kind === 'literal' ? String(member.value) : undefined;
}

/** Each alias goes into `aliases` at once, so that a later item can use it. */
export function bindItems(scope: Scope, { items, at }: syntax.Select, aliases: Map<string, Expression>): Item[] {
  const bound: Item[] = [];
  for (const item of items) {
    if (item.kind === 'star') for (const column of starItems(scope, item)) bound.push(column);
    else {
      const value = bindLazily(scope, item.value);
      bound.push({ name: item.alias ?? ownName(item.value) ?? `expr${bound.length + 1}`, value, at: item.at });
      if (item.alias !== undefined) aliases.set(item.alias.toUpperCase(), value);
    }
    const isWritten = item.kind === 'value' || items.length > 1;
    if (bound.length > MOST_COLUMNS && isWritten)
      throw failure(scope, item.at, 'limit_exceeded', `A SELECT can give at most ${MOST_COLUMNS} columns.`);
  }
  if (bound.length === 0) throw failure(scope, at, 'invalid_query', 'EXCLUDE leaves no column.');
  return bound;
}

/** The item that an ORDER BY or GROUP BY key names by its position or its name. */
export function namedItem(scope: Scope, key: syntax.Expression, items: readonly Item[]): Item | undefined {
  if (key.kind === 'literal' && key.type === 'integer') {
    const item = items[(key.value as number) - 1];
    if (item) return item;
    throw failure(
      scope,
      key.at,
      'invalid_query',
      `There is no column ${String(key.value)}: the query gives ${items.length}.`,
    );
  }
  if (key.kind !== 'name' || key.parts.length > 1) return undefined;
  const [first, ...others] = items.filter((item) => sameName(item.name, key.parts[0]!));
  if (others.some((other) => !sameExpression(other.value, first!.value))) {
    throw failure(scope, key.at, 'ambiguous_name', `More than one column is named ${first!.name}. Use its position.`);
  }
  return first;
}
