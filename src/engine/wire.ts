// Values on their way into DuckDB as text, where no typed path is worth having.
import type { DecimalSize } from '../core/decimal.js';
import { isArrayType, isBinary, itemType, leafType, type DataType, type Value } from '../core/types.js';
import { valueText } from '../core/value-text.js';
import { DUCKDB } from '../dialects/duckdb.js';
import { objectText } from '../dialects/literal.js';

function nested(value: Value, type: DataType): unknown {
  if (value === null) return null;
  if (isArrayType(type)) return (value as readonly Value[]).map((item) => nested(item, itemType(type)));
  return value instanceof Uint8Array ? valueText(value, type).replace(/../g, '\\x$&') : wireText(value, type);
}

export function wireText(value: Exclude<Value, null>, type: DataType): string {
  if (isArrayType(type)) return JSON.stringify(nested(value, type));
  if (type === 'object') return objectText(value);
  return typeof value === 'string' ? value : valueText(value, type);
}

/** The SQL that turns {@link wireText} back into the value. */
export function fromWire(sql: string, type: DataType, size: DecimalSize | undefined): string {
  if (isBinary(type)) return `from_hex(${sql})`;
  const texts = isArrayType(type) ? `CAST(CAST(${sql} AS JSON) AS ${type.replace(leafType(type), 'VARCHAR')})` : sql;
  return `CAST(${texts} AS ${DUCKDB.typeName(type, size)})`;
}
