import { arrayOf, type DataType } from '../../core/types.js';
import type { Field } from './schema.js';

/** `null` stands for a column, or for items, that the writer declared to be always null. */
export function typeOf(field: Field): DataType {
  if (field.kind === 'leaf') return field.meaning.type;
  return field.kind === 'list' ? arrayOf(typeOf(field.item)) : 'json';
}

/** The type at each path below a field, such as `.name` and `.tags[]`. A map's keys are not known ahead. */
export function typesBelow(field: Field, path = ''): Record<string, DataType> {
  if (field.kind === 'list') return typesBelow(field.item, `${path}[]`);
  if (field.kind === 'struct') {
    return Object.assign({}, ...field.members.map((member) => typesBelow(member, `${path}.${member.name}`)));
  }
  if (field.kind !== 'leaf') return {};
  const { type } = field.meaning;
  return { [path]: type === 'varbinary' || type === 'null' ? 'string' : type };
}
