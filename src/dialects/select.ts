// A SELECT, written in layers: its rows, its groups, its windows, and the distinct, sorted result.
import { literal, reference } from '../sql/bind/nodes.js';
import type { Aggregate, Expression, Field, Grouping, Select } from '../sql/tree.js';
import { expressionsOfAggregate, fieldsOf, freeFields, hasSubquery, laterExpressions } from '../sql/walk.js';
import { clause, emitAggregate, needsOrder, sortText, type SortSql } from './aggregate.js';
import type { Emission } from './dialect.js';
import { columnName, emitExpression } from './expression.js';
import { emitFilter } from './filter.js';
import type { Layer, Order } from './query.js';
import { emitRelation, isOrderKeptIn, keepsOrder } from './relation.js';

/** The numbers of the emitter's own columns start past those of the binder's. */
const OWN_FIELD_IDS = 1e9;

const ownField = (emission: Emission, { type }: Expression): Field => ({
  id: OWN_FIELD_IDS + Number(emission.fresh('')),
  name: 'key',
  type,
});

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
  const isPlain = !grouping && !distinct && windows.length + orderBy.length === 0 && !joins;
  const kept = isPlain && isOrderKeptIn(emission, select) && keepsOrder(emission, from);
  const order = kept ? 'sorted' : 'ordinals';
  const { text, ordinals } = emitRelation(emission, from, wanted ? order : 'any');
  return { from: text + test(), ties: ordinals.map((ordinal) => ({ text: ordinal, nullsFirst: false })) };
}

/**
 * An aggregate belongs to the SELECT in which it is written, as in Teiid. The engines give one that names only an outer
 * query's columns to that query, so it is made to name a column of this one. The items that compute those are added to `items`.
 */
function ownAggregate(emission: Emission, call: Aggregate, own: ReadonlySet<Field>, items: string[]): Aggregate {
  const free = expressionsOfAggregate(call).flatMap((value) => [...freeFields(value)]);
  if (free.every((field) => own.has(field)) && emission.guard === undefined) return call;
  const column = (value: Expression): Expression => {
    if (value.kind === 'literal') return value;
    const field = ownField(emission, value);
    items.push(output(emission, field, value));
    return reference(field);
  };
  const filter = call.filter && column(call.filter);
  const argument = (value: Expression): Expression =>
    column(
      call.filter && value.kind !== 'literal'
        ? { kind: 'case', type: value.type, args: [call.filter, value, literal(value.type, null)] }
        : value,
    );
  return { ...call, args: call.args.map(argument), filter };
}

function groupingClause(names: readonly string[], sets: Grouping['sets']): string {
  if (!sets) return clause('GROUP BY', names);
  return ` GROUP BY GROUPING SETS (${sets.map((set) => `(${set.map((index) => names[index]).join(', ')})`).join(', ')})`;
}

/** Groups come in the order of their keys, and totals after their parts. */
function groupLayer(emission: Emission, { grouping, from }: Select, source: Layer): Layer {
  if (!grouping) return source;
  const { keys, sets, aggregates, having } = grouping;
  const names = keys.map(({ field }) => columnName(field));
  const computed = keys.filter(({ field, value }) => value.kind !== 'field' || value.field !== field);
  const inputs = computed.map(({ field, value }) => output(emission, field, value));
  const own = new Set(from ? fieldsOf(from) : []);
  const result = (call: Aggregate): string => {
    if (call.name !== 'GROUPING')
      return emitAggregate(emission, ownAggregate(emission, call, own, inputs), source.ties);
    return sets ? emitAggregate(emission, call, []) : `0 AS ${columnName(call.field)}`;
  };
  const results = aggregates.map(result);
  const keyed = inputs.length > 0 ? `(SELECT *, ${inputs.join(', ')} FROM ${source.from})` : source.from;
  // A key that is null comes before the total that has null in its place.
  const totals = sets ? names.map((name) => ({ name, text: emission.fresh('o'), nullsFirst: false })) : [];
  const items = [...names, ...results, ...totals.map(({ name, text }) => `GROUPING(${name}) AS ${text}`)];
  const groups = `SELECT ${items.join(', ') || 'count(*)'} FROM ${keyed}${groupingClause(names, sets)}`;
  const ofTotal = results.map((text, index) => (aggregates[index]!.name === 'GROUPING' ? '1' : text));
  const total = [...names.map(() => 'NULL'), ...ofTotal, ...totals.map(() => '1')].join(', ');
  const missing = emission.dialect.totalsNoRows ? [] : (sets ?? []).filter((set) => set.length === 0);
  const ofNoRows = missing.map(() => `SELECT ${total} FROM (SELECT * FROM ${keyed} LIMIT 1) HAVING count(*) = 0`);
  const test = having ? ` WHERE ${emitExpression(emission, having).text}` : '';
  const ties = names.flatMap((text, index): SortSql[] => [
    { text, nullsFirst: !sets },
    ...totals.slice(index, index + 1),
  ]);
  return { from: `(${[groups, ...ofNoRows].join(' UNION ALL ')})${test}`, ties };
}

function windowLayer(emission: Emission, { windows = [], qualify }: Select, rows: Layer): Layer {
  if (windows.length === 0) return rows;
  const items = windows.map((call) => emitAggregate(emission, call, rows.ties));
  const test = qualify ? ` WHERE ${emitExpression(emission, qualify).text}` : '';
  return { ...rows, from: `(SELECT *, ${items.join(', ')} FROM ${rows.from})${test}` };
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
  const numbered = `SELECT ${items.join(', ')}, ${emission.dialect.ordinal(rows.ties.map(sortText))} AS ${place} FROM ${rows.from}`;
  return {
    from: `(SELECT ${names.join(', ')}, min(${place}) AS ${place} FROM (${numbered}) GROUP BY ${names.join(', ')})`,
    ties: [{ text: place, nullsFirst: true }],
  };
}

export function emitSelect(outer: Emission, select: Select, { sorted, ordinal }: Order): string {
  const { fields, values, distinct, orderBy = [], limit, offset } = select;
  const emission = limit === undefined ? outer : { ...outer, stopsEarly: true };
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
  const keys = (ordered ? orderBy : []).map((key): SortSql => {
    const selected = fields[values.indexOf(key.value)];
    const field = selected ?? ownField(emission, key.value);
    if (!selected) items.push(output(emission, field, key.value));
    return { ...key, text: columnName(field) };
  });
  const sortedBy = new Set(orderBy.flatMap(({ value }) => (value.kind === 'field' ? [columnName(value.field)] : [])));
  const ties = ordered ? rows.ties.filter(({ text }) => !sortedBy.has(text)) : [];
  const order = [...keys, ...ties].map(sortText);
  const range = `${limit === undefined ? '' : ` LIMIT ${limit}`}${offset ? ` OFFSET ${offset}` : ''}`;
  const carried = ties.map((tie) => tie.text).filter((name) => !items.includes(name));
  const columns = [...items, ...carried];
  const unsorted = `SELECT ${columns.join(', ')} FROM ${rows.from}`;
  const sort = sorted || cut ? clause('ORDER BY', order) : '';
  if (!ordinal && columns.length === fields.length) return `${unsorted}${sort}${range}`;
  const result = [...fields.map(columnName), ...(ordinal ? [`${emission.dialect.ordinal(order)} AS ${ordinal}`] : [])];
  return `SELECT ${result.join(', ')} FROM (${unsorted})${sort}${range}`;
}
