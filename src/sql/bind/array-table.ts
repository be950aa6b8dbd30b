// ARRAYTABLE needs no reader: it is ARRAY_GET and CAST over each array that is not null.
import { isArrayType, itemType } from '../../core/types.js';
import { arrayFaults } from '../../functions/array-faults.js';
import type * as syntax from '../syntax.js';
import type { Aggregate, Expression, Field, Leaf, Select } from '../tree.js';
import { applyFunction, callBuiltIn } from './call.js';
import { cast } from './coercion.js';
import { bindExpression } from './expression.js';
import { asArray } from './nested.js';
import { isPresent, literal, logical, operation, reference } from './nodes.js';
import { derive } from './relations.js';
import { failure, fieldLike, newField, type Scope } from './scope.js';
import { tryCast } from './try-cast.js';

type ArrayTable = syntax.Table & { readonly kind: 'arraytable' };

/** The rows, and the item of each at a place from 0. */
interface Source extends Pick<Select, 'from' | 'where'> {
  item(index: number): Expression;
}

function sourceOf(scope: Scope, { input, rows, at }: ArrayTable): Source {
  if (!rows && input.kind === 'array') {
    // The items keep their own types, which an array of mixed types would lose.
    const items = input.args.map((item) => bindExpression(scope, item));
    return { item: (index) => items[index] ?? literal('null', null) };
  }
  const bound = bindExpression(scope, input);
  const ofRows =
    rows && (bound.type === 'object' || bound.type === 'object[]') ? cast(scope, at, bound, 'object[][]') : bound;
  const array = bound.type === 'null' ? literal(rows ? 'string[][]' : 'string[]', null) : asArray(scope, at, ofRows);
  const rowType = rows ? itemType(array.type) : array.type;
  if (!isArrayType(rowType)) {
    const message = `ARRAYTABLE ${rows ? 'ROWS takes an array of arrays' : 'takes an array'}, but has ${array.type}.`;
    throw failure(scope, input.at, 'type_mismatch', message);
  }
  const row = newField(scope, 'row', rowType);
  return {
    from: {
      kind: 'items',
      array: rows ? array : { kind: 'array', type: `${rowType}[]`, args: [array] },
      fields: [row],
    },
    where: isPresent(reference(row)),
    item: (index) => callBuiltIn(scope, at, 'ARRAY_GET', reference(row), literal('integer', index + 1)),
  };
}

const overAllRows = (field: Field, filter?: Expression): Aggregate => ({
  field,
  name: field.name,
  args: [],
  distinct: false,
  orderBy: [],
  filter,
  window: { partitionBy: [], orderBy: [] },
});

/** With a FOR ERRORS column: what does not fit is null, and is listed there. */
function keepingFaults(
  scope: Scope,
  { columns, at }: ArrayTable,
  { from, where, item }: Source,
  fields: readonly Field[],
): Select {
  const read = columns.filter(({ errors }) => !errors);
  if (columns.length > read.length + 1)
    throw failure(scope, at, 'invalid_query', 'A table can have only one FOR ERRORS column.');
  const items = read.map((_, index) => item(index));
  const cells = read.map(({ type }, index) => tryCast(scope, at, items[index]!, type));
  const misfits = cells.map((cell, index) =>
    logical('AND', [isPresent(items[index]!), operation('IS NULL', 'boolean', cell)]),
  );
  const isBad = logical('OR', [literal('boolean', false), ...misfits]);
  const [line, count] = [newField(scope, 'ROW_NUMBER', 'long'), newField(scope, 'COUNT', 'long')];
  const listed = applyFunction(scope, at, arrayFaults(read, scope.binding.warn), [
    reference(line),
    reference(count),
    ...items,
  ]);
  const faults: Expression = { kind: 'case', type: 'json', args: [isBad, listed, literal('json', null)] };
  const values = columns.map((column) => cells[read.indexOf(column)] ?? faults);
  // The warning comes from listing a row's faults, so they are listed even when nothing selects them.
  const qualify = logical('OR', [operation('NOT', 'boolean', isBad), isPresent(faults)]);
  return {
    kind: 'select',
    fields,
    values,
    from,
    where,
    windows: [overAllRows(line), overAllRows(count, isBad)],
    qualify,
  };
}

export function bindArrayTable(scope: Scope, node: ArrayTable): Leaf {
  const { columns, at } = node;
  const source = sourceOf(scope, node);
  const fields = columns.map((column) => fieldLike(scope, column.name, column));
  if (columns.some(({ errors }) => errors)) return derive(scope, keepingFaults(scope, node, source, fields));
  const values = columns.map(({ type }, index) => cast(scope, at, source.item(index), type));
  return derive(scope, { kind: 'select', fields, values, from: source.from, where: source.where });
}
