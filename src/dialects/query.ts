import { MAX_DIGITS } from '../core/decimal.js';
import { S3RowsError } from '../core/errors.js';
import type { Expression, Field, Query, Select } from '../sql/tree.js';
import { hasSubquery, laterExpressions } from '../sql/walk.js';
import { clause, emitAggregate, emitSortKey, needsOrder } from './aggregate.js';
import type { Emission, Sql } from './dialect.js';
import { columnName, emitExpression } from './expression.js';
import { emitFilter } from './filter.js';
import { emitRelation, keepsOrder } from './relation.js';
import { isDecimal, resized, widest } from './sizes.js';

/** A WITH table that cannot be computed ahead is written out at each use, which can double at each level. */
const LONGEST_SQL = 64 * 1024 * 1024;

/** The places of a decimal whose scale would grow in each round of a recursive query. */
const RECURSIVE_SCALE = 18;

/** The numbers of the emitter's own columns start past those of the binder's. */
const SORT_KEY_IDS = 1e9;

/** How the rows' order is wanted, if at all: as their actual order, or as a column of this name. */
export interface Order {
  readonly sorted?: boolean;
  readonly ordinal?: string;
}

/** The rows so far of a SELECT that is built in layers, with what puts them in order. */
interface Layer {
  readonly from: string;
  readonly ties: readonly string[];
}

function output(emission: Emission, field: Field, value: Expression): string {
  const { text, size } = emitExpression(emission, value);
  emission.sizes.set(field, size);
  return `${text} AS ${columnName(field)}`;
}

function sourceLayer(emission: Emission, select: Select, ordered: boolean): Layer {
  const { from, where, grouping, windows = [], distinct, orderBy = [] } = select;
  const test = (): string => emitFilter(emission, from, where ? [where] : []);
  if (!from) return { from: `(SELECT 1)${test()}`, ties: [] };
  const wanted = grouping ? grouping.aggregates.some(needsOrder) : ordered || windows.length > 0;
  const joins = [...(where ? [where] : []), ...laterExpressions(select)].some(hasSubquery);
  const kept = !grouping && !distinct && windows.length + orderBy.length === 0 && !joins && keepsOrder(emission, from);
  const { text, ordinals } = emitRelation(emission, from, !wanted ? 'any' : kept ? 'sorted' : 'ordinals');
  return { from: text + test(), ties: ordinals.map((ordinal) => `${ordinal} NULLS LAST`) };
}

/** Groups come in the order of their keys, and a ROLLUP's totals after their parts. */
function groupLayer(emission: Emission, { grouping }: Select, source: Layer): Layer {
  if (!grouping) return source;
  const { keys, rollup, aggregates, having } = grouping;
  const names = keys.map(({ field }) => columnName(field));
  const computed = keys.filter(({ field, value }) => value.kind !== 'field' || value.field !== field);
  const keyed = `(SELECT ${['*', ...computed.map(({ field, value }) => output(emission, field, value))].join(', ')} FROM ${source.from})`;
  const items = [...names, ...aggregates.map((call) => emitAggregate(emission, call, source.ties))];
  const groups = clause('GROUP BY', rollup ? [`ROLLUP (${names.join(', ')})`] : names);
  const test = having ? ` WHERE ${emitExpression(emission, having).text}` : '';
  const ties = names.map((name) => `${name} NULLS ${rollup ? 'LAST' : 'FIRST'}`);
  const total = [...names.map(() => 'NULL'), ...items.slice(names.length)].join(', ');
  const ofNoRows = ` UNION ALL SELECT ${total} FROM (SELECT * FROM ${keyed} LIMIT 1) HAVING count(*) = 0`;
  const more = rollup && !emission.dialect.totalsNoRows ? ofNoRows : '';
  return { from: `(SELECT ${items.join(', ') || 'count(*)'} FROM ${keyed}${groups}${more})${test}`, ties };
}

function windowLayer(emission: Emission, { windows = [] }: Select, rows: Layer): Layer {
  if (windows.length === 0) return rows;
  return {
    ...rows,
    from: `(SELECT *, ${windows.map((call) => emitAggregate(emission, call, rows.ties)).join(', ')} FROM ${rows.from})`,
  };
}

/** Each distinct row stands where it first came. */
function distinctLayer(
  emission: Emission,
  names: readonly string[],
  items: readonly string[],
  rows: Layer,
  ordered: boolean,
): Layer {
  if (!ordered) return { from: `(SELECT DISTINCT ${items.join(', ')} FROM ${rows.from})`, ties: [] };
  const place = emission.fresh('o');
  const numbered = `SELECT ${items.join(', ')}, ${emission.dialect.ordinal(rows.ties)} AS ${place} FROM ${rows.from}`;
  return {
    from: `(SELECT ${names.join(', ')}, min(${place}) AS ${place} FROM (${numbered}) GROUP BY ${names.join(', ')})`,
    ties: [place],
  };
}

