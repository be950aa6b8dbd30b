// A recursive WITH table. It has one more column, which counts the steps.
import { MAX_DIGITS, type DecimalSize } from '../core/decimal.js';
import { DEFAULT_LIMITS } from '../core/limits.js';
import { reference } from '../sql/bind/nodes.js';
import type { Field, Query, Relation, Select } from '../sql/tree.js';
import { freeFields, nodesOf } from '../sql/walk.js';
import type { Emission } from './dialect.js';
import { columnName } from './expression.js';
import { emitQuery } from './query.js';
import { isDecimal } from './sizes.js';
import { fill } from './template.js';

type Recursive = Query & { readonly kind: 'recursive' };
type Sizes = readonly (DecimalSize | undefined)[];

/** The places of a decimal whose scale would grow in each round. */
const RECURSIVE_SCALE = 18;

/** The numbers of the counting columns start past those of all others. */
const COUNTER_IDS = 2e9;

/** The messages with which the SQL fails when it passes the limit on steps. */
export const RECURSION_MARKS = { long: 's3rows long recursion', endless: 's3rows endless recursion' };

const tableName = (fields: readonly Field[]): string => `r${fields[0]!.id}`;

export const counterOf = (fields: readonly Field[]): Field => ({
  id: COUNTER_IDS + fields[0]!.id,
  name: 'step',
  type: 'long',
});

/** The table's own rows. A row whose counter is positive only counts. */
export const recursionRows = (fields: readonly Field[]): string =>
  `${tableName(fields)} WHERE ${columnName(counterOf(fields))} <= 0`;

/** Whether a step gives a row for each row of the round before, whatever it holds. */
function neverEnds(step: Query): boolean {
  if (step.kind !== 'select' || step.where || step.qualify || step.grouping?.having || step.limit === 0 || step.offset)
    return false;
  return step.from?.kind === 'recursion' || (step.from?.kind === 'derived' && neverEnds(step.from.query));
}

function keepsRecursion(from: Relation): boolean {
  if (from.kind !== 'join') return from.kind === 'recursion';
  if (from.type === 'INNER' && from.right.kind === 'recursion') return true;
  return (from.type === 'INNER' || from.type === 'LEFT') && keepsRecursion(from.left);
}

/** The step with the counter of the row that each of its rows comes from, if there is one such row. */
function withCounter({ all, fields, parts: [, step] }: Recursive): Select | undefined {
  if (!all || step?.kind !== 'select' || step.distinct || step.grouping || !step.from || !keepsRecursion(step.from))
    return undefined;
  if ([...nodesOf(step)].filter(({ kind }) => kind === 'recursion').length > 1) return undefined;
  const counter = counterOf(fields);
  return { ...step, fields: [...step.fields, counter], values: [...step.values, reference(counter)] };
}

/** `value`, unless so many steps have been taken that they pass the limit. */
function withinLimit(
  { dialect, stopsEarly, recursionSteps }: Emission,
  { all, parts }: Recursive,
  taken: string,
  value: string,
): string {
  const isEndless = all && !stopsEarly && neverEnds(parts[1]!);
  const fail = fill(dialect.templates.fail, dialect.string(RECURSION_MARKS[isEndless ? 'endless' : 'long']));
  const most = isEndless ? 0 : (recursionSteps ?? DEFAULT_LIMITS.recursionSteps);
  return `CASE WHEN ${taken} > ${most} THEN ${fail} ELSE ${value} END`;
}

/** A column of one part, in the type that the table has for it. */
function fitted({ dialect, sizes }: Emission, column: Field, field: Field, size: DecimalSize | undefined): string {
  const text = columnName(column);
  const typed = `CAST(${text} AS ${dialect.typeName(field.type, size)})`;
  if (!size || (sizes.get(column)?.scale ?? 0) <= size.scale) return field.handle ? text : typed;
  const message = `A bigdecimal in a recursive query needs more than ${RECURSIVE_SCALE} places. Use ROUND.`;
  return `CASE WHEN ${typed} <> ${text} THEN ${fill(dialect.templates.fail, dialect.string(message))} ELSE ${typed} END`;
}

/** Every round has the same types, so a step whose scale would grow gets all the room there is. */
function emitStep(emission: Emission, { fields, parts }: Recursive, step: Query): { sql: string; sizes: Sizes } {
  const scaleOf = (part: Query, index: number): number => emission.sizes.get(part.fields[index]!)?.scale ?? 0;
  const write = (scales: readonly number[]): { sql: string; sizes: Sizes } => {
    const sizes = fields.map(({ type }, index) =>
      isDecimal(type) ? { precision: MAX_DIGITS, scale: scales[index]! } : undefined,
    );
    fields.forEach((field, index) => emission.sizes.set(field, sizes[index]));
    return { sql: emitQuery(emission, step), sizes };
  };
  const starts = fields.map((_, index) => scaleOf(parts[0]!, index));
  const tried = write(starts);
  const needed = starts.map((scale, index) => (scaleOf(step, index) > scale ? RECURSIVE_SCALE : scale));
  return needed.every((scale, index) => scale === starts[index]) ? tried : write(needed);
}

/** Where it can, each row counts down its own steps. Otherwise a row beside the others counts up, which is slower. */
export function emitRecursive(emission: Emission, query: Recursive): string {
  const { fields, parts, all } = query;
  const [first, plain] = parts as [Query, Query];
  const counting = withCounter(query);
  const start = emitQuery(emission, first);
  const { sql: next, sizes } = emitStep(emission, query, counting ?? plain);
  const [table, counter] = [tableName(fields), columnName(counterOf(fields))];
  const side = (part: Query, sql: string, count: string): string => {
    const items = fields.map(
      (field, index) => `${fitted(emission, part.fields[index]!, field, sizes[index])} AS ${columnName(field)}`,
    );
    return `SELECT ${items.join(', ')}, CAST(${count} AS BIGINT) AS ${counter} FROM (${sql})`;
  };
  const firstRows = [side(first, start, '0')];
  const laterRows = [
    side(plain, next, counting ? withinLimit(emission, query, `1 - ${counter}`, `${counter} - 1`) : '0'),
  ];
  // DuckDB fails on such a row in a query that names an outer one's columns. Only the deadline ends that.
  if (!counting && freeFields(query).size === 0) {
    const blanks = fields.map(() => 'NULL').join(', ');
    const count = withinLimit(emission, query, `max(${counter}) - 1`, `max(${counter}) + 1`);
    firstRows.push(`SELECT ${blanks}, 1`);
    laterRows.push(`SELECT ${blanks}, ${count} FROM ${table} HAVING count(*) > 1`);
  }
  const rows = [firstRows, laterRows]
    .map((selects) => `(${selects.join(' UNION ALL ')})`)
    .join(all ? ' UNION ALL ' : ' UNION ');
  return `SELECT * FROM (WITH RECURSIVE ${table} AS (${rows}) SELECT * FROM ${recursionRows(fields)})`;
}
