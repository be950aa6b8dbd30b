import type { DataType } from '../../core/types.js';
import { readingsOf } from '../member-path.js';
import { descendantsOf } from '../syntax-walk.js';
import type * as syntax from '../syntax.js';
import type { Aggregate, Expression } from '../tree.js';
import { GATHERING } from './aggregates/gathering.js';
import type { Rule, Site } from './aggregates/rule.js';
import { STATISTICS } from './aggregates/statistics.js';
import { TOTALS } from './aggregates/totals.js';
import { bindWindow, WINDOWS } from './aggregates/windows.js';
import { expectCount } from './call.js';
import { bindCondition, bindExpression, bindLazily } from './expression.js';
import { bindUnnested } from './unnest.js';
import { logical, reference, sameExpression } from './nodes.js';
import { sortKey } from './order.js';
import { failure, findColumn, newField, type Scope } from './scope.js';

type Clauses = Omit<Aggregate, 'field' | 'name' | 'args'>;

const ruleOf = (name: string): Rule | undefined => TOTALS[name] ?? GATHERING[name] ?? STATISTICS[name] ?? WINDOWS[name];

/** Whether a name in capitals is that of a function whose calls the SELECT collects. */
export const isAggregate = (name: string): boolean => name === 'UNNEST' || ruleOf(name) !== undefined;

function sameAggregate(a: Omit<Aggregate, 'field'>, b: Aggregate): boolean {
  if (a.name !== b.name || a.distinct !== b.distinct || a.args.length !== b.args.length) return false;
  const plain = [a, b].every(({ window, orderBy }) => !window && orderBy.length === 0);
  const sameFilter = a.filter && b.filter ? sameExpression(a.filter, b.filter) : a.filter === b.filter;
  return plain && sameFilter && a.args.every((arg, index) => sameExpression(arg, b.args[index]!));
}

function checkClauses(scope: Scope, call: syntax.Call, rule: Rule): void {
  const { name, at, star, distinct, filter, window } = call;
  const fault = (message: string): Error => failure(scope, at, 'invalid_query', `${name} ${message}.`);
  const takesStar = name === 'COUNT' || name === 'COUNT_BIG';
  if (star && !takesStar) throw fault('takes no *');
  if (takesStar && call.args.length > 1) throw fault('takes one value. To count pairs, write COUNT(DISTINCT (a, b))');
  expectCount(scope, call, ...rule.counts);
  if (takesStar && distinct && call.args.length === 0) throw fault('takes * or a value');
  if (rule.needsWindow && !window) throw fault('needs OVER (...)');
  const hasClauses = distinct || filter || call.orderBy?.length;
  if (rule.needsWindow && hasClauses) throw fault('takes no DISTINCT, FILTER or ORDER BY of its own');
  if (name.startsWith('GROUPING') && (hasClauses || window)) throw fault('takes no DISTINCT, FILTER, ORDER BY or OVER');
  if (call.ignoresNulls && !rule.takesIgnoreNulls)
    throw fault('takes no IGNORE NULLS. Write FILTER (WHERE x IS NOT NULL)');
}

function bindUnnestCall(scope: Scope, call: syntax.Call): Expression {
  const { unnests } = scope.collector;
  expectCount(scope, call, 1);
  if (!unnests || call.window || call.filter || call.distinct || call.orderBy?.length)
    throw failure(
      scope,
      call.at,
      'invalid_query',
      'This UNNEST must go in FROM, as in CROSS JOIN UNNEST(array) AS t(item).',
    );
  const unnested = bindUnnested(scope, call.args[0]!);
  const known = unnests.find(({ value }) => sameExpression(value, unnested.value));
  if (!known) unnests.push(unnested);
  return reference((known ?? unnested).field);
}

function siteOf(base: Pick<Site, 'scope' | 'at' | 'name' | 'args'>, clauses: Clauses, collected: Aggregate[]): Site {
  return {
    ...base,
    orderBy: clauses.orderBy,
    emit(name: string, type: DataType, ...args: Expression[]): Expression {
      const aggregate = { name, args, ...clauses };
      if (clauses.distinct && clauses.orderBy.some((key) => !sameExpression(key.value, base.args[0]!)))
        throw failure(
          base.scope,
          base.at,
          'invalid_query',
          `With DISTINCT, ${base.name} can be ordered only by its argument.`,
        );
      const known = collected.find((other) => other.field.type === type && sameAggregate(aggregate, other));
      const field = known?.field ?? newField(base.scope, name, type);
      if (!known) collected.push({ ...aggregate, field });
      return reference(field);
    },
    with({ filter, ...others }): Site {
      const filters = [clauses.filter, filter].filter((each) => each !== undefined);
      return siteOf(
        base,
        { ...clauses, ...others, filter: filters.length > 0 ? logical('AND', filters) : undefined },
        collected,
      );
    },
  };
}

/** An aggregate of an outer query's columns alone is that query's, as in `HAVING EXISTS (... WHERE n > SUM(o.n))`. */
function outerOwnerOf(scope: Scope, call: syntax.Call): Scope | undefined {
  const { enclosing, levels } = scope;
  if (call.window || !enclosing?.collector.aggregates) return undefined;
  const inner: Scope = { ...scope, levels: levels.filter((level) => !enclosing.levels.includes(level)) };
  const names = [...descendantsOf(call)].filter((node) => node.kind === 'name');
  const isInner = ({ parts, at }: syntax.Name): boolean =>
    [...readingsOf(parts)].some(({ column }) => findColumn(inner, column, at));
  return names.length > 0 && !names.some(isInner) ? enclosing : undefined;
}

export function bindAggregate(scope: Scope, call: syntax.Call): Expression {
  const { name, at, window, ignoresNulls, distinct = false } = call;
  const rule = ruleOf(name);
  if (!rule) return bindUnnestCall(scope, call);
  checkClauses(scope, call, rule);
  const { aggregates, windows, namedWindows } = scope.collector;
  const collected = window ? windows : aggregates;
  if (!collected) {
    const owner = outerOwnerOf(scope, call);
    if (owner) return bindAggregate(owner, call);
    const places = window ? 'SELECT, QUALIFY and ORDER BY' : 'SELECT, HAVING and ORDER BY';
    throw failure(
      scope,
      at,
      'invalid_query',
      `${name} may stand only in ${places}, and not inside another of its kind.`,
    );
  }
  const inner: Scope = { ...scope, collector: window ? { aggregates } : {} };
  const args = call.args.map((arg) => (name === 'COUNT' && !distinct ? bindLazily : bindExpression)(inner, arg));
  const clauses: Clauses = {
    distinct,
    ignoresNulls,
    orderBy: (call.orderBy ?? []).map((key) => sortKey(scope, key, bindExpression(inner, key.value))),
    filter: call.filter && bindCondition(inner, call.filter),
    window: window && bindWindow(inner, at, window, namedWindows),
  };
  return rule.bind(siteOf({ scope, at, name, args }, clauses, collected), args[0]!);
}
