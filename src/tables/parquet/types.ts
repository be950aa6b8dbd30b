import { arrayOf, isFloating, isTextual, leafType, type DataType } from '../../core/types.js';
import type { StatedType } from '../format.js';
import { leavesOf, type Field } from './schema.js';
import { isTooWide } from './values.js';

/** `null` stands for a column, or for items, that the writer declared to be always null. */
export function typeOf(field: Field): DataType {
  if (field.kind === 'leaf') return field.meaning.type;
  return field.kind === 'list' ? arrayOf(typeOf(field.item)) : 'json';
}

/** The type at each path below a field, such as `.name` and `.tags[]`. A map's keys are not known ahead. */
function typesBelow(field: Field, path = ''): Record<string, DataType> {
  if (field.kind === 'list') return typesBelow(field.item, `${path}[]`);
  if (field.kind === 'struct') {
    return Object.assign({}, ...field.members.map((member) => typesBelow(member, `${path}.${member.name}`)));
  }
  if (field.kind !== 'leaf') return {};
  const { type } = field.meaning;
  return { [path]: type === 'varbinary' || type === 'null' ? 'string' : type };
}

/** A decimal keeps its declared places, whichever rows are read. */
export function statedType(field: Field): StatedType {
  const type = typeOf(field);
  if (field.kind !== 'leaf' && leafType(type) === 'json') return { type, leaves: typesBelow(field) };
  const meaning = leavesOf(field)[0]?.meaning;
  if (meaning?.kind !== 'decimal' || meaning.scale < 0 || meaning.scale > meaning.precision) return { type };
  const { precision, scale } = meaning;
  const size = isTooWide(meaning) ? undefined : { precision: scale, scale };
  return field.kind === 'leaf' ? { type, size, declared: { precision, scale } } : { type, size };
}

/** Whether a column's places are those of the values that are read, so that skipping rows would change its text. */
export function hasOpenScale(field: Field, type: DataType): boolean {
  if (leafType(type) !== 'bigdecimal') return false;
  return leavesOf(field).some(({ meaning }) =>
    meaning.kind === 'decimal' ? isTooWide(meaning) : isFloating(meaning.type) || isTextual(meaning.type),
  );
}
