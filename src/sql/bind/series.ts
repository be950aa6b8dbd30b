// GENERATE_SERIES, RANGE and SEQUENCE: each value is the start plus a multiple of the step.
import { isNumeric, isTemporal, type DataType, type Value } from '../../core/types.js';
import { POSITIONS } from '../../functions/positions.js';
import type * as syntax from '../syntax.js';
import type { Expression, Field, Leaf, Select } from '../tree.js';
import { applyFunction } from './call.js';
import { cast, coerce, unify } from './coercion.js';
import { bindCondition, bindExpression, compare } from './expression.js';
import { literal, reference } from './nodes.js';
import { failure, isUsersFunction, newField, placeholders, within, type Scope } from './scope.js';

type Term = syntax.Expression;

export interface Series {
  readonly args: readonly Term[];
  readonly inclusive: boolean;
  readonly at: number;
}

const constant = (type: DataType, value: Value, at: number): Term => ({ kind: 'literal', type, value, at });
const converted = (value: Term, type: DataType): Term => ({ kind: 'cast', value, type, at: value.at });

function compute(left: Term, operator: syntax.Arithmetic | syntax.Comparison, right: Term | number): Term {
  const { at } = left;
  return {
    kind: 'binary',
    operator,
    left,
    right: typeof right === 'number' ? constant('integer', right, at) : right,
    at,
  };
}

/** A row for each whole number from 1 to `count`, as `field`. */
export function positions(scope: Scope, at: number, count: Expression, field: Field): Leaf {
  const array = applyFunction(scope, at, POSITIONS, [cast(scope, at, count, 'long')]);
  return { kind: 'items', array, fields: [field] };
}

/** The start and the end. Text beside a date or a timestamp is one too. */
function bindEnds(scope: Scope, { args, at }: Series): [Expression, Expression] {
  if (args.length < 1 || args.length > 3)
    throw failure(scope, at, 'invalid_query', 'A series takes a start, an end and a step.');
  const hasStep = args.length === 3;
  const given = args.slice(0, 2).map((arg) => bindExpression(scope, arg));
  const ends = given.length === 1 ? [literal('integer', 0), ...given] : given;
  const ofText = ends.find((end) => isTemporal(end.type))?.type ?? (hasStep ? 'timestamp' : 'integer');
  const typed = ends.map((end) =>
    end.type === 'string' ? coerce(scope, at, end, ofText, 'The end of a series') : end,
  );
  const unified = unify(scope, at, typed, 'The ends of a series') as [Expression, Expression];
  const { type } = unified[0];
  if (isNumeric(type) || type === 'null' || (hasStep && (type === 'date' || type === 'timestamp'))) return unified;
  throw failure(
    scope,
    at,
    'type_mismatch',
    "A series takes numbers, or two dates and a step such as INTERVAL '1 day'.",
  );
}

/** The first step as a number, and a count that is enough to reach the end. */
function measures(type: DataType, start: Term, end: Term, step: Term): { stride: Term; count: Term } {
  if (!isTemporal(type)) {
    const distance = compute(type === 'integer' ? converted(end, 'long') : end, '-', start);
    return { stride: step, count: compute(compute(distance, '/', step), '+', 1) };
  }
  const { at } = start;
  const unit = constant('string', 'MICROSECOND', at);
  const until = (moment: Term): Term => ({ kind: 'call', name: 'SYS.DATE_DIFF', args: [unit, start, moment], at });
  const stride = until(compute(start, '+', step));
  const steps = compute(until(end), '/', stride);
  // The first step may be a long month, and later ones short.
  return { stride, count: compute(compute(steps, '+', compute(steps, '/', 8)), '+', 2) };
}

/** A few too many values are made, and those past the end dropped. */
export function bindSeries(outer: Scope, series: Series): Select {
  const { at, inclusive } = series;
  const step = series.args[2] ?? constant('integer', 1, at);
  if (step.kind === 'literal' && Number(step.value ?? 1) === 0)
    throw failure(outer, step.at, 'invalid_argument', 'The step of a series cannot be 0.');
  const [first, last] = bindEnds(outer, series);
  const field = newField(outer, 'position', 'long');
  const { table, names } = placeholders([first, last, reference(field)], at);
  const [start, end, position] = names as [Term, Term, Term];
  const scope = within(outer, [table]);
  const { stride, count } = measures(first.type, start, end, step);
  const from = positions(scope, at, bindExpression(scope, count), field);
  const value = bindExpression(scope, compute(start, '+', compute(compute(position, '-', 1), '*', step)));
  const rises = bindCondition(scope, compute(stride, '>', 0));
  const isBefore = compare(scope, at, inclusive ? '<=' : '<', value, last);
  const isAfter = compare(scope, at, inclusive ? '>=' : '>', value, last);
  const where: Expression = { kind: 'case', type: 'boolean', args: [rises, isBefore, isAfter] };
  const fields = [newField(scope, inclusive ? 'generate_series' : 'range', value.type)];
  return { kind: 'select', fields, values: [value], from, where };
}

/** Athena's SEQUENCE counts down when it has to, and keeps dates as dates. */
function bindSequence(scope: Scope, { args, at }: syntax.Call): Select {
  const [start, end] = args;
  if (!start || !end) throw failure(scope, at, 'invalid_query', 'SEQUENCE takes a start, an end and a step.');
  const [up, down] = [constant('integer', 1, at), constant('integer', -1, at)];
  const unit: Term = { kind: 'case', branches: [[compute(start, '<=', end), up]], otherwise: down, at };
  const select = bindSeries(scope, { args: args.length === 2 ? [start, end, unit] : args, inclusive: true, at });
  if (bindExpression(scope, start).type !== 'date') return select;
  const values = select.values.map((value) => cast(scope, at, value, 'date'));
  return { ...select, fields: [newField(scope, 'sequence', 'date')], values };
}

/** The rows of an UNNEST's argument, if that is a series. */
export function bindSeriesCall(scope: Scope, node: Term): Select | undefined {
  if (node.kind !== 'call' || isUsersFunction(scope, node)) return undefined;
  const name = node.name.toUpperCase();
  if (name === 'SEQUENCE') return bindSequence(scope, node);
  if (name !== 'GENERATE_SERIES' && name !== 'RANGE') return undefined;
  return bindSeries(scope, { ...node, inclusive: name === 'GENERATE_SERIES' });
}
