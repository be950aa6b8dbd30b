import type { ErrorCode, S3RowsError, Warning } from '../../core/errors.js';
import { suggestion } from '../../core/nearest.js';
import type { Column, DataType } from '../../core/types.js';
import type { Session } from '../../functions/definition.js';
import { sameName, type Schemas, type SchemaObject } from '../schema.js';
import type { PathTable } from '../syntax.js';
import type { SqlText } from '../text.js';
import type { Aggregate, Expression, Field, Leaf, Query } from '../tree.js';

/** What the binding of one statement shares. */
export interface Binding {
  readonly schemas: Schemas;
  readonly session: Session;
  readonly parameters: readonly Expression[];
  /** The columns of a quoted path. */
  columnsOfPath?(path: string): readonly Column[];
  /** READ or a quoted path, whose objects have been looked at before binding. */
  bindPath?(scope: Scope, node: PathTable): Leaf;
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
}

export interface Scope {
  readonly binding: Binding;
  readonly text: SqlText;
  /** The tables whose columns can be named, from the innermost query outwards. */
  readonly levels: readonly (readonly ScopeTable[])[];
  /** WITH tables by their names in capitals. */
  readonly commonTables: ReadonlyMap<string, () => Leaf>;
  /** The definitions being expanded, outermost first. */
  readonly expanding: readonly SchemaObject[];
  readonly collector: Collector;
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
export const fieldLike = (
  scope: Scope,
  name: string,
  { type, declared, leaves }: Omit<Column, 'name'>,
  handle?: boolean,
): Field => ({
  ...newField(scope, name, type, handle),
  declared,
  leaves,
});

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

export function endsWithName(name: readonly string[], ending: readonly string[]): boolean {
  const skipped = name.length - ending.length;
  return skipped >= 0 && ending.every((part, index) => sameName(part, name[skipped + index]!));
}

export function findColumn(scope: Scope, parts: readonly string[], at: number): Expression | undefined {
  const name = parts.at(-1)!;
  for (const level of scope.levels) {
    const tables = level.filter((table) => endsWithName(table.name, parts.slice(0, -1)));
    const all = tables.flatMap((table) => table.columns.filter((column) => sameName(column.name, name)));
    const found = all.some((column) => !column.hidden) ? all.filter((column) => !column.hidden) : all;
    if (found.length > 1) {
      const message = `More than one column is named ${parts.join('.')}. Put its table's alias before it, or give it another name.`;
      throw failure(scope, at, 'ambiguous_name', message);
    }
    if (found[0]) return found[0].value;
  }
  return undefined;
}

export function unknownColumn(scope: Scope, parts: readonly string[], at: number): S3RowsError {
  const qualifier = parts.slice(0, -1);
  const tables = scope.levels.flat().filter((table) => endsWithName(table.name, qualifier));
  if (qualifier.length > 0 && tables.length === 0) return unknownTable(scope, qualifier, at);
  const names = tables.flatMap((table) => table.columns.filter(({ hidden }) => !hidden).map(({ name }) => name));
  const listed =
    names.length > 0 ? ` The columns are ${names.slice(0, 30).join(', ')}${names.length > 30 ? ', ...' : '.'}` : '';
  // A secret written without its quotes is a name, so the name is taken from the masked text.
  const masked = scope.text.excerpt(at, at + 1) === '*';
  const message = `There is no column ${masked ? 'of this name' : parts.join('.')}.${suggestion(parts.at(-1)!, names) || listed}`;
  return failure(scope, at, 'unknown_name', message);
}

export function unknownTable(scope: Scope, name: readonly string[], at: number): S3RowsError {
  const known = scope.levels.flat().flatMap((table) => table.name.slice(-1));
  return failure(
    scope,
    at,
    'unknown_name',
    `No table in FROM is named ${name.join('.')}.${suggestion(name.at(-1)!, known)}`,
  );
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
