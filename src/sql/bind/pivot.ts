// PIVOT and UNPIVOT, each as the query that it amounts to.
import { valueText } from '../../core/value-text.js';
import { descendantsOf, rewritten } from '../syntax-walk.js';
import type * as syntax from '../syntax.js';
import type { Expression, Query } from '../tree.js';
import { freeFields } from '../walk.js';
import { isAggregate } from './aggregate.js';
import { unify } from './coercion.js';
import { bindExpression } from './expression.js';
import { bindFrom } from './from.js';
import { isHandle, isPresent, literal, operation, reference } from './nodes.js';
import { constantRows, derive, selectAll } from './relations.js';
import {
  failure,
  fieldLike,
  findColumn,
  newField,
  placeholders,
  starColumns,
  within,
  type Scope,
  type ScopeColumn,
} from './scope.js';
import { bindSelect } from './select.js';

type Syntax<Kind extends syntax.Table['kind']> = syntax.Table & { readonly kind: Kind };

/** The columns of the nearest tables that none of these expressions names. */
function otherColumns(scope: Scope, expressions: readonly syntax.Expression[]): ScopeColumn[] {
  const nodes = expressions.flatMap((expression) => [...descendantsOf(expression)]);
  const named = nodes.flatMap((node) => (node.kind === 'name' ? (findColumn(scope, node.parts, node.at) ?? []) : []));
  const used = new Set(named.flatMap((value) => [...freeFields(value)]));
  return starColumns(scope.levels[0]!).filter(({ value }) => ![...freeFields(value)].some((field) => used.has(field)));
}

/** One of PIVOT's values: its column's name, and the test of its rows. As in DuckDB, a bare word is text. */
function pivotColumn(
  scope: Scope,
  on: syntax.Expression,
  { value, alias, at }: syntax.ValueItem,
): { name: string; test: syntax.Expression } {
  const right: syntax.Expression =
    value.kind === 'name' ? { kind: 'literal', type: 'string', value: value.parts.join('.'), at } : value;
  const bound = bindExpression(scope, right);
  if (bound.kind !== 'literal') throw failure(scope, at, 'invalid_query', "PIVOT's values must be literals.");
  if (bound.value === null) return { name: alias ?? 'NULL', test: { kind: 'isNull', value: on, at } };
  return {
    name: alias ?? valueText(bound.value, bound.type),
    test: { kind: 'binary', operator: '=', left: on, right, at },
  };
}

function filtered(scope: Scope, value: syntax.Expression, test: syntax.Expression): syntax.Expression {
  let found = false;
  const result = rewritten(value, (node) => {
    if ('query' in node) return node;
    if (node.kind !== 'call' || !isAggregate(node.name.toUpperCase())) return undefined;
    found = true;
    return { ...node, filter: node.filter ? { kind: 'and', args: [test, node.filter], at: node.at } : test };
  });
  if (!found) throw failure(scope, value.at, 'invalid_query', 'PIVOT needs an aggregate, such as SUM(amount).');
  return result;
}

export function bindPivot(outer: Scope, node: Syntax<'pivot'>): Query {
  const { aggregates, on, at } = node;
  const { relation, tables } = bindFrom(outer, node.source);
  const scope = within(outer, tables);
  const others = node.groupBy ? [] : otherColumns(scope, [on, ...aggregates.map(({ value }) => value)]);
  const { table, names } = placeholders(
    others.map(({ value }) => value),
    at,
  );
  const groupBy = node.groupBy ?? names;
  const keys = groupBy.map((value, index): syntax.ValueItem => ({
    kind: 'value',
    value,
    alias: others[index]?.name,
    at,
  }));
  const cells = node.values.flatMap((item) => {
    const { name, test } = pivotColumn(scope, on, item);
    return aggregates.map(({ value, alias }, index): syntax.ValueItem => {
      const suffix = alias ?? (aggregates.length > 1 ? `expr${index + 1}` : undefined);
      return { kind: 'value', value: filtered(scope, value, test), alias: suffix ? `${name}_${suffix}` : name, at };
    });
  });
  const select: syntax.Select = { kind: 'select', distinct: false, items: [...keys, ...cells], groupBy, at };
  return bindSelect(outer, select, undefined, { relation, tables: [...tables, table] });
}

export function bindUnpivot(outer: Scope, node: Syntax<'unpivot'>): Query {
  const { columns, at } = node;
  const { relation, tables } = bindFrom(outer, node.source);
  const scope = within(outer, tables);
  const others = otherColumns(
    scope,
    columns.map(({ value }) => value),
  );
  const bound = columns.map(({ value }) => bindExpression(scope, value));
  const labels = columns.map(({ alias }, index) => {
    const value = bound[index]!;
    const [field] = freeFields(value);
    const own = starColumns(tables).find((column) => column.value === value);
    return [index, alias ?? own?.name ?? field?.name ?? `expr${index + 1}`];
  });
  const right = derive(
    scope,
    constantRows(
      scope,
      [
        { name: 'index', type: 'integer' },
        { name: 'label', type: 'string' },
      ],
      labels,
    ),
  );
  const [position, label] = right.fields.map(reference) as [Expression, Expression];
  const cells = unify(scope, at, bound, 'The columns of UNPIVOT');
  const { type } = cells[0]!;
  const branches = cells.flatMap((cell, index) => [
    operation('=', 'boolean', position, literal('integer', index)),
    cell,
  ]);
  const rows = derive(scope, {
    kind: 'select',
    fields: [
      ...others.map(({ name, value }) => fieldLike(scope, name, value, isHandle(value))),
      newField(scope, node.nameColumn, 'string'),
      newField(scope, node.valueColumn, type),
    ],
    values: [
      ...others.map(({ value }) => value),
      label,
      { kind: 'case', type, args: [...branches, literal(type, null)] },
    ],
    from: { kind: 'join', type: 'INNER', left: relation, right },
  });
  return { ...selectAll(scope, rows), where: node.keepsNulls ? undefined : isPresent(reference(rows.fields.at(-1)!)) };
}
