// Aggregates in Spark SQL. Spark's own take no ORDER BY, and no FILTER before OVER.
import type { AggregateSql } from './dialect.js';
import { share } from './spark/text.js';

interface Key {
  readonly value: string;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A sort key, as the emitter writes it. */
function partsOf(key: string): Key {
  const [, value = key, direction, nulls] = /^(.*?)(?: (ASC|DESC))? NULLS (FIRST|LAST)$/s.exec(key) ?? [];
  return { value, descending: direction === 'DESC', nullsFirst: nulls === 'FIRST' };
}

const ascend = (keys: readonly string[]): boolean => !keys.some((key) => partsOf(key).descending);

/** Numbering the rows would bring them all to one task, so where it can be, the ordinal is the keys themselves. */
export function ordinal(keys: readonly string[]): string {
  if (!ascend(keys)) return `row_number() OVER (ORDER BY ${keys.join(', ')})`;
  const parts = keys.map(partsOf);
  const members = parts.flatMap(({ value, nullsFirst }) => (nullsFirst ? [value] : [`${value} IS NULL`, value]));
  return members.length === 0 ? '0' : `named_struct(${members.map((member, at) => `'m${at}', ${member}`).join(', ')})`;
}

const filtered = ({ filter }: AggregateSql, value: string): string =>
  filter ? `IF(${filter}, ${value}, NULL)` : value;

/** An array of the first argument's values, in order and with their nulls. */
function collected(call: AggregateSql): string {
  const { args, distinct, orderBy, window } = call;
  const keys = orderBy.map(partsOf);
  const members = [`'v', ${args[0]}`, ...keys.map(({ value }, at) => `'k${at}', ${value}`)];
  const item = filtered(call, `named_struct(${members.join(', ')})`);
  const items = `collect_${distinct ? 'set' : 'list'}(${item})${window}`;
  const tests = keys.map(({ descending, nullsFirst }, at) => {
    const [x, y, ofNull, ofLess] = [`x.k${at}`, `y.k${at}`, nullsFirst ? -1 : 1, descending ? 1 : -1];
    const order = `CASE WHEN ${x} IS NULL THEN ${ofNull} WHEN ${y} IS NULL THEN ${-ofNull} WHEN ${x} < ${y} THEN ${ofLess} ELSE ${-ofLess} END`;
    return `WHEN NOT ${x} <=> ${y} THEN ${order}`;
  });
  const sorted = keys.length === 0 ? items : `array_sort(${items}, (x, y) -> CASE ${tests.join(' ')} ELSE 0 END)`;
  return `transform(${sorted}, x -> x.v)`;
}

/** Null for an empty array. */
const ofArray = (array: string, result: (all: string) => string): string =>
  share('g', [array], ([all]) => `CASE WHEN size(${all}) > 0 THEN ${result(all!)} END`);

const present = (call: AggregateSql): string => `array_compact(${collected(call)})`;

function first(call: AggregateSql): string {
  const { args, orderBy, window } = call;
  if (!ascend(orderBy)) return `get(${collected(call)}, 0)`;
  return `(min(${filtered(call, `named_struct('k', ${ordinal(orderBy)}, 'v', ${args[0]})`)})${window}).v`;
}

const mode = (call: AggregateSql): string =>
  ofArray(present(call), (all) => {
    const counts = `transform(array_distinct(${all}), d -> size(filter(${all}, e -> e = d)))`;
    return share('h', [counts], ([each]) => `array_distinct(${all})[array_position(${each}, array_max(${each})) - 1]`);
  });

/** Spark's own percentiles are doubles. */
const discretePercentile = (call: AggregateSql): string =>
  ofArray(
    `sort_array(${present(call)})`,
    (all) => `${all}[CAST(greatest(ceil(size(${all}) * ${call.args[1]}), 1) AS INT) - 1]`,
  );

const continuousPercentile = (call: AggregateSql): string =>
  ofArray(`sort_array(${present(call)})`, (all) => {
    const place = `(size(${all}) - 1) * ${call.args[1]}`;
    const [low, high] = ['floor', 'ceil'].map((round) => `${all}[CAST(${round}(${place}) AS INT)]`);
    return `${low} + (${high} - ${low}) * (${place} % 1)`;
  });

/** Spark's own fails when a column does not vary. */
function correlation(call: AggregateSql): string {
  const [xy, xx, yy] = ['sxy', 'sxx', 'syy'].map((sum) => plain({ ...call, name: `regr_${sum}` }));
  return `try_divide(${xy}, sqrt(${xx} * ${yy}))`;
}

function plain(call: AggregateSql): string {
  const { name, types, distinct, ignoresNulls, window } = call;
  // A sum of longs may pass a long on its way.
  const args = name === 'SUM' && types[0] === 'long' ? [`CAST(${call.args[0]} AS DECIMAL(28,0))`] : call.args;
  const kept = args.map((arg, index) => (index === 0 && call.filter ? filtered(call, arg === '*' ? '1' : arg) : arg));
  if (name === 'COUNT' && distinct && window) return `size(collect_set(${kept[0]})${window})`;
  return `${name}(${distinct ? 'DISTINCT ' : ''}${kept.join(', ')})${ignoresNulls ? ' IGNORE NULLS' : ''}${window}`;
}

const WRITTEN_OUT: Readonly<Record<string, (call: AggregateSql) => string>> = {
  ARRAY_AGG: (call) => ofArray(collected(call), (all) => all),
  STRING_AGG: (call) => ofArray(present(call), (all) => `array_join(${all}, ${call.args[1]})`),
  FIRST: first,
  MODE: mode,
  PERCENTILE_DISC: discretePercentile,
  PERCENTILE_CONT: continuousPercentile,
  CORR: correlation,
};

export const aggregate = (call: AggregateSql): string => (WRITTEN_OUT[call.name] ?? plain)(call);
