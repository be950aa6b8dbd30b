// The date functions whose arguments are not all values: a unit, an interval, or a difference of two moments.
import { quoted } from '../../core/errors.js';
import { isTemporal } from '../../core/types.js';
import { UNIT_NAMES, unitNamed, type NamedUnit } from '../../functions/dates/units.js';
import type * as syntax from '../syntax.js';
import type { Expression } from '../tree.js';
import { callBuiltIn, expectCount, type Form } from './call.js';
import { cast, coerce, conversionCost } from './coercion.js';
import { arithmetic, bindExpression, sharing } from './expression.js';
import { addInterval, addUnits, intervalOf, isDifference, momentArithmetic, negated } from './moments.js';
import { literal } from './nodes.js';
import { failure, findColumn, type Scope } from './scope.js';

type Two = readonly [syntax.Expression, syntax.Expression];
type Three = readonly [...Two, syntax.Expression];

/** A unit or a part is text, or a bare word as in `DATEDIFF(day, a, b)`, also where a column has that name. */
function wordOf(scope: Scope, call: syntax.Call): string {
  const [node] = call.args as Two;
  const bare = node.kind === 'name' && node.parts.length === 1 ? node.parts[0] : undefined;
  if (bare !== undefined && (unitNamed(bare) || !findColumn(scope, [bare], node.at))) return bare;
  const value = bindExpression(scope, node);
  if (value.kind === 'literal' && typeof value.value === 'string') return value.value;
  throw failure(scope, node.at, 'invalid_query', `${call.name} takes its unit first, as a literal such as 'day'.`);
}

function unitOf(scope: Scope, call: syntax.Call): NamedUnit {
  const word = wordOf(scope, call);
  const unit = unitNamed(word);
  if (unit) return unit;
  throw failure(scope, call.at, 'invalid_argument', `${call.name} takes the units ${UNIT_NAMES}, not ${quoted(word)}.`);
}

/** Text is a date where it can be, and else a timestamp. */
function momentOf(scope: Scope, call: syntax.Call, node: syntax.Expression): Expression {
  const value = bindExpression(scope, node);
  if (isTemporal(value.type)) return value;
  return coerce(
    scope,
    node.at,
    value,
    conversionCost(value, 'date') < Infinity ? 'date' : 'timestamp',
    `${call.name}'s moment`,
  );
}

function shift(scope: Scope, call: syntax.Call, sign: 1 | -1): Expression {
  const { at } = call;
  const [first, second] = call.args as Two;
  const moment = momentOf(scope, call, first);
  const terms = sign < 0 ? negated(intervalOf(second), at) : intervalOf(second);
  if (terms) return addInterval(scope, at, moment, terms);
  return addUnits(
    scope,
    at,
    'DAY',
    arithmetic(scope, at, '*', bindExpression(scope, second), literal('integer', sign)),
    moment,
  );
}

const dateAdd: Form = (scope, call) => {
  expectCount(scope, call, 2, 3);
  if (call.args.length === 2) return shift(scope, call, 1);
  const [, count, node] = call.args as Three;
  const unit = unitOf(scope, call);
  const moment = momentOf(scope, call, node);
  const needsClock = moment.type === 'date' && /HOUR|MINUTE|SECOND/.test(unit);
  return addUnits(
    scope,
    call.at,
    unit,
    bindExpression(scope, count),
    needsClock ? cast(scope, call.at, moment, 'timestamp') : moment,
  );
};

const dateSub: Form = (scope, call) => {
  if (call.args.length === 2) return shift(scope, call, -1);
  const message =
    "DATE_SUB takes a moment and an INTERVAL. DATE_DIFF('unit', start, end) counts the units between two moments.";
  throw failure(scope, call.at, 'invalid_query', message);
};

const dateDiff: Form = (scope, call) => {
  expectCount(scope, call, 2, 3);
  const moments = call.args.slice(-2).map((node) => momentOf(scope, call, node));
  const [unit, ends] = call.args.length === 2 ? ['DAY', moments.reverse()] : [unitOf(scope, call), moments];
  return callBuiltIn(scope, call.at, 'DATE_DIFF', literal('string', unit), ...ends);
};

