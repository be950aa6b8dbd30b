import type { DecimalSize } from '../core/decimal.js';
import { S3RowsError } from '../core/errors.js';
import { Lob } from '../core/lob.js';
import { isArrayType, isTextual, itemType, type DataType, type Value } from '../core/types.js';
import { valueText } from '../core/value-text.js';
import type { Dialect, Sql } from './dialect.js';
import { isDecimal, sizeOfValue } from './sizes.js';

/** An `object` is held as JSON, so that a number stays apart from its text. */
export function objectText(value: Value): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) return `[${value.map(objectText).join(',')}]`;
  if (typeof value === 'bigint' || typeof value === 'boolean' || Number.isFinite(value)) return String(value);
  return JSON.stringify(String(value));
}

export function objectOf(text: string): Value {
  const value = JSON.parse(text) as Value;
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(value) ? BigInt(text) : value;
}

function literalText(dialect: Dialect, value: Value, type: DataType, size: DecimalSize | undefined): string {
  const typed = (text: string): string => `CAST(${text} AS ${dialect.typeName(type, size)})`;
  if (value === null) return typed('NULL');
  if (value instanceof Lob) {
    throw new S3RowsError(
      'invalid_argument',
      'A LOB parameter can only be the input of a table function or the contents of saveFile.',
    );
  }
  if (isArrayType(type)) {
    return typed(
      dialect.array((value as readonly Value[]).map((item) => literalText(dialect, item, itemType(type), size))),
    );
  }
  if (value instanceof Uint8Array) return dialect.bytes(value);
  if (type === 'object') return dialect.string(objectText(value));
  if (isTextual(type)) return dialect.string(value as string);
  if (type === 'boolean' || (type === 'integer' && (value as number) >= 0)) return String(value);
  return typed(dialect.string(valueText(value, type)));
}

/** The only way in which a user's value enters the SQL. */
export function emitLiteral(dialect: Dialect, value: Value, type: DataType): Sql {
  const size = isDecimal(type) ? sizeOfValue(value) : undefined;
  return { text: literalText(dialect, value, type, size), size };
}
