// How an aggregate or window function is bound: each is a rule that adds one or more of the engines' own.
import { isNumeric, type DataType } from '../../../core/types.js';
import type { Aggregate, Expression, SortKey } from '../../tree.js';
import { twinAdvice } from '../bucket.js';
import { cast, coerce } from '../coercion.js';
import { failure, type Scope } from '../scope.js';

/** A call being bound. */
export interface Site {
  readonly scope: Scope;
  readonly at: number;
  readonly name: string;
  readonly args: readonly Expression[];
  /** The call's own ORDER BY, or its WITHIN GROUP. */
  readonly orderBy: readonly SortKey[];
  /** Adds an aggregate with the call's clauses, and gives its result. */
  emit(name: string, type: DataType, ...args: Expression[]): Expression;
  /** The site with other clauses. A filter is added to the call's own. */
  with(clauses: Partial<Pick<Aggregate, 'distinct' | 'orderBy' | 'filter'>>): Site;
}

export interface Rule {
  readonly counts: readonly [least: number, most?: number];
  readonly needsWindow?: boolean;
  readonly takesIgnoreNulls?: boolean;
  bind(site: Site, first: Expression): Expression;
}

export type Rules = Readonly<Record<string, Rule>>;

export const one = (bind: Rule['bind']): Rule => ({ counts: [1], bind });

export function numeric({ scope, at, name }: Site, value: Expression): Expression {
  if (isNumeric(value.type)) return value;
  if (value.type === 'null') return cast(scope, at, value, 'integer');
  throw failure(
    scope,
    at,
    'type_mismatch',
    `${name} takes a number, but has ${value.type}.${twinAdvice([value]) || ' Use CAST.'}`,
  );
}

export const condition = ({ scope, at, name }: Site, value: Expression): Expression =>
  coerce(scope, at, value, 'boolean', `${name}'s argument`);