const dateTrunc: Form = (scope, call) => {
  expectCount(scope, call, 2);
  const unit = literal('string', unitOf(scope, call));
  return callBuiltIn(scope, call.at, 'DATE_TRUNC', unit, momentOf(scope, call, (call.args as Two)[1]));
};

/** The seconds since 1970, or those of `end - start`. */
function epochOf(scope: Scope, at: number, node: syntax.Expression): Expression {
  if (!isDifference(node)) return callBuiltIn(scope, at, 'EPOCH', bindExpression(scope, node));
  const [end, start] = [bindExpression(scope, node.left), bindExpression(scope, node.right)];
  if (!isTemporal(start.type) && start.type !== 'string')
    return callBuiltIn(
      scope,
      at,
      'EPOCH',
      momentArithmetic(scope, at, '-', end, start) ?? arithmetic(scope, at, '-', end, start),
    );
  const micros = callBuiltIn(scope, at, 'DATE_DIFF', literal('string', 'MICROSECOND'), start, end);
  return arithmetic(scope, at, '/', cast(scope, at, micros, 'double'), literal('double', 1e6));
}

/** The function behind a part, and a number to add to its result and one to divide that by. */
const PARTS: Readonly<Record<string, readonly [name: string, added?: number, divisor?: number]>> = {
  ...{ YEAR: ['YEAR'], QUARTER: ['QUARTER'], MONTH: ['MONTH'], WEEK: ['WEEK'], DAY: ['DAY'], ISOYEAR: ['ISOYEAR'] },
  ...{ HOUR: ['HOUR'], MINUTE: ['MINUTE'], SECOND: ['SECOND'], DOY: ['DAYOFYEAR'], DAYOFYEAR: ['DAYOFYEAR'] },
  ...{ DOW: ['DAYOFWEEK', -1], DAYOFWEEK: ['DAYOFWEEK', -1], WEEKDAY: ['DAYOFWEEK', -1], ISODOW: ['ISODOW'] },
  ...{ DAY_OF_WEEK: ['ISODOW'], DAY_OF_MONTH: ['DAY'], DAY_OF_YEAR: ['DAYOFYEAR'], YEAR_OF_WEEK: ['ISOYEAR'] },
  ...{ DECADE: ['YEAR', 0, 10], CENTURY: ['YEAR', 99, 100], MILLENNIUM: ['YEAR', 999, 1000] },
};

const datePart: Form = (scope, call) => {
  expectCount(scope, call, 2);
  const { at } = call;
  const [, node] = call.args as Two;
  const word = wordOf(scope, call);
  const part = unitNamed(word) ?? word.toUpperCase();
  if (part === 'EPOCH') return epochOf(scope, at, node);
  if (part === 'MILLISECOND' || part === 'MICROSECOND') {
    return sharing(scope, momentOf(scope, call, node), (moment) => {
      const minute = callBuiltIn(scope, at, 'DATE_TRUNC', literal('string', 'MINUTE'), moment);
      return callBuiltIn(scope, at, 'DATE_DIFF', literal('string', part), minute, moment);
    });
  }
  const [name, added = 0, divisor = 1] = PARTS[part] ?? [];
  if (!name) {
    const known = `${Object.keys(PARTS).join(', ')}, MILLISECOND, MICROSECOND and EPOCH`.toLowerCase();
    throw failure(scope, at, 'invalid_argument', `A moment has no part ${quoted(word)}. It has ${known}.`);
  }
  const value = callBuiltIn(scope, at, name, momentOf(scope, call, node));
  const sum = added === 0 ? value : arithmetic(scope, at, '+', value, literal('integer', added));
  return divisor === 1 ? sum : arithmetic(scope, at, '/', sum, literal('integer', divisor));
};

export const DATE_FORMS: Readonly<Record<string, Form>> = {
  DATE_ADD: dateAdd,
  DATE_SUB: dateSub,
  DATE_DIFF: dateDiff,
  DATE_TRUNC: dateTrunc,
  DATE_PART: datePart,
  EPOCH: (scope, call) => {
    expectCount(scope, call, 1);
    return epochOf(scope, call.at, (call.args as Two)[0]);
  },
  INTERVAL: (scope, { at }) => {
    const message =
      "An INTERVAL is no value of its own. Add it to a moment, or count units with DATE_DIFF('day', start, end).";
    throw failure(scope, at, 'unsupported', message);
  },
};