function emitSelect(emission: Emission, select: Select, { sorted, ordinal }: Order): string {
  const { fields, values, distinct, orderBy = [], limit, offset } = select;
  const cut = limit !== undefined || offset !== undefined;
  const ordered = sorted === true || cut || ordinal !== undefined;
  let rows = windowLayer(emission, select, groupLayer(emission, select, sourceLayer(emission, select, ordered)));
  let items = fields.map((field, index) => output(emission, field, values[index]!));
  if (distinct) {
    const names = fields.map(columnName);
    rows = distinctLayer(emission, names, items, rows, ordered);
    items = names;
  }
  // Sort keys become columns first, so that a key which is also selected is computed once.
  const keys = (ordered ? orderBy : []).map((key) => {
    const selected = fields[values.indexOf(key.value)];
    const field = selected ?? { id: SORT_KEY_IDS + Number(emission.fresh('')), name: 'key', type: key.value.type };
    if (!selected) items.push(output(emission, field, key.value));
    return emitSortKey(emission, { ...key, value: { kind: 'field', type: field.type, field, args: [] } });
  });
  const order = ordered ? [...keys, ...rows.ties] : [];
  const range = `${limit === undefined ? '' : ` LIMIT ${limit}`}${offset ? ` OFFSET ${offset}` : ''}`;
  if (order.length === 0 && !ordinal) return `SELECT ${items.join(', ')} FROM ${rows.from}${range}`;
  const carried = rows.ties.map((tie) => tie.split(' ')[0]!).filter((name) => !items.includes(name));
  const result = [...fields.map(columnName), ...(ordinal ? [`${emission.dialect.ordinal(order)} AS ${ordinal}`] : [])];
  const sort = sorted || cut ? clause('ORDER BY', order) : '';
  return `SELECT ${result.join(', ')} FROM (SELECT ${[...items, ...carried].join(', ')} FROM ${rows.from})${sort}${range}`;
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

const renamed = (texts: readonly string[], fields: readonly Field[]): string =>
  texts.map((text, index) => `${text} AS ${columnName(fields[index]!)}`).join(', ');

function emitRecursive(emission: Emission, { fields, parts, all }: Query & { kind: 'recursive' }): string {
  const [first, step] = parts as [Query, Query];
  const start = emitQuery(emission, first);
  const sizes = fields.map((field, index) =>
    isDecimal(field.type) ? { ...emission.sizes.get(first.fields[index]!)!, precision: MAX_DIGITS } : undefined,
  );
  // Every round has the same types, so a step whose scale would grow gets all the room there is.
  const write = (): string => (
    fields.forEach((field, index) => emission.sizes.set(field, sizes[index])),
    emitQuery(emission, step)
  );
  write();
  const grows = step.fields.map((field, index) => (emission.sizes.get(field)?.scale ?? 0) > (sizes[index]?.scale ?? 0));
  grows.forEach((grown, index) => grown && (sizes[index] = { precision: MAX_DIGITS, scale: RECURSIVE_SCALE }));
  const next = write();
  const side = (query: Query, sql: string): string => {
    const texts = columnsOf(emission, query).map(({ text, size }, index) => {
      const fitted = `CAST(${text} AS ${emission.dialect.typeName(fields[index]!.type, sizes[index])})`;
      if (!size || size.scale <= sizes[index]!.scale) return fields[index]!.handle ? text : fitted;
      const fail = emission.dialect.templates.fail.replace(
        '{0}',
        `'A bigdecimal in a recursive query needs more than ${RECURSIVE_SCALE} places. Use ROUND.'`,
      );
      return `CASE WHEN ${fitted} <> ${text} THEN ${fail} ELSE ${fitted} END`;
    });
    return `SELECT ${renamed(texts, fields)} FROM (${sql})`;
  };
  const name = `r${fields[0]!.id}`;
  return `SELECT * FROM (WITH RECURSIVE ${name} AS (${side(first, start)} UNION${all ? ' ALL' : ''} ${side(step, next)}) SELECT * FROM ${name})`;
}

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
  const ties = ordered && appends && !dialect.keepsOrder ? [emission.fresh('o')] : [];
  if (query.kind === 'values') {
    const values = query.rows.map((row) => row.map((value) => emitExpression(emission, value)));
    const rows = alignedRows(emission, fields, values).map((row, index) => [...row, ...ties.map(() => String(index))]);
    return { from: `(${dialect.values(rows, [...names, ...ties])})`, ties };
  }
  const ordinals = query.parts.flatMap(() => ties.map(() => emission.fresh('o')));
  const parts = query.parts.map((part, index) => ({
    sql: emitQuery(emission, part, { sorted: ordered && appends && dialect.keepsOrder, ordinal: ordinals[index] }),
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
  const keys = ordered && !appends ? names.map((name) => `${name} NULLS FIRST`) : [...ties, ...ordinals];
  return { from: `(${selects.join(` ${query.operator} `)})`, ties: keys };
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
      ...(ordinal ? [`${emission.dialect.ordinal(ties)} AS ${ordinal}`] : []),
    ];
    sql = `SELECT ${items.join(', ')} FROM ${from}${clause('ORDER BY', sorted ? ties : [])}`;
  }
  if (sql.length > LONGEST_SQL)
    throw new S3RowsError('limit_exceeded', `The statement expands to more than ${LONGEST_SQL} characters.`);
  return sql;
}
