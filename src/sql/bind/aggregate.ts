import { arrayOf, isBinary, isFloating, isNumeric, leafType, type DataType } from '../../core/types.js';
import type * as syntax from '../syntax.js';
import type { Aggregate, Expression, SortKey } from '../tree.js';
import { callBuiltIn, expectCount } from './call.js';
import { cast, coerce } from './coercion.js';
import { arithmetic, bindCondition, bindExpression, bindLazily, concatenation, sharing } from './expression.js';
import { literal, operation, reference, sameExpression } from './nodes.js';
import { failure, newField, type Scope } from './scope.js';

/** A call being bound. `emit` adds an aggregate with the call's clauses, and gives its result. */
interface Site {
  readonly scope: Scope;
  readonly at: number;
  readonly name: string;
  readonly args: readonly Expression[];
  emit(name: string, type: DataType, ...args: Expression[]): Expression;
}

interface Rule {
  readonly counts: readonly [least: number, most?: number];
  readonly needsWindow?: boolean;
  bind(site: Site, first: Expression): Expression;
}

const text = (value: string): Expression => literal('string', value);

function numeric({ scope, at, name }: Site, value: Expression): Expression {
  if (isNumeric(value.type)) return value;
  if (value.type === 'null') return cast(scope, at, value, 'integer');
  throw failure(scope, at, 'type_mismatch', `${name} takes a number, but has ${value.type}. Use CAST.`);
}

