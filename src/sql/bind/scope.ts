import type { ErrorCode, S3RowsError, Warning } from '../../core/errors.js';
import { suggestion } from '../../core/nearest.js';
import type { DataType } from '../../core/types.js';
import type { Session } from '../../functions/definition.js';
import { sameName, type Schemas, type SchemaObject } from '../schema.js';
import type { Call, Name, PathTable, Select } from '../syntax.js';
import type { SqlText } from '../text.js';
import type { Aggregate, Expression, Field, Leaf, Output, Query, Typed } from '../tree.js';

/** What the binding of one statement shares. */
export interface Binding {
  readonly schemas: Schemas;
  readonly session: Session;
  readonly parameters: readonly Expression[];
  /** READ or a quoted path, whose objects have been looked at before binding. */
  bindPath(scope: Scope, node: PathTable): Leaf;
  readonly warn?: (warning: Warning) => void;
  fieldCount: number;
  /** Views and LOOKUP tables that have been bound, so that each is read once. */
  readonly views: Map<SchemaObject, Query>;
}

export interface ScopeColumn {
  readonly name: string;
  readonly value: Expression;
  /** Left out of `*`. */
  readonly hidden?: boolean;
  /** USING has joined it with a later column: what its name means with no table before it. */
  readonly merged?: Expression;
  /** USING has joined it with an earlier column, so it needs its table before it. */
  readonly absorbed?: boolean;
}

/** A FROM item as names see it. */
export interface ScopeTable {
  /** Its alias, or its schema and name. */
  readonly name: readonly string[];
  readonly columns: readonly ScopeColumn[];
}

/** Where aggregate and window calls are collected; each is left out where such a call may not stand. */
export interface Collector {
  readonly aggregates?: Aggregate[];
  readonly windows?: Aggregate[];
  readonly unnests?: Output[];
  readonly namedWindows?: Select['windows'];
}

export interface Scope {
  readonly binding: Binding;
  readonly text: SqlText;
  /** The tables whose columns can be named, from the innermost query outwards. */
  readonly levels: readonly (readonly ScopeTable[])[];
  /** Select lists' aliases in capitals, from the innermost query outwards. A column of any level wins over them. */
  readonly aliases?: readonly ReadonlyMap<string, Expression>[];
  /** WITH tables by their names in capitals. */
  readonly commonTables: ReadonlyMap<string, () => Leaf>;
  /** The definitions being expanded, outermost first. */
  readonly expanding: readonly SchemaObject[];
  readonly collector: Collector;
  /** Inside a subquery that stands where a value does: the scope of that place. */
  readonly enclosing?: Scope;
}

export const failure = (scope: Scope, at: number, code: ErrorCode, message: string): S3RowsError =>
  scope.text.error(code, message, at);

/** Stops a small statement whose `*` or definitions double at each level. */
const MOST_FIELDS = 200_000;

export function newField(scope: Scope, name: string, type: DataType, handle?: boolean): Field {
  if (scope.binding.fieldCount >= MOST_FIELDS)
    throw failure(scope, 0, 'limit_exceeded', `The statement expands to more than ${MOST_FIELDS} columns.`);
  return { id: ++scope.binding.fieldCount, name, type, handle };
}

/** A field for a value or a column, with all that is known of its type. */
export function fieldLike(scope: Scope, name: string, typed: Typed, handle?: boolean): Field {
  const { type, declared, leaves, twin, digits } = typed;
  const { id } = newField(scope, name, type, handle);
  return { id, name, type, handle, declared, leaves, twin, digits };
}

export const copyFields = (scope: Scope, fields: readonly Field[]): Field[] =>
  fields.map((field) => fieldLike(scope, field.name, field, field.handle));

/** The scope inside a query, where `tables` are the nearest. */
export const within = (scope: Scope, tables: readonly ScopeTable[], collector: Collector = {}): Scope => ({
  ...scope,
  levels: [tables, ...scope.levels],
  collector,
});

/** The scope of a view's, function's or procedure's own SQL, which sees nothing of its caller but its parameters. */
export function scopeOfDefinition(
  scope: Scope,
  at: number,
  definition: SchemaObject & { readonly text: SqlText },
  parameters: readonly ScopeColumn[] = [],
): Scope {
  if (scope.expanding.includes(definition))
    throw failure(scope, at, 'invalid_query', `${definition.name} is defined in terms of itself.`);
  return {
    binding: scope.binding,
    text: definition.text,
    levels: [[{ name: [definition.schema, definition.name], columns: parameters }]],
    commonTables: new Map(),
    expanding: [...scope.expanding, definition],
    collector: {},
  };
}

/** Names for bound values, so that a clause can be spelled as the query that it amounts to. No user's name is one of them. */
export function placeholders(values: readonly Expression[], at: number): { table: ScopeTable; names: Name[] } {
  const columns = values.map((value, index) => ({ name: `\0${index}`, value, hidden: true }));
  return { table: { name: [], columns }, names: columns.map(({ name }) => ({ kind: 'name', parts: [name], at })) };
}

export function endsWithName(name: readonly string[], ending: readonly string[]): boolean {
  const skipped = name.length - ending.length;
  return skipped >= 0 && ending.every((part, index) => sameName(part, name[skipped + index]!));
}

