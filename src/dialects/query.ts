import { S3RowsError } from '../core/errors.js';
import type { Field, Query, Select } from '../sql/tree.js';
import { clause, sortText, type SortSql } from './aggregate.js';
import type { Emission, Sql } from './dialect.js';
import { columnName, emitExpression } from './expression.js';
import { emitRecursive } from './recursive.js';
import { isOrderKeptIn } from './relation.js';
import { emitSelect } from './select.js';
import { isDecimal, resized, widest } from './sizes.js';

/** A WITH table that cannot be computed ahead is written out at each use, which can double at each level. */
const LONGEST_SQL = 64 * 1024 * 1024;

/** How the rows' order is wanted, if at all: as their actual order, or as a column of this name. */
export interface Order {
  readonly sorted?: boolean;
  readonly ordinal?: string;
}

/** The rows so far of a SELECT that is built in layers, with what puts them in order. */
export interface Layer {
  readonly from: string;
  readonly ties: readonly SortSql[];
}

/** Select lists that give each column of `fields` one scale, from the values of each row or part. */
function alignedRows(emission: Emission, fields: readonly Field[], rows: readonly (readonly Sql[])[]): string[][] {
  fields.forEach((field, index) =>
    emission.sizes.set(field, isDecimal(field.type) ? widest(rows.map((row) => row[index]!.size)) : undefined),
  );
  return rows.map((row) =>
    fields.map((field, index) => resized(emission.dialect, row[index]!, field.type, emission.sizes.get(field))),
  );
}

const columnsOf = (emission: Emission, query: Query): Sql[] =>
  query.fields.map((field) => ({ text: columnName(field), size: emission.sizes.get(field) }));

const ascending = (names: readonly string[]): SortSql[] => names.map((text) => ({ text, nullsFirst: true }));

const renamed = (texts: readonly string[], fields: readonly Field[]): string =>
  texts.map((text, index) => `${text} AS ${columnName(fields[index]!)}`).join(', ');

/**
 * The rows of a query other than a SELECT. When `ordered` they come in their own order, or else have it by their `ties`.
 * Where the engine keeps no order, a row is placed by the number of its part, and then by its ordinal in that part.
 */
function compoundLayer(emission: Emission, query: Exclude<Query, Select>, ordered: boolean): Layer {
  const { dialect } = emission;
  const { fields } = query;
  const names = fields.map(columnName);
  if (query.kind === 'recursive') return { from: `(${emitRecursive(emission, query)})`, ties: [] };
  const appends = query.kind === 'values' || query.operator === 'UNION ALL';
  const isKept = isOrderKeptIn(emission, query);
  const ties = ordered && appends && !isKept ? [emission.fresh('o')] : [];
  if (query.kind === 'values') {
    const values = query.rows.map((row) => row.map((value) => emitExpression(emission, value)));
    const rows = alignedRows(emission, fields, values).map((row, index) => [...row, ...ties.map(() => String(index))]);
    return { from: `(${dialect.values(rows, [...names, ...ties])})`, ties: ascending(ties) };
  }
  const ordinals = query.parts.flatMap(() => ties.map(() => emission.fresh('o')));
  const parts = query.parts.map((part, index) => ({
    sql: emitQuery(emission, part, { sorted: ordered && appends && isKept, ordinal: ordinals[index] }),
    columns: columnsOf(emission, part),
  }));
  const lists = alignedRows(
    emission,
    fields,
    parts.map((part) => part.columns),
  );
  const selects = parts.map(({ sql }, index) => {
    const places = ordinals.map((name, owner) => (owner === index ? name : `NULL AS ${name}`));
    const items = [renamed(lists[index]!, fields), ...ties.map((name) => `${index} AS ${name}`), ...places];
    return `SELECT ${items.join(', ')} FROM (${sql})`;
  });
  const keys = ordered && !appends ? names : [...ties, ...ordinals];
  return { from: `(${selects.join(` ${query.operator} `)})`, ties: ascending(keys) };
}

/** A SELECT whose columns are named for the query's fields. */
export function emitQuery(emission: Emission, query: Query, order: Order = {}): string {
  const table = emission.spooled.get(query);
  let sql: string;
  if (!table && query.kind === 'select') sql = emitSelect(emission, query, order);
  else {
    const { sorted = false, ordinal } = order;
    const { from, ties } = table
      ? { from: table, ties: [] }
      : compoundLayer(emission, query as Exclude<Query, Select>, sorted || ordinal !== undefined);
    const items = [
      ...query.fields.map(columnName),
      ...(ordinal ? [`${emission.dialect.ordinal(ties.map(sortText))} AS ${ordinal}`] : []),
    ];
    sql = `SELECT ${items.join(', ')} FROM ${from}${clause('ORDER BY', sorted ? ties.map(sortText) : [])}`;
  }
  if (sql.length > LONGEST_SQL)
    throw new S3RowsError('limit_exceeded', `The statement expands to more than ${LONGEST_SQL} characters.`);
  return sql;
}
