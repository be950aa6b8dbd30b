// Arithmetic on dates and times. An interval is no value: it is taken apart where it meets a moment.
import { isIntegral, isNumeric, isTemporal } from '../../core/types.js';
import { countsMonths, MICROS, MONTHS } from '../../functions/dates/intervals.js';
import type { NamedUnit } from '../../functions/dates/units.js';
import { INTERVAL } from '../parse/interval.js';
import type * as syntax from '../syntax.js';
import type { Expression } from '../tree.js';
import { callBuiltIn } from './call.js';
import { cast, coerce } from './coercion.js';
import { arithmetic, bindExpression, compare } from './expression.js';
import { literal } from './nodes.js';
import { failure, type Scope } from './scope.js';

type Binary = syntax.Expression & { readonly kind: 'binary' };

/** So many of a unit: the product of the factors. */
interface Term {
  readonly unit: NamedUnit;
  readonly factors: readonly syntax.Expression[];
}

const times = (terms: readonly Term[] | undefined, factor: syntax.Expression): Term[] | undefined =>
  terms?.map(({ unit, factors }) => ({ unit, factors: [...factors, factor] }));

export const negated = (terms: readonly Term[] | undefined, at: number): Term[] | undefined =>
  times(terms, { kind: 'literal', type: 'integer', value: -1, at });

function sumOf({ operator, left, right, at }: Binary): Term[] | undefined {
  const second = intervalOf(right);
  if (operator === '*') return times(second, left) ?? times(intervalOf(left), right);
  const first = second && intervalOf(left);
  const added = operator === '-' ? negated(second, at) : second;
  return first && added && (operator === '+' || operator === '-') ? [...first, ...added] : undefined;
}

/** The terms of an INTERVAL, or of a sum or a multiple of such; undefined for any other expression. */
export function intervalOf(node: syntax.Expression): Term[] | undefined {
  if (node.kind === 'negate') return negated(intervalOf(node.value), node.at);
  if (node.kind === 'binary') return sumOf(node);
  if (node.kind !== 'call' || node.name !== INTERVAL) return undefined;
  return node.args.flatMap((unit, index) =>
    index % 2 === 0 && unit.kind === 'literal'
      ? { unit: unit.value as NamedUnit, factors: node.args.slice(index + 1, index + 2) }
      : [],
  );
}

function multiply(scope: Scope, at: number, a: Expression, b: Expression): Expression {
  const product =
    a.kind === 'literal' && b.kind === 'literal' && [a, b].every(({ type }) => isIntegral(type))
      ? Number(a.value ?? NaN) * Number(b.value ?? NaN)
      : NaN;
  return Number.isSafeInteger(product) ? literal('long', BigInt(product)) : arithmetic(scope, at, '*', a, b);
}

/** `moment` plus a count of units, in the type of `moment`. */
export function addUnits(scope: Scope, at: number, unit: NamedUnit, count: Expression, moment: Expression): Expression {
  if (isIntegral(count.type) || !isNumeric(count.type)) {
    const whole = isIntegral(count.type)
      ? cast(scope, at, count, 'long')
      : coerce(scope, at, count, 'long', 'A count of units');
    return callBuiltIn(scope, at, 'TIMESTAMPADD', literal('string', unit), whole, moment);
  }
  if (countsMonths(unit))
    throw failure(
      scope,
      at,
      'type_mismatch',
      `Months and years are added whole, but the count is ${count.type}. Use CAST.`,
    );
  const micros = callBuiltIn(
    scope,
    at,
    'ROUND',
    arithmetic(scope, at, '*', count, literal('long', BigInt(MICROS[unit]))),
  );
  return addUnits(scope, at, 'MICROSECOND', cast(scope, at, micros, 'long'), moment);
}