const indexes = new WeakMap<ScopeTable, Map<string, ScopeColumn[]>>();

/** A table's columns of one name, found without a look at each: there may be 100,000. */
export function columnsNamed(table: ScopeTable, name: string): readonly ScopeColumn[] {
  let index = indexes.get(table);
  if (!index) {
    index = new Map();
    for (const column of table.columns) {
      const key = column.name.toUpperCase();
      if (!index.get(key)?.push(column)) index.set(key, [column]);
    }
    indexes.set(table, index);
  }
  return index.get(name.toUpperCase()) ?? [];
}

/** The one column of these tables that a name means, if any. */
export function columnAmong(
  scope: Scope,
  tables: readonly ScopeTable[],
  parts: readonly string[],
  at: number,
): ScopeColumn | undefined {
  const named = tables.filter((table) => endsWithName(table.name, parts.slice(0, -1)));
  const all = named
    .flatMap((table) => columnsNamed(table, parts.at(-1)!))
    .filter(({ absorbed }) => !absorbed || parts.length > 1);
  const found = all.some((column) => !column.hidden) ? all.filter((column) => !column.hidden) : all;
  if (found.length <= 1) return found[0];
  const message = `More than one column is named ${parts.join('.')}. Put its table's alias before it, or give it another name.`;
  throw failure(scope, at, 'ambiguous_name', message);
}

export function findColumn(scope: Scope, parts: readonly string[], at: number): Expression | undefined {
  for (const level of scope.levels) {
    const column = columnAmong(scope, level, parts, at);
    if (column) return parts.length === 1 ? (column.merged ?? column.value) : column.value;
  }
  return undefined;
}

/** The columns that `*` gives, or with a qualifier `table.*`. */
export function starColumns(tables: readonly ScopeTable[], qualified = false): ScopeColumn[] {
  const shown = tables.flatMap((table) => table.columns).filter(({ hidden }) => !hidden);
  if (qualified) return shown;
  return shown
    .filter(({ absorbed }) => !absorbed)
    .map((column) => (column.merged ? { ...column, value: column.merged } : column));
}

export function unknownColumn(scope: Scope, parts: readonly string[], at: number): S3RowsError {
  const qualifier = parts.slice(0, -1);
  const tables = scope.levels.flat().filter((table) => endsWithName(table.name, qualifier));
  if (qualifier.length > 0 && tables.length === 0) return unknownTable(scope, qualifier, at);
  const names = tables.flatMap((table) => table.columns.filter(({ hidden }) => !hidden).map(({ name }) => name));
  const listed =
    names.length > 0 ? ` The columns are ${names.slice(0, 30).join(', ')}${names.length > 30 ? ', ...' : '.'}` : '';
  // A secret written without its quotes is a name, so the name is taken from the masked text.
  const masked = scope.text.isSecret(at);
  const message = `There is no column ${masked ? 'of this name' : parts.join('.')}.${suggestion(parts.at(-1)!, names) || listed}`;
  return failure(scope, at, 'unknown_name', message);
}

export function unknownTable(scope: Scope, name: readonly string[], at: number): S3RowsError {
  const tables = scope.levels.flat();
  const known = tables.flatMap((table) => table.name.slice(-1));
  const last = name.at(-1)!;
  let advice = suggestion(last, known);
  if (tables.some((table) => table.name.length === 0))
    advice ||= ` A path or a subquery has a name only by an alias: AS ${last}.`;
  if (tables.some((table) => columnsNamed(table, last).length > 0))
    advice = ` For a column's members, write ${last}.name for each.`;
  return failure(scope, at, 'unknown_name', `No table in FROM is named ${name.join('.')}.${advice}`);
}

function objectNamed<Found extends SchemaObject>(
  scope: Scope,
  objects: readonly Found[],
  name: readonly string[],
  at: number,
): Found | undefined {
  const named = objects.filter((object) => endsWithName([object.schema, object.name], name));
  const shown = named.filter(({ hidden }) => !hidden);
  const found = name.length > 1 || (shown.length === 0 && scope.expanding.length > 0) ? named : shown;
  if (found.length <= 1) return found[0];
  const own = found.filter(({ schema }) => schema === scope.expanding.at(-1)?.schema);
  const preferred = own.length > 0 ? own : found.filter(({ schema }) => schema !== 'SYS');
  if (preferred.length === 1) return preferred[0];
  const choices = found.map((object) => `${object.schema}.${object.name}`).join(' or ');
  throw failure(scope, at, 'ambiguous_name', `${name.join('.')} could be ${choices}. Write the schema too.`);
}

/** The one object that a name means, if any. In a definition, its own schema is preferred, and data roles do not count. */
export function findObject<Found extends SchemaObject>(
  scope: Scope,
  objects: readonly Found[],
  name: readonly string[],
  at: number,
): Found | undefined {
  const found = objectNamed(scope, objects, name, at);
  if (found?.denied !== undefined && scope.expanding.length === 0) throw failure(scope, at, 'forbidden', found.denied);
  return found;
}

export function isUsersFunction(scope: Scope, { name, at }: Call): boolean {
  const { userFunctions, virtualFunctions } = scope.binding.schemas;
  const isRegistered = userFunctions.some((each) => sameName(each.name, name));
  return isRegistered || findObject(scope, virtualFunctions, [name], at) !== undefined;
}
