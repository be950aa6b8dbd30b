// The functions that need OVER, and what follows OVER.
import { isNumeric, type DataType } from '../../../core/types.js';
import { sameName } from '../../schema.js';
import type * as syntax from '../../syntax.js';
import type { Aggregate, Expression } from '../../tree.js';
import { coerce, commonType, conversionCost } from '../coercion.js';
import { bindExpression } from '../expression.js';
import { literal } from '../nodes.js';
import { sortKey } from '../order.js';
import { failure, type Scope } from '../scope.js';
import type { Rule, Rules, Site } from './rule.js';

function shifted(site: Site, value: Expression): Expression {
  const { scope, at, name, args } = site;
  const offset = coerce(scope, at, args[1] ?? literal('integer', 1), 'integer', `${name}'s offset`);
  const fallback = args[2] ?? literal('null', null);
  const widens = conversionCost(fallback, value.type) === Infinity && isNumeric(value.type) && isNumeric(fallback.type);
  const type = (widens && commonType([value.type, fallback.type])) || value.type;
  const typed = (arg: Expression): Expression => coerce(scope, at, arg, type, `${name}'s default`);
  return site.emit(name, type, typed(value), offset, typed(fallback));
}

function count({ scope, at, name }: Site, value: Expression): Expression {
  if (value.kind === 'literal' && Number(value.value ?? 1) < 1 && name === 'NTILE')
    throw failure(scope, at, 'invalid_argument', `${name}'s count must be 1 or more.`);
  return coerce(scope, at, value, 'integer', `${name}'s count`);
}

const ranking = (type: DataType): Rule => ({
  counts: [0],
  needsWindow: true,
  bind: (site) => site.emit(site.name, type),
});

const ofAnotherRow = (counts: Rule['counts'], bind: Rule['bind']): Rule => ({
  counts,
  needsWindow: true,
  takesIgnoreNulls: true,
  bind,
});

const edge = ofAnotherRow([1], (site, value) => site.emit(site.name, value.type, value));

export const WINDOWS: Rules = {
  ROW_NUMBER: ranking('long'),
  RANK: ranking('long'),
  DENSE_RANK: ranking('long'),
  PERCENT_RANK: ranking('double'),
  CUME_DIST: ranking('double'),
  NTILE: { counts: [1], needsWindow: true, bind: (site, groups) => site.emit('NTILE', 'integer', count(site, groups)) },
  LEAD: ofAnotherRow([1, 3], shifted),
  LAG: ofAnotherRow([1, 3], shifted),
  FIRST_VALUE: edge,
  LAST_VALUE: edge,
  NTH_VALUE: ofAnotherRow([2], (site, value) => site.emit('NTH_VALUE', value.type, value, count(site, site.args[1]!))),
};

type NamedWindows = NonNullable<syntax.Select['windows']>;

/** A window with the clauses of the one that it names. An entry of WINDOW can name only those before it. */
function completed(scope: Scope, at: number, window: syntax.Window, named: NamedWindows): syntax.Window {
  const { base: name } = window;
  if (name === undefined) return window;
  const [entry, twin] = named.filter((each) => sameName(each.name, name));
  if (!entry) throw failure(scope, at, 'unknown_name', `There is no window ${name}. Add WINDOW ${name} AS (...).`);
  if (twin) throw failure(scope, twin.at, 'invalid_query', `WINDOW names ${name} twice.`);
  const base = completed(scope, entry.at, entry.window, named.slice(0, named.indexOf(entry)));
  const repeats =
    window.partitionBy.length > 0 ||
    (window.orderBy.length > 0 && base.orderBy.length > 0) ||
    (window.frame && base.frame);
  if (repeats)
    throw failure(
      scope,
      at,
      'invalid_query',
      `A window that builds on ${name} can add only an ORDER BY or a frame that ${name} lacks.`,
    );
  return { ...base, orderBy: [...base.orderBy, ...window.orderBy], frame: window.frame ?? base.frame };
}

export function bindWindow(
  scope: Scope,
  at: number,
  written: syntax.Window,
  named: NamedWindows = [],
): Aggregate['window'] {
  const { partitionBy, orderBy, frame } = completed(scope, at, written, named);
  const keys = orderBy.map((key) => sortKey(scope, key, bindExpression(scope, key.value)));
  const type = keys.length === 1 ? keys[0]!.value.type : 'null';
  if (frame?.measure === 'interval' && type !== 'date' && type !== 'timestamp')
    throw failure(scope, at, 'invalid_query', 'A RANGE of an interval needs one ORDER BY key, a date or a timestamp.');
  const countsDays = frame?.measure === 'number' && type === 'date';
  if (frame?.measure && frame.measure !== 'interval' && !isNumeric(type) && !countsDays)
    throw failure(
      scope,
      at,
      'invalid_query',
      'A RANGE of a number needs one ORDER BY key, a number or a date. ROWS counts rows.',
    );
  return { partitionBy: partitionBy.map((key) => bindExpression(scope, key)), orderBy: keys, frame: frame?.text };
}
