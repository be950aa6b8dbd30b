// DESCRIBE, SUMMARIZE and SHOW TABLES, each as the query that it amounts to.
import { canCast } from '../../core/cast.js';
import { isArrayType, isNumeric, type Column, type DataType } from '../../core/types.js';
import { isListed } from '../schema.js';
import type * as syntax from '../syntax.js';
import type { Expression, Field, Query } from '../tree.js';
import { callBuiltIn } from './call.js';
import { reference } from './nodes.js';
import { constantRows, derive } from './relations.js';
import { newField, placeholders, type Scope } from './scope.js';
import { bindSelect } from './select.js';

const text = (name: string): Column => ({ name, type: 'string' });

const DESCRIPTION = [text('column_name'), text('column_type')];

/** The columns that a caller is given. That of a bare NULL is text. */
export const resultColumns = ({ fields }: Query): Column[] =>
  fields.map(({ name, type, declared }) => ({
    name,
    type: type === 'null' ? 'string' : type,
    ...(declared && { declared }),
  }));

export const bindDescribe = (scope: Scope, query: Query): Query =>
  constantRows(
    scope,
    DESCRIPTION,
    resultColumns(query).map(({ name, type }) => [name, type]),
  );

export function bindShowTables(scope: Scope): Query {
  const tables = scope.binding.schemas.tables.filter((table) => isListed(table) && table.kind !== 'system');
  const rows = tables.map(({ name, schema }) => [name, schema] as [string, string]);
  rows.sort(([a], [b]) => a.localeCompare(b, 'en'));
  return constantRows(scope, [text('name'), text('schema')], rows);
}

const STATISTICS: readonly Column[] = [
  { name: 'count', type: 'long' },
  { name: 'nulls', type: 'long' },
  { name: 'distinct_count', type: 'long' },
  text('min'),
  text('max'),
  { name: 'mean', type: 'double' },
];

const hasOrderedText = (type: DataType): boolean => type !== 'object' && !isArrayType(type) && canCast(type, 'string');

/** The values of {@link STATISTICS} for one column. A LOB is not read for them. */
function statisticsOf({ type, handle }: Field, value: syntax.Expression): syntax.Expression[] {
  const { at } = value;
  const none: syntax.Expression = { kind: 'literal', type: 'null', value: null, at };
  const aggregate = (name: string, arg: syntax.Expression): syntax.Call => ({ kind: 'call', name, args: [arg], at });
  const count: syntax.Call = { kind: 'call', name: 'COUNT_BIG', args: [], star: true, at };
  const ordered = !handle && hasOrderedText(type);
  return [
    count,
    { kind: 'binary', operator: '-', left: count, right: aggregate('COUNT', value), at },
    handle ? none : { ...aggregate('COUNT_BIG', value), distinct: true },
    ordered ? aggregate('MIN', value) : none,
    ordered ? aggregate('MAX', value) : none,
    isNumeric(type)
      ? aggregate('AVG', type === 'bigdecimal' ? value : { kind: 'cast', value, type: 'double', at })
      : none,
  ];
}

/** One pass gives one row with every statistic. Each kind is then put in an array, and a column's row picks its items. */
export function bindSummarize(scope: Scope, at: number, query: Query): Query {
  const relation = derive(scope, query);
  const { table, names: columns } = placeholders(relation.fields.map(reference), at);
  const byColumn = relation.fields.map((field, index) => statisticsOf(field, columns[index]!));
  const items = STATISTICS.map(({ type }, index): syntax.SelectItem => {
    const args = byColumn.map((values): syntax.Expression => ({ kind: 'cast', value: values[index]!, type, at }));
    return { kind: 'value', value: { kind: 'array', args, at }, at };
  });
  const totals = derive(
    scope,
    bindSelect(scope, { kind: 'select', distinct: false, items, at }, undefined, {
      relation,
      tables: [table],
    }),
  );
  const described = resultColumns(query).map(({ name, type }, index) => [index + 1, name, type]);
  const names = derive(scope, constantRows(scope, [{ name: 'position', type: 'integer' }, ...DESCRIPTION], described));
  const [position, ...description] = names.fields.map(reference) as [Expression, ...Expression[]];
  return {
    kind: 'select',
    fields: [...DESCRIPTION, ...STATISTICS].map(({ name, type }) => newField(scope, name, type)),
    values: [
      ...description,
      ...totals.fields.map((field) => callBuiltIn(scope, at, 'ARRAY_GET', reference(field), position)),
    ],
    from: { kind: 'join', type: 'INNER', left: names, right: totals },
  };
}
