import { suggestion } from '../../core/nearest.js';
import { BUCKET_COLUMNS } from '../../s3/listing.js';
import { sameName, type TableDefinition, type View } from '../schema.js';
import type * as syntax from '../syntax.js';
import type { Leaf, Query, Relation, Select } from '../tree.js';
import { fieldsOf, freeFields } from '../walk.js';
import { refuseAbsent } from './absent.js';
import { bindCondition, bindExpression } from './expression.js';
import { reference } from './nodes.js';
import { bindQuery } from './query.js';
import { conform, constantRows, derive, scanLeaf } from './relations.js';
import { viewLeaf } from './restriction.js';
import {
  failure,
  fieldLike,
  findObject,
  newField,
  scopeOfDefinition,
  within,
  type Scope,
  type ScopeTable,
} from './scope.js';
import { bindArrayTable, bindReader, bindXmlTable } from './table-functions.js';

export interface BoundFrom {
  readonly relation: Relation;
  readonly tables: readonly ScopeTable[];
}

/** How names see a FROM item: `result` is another name for a procedure's `file`, and `*` leaves out hidden fields. */
export function tableOf(name: readonly string[], leaf: Leaf, columnNames?: readonly string[]): ScopeTable {
  const columns = leaf.fields.map((field, index) => ({
    name: columnNames?.[index] ?? field.name,
    value: reference(field),
    hidden: field.hidden,
  }));
  const file = leaf.fields.findIndex((field) => field.handle && field.name === 'file');
  return { name, columns: file < 0 ? columns : [...columns, { ...columns[file]!, name: 'result', hidden: true }] };
}

export function bindView(scope: Scope, at: number, view: View): Query {
  const { views } = scope.binding;
  const inner = scopeOfDefinition(scope, at, view);
  if (!views.has(view)) views.set(view, conform(inner, view.at, bindQuery(inner, view.query), view.name, view.columns));
  return views.get(view)!;
}

function leafOf(scope: Scope, at: number, table: TableDefinition, shared: boolean): Leaf {
  if (table.kind === 'view') return viewLeaf(scope, table, bindView(scope, at, table), shared);
  if (table.kind === 'system') return derive(scope, constantRows(scope, table.columns, table.rows()));
  const fields = BUCKET_COLUMNS.map(({ name, type }) => newField(scope, name, type));
  return scanLeaf({ kind: 'bucket', source: table.schema, args: [], fields });
}

export function bindNamedTable(
  scope: Scope,
  name: readonly string[],
  at: number,
  shared = false,
): { leaf: Leaf; name: readonly string[] } {
  const common = name.length === 1 && scope.commonTables.get(name[0]!.toUpperCase());
  if (common) return { leaf: common(), name };
  const { tables } = scope.binding.schemas;
  const table = findObject(scope, tables, name, at);
  if (table) return { leaf: leafOf(scope, at, table, shared), name: [table.schema, table.name] };
  refuseAbsent(scope, name, at);
  const written = name.join('.');
  const known = [
    ...scope.commonTables.keys(),
    ...tables
      .filter(({ denied }) => denied === undefined)
      .map((each) => (name.length > 1 ? `${each.schema}.${each.name}` : each.name)),
  ];
  const hint = suggestion(written, known) || ` An object's key goes in single quotes: FROM '${written}'.`;
  throw failure(scope, at, 'unknown_name', `There is no table ${written}.${hint}`);
}

function bindPath(scope: Scope, node: syntax.PathTable): Leaf {
  const value = bindExpression(scope, node.path);
  if (value.kind !== 'literal' || typeof value.value !== 'string')
    throw failure(scope, node.at, 'invalid_argument', 'READ takes its path as text in single quotes or a ? parameter.');
  const path = value.value;
  const fields = scope.binding.columnsOfPath!(path).map((column) => fieldLike(scope, column.name, column));
  const key = { ...newField(scope, '_key', 'string'), hidden: true };
  return scanLeaf({ kind: 'objects', path, node, args: [], fields: [...fields, key] });
}

function bindLeaf(scope: Scope, node: syntax.Table): { leaf: Leaf; name?: readonly string[] } {
  switch (node.kind) {
    case 'named':
      return bindNamedTable(scope, node.name, node.at);
    case 'path':
      return { leaf: scope.binding.bindPath?.(scope, node) ?? bindPath(scope, node) };
    case 'reader':
      return { leaf: bindReader(scope, node) };
    case 'xmltable':
      return { leaf: bindXmlTable(scope, node) };
    case 'arraytable':
      return { leaf: bindArrayTable(scope, node) };
    case 'derived': {
      const query = bindQuery(scope, node.query);
      // A bare call stays a scan, so that the planner sees which object the next table function reads.
      const bare = node.query.kind === 'exec' && isSourceCall(scope, node.query);
      return { leaf: bare ? ((query as Select).from as Leaf) : derive(scope, query) };
    }
  }
}

const isSourceCall = (scope: Scope, { name, at }: syntax.Exec): boolean =>
  findObject(scope, scope.binding.schemas.procedures, name, at)?.kind === 'source';

function bindJoin(scope: Scope, node: syntax.Join): BoundFrom {
  const { type, at } = node;
  const left = bindFrom(scope, node.left);
  const right = bindFrom(within(scope, left.tables), node.right);
  const spelled = (table: ScopeTable): string => table.name.join('.');
  const twice = right.tables.find(
    (table) => table.name.length > 0 && left.tables.some((other) => sameName(spelled(other), spelled(table))),
  );
  if (twice)
    throw failure(scope, at, 'ambiguous_name', `Two tables are named ${spelled(twice)}. Give one another alias.`);
  if (
    (type === 'RIGHT' || type === 'FULL') &&
    fieldsOf(left.relation).some((field) => freeFields(right.relation).has(field))
  ) {
    throw failure(scope, at, 'invalid_query', `The right side of a ${type} JOIN cannot refer to its left side.`);
  }
  const tables = [...left.tables, ...right.tables];
  const on = node.on && bindCondition(within(scope, tables), node.on);
  return { relation: { kind: 'join', type, left: left.relation, right: right.relation, on }, tables };
}

/** Every item may refer to those before it; LATERAL and TABLE only say so. */
export function bindFrom(scope: Scope, node: syntax.From): BoundFrom {
  if (node.kind === 'join') return bindJoin(scope, node);
  const { leaf, name = [] } = bindLeaf({ ...scope, collector: {} }, node);
  const { alias, columnNames, at } = node;
  if (columnNames && columnNames.length > leaf.fields.length) {
    throw failure(
      scope,
      at,
      'invalid_query',
      `${alias} names ${columnNames.length} columns, but has ${leaf.fields.length}.`,
    );
  }
  return { relation: leaf, tables: [tableOf(alias === undefined ? name : [alias], leaf, columnNames)] };
}
