import { suggestion } from '../../core/nearest.js';
import { type TableDefinition, type View } from '../schema.js';
import type * as syntax from '../syntax.js';
import type { Leaf, Query, Relation, Select } from '../tree.js';
import { refuseAbsent } from './absent.js';
import { bindArrayTable } from './array-table.js';
import { bucketLeaf, twinColumns } from './bucket.js';
import { bindJoin } from './join.js';
import { reference } from './nodes.js';
import { bindPivot, bindUnpivot } from './pivot.js';
import { bindQuery } from './query.js';
import { conform, constantRows, derive } from './relations.js';
import { viewLeaf } from './restriction.js';
import { failure, findObject, scopeOfDefinition, type Scope, type ScopeTable } from './scope.js';
import { bindSeries } from './series.js';
import { bindReader, bindXmlTable } from './table-functions.js';
import { bindUnnest } from './unnest.js';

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
  return bucketLeaf(scope, table.schema);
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

function bindLeaf(scope: Scope, node: syntax.Table): { leaf: Leaf; name?: readonly string[] } {
  switch (node.kind) {
    case 'named':
      return bindNamedTable(scope, node.name, node.at);
    case 'path':
      return { leaf: scope.binding.bindPath(scope, node) };
    case 'reader':
      return { leaf: bindReader(scope, node) };
    case 'xmltable':
      return { leaf: bindXmlTable(scope, node) };
    case 'arraytable':
      return { leaf: bindArrayTable(scope, node) };
    case 'unnest':
      return { leaf: bindUnnest(scope, node) };
    case 'series':
      return { leaf: derive(scope, bindSeries(scope, node)) };
    case 'pivot':
      return { leaf: derive(scope, bindPivot(scope, node)) };
    case 'unpivot':
      return { leaf: derive(scope, bindUnpivot(scope, node)) };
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
  const table = tableOf(alias === undefined ? name : [alias], leaf, columnNames);
  // As in PostgreSQL, the alias in `UNNEST(tags) AS tag` names the column too.
  const namesItem = (node.kind === 'unnest' || node.kind === 'series') && alias !== undefined && !columnNames;
  const item = namesItem ? [{ ...table.columns[0]!, name: alias, hidden: true }] : [];
  return {
    relation: leaf,
    tables: [{ ...table, columns: [...table.columns, ...item, ...twinColumns(scope, at, leaf)] }],
  };
}
