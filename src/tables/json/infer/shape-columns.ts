// The columns that a shape calls for. A nested object gives columns such as `size_width`; an array stays json.
import type { Column, DataType } from '../../../core/types.js';
import { ColumnSurvey, type Evidence } from '../../infer/evidence.js';
import type { PathColumn } from '../../specs.js';
import { CONTAINER, typeOfKinds } from '../kinds.js';
import type { Shape } from './shape.js';

const MOST_LEAVES = 100;

export interface ShapeColumn {
  readonly column: PathColumn & { readonly path: string };
  readonly shape: Shape;
}

const columnOf = (shape: Shape, name: string): ShapeColumn => ({
  column: { name, type: 'string', path: shape.path },
  shape,
});

function* columnsBelow(shape: Shape, prefix: string): Generator<ShapeColumn> {
  for (const [part, inner] of shape.parts ?? []) {
    const name = typeof part === 'number' ? `column${part + 1}` : prefix + part;
    if (inner.isSplit) yield* columnsBelow(inner, name && `${name}_`);
    else yield columnOf(inner, name);
  }
}

/** An object that is split is a column too, hidden from `*`, unless that would take another column's name. */
export function columnsOf(root: Shape): ShapeColumn[] {
  if (!root.isSplit) return [columnOf(root, 'value')];
  const columns = [...columnsBelow(root, '')];
  const taken = new Set(columns.map(({ column }) => column.name.toLowerCase()));
  for (const [name, shape] of root.parts ?? []) {
    if (!shape.isSplit || typeof name === 'number' || taken.has(name.toLowerCase())) continue;
    columns.push({ column: { ...columnOf(shape, name).column, hidden: true }, shape });
  }
  return columns;
}

export const isJsonColumn = ({ kinds }: Shape): boolean => (kinds & CONTAINER) !== 0;

/** The type at each path below a json column, the shallow ones first. */
export function leavesOf(column: Shape): NonNullable<Column['leaves']> {
  const leaves: [string, DataType][] = [];
  const queue: [string, Shape][] = [['', column]];
  for (const [path, { kinds, parts, items }] of queue) {
    if (path !== '' && kinds !== 0 && leaves.push([path, typeOfKinds(kinds)]) === MOST_LEAVES) break;
    for (const [name, inner] of parts ?? []) if (typeof name === 'string') queue.push([`${path}.${name}`, inner]);
    if (items) queue.push([`${path}[]`, items]);
  }
  return Object.fromEntries(leaves);
}

export function evidenceOf(shape: Shape): Evidence & Pick<Column, 'leaves'> {
  const blank = new ColumnSurvey(shape.survey?.survey.evidence.nulls);
  if (!isJsonColumn(shape)) return (shape.survey?.survey ?? blank).evidence;
  blank.count('json');
  return { ...blank.evidence, leaves: leavesOf(shape) };
}
