// A recursive WITH table.
import { MAX_DIGITS, type DecimalSize } from '../core/decimal.js';
import { limitError } from '../core/limits.js';
import { literal } from '../sql/bind/nodes.js';
import type { Field, Query } from '../sql/tree.js';
import type { Callback, Emission } from './dialect.js';
import { columnName } from './expression.js';
import { emitQuery } from './query.js';
import { isDecimal } from './sizes.js';
import { fill } from './template.js';

type Recursive = Query & { readonly kind: 'recursive' };

/** The places of a decimal whose scale would grow in each round. */
const RECURSIVE_SCALE = 18;

/** Whether a step gives a row for each row of the round before, whatever it holds. */
function neverEnds(step: Query): boolean {
  if (step.kind !== 'select' || step.where || step.qualify || step.grouping?.having || step.limit === 0 || step.offset)
    return false;
  return step.from?.kind === 'recursion' || (step.from?.kind === 'derived' && neverEnds(step.from.query));
}

/** A part of the step that gives no rows, and fails when it has run more often than the limit allows. */
function stepCounter(emission: Emission, { parts, all }: Recursive, table: string): string {
  const isEndless = all && !emission.stopsEarly && neverEnds(parts[1]!);
  let steps = 0;
  const evaluate: Callback['evaluate'] = (_, { limits }) => {
    if (++steps <= limits.recursionSteps && !isEndless) return false;
    throw limitError(
      limits,
      'recursionSteps',
      isEndless ? 'A recursive WITH whose step has no WHERE never ends, so it' : 'A recursive WITH',
    );
  };
  const site = literal('boolean', false);
  const count = emission.call(
    { site, name: 'A recursive WITH', types: [], returns: 'boolean', volatile: true, evaluate },
    false,
  );
  return ` UNION ALL SELECT * FROM (SELECT * FROM ${table} LIMIT 1) WHERE ${count}`;
}

/** A column of one part, in the type that the table has for it. */
function fitted({ dialect, sizes }: Emission, column: Field, field: Field, size: DecimalSize | undefined): string {
  const text = columnName(column);
  const typed = `CAST(${text} AS ${dialect.typeName(field.type, size)})`;
  if (!size || (sizes.get(column)?.scale ?? 0) <= size.scale) return field.handle ? text : typed;
  const message = `A bigdecimal in a recursive query needs more than ${RECURSIVE_SCALE} places. Use ROUND.`;
  return `CASE WHEN ${typed} <> ${text} THEN ${fill(dialect.templates.fail, dialect.string(message))} ELSE ${typed} END`;
}

export function emitRecursive(emission: Emission, query: Recursive): string {
  const { fields, parts, all } = query;
  const [first, step] = parts as [Query, Query];
  const start = emitQuery(emission, first);
  const scaleOf = (part: Query, index: number): number => emission.sizes.get(part.fields[index]!)?.scale ?? 0;
  const sizesBy = (scale: (index: number) => number): (DecimalSize | undefined)[] =>
    fields.map((field, index) => (isDecimal(field.type) ? { precision: MAX_DIGITS, scale: scale(index) } : undefined));
  const writeStep = (sizes: readonly (DecimalSize | undefined)[]): string => {
    fields.forEach((field, index) => emission.sizes.set(field, sizes[index]));
    return emitQuery(emission, step);
  };
  const tried = writeStep(sizesBy((index) => scaleOf(first, index)));
  // Every round has the same types, so a step whose scale would grow gets all the room there is.
  const grows = fields.map((_, index) => scaleOf(step, index) > scaleOf(first, index));
  const sizes = sizesBy((index) => (grows[index] ? RECURSIVE_SCALE : scaleOf(first, index)));
  const next = grows.includes(true) ? writeStep(sizes) : tried;
  const side = (part: Query, sql: string): string => {
    const items = fields.map(
      (field, index) => `${fitted(emission, part.fields[index]!, field, sizes[index])} AS ${columnName(field)}`,
    );
    return `SELECT ${items.join(', ')} FROM (${sql})`;
  };
  const name = `r${fields[0]!.id}`;
  const counter = emission.dialect.recursesForever ? stepCounter(emission, query, name) : '';
  const steps = counter ? `(${side(step, next)}${counter})` : side(step, next);
  return `SELECT * FROM (WITH RECURSIVE ${name} AS (${side(first, start)} UNION${all ? ' ALL' : ''} ${steps}) SELECT * FROM ${name})`;
}
