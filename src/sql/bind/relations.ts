// Makers of bound queries and FROM items.
import { isArrayType, type Batch, type Column } from '../../core/types.js';
import type { DeclaredColumn } from '../schema.js';
import type { Expression, Leaf, Query, Scan, Select } from '../tree.js';
import { cast } from './coercion.js';
import { isHandle, literal, reference } from './nodes.js';
import { copyFields, failure, fieldLike, newField, type Scope } from './scope.js';

export const derive = (scope: Scope, query: Query, shared?: boolean): Leaf => ({
  kind: 'derived',
  query,
  shared,
  fields: copyFields(scope, query.fields),
});

export const scanLeaf = (scan: Scan): Leaf => ({ kind: 'scan', scan, fields: scan.fields });

export const selectAll = (scope: Scope, from: Leaf): Select => ({
  kind: 'select',
  fields: copyFields(scope, from.fields),
  values: from.fields.map(reference),
  from,
});

/** The query with each column changed, or the query itself when none is. */
export function project(scope: Scope, query: Query, change: (column: Expression, index: number) => Expression): Query {
  const from = derive(scope, query);
  const columns = from.fields.map(reference);
  const values = columns.map((column, index) => change(column, index));
  if (values.every((value, index) => value === columns[index])) return query;
  const fields = values.map((value, index) => fieldLike(scope, from.fields[index]!.name, value, isHandle(value)));
  return { kind: 'select', fields, values, from };
}

/** A value's contents, when it is only a LOB's handle. */
export function readHandle(scope: Scope, value: Expression): Expression {
  if (!isHandle(value)) return value;
  const scan: Scan = { kind: 'contents', args: [value], fields: [newField(scope, 'contents', value.type)] };
  return { kind: 'subquery', type: value.type, args: [], query: selectAll(scope, scanLeaf(scan)) };
}

/** The query under the names and types that a view, a procedure or a WITH table declares for it. */
export function conform(
  scope: Scope,
  at: number,
  query: Query,
  name: string,
  declared?: readonly DeclaredColumn[],
): Query {
  if (!declared) return query;
  if (declared.length !== query.fields.length) {
    throw failure(
      scope,
      at,
      'invalid_query',
      `${name} declares ${declared.length} columns, but its query gives ${query.fields.length}.`,
    );
  }
  const typed = project(scope, query, (column, index) => {
    const type = declared[index]!.type ?? column.type;
    // Teiid's older definitions declare an array as an object.
    return type === column.type || (type === 'object' && isArrayType(column.type))
      ? column
      : cast(scope, at, readHandle(scope, column), type);
  });
  const renamed = selectAll(scope, derive(scope, typed));
  const fields = renamed.fields.map((field, index) => {
    const column = declared[index]!;
    return { ...field, name: column.name, declared: column.declared ?? field.declared };
  });
  return { ...renamed, fields };
}

export function constantRows(scope: Scope, columns: readonly Column[], rows: Batch): Query {
  const fields = columns.map(({ name, type }) => newField(scope, name, type));
  const row = (values: Batch[number]): Expression[] =>
    columns.map(({ type }, index) => literal(type, values[index] ?? null));
  return rows.length > 0
    ? { kind: 'values', fields, rows: rows.map(row) }
    : { kind: 'select', fields, values: row([]), limit: 0 };
}
