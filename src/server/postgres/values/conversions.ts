// Where a column's values are not yet those of the type that the client is given.
import { jsonText } from '../../../core/json.js';
import { isArrayType, itemType, type Column, type DataType, type Value } from '../../../core/types.js';
import { valueText } from '../../../core/value-text.js';
import { pgTypeOf, typeWithOid, type Field } from '../types.js';
import { parseText, textOf } from './text.js';

/** The types that hold every value of another. */
const WIDER: Readonly<Record<string, readonly string[]>> = {
  int2: ['int4', 'int8', 'numeric', 'float8'],
  int4: ['int8', 'numeric', 'float8'],
  int8: ['numeric'],
  date: ['timestamp'],
};

/** A statement is described from all its objects, and its parameters may then choose some whose types are narrower. */
export function widenedField(own: Field, told: Field | undefined): Field {
  const isWider = told && WIDER[typeWithOid(own.oid).name]?.includes(typeWithOid(told.oid).name);
  return isWider ? { ...own, oid: told.oid } : own;
}

/** A value of a type that PostgreSQL lacks, as the text or the JSON that stands for it. */
function standInOf(value: Value, type: DataType): Value {
  if (value === null) return null;
  if (type === 'object') return valueText(value, type);
  if (type === 'object[]') return (value as readonly Value[]).map((item) => standInOf(item, 'object'));
  return isArrayType(itemType(type)) ? jsonText(value, type) : value;
}

export function converterOf({ type }: Column, field: Field | undefined): ((value: Value) => Value) | undefined {
  if (type.startsWith('object') || type.endsWith('[][]')) return (value) => standInOf(value, type);
  const own = pgTypeOf(type);
  if (!field || field.oid === own.oid) return undefined;
  const wider = typeWithOid(field.oid);
  return (value) => (value === null ? null : (parseText(textOf(value, own), wider) as Value));
}