/** As in DuckDB and PostgreSQL, a date becomes a timestamp, and the months of an interval are added first. */
export function addInterval(scope: Scope, at: number, value: Expression, terms: readonly Term[]): Expression {
  const start = value.type === 'time' ? value : coerce(scope, at, value, 'timestamp', 'What an INTERVAL is added to');
  const counts = terms.map(({ unit, factors }) => ({
    unit,
    count: factors.map((factor) => bindExpression(scope, factor)).reduce((a, b) => multiply(scope, at, a, b)),
  }));
  const calendar = counts.filter(({ unit }) => countsMonths(unit));
  const months = calendar.map(({ unit, count }) =>
    multiply(scope, at, count, literal('integer', MONTHS[unit as keyof typeof MONTHS])),
  );
  const allMonths =
    months.length > 1
      ? [{ unit: 'MONTH' as const, count: months.reduce((a, b) => arithmetic(scope, at, '+', a, b)) }]
      : calendar;
  const steps = [...allMonths, ...counts.filter(({ unit }) => !countsMonths(unit))];
  return steps.reduce((moment, { unit, count }) => addUnits(scope, at, unit, count, moment), start);
}

export const isDifference = (node: syntax.Expression): node is Binary =>
  node.kind === 'binary' && node.operator === '-' && !intervalOf(node.right);

/** `end - start > INTERVAL ...` is `end > start + INTERVAL ...`. */
function compareWithInterval(scope: Scope, { operator, left, right, at }: Binary): Expression | undefined {
  const difference = [left, right].find(isDifference);
  const terms = difference && intervalOf(difference === left ? right : left);
  if (!terms || operator === '*' || operator === '/' || operator === '||' || operator === '+' || operator === '-')
    return undefined;
  const end = bindExpression(scope, difference.left);
  const reached = addInterval(scope, at, bindExpression(scope, difference.right), terms);
  return difference === left ? compare(scope, at, operator, end, reached) : compare(scope, at, operator, reached, end);
}

/** An operator that has an interval for an operand; undefined for any other. */
export function bindIntervalSum(scope: Scope, node: Binary): Expression | undefined {
  const { operator, left, right, at } = node;
  if (operator !== '+' && operator !== '-') return compareWithInterval(scope, node);
  const after = operator === '-' ? negated(intervalOf(right), at) : intervalOf(right);
  if (after) return addInterval(scope, at, bindExpression(scope, left), after);
  const before = operator === '+' ? intervalOf(left) : undefined;
  return before && addInterval(scope, at, bindExpression(scope, right), before);
}

/** Days added to a date or taken from it, the days between dates, or a date with a time; undefined for numbers. */
export function momentArithmetic(
  scope: Scope,
  at: number,
  operator: syntax.Arithmetic,
  left: Expression,
  right: Expression,
): Expression | undefined {
  if (![left, right].some(({ type }) => isTemporal(type)) || (operator !== '+' && operator !== '-')) return undefined;
  if (operator === '+' && left.type !== 'date' && right.type === 'date')
    return momentArithmetic(scope, at, '+', right, left);
  if (left.type === 'date' && (isIntegral(right.type) || right.type === 'null'))
    return addUnits(
      scope,
      at,
      'DAY',
      operator === '-' ? multiply(scope, at, right, literal('integer', -1)) : right,
      left,
    );
  if (operator === '+' && left.type === 'date' && right.type === 'time')
    return callBuiltIn(scope, at, 'TIMESTAMPCREATE', left, right);
  const isDate = ({ type, kind }: Expression): boolean => type === 'date' || (type === 'string' && kind === 'literal');
  if (operator === '-' && isDate(left) && isDate(right))
    return callBuiltIn(scope, at, 'SUBX', ...[left, right].map((side) => cast(scope, at, side, 'date')));
  const advice =
    operator === '-' && isTemporal(right.type)
      ? "DATE_DIFF('second', start, end) counts the units between two moments."
      : `Write x ${operator} INTERVAL '1 day', or DATE_ADD('day', count, x).`;
  throw failure(scope, at, 'type_mismatch', `${operator} does not take ${left.type} and ${right.type}. ${advice}`);
}
