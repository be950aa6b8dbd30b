// Counts, sums and extremes.
import { isFloating, isIntegral, leafType, type DataType } from '../../../core/types.js';
import type { Expression } from '../../tree.js';
import { warnOfTextOrder } from '../bucket.js';
import { cast } from '../coercion.js';
import { arithmetic } from '../expression.js';
import { literal } from '../nodes.js';
import { failure } from '../scope.js';
import { condition, numeric, one, type Rule, type Rules, type Site } from './rule.js';

function sum(site: Site, first: Expression): Expression {
  const value = first.type === 'boolean' ? cast(site.scope, site.at, first, 'integer') : numeric(site, first);
  if (isFloating(value.type)) return site.emit('SUM', 'double', cast(site.scope, site.at, value, 'double'));
  return site.emit('SUM', value.type.startsWith('big') ? value.type : 'long', value);
}

function average(site: Site, first: Expression): Expression {
  const { scope, at } = site;
  const value = numeric(site, first);
  if (isFloating(value.type)) return site.emit('AVG', 'double', cast(scope, at, value, 'double'));
  const total = site.emit('SUM', value.type === 'bigdecimal' ? value.type : 'biginteger', value);
  return arithmetic(scope, at, '/', cast(scope, at, total, 'bigdecimal'), site.emit('COUNT', 'long', value));
}

function extreme(site: Site, value: Expression): Expression {
  if (leafType(value.type) === 'object')
    throw failure(site.scope, site.at, 'type_mismatch', `${site.name} cannot order objects. Use CAST.`);
  warnOfTextOrder(site.scope, [value]);
  return site.emit(site.name, value.type, value);
}

const truth = (name: string): Rule => one((site, value) => site.emit(name, 'boolean', condition(site, value)));
const counter = (type: DataType): Rule => ({ counts: [0, 1], bind: (site) => site.emit('COUNT', type, ...site.args) });
const countIf = one((site, test) => site.with({ filter: condition(site, test) }).emit('COUNT', 'integer'));
const distinctCount = one((site, value) => site.with({ distinct: true }).emit('COUNT', 'long', value));

const bitwise = one((site, value) => {
  const { scope, at, name } = site;
  if (!isIntegral(value.type) || value.type === 'biginteger')
    throw failure(scope, at, 'type_mismatch', `${name} takes an integer or a long, but has ${value.type}.`);
  return site.emit(name, value.type, value);
});

/** A bit for each key, the first key's highest. */
function grouping(site: Site): Expression {
  const { scope, at } = site;
  const bits = site.args.map((key) => site.emit('GROUPING', 'integer', key));
  return bits.reduce((higher, bit) =>
    arithmetic(scope, at, '+', arithmetic(scope, at, '*', higher, literal('integer', 2)), bit),
  );
}

export const TOTALS: Rules = {
  COUNT: counter('integer'),
  COUNT_BIG: counter('long'),
  COUNT_IF: countIf,
  COUNTIF: countIf,
  APPROX_COUNT_DISTINCT: distinctCount,
  APPROX_DISTINCT: distinctCount,
  SUM: one(sum),
  AVG: one(average),
  MEAN: one(average),
  MIN: one(extreme),
  MAX: one(extreme),
  EVERY: truth('BOOL_AND'),
  BOOL_AND: truth('BOOL_AND'),
  SOME: truth('BOOL_OR'),
  ANY: truth('BOOL_OR'),
  BOOL_OR: truth('BOOL_OR'),
  BIT_AND: bitwise,
  BIT_OR: bitwise,
  BIT_XOR: bitwise,
  GROUPING: { counts: [1, 31], bind: grouping },
  GROUPING_ID: { counts: [1, 31], bind: grouping },
};
