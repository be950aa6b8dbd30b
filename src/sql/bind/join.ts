import { sameName } from '../schema.js';
import type * as syntax from '../syntax.js';
import type { Expression } from '../tree.js';
import { fieldsOf, freeFields } from '../walk.js';
import { unify } from './coercion.js';
import { bindCondition, compare } from './expression.js';
import { bindFrom, type BoundFrom } from './from.js';
import { logical } from './nodes.js';
import { readHandle } from './relations.js';
import {
  columnAmong,
  failure,
  starColumns,
  unknownColumn,
  within,
  type Scope,
  type ScopeColumn,
  type ScopeTable,
} from './scope.js';

type Tables = readonly ScopeTable[];

function sharedNames(scope: Scope, at: number, left: Tables, right: Tables): syntax.Name[] {
  const others = new Set(starColumns(right).map(({ name }) => name.toUpperCase()));
  const shared = starColumns(left).filter(({ name }) => others.has(name.toUpperCase()));
  if (shared.length === 0)
    throw failure(scope, at, 'invalid_query', 'The sides of this NATURAL JOIN have no column name in common.');
  return shared.map(({ name }) => ({ kind: 'name', parts: [name], at }));
}

function mergedValue(scope: Scope, { type, at }: syntax.Join, left: Expression, right: Expression): Expression {
  if (type !== 'FULL') return type === 'RIGHT' ? right : left;
  const args = unify(scope, at, [left, right], 'The columns of USING');
  return { kind: 'coalesce', type: args[0]!.type, args };
}

/** The condition that USING stands for. Each pair of columns becomes one, which stands where the left one did. */
function joinUsing(scope: Scope, node: syntax.Join, left: Tables, right: Tables): { on: Expression; tables: Tables } {
  const names = node.using === 'natural' ? sharedNames(scope, node.at, left, right) : (node.using ?? []);
  const changed = new Map<ScopeColumn, ScopeColumn>();
  const tests = names.map(({ parts, at }) => {
    const [first, second] = [left, right].map((side) => {
      const column = columnAmong(scope, side, parts, at);
      if (!column) throw unknownColumn({ ...scope, levels: [side] }, parts, at);
      return column;
    }) as [ScopeColumn, ScopeColumn];
    const values = [first, second].map(({ merged, value }) => readHandle(scope, merged ?? value)) as [
      Expression,
      Expression,
    ];
    const test = compare(scope, at, '=', ...values);
    changed.set(first, {
      ...first,
      merged: mergedValue(scope, node, ...values),
      hidden: first.hidden && second.hidden,
    });
    changed.set(second, { ...second, absorbed: true });
    return test;
  });
  const tables = [...left, ...right].map((table) => ({
    ...table,
    columns: table.columns.map((column) => changed.get(column) ?? column),
  }));
  return { on: logical('AND', tests), tables };
}

function checkSides(scope: Scope, { type, at }: syntax.Join, left: BoundFrom, right: BoundFrom): void {
  const spelled = (table: ScopeTable): string => table.name.join('.');
  const twice = right.tables.find(
    (table) => table.name.length > 0 && left.tables.some((other) => sameName(spelled(other), spelled(table))),
  );
  if (twice)
    throw failure(scope, at, 'ambiguous_name', `Two tables are named ${spelled(twice)}. Give one another alias.`);
  const padsLeft = type === 'RIGHT' || type === 'FULL';
  if (padsLeft && fieldsOf(left.relation).some((field) => freeFields(right.relation).has(field)))
    throw failure(scope, at, 'invalid_query', `The right side of a ${type} JOIN cannot refer to its left side.`);
}

export function bindJoin(scope: Scope, node: syntax.Join): BoundFrom {
  const left = bindFrom(scope, node.left);
  const right = bindFrom(within(scope, left.tables), node.right);
  checkSides(scope, node, left, right);
  const both = [...left.tables, ...right.tables];
  const { on, tables } = node.using
    ? joinUsing(scope, node, left.tables, right.tables)
    : { on: node.on && bindCondition(within(scope, both), node.on), tables: both };
  const hints = { left: node.left.optional, right: node.right.optional };
  const optional = hints.left || hints.right ? hints : undefined;
  return {
    relation: { kind: 'join', type: node.type, left: left.relation, right: right.relation, on, optional },
    tables,
  };
}
