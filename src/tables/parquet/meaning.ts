// What a leaf's stored values stand for, by its logical type, else its older converted type, else its physical type.
import type { ParquetType, SchemaElement, TimeUnit } from 'hyparquet';
import type { ScalarType } from '../../core/types.js';

type PlainKind = 'boolean' | 'float' | 'double' | 'half' | 'text' | 'json' | 'bytes' | 'uuid' | 'interval' | 'date';

export type Meaning = { readonly type: ScalarType } & (
  | { readonly kind: PlainKind | 'integer' | 'unsigned' | 'int96' | 'null' }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'time' | 'timestamp'; readonly unit: TimeUnit }
);

const BY_PHYSICAL_TYPE: Readonly<Record<ParquetType, Meaning>> = {
  BOOLEAN: { kind: 'boolean', type: 'boolean' },
  INT32: { kind: 'integer', type: 'integer' },
  INT64: { kind: 'integer', type: 'long' },
  INT96: { kind: 'int96', type: 'timestamp' },
  FLOAT: { kind: 'float', type: 'float' },
  DOUBLE: { kind: 'double', type: 'double' },
  BYTE_ARRAY: { kind: 'bytes', type: 'varbinary' },
  FIXED_LEN_BYTE_ARRAY: { kind: 'bytes', type: 'varbinary' },
};

const TEXT: Meaning = { kind: 'text', type: 'string' };

/** By physical type and annotation. An annotation on a type that cannot bear it is passed over. */
const ANNOTATED: Readonly<Record<string, Meaning>> = {
  'INT32 INT_8': { kind: 'integer', type: 'byte' },
  'INT32 INT_16': { kind: 'integer', type: 'short' },
  'INT32 UINT_8': { kind: 'integer', type: 'short' },
  'INT32 UINT_16': { kind: 'integer', type: 'integer' },
  'INT32 UINT_32': { kind: 'unsigned', type: 'long' },
  'INT64 UINT_64': { kind: 'unsigned', type: 'biginteger' },
  'INT32 DATE': { kind: 'date', type: 'date' },
  'INT32 TIME_MILLIS': { kind: 'time', type: 'time', unit: 'MILLIS' },
  'INT64 TIME_MICROS': { kind: 'time', type: 'time', unit: 'MICROS' },
  'INT64 TIME_NANOS': { kind: 'time', type: 'time', unit: 'NANOS' },
  'INT64 TIMESTAMP_MILLIS': { kind: 'timestamp', type: 'timestamp', unit: 'MILLIS' },
  'INT64 TIMESTAMP_MICROS': { kind: 'timestamp', type: 'timestamp', unit: 'MICROS' },
  'INT64 TIMESTAMP_NANOS': { kind: 'timestamp', type: 'timestamp', unit: 'NANOS' },
  'BYTE_ARRAY STRING': TEXT,
  'BYTE_ARRAY UTF8': TEXT,
  'BYTE_ARRAY ENUM': TEXT,
  'BYTE_ARRAY JSON': { kind: 'json', type: 'json' },
  'FIXED_LEN_BYTE_ARRAY STRING': TEXT,
  'FIXED_LEN_BYTE_ARRAY UTF8': TEXT,
  'FIXED_LEN_BYTE_ARRAY UUID': { kind: 'uuid', type: 'string' },
  'FIXED_LEN_BYTE_ARRAY FLOAT16': { kind: 'half', type: 'float' },
  'FIXED_LEN_BYTE_ARRAY INTERVAL': { kind: 'interval', type: 'string' },
};

/** In the words of the converted types. */
function annotationOf({ logical_type: logical, converted_type: converted }: SchemaElement): string | undefined {
  if (logical?.type === 'INTEGER') return `${logical.isSigned ? '' : 'U'}INT_${logical.bitWidth}`;
  if (logical?.type === 'TIME' || logical?.type === 'TIMESTAMP') return `${logical.type}_${logical.unit}`;
  // DuckDB gives its intervals the logical type of a column of nulls.
  return converted === 'INTERVAL' ? converted : (logical?.type ?? converted);
}

export function meaningOf(element: SchemaElement, physical: ParquetType): Meaning {
  const annotation = annotationOf(element);
  if (annotation === 'NULL') return { kind: 'null', type: 'null' };
  if (annotation === 'DECIMAL') {
    const { precision = 0, scale = 0 } = element.logical_type?.type === 'DECIMAL' ? element.logical_type : element;
    return { kind: 'decimal', type: 'bigdecimal', precision, scale };
  }
  return ANNOTATED[`${physical} ${annotation}`] ?? BY_PHYSICAL_TYPE[physical];
}
