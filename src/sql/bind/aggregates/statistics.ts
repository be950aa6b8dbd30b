// Spreads, percentiles and correlations.
import { isNumeric } from '../../../core/types.js';
import type { Expression } from '../../tree.js';
import { cast } from '../coercion.js';
import { arithmetic, arrayExpression } from '../expression.js';
import { literal } from '../nodes.js';
import { failure } from '../scope.js';
import { numeric, one, type Rule, type Rules, type Site } from './rule.js';

const HALF = literal('bigdecimal', '0.5');

const asDouble = (site: Site, value: Expression): Expression =>
  cast(site.scope, site.at, numeric(site, value), 'double');

const negative = ({ scope, at }: Site, value: Expression): Expression =>
  arithmetic(scope, at, '*', literal('integer', -1), value);

const ofDoubles = (name: string, count: number): Rule => ({
  counts: [count],
  bind: (site) => site.emit(name, 'double', ...site.args.map((arg) => asDouble(site, arg))),
});

type Percentile = (site: Site, value: Expression, fraction: Expression) => Expression;

const discrete: Percentile = (site, value, fraction) => site.emit('PERCENTILE_DISC', value.type, value, fraction);

const continuous: Percentile = (site, value, fraction) => {
  const { scope, at } = site;
  if (value.type === 'date' || value.type === 'timestamp')
    return site.emit('PERCENTILE_CONT', 'timestamp', cast(scope, at, value, 'timestamp'), fraction);
  if (value.type !== 'bigdecimal') return site.emit('PERCENTILE_CONT', 'double', asDouble(site, value), fraction);
  if (fraction.kind === 'literal' && Number(fraction.value) !== 0.5)
    return site.emit('PERCENTILE_CONT', value.type, value, fraction);
  // The engines interpolate in doubles. The mean of the two middle values is exact.
  const twice = arithmetic(scope, at, '-', discrete(site, value, HALF), discrete(site, negative(site, value), HALF));
  return arithmetic(scope, at, '*', twice, HALF);
};

function fractionOf({ scope, at, name }: Site, given: Expression): Expression {
  const isFraction =
    given.kind === 'literal' && isNumeric(given.type) && Number(given.value ?? -1) >= 0 && Number(given.value) <= 1;
  if (isFraction) return cast(scope, at, given, 'bigdecimal');
  throw failure(scope, at, 'invalid_argument', `${name} takes a fraction from 0 to 1, as a literal.`);
}

/** `name(x, fraction)` or `name(fraction) WITHIN GROUP (ORDER BY x)`. An array of fractions gives an array. */
function percentile(compute: Percentile): Rule {
  const bind = (site: Site, first: Expression): Expression => {
    const { scope, at, name, args, orderBy } = site;
    const [key] = orderBy;
    if (args.length + orderBy.length !== 2)
      throw failure(scope, at, 'invalid_query', `Write ${name}(x, 0.9), or ${name}(0.9) WITHIN GROUP (ORDER BY x).`);
    const unordered = site.with({ orderBy: [] });
    const ofFraction = (given: Expression): Expression => {
      const fraction = fractionOf(site, given);
      if (!key?.descending) return compute(unordered, key?.value ?? first, fraction);
      return negative(site, compute(unordered, negative(site, numeric(site, key.value)), fraction));
    };
    const fractions = args[1] ?? first;
    if (fractions.kind !== 'array') return ofFraction(fractions);
    return arrayExpression(
      scope,
      at,
      fractions.args.map((item) => ofFraction(item)),
    );
  };
  return { counts: [1, 2], bind };
}

const median = one((site, value) => {
  const hasMeans = isNumeric(value.type) || value.type === 'date' || value.type === 'timestamp';
  return (hasMeans ? continuous : discrete)(site, value, HALF);
});

/** `MODE(x)` or `MODE() WITHIN GROUP (ORDER BY x)`. */
function mode(site: Site): Expression {
  const value = site.args[0] ?? site.orderBy[0]?.value;
  if (!value) throw failure(site.scope, site.at, 'invalid_query', 'MODE takes a value.');
  return site.emit('MODE', value.type, value);
}

export const STATISTICS: Rules = {
  STDDEV_POP: ofDoubles('STDDEV_POP', 1),
  STDDEV_SAMP: ofDoubles('STDDEV_SAMP', 1),
  STDDEV: ofDoubles('STDDEV_SAMP', 1),
  VAR_POP: ofDoubles('VAR_POP', 1),
  VAR_SAMP: ofDoubles('VAR_SAMP', 1),
  VARIANCE: ofDoubles('VAR_SAMP', 1),
  CORR: ofDoubles('CORR', 2),
  COVAR_POP: ofDoubles('COVAR_POP', 2),
  COVAR_SAMP: ofDoubles('COVAR_SAMP', 2),
  REGR_SLOPE: ofDoubles('REGR_SLOPE', 2),
  REGR_INTERCEPT: ofDoubles('REGR_INTERCEPT', 2),
  REGR_R2: ofDoubles('REGR_R2', 2),
  MEDIAN: median,
  PERCENTILE_CONT: percentile(continuous),
  QUANTILE_CONT: percentile(continuous),
  PERCENTILE: percentile(continuous),
  PERCENTILE_DISC: percentile(discrete),
  QUANTILE_DISC: percentile(discrete),
  QUANTILE: percentile(discrete),
  APPROX_PERCENTILE: percentile(discrete),
  APPROX_QUANTILE: percentile(discrete),
  MODE: { counts: [0, 1], bind: mode },
};