function sum(site: Site, first: Expression): Expression {
  const value = numeric(site, first);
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

function joined(site: Site, value: Expression, separator: Expression): Expression {
  const { scope, at, name } = site;
  if (isBinary(value.type))
    throw failure(scope, at, 'unsupported', `${name} of bytes is not supported. Use TO_CHARS first.`);
  if (separator.kind !== 'literal')
    throw failure(scope, at, 'unsupported', `The separator of ${name} must be a literal.`);
  return site.emit('STRING_AGG', 'clob', cast(scope, at, value, 'string'), text(String(separator.value ?? '')));
}

function textAggregate(site: Site): Expression {
  const { scope, at } = site;
  const [delimiter, quote, header, encoding, ...pairs] = site.args as [
    Expression,
    Expression,
    Expression,
    Expression,
    ...Expression[],
  ];
  const line = (parity: number): Expression =>
    callBuiltIn(scope, at, 'TEXTLINE', delimiter, quote, ...pairs.filter((_, index) => index % 2 === parity));
  const lines: Expression = {
    kind: 'coalesce',
    type: 'clob',
    args: [joined(site, line(1), text('')), literal('clob', '')],
  };
  const all = header.kind === 'literal' && header.value ? concatenation(scope, at, line(0), lines) : lines;
  return callBuiltIn(scope, at, 'TO_BYTES', all, encoding);
}

function jsonArray(site: Site, value: Expression): Expression {
  const { scope, at } = site;
  const item = sharing(scope, value, (shared) => {
    const args = [
      operation('IS NULL', 'boolean', shared),
      literal('json', null),
      cast(scope, at, callBuiltIn(scope, at, 'JSONVALUE', shared), 'json'),
    ];
    return { kind: 'case', type: 'json', args };
  });
  const items = joined(site, item, text(','));
  return { ...concatenation(scope, at, concatenation(scope, at, text('['), items), text(']')), type: 'json' };
}

function shifted(site: Site, value: Expression): Expression {
  const { scope, at, name, args } = site;
  const offset = coerce(scope, at, args[1] ?? literal('integer', 1), 'integer', `${name}'s offset`);
  return site.emit(
    name,
    value.type,
    value,
    offset,
    coerce(scope, at, args[2] ?? literal('null', null), value.type, `${name}'s default`),
  );
}

function extreme(site: Site, value: Expression): Expression {
  if (leafType(value.type) === 'object')
    throw failure(site.scope, site.at, 'type_mismatch', `${site.name} cannot order objects. Use CAST.`);
  return site.emit(site.name, value.type, value);
}

const whole = (site: Site, value: Expression): Expression =>
  coerce(site.scope, site.at, value, 'integer', `${site.name}'s count`);
const one = (bind: Rule['bind']): Rule => ({ counts: [1], bind });
const spread = one((site, value) =>
  site.emit(site.name, 'double', cast(site.scope, site.at, numeric(site, value), 'double')),
);
const truth = (name: string): Rule =>
  one((site, value) =>
    site.emit(name, 'boolean', coerce(site.scope, site.at, value, 'boolean', `${site.name}'s argument`)),
  );
const counter = (type: DataType): Rule => ({ counts: [0, 1], bind: (site) => site.emit('COUNT', type, ...site.args) });
const ranking = (type: DataType): Rule => ({
  counts: [0],
  needsWindow: true,
  bind: (site) => site.emit(site.name, type),
});
const edge: Rule = { counts: [1], needsWindow: true, bind: (site, value) => site.emit(site.name, value.type, value) };

const RULES: Readonly<Record<string, Rule>> = {
  COUNT: counter('integer'),
  COUNT_BIG: counter('long'),
  SUM: one(sum),
  AVG: one(average),
  MIN: one(extreme),
  MAX: one(extreme),
  EVERY: truth('BOOL_AND'),
  SOME: truth('BOOL_OR'),
  ANY: truth('BOOL_OR'),
  STDDEV_POP: spread,
  STDDEV_SAMP: spread,
  VAR_POP: spread,
  VAR_SAMP: spread,
  ARRAY_AGG: one((site, value) => site.emit('ARRAY_AGG', arrayOf(value.type), value)),
  STRING_AGG: { counts: [2], bind: (site, value) => joined(site, value, site.args[1]!) },
  LISTAGG: { counts: [1, 2], bind: (site, value) => joined(site, value, site.args[1] ?? text('')) },
  TEXTAGG: { counts: [6, Infinity], bind: textAggregate },
  XMLAGG: one((site, value) => ({
    ...joined(site, coerce(site.scope, site.at, value, 'xml', "XMLAGG's argument"), text('')),
    type: 'xml',
  })),
  JSONARRAY_AGG: one(jsonArray),
  ROW_NUMBER: ranking('long'),
  RANK: ranking('long'),
  DENSE_RANK: ranking('long'),
  PERCENT_RANK: ranking('double'),
  CUME_DIST: ranking('double'),
  NTILE: { counts: [1], needsWindow: true, bind: (site, count) => site.emit('NTILE', 'integer', whole(site, count)) },
  LEAD: { counts: [1, 3], needsWindow: true, bind: shifted },
  LAG: { counts: [1, 3], needsWindow: true, bind: shifted },
  FIRST_VALUE: edge,
  LAST_VALUE: edge,
  NTH_VALUE: {
    counts: [2],
    needsWindow: true,
    bind: (site, value) => site.emit('NTH_VALUE', value.type, value, whole(site, site.args[1]!)),
  },
};

export const isAggregate = (name: string): boolean => name in RULES;

/** Nulls are the lowest values, as in Teiid. */
export const sortKey = (key: syntax.SortKey, value: Expression): SortKey => ({
  value,
  descending: key.descending,
  nullsFirst: key.nullsFirst ?? !key.descending,
});

function sameAggregate(a: Omit<Aggregate, 'field'>, b: Aggregate): boolean {
  const plain = [a, b].every(({ filter, window, orderBy }) => !filter && !window && orderBy.length === 0);
  const sameArgs = a.args.length === b.args.length && a.args.every((arg, index) => sameExpression(arg, b.args[index]!));
  return plain && a.name === b.name && a.distinct === b.distinct && sameArgs;
}

function checkClauses(scope: Scope, call: syntax.Call, rule: Rule): void {
  const { name, at, star, distinct, filter, window } = call;
  const fault = (message: string): Error => failure(scope, at, 'invalid_query', `${name} ${message}.`);
  expectCount(scope, call, ...rule.counts);
  if (name.startsWith('COUNT') ? !star && call.args.length === 0 : star)
    throw fault(star ? 'takes no *' : 'takes * or a value');
  if (rule.needsWindow && !window) throw fault('needs OVER (...)');
  if (rule.needsWindow && (distinct || filter || call.orderBy?.length))
    throw fault('takes no DISTINCT, FILTER or ORDER BY of its own');
}

export function bindAggregate(scope: Scope, call: syntax.Call): Expression {
  const { name, at, window } = call;
  const rule = RULES[name]!;
  checkClauses(scope, call, rule);
  const collected = window ? scope.collector.windows : scope.collector.aggregates;
  if (!collected) {
    const places = window ? 'SELECT and ORDER BY' : 'SELECT, HAVING and ORDER BY';
    throw failure(
      scope,
      at,
      'invalid_query',
      `${name} may stand only in ${places}, and not inside another of its kind.`,
    );
  }
  const inner: Scope = { ...scope, collector: window ? { aggregates: scope.collector.aggregates } : {} };
  const keys = (orderBy: readonly syntax.SortKey[] = []): SortKey[] =>
    orderBy.map((key) => sortKey(key, bindExpression(inner, key.value)));
  const distinct = call.distinct ?? false;
  const args = call.args.map((arg) => (name === 'COUNT' && !distinct ? bindLazily : bindExpression)(inner, arg));
  const clauses = {
    distinct,
    orderBy: keys(call.orderBy),
    filter: call.filter && bindCondition(inner, call.filter),
    window: window && {
      ...window,
      partitionBy: window.partitionBy.map((key) => bindExpression(inner, key)),
      orderBy: keys(window.orderBy),
    },
  };
  if (distinct && clauses.orderBy.some((key) => !sameExpression(key.value, args[0]!))) {
    throw failure(scope, at, 'invalid_query', `With DISTINCT, ${name} can be ordered only by its argument.`);
  }
  const emit = (name: string, type: DataType, ...args: Expression[]): Expression => {
    const aggregate = { name, args, ...clauses };
    const known = collected.find((other) => other.field.type === type && sameAggregate(aggregate, other));
    const field = known?.field ?? newField(scope, name, type);
    if (!known) collected.push({ ...aggregate, field });
    return reference(field);
  };
  return rule.bind({ scope, at, name, args, emit }, args[0]!);
}
