import type { DecimalSize } from './decimal.js';
import type { Lob } from './lob.js';

const SCALAR_TYPES = [
  'string',
  'char',
  'boolean',
  'byte',
  'short',
  'integer',
  'long',
  'biginteger',
  'float',
  'double',
  'bigdecimal',
  'date',
  'time',
  'timestamp',
  'clob',
  'xml',
  'json',
  'blob',
  'varbinary',
  'object',
  'null',
] as const;

/** A type that is not an array, by Teiid's name. `null` is the type of the bare NULL literal. */
export type ScalarType = (typeof SCALAR_TYPES)[number];

/** A column's type: a scalar type, or an array such as `integer[]`. */
export type DataType = ScalarType | `${string}[]`;

/**
 * A value of any type; see {@link ValueOf} for which type takes which form.
 * A procedure's `file` is a {@link Lob}.
 */
export type Value = null | string | number | boolean | bigint | Uint8Array | Lob | readonly Value[];

/**
 * The JavaScript form of a type's values. A `bigdecimal` is its exact digits (`'-12.50'`, never an exponent).
 * Dates and times are ISO text with no zone: `'2024-01-05'`, `'10:30:00'`, `'2024-01-05T10:30:00.25'`.
 */
export type ValueOf<T extends string> = T extends `${infer Item}[]`
  ? (ValueOf<Item> | null)[]
  : T extends 'boolean'
    ? boolean
    : T extends 'byte' | 'short' | 'integer' | 'float' | 'double'
      ? number
      : T extends 'long' | 'biginteger'
        ? bigint
        : T extends 'blob' | 'varbinary'
          ? Uint8Array
          : string;

/** A column of a result. */
export interface Column {
  readonly name: string;
  readonly type: DataType;
  /** The `decimal(p, s)` of a column list or a CAST. It changes no value; Parquet and Arrow are written with it. */
  readonly declared?: DecimalSize;
  /** The types of the values inside a `json` column, by their paths, such as `.age`, `[]` and `[].n`. */
  readonly leaves?: Readonly<Record<string, DataType>>;
}

/** Some rows, each with a value for each column. */
export type Batch = Value[][];

const TEIID_SYNONYMS: Readonly<Record<string, ScalarType>> = {
  varchar: 'string',
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  serial: 'integer',
  bigint: 'long',
  real: 'float',
  decimal: 'bigdecimal',
  numeric: 'bigdecimal',
};

/** SQL also takes the names of other databases. */
const SYNONYMS: Readonly<Record<string, ScalarType>> = {
  ...TEIID_SYNONYMS,
  text: 'string',
  character: 'string',
  nvarchar: 'string',
  varchar2: 'string',
  uuid: 'string',
  bool: 'boolean',
  int1: 'byte',
  int2: 'short',
  int4: 'integer',
  int8: 'long',
  int64: 'long',
  uinteger: 'long',
  ubigint: 'biginteger',
  hugeint: 'biginteger',
  float4: 'float',
  float8: 'double',
  float64: 'double',
  dec: 'bigdecimal',
  number: 'bigdecimal',
  datetime: 'timestamp',
  timestamptz: 'timestamp',
  jsonb: 'json',
  bytea: 'varbinary',
  binary: 'varbinary',
};

export const TYPE_NAMES: readonly string[] = [
  ...SCALAR_TYPES.filter((type) => type !== 'null'),
  ...Object.keys(SYNONYMS),
];

/** The type that a name such as `VARCHAR` or `integer[]` stands for. */
export function typeNamed(name: string): DataType | undefined {
  const lower = name.toLowerCase();
  if (lower.endsWith('[]')) {
    const item = typeNamed(lower.slice(0, -2));
    return item && arrayOf(item);
  }
  if (!TYPE_NAMES.includes(lower)) return undefined;
  return SYNONYMS[lower] ?? (lower as ScalarType);
}

/** As {@link typeNamed}, for Teiid's names alone. */
export function teiidTypeNamed(name: string): DataType | undefined {
  const item = name.toLowerCase().replaceAll('[]', '');
  return item in SYNONYMS && !(item in TEIID_SYNONYMS) ? undefined : typeNamed(name);
}

export const arrayOf = (type: DataType): DataType => `${type}[]`;
export const isArrayType = (type: DataType): type is `${string}[]` => type.endsWith('[]');
export const itemType = (type: DataType): DataType => (isArrayType(type) ? (type.slice(0, -2) as DataType) : type);
/** The scalar type at the bottom of any depth of arrays. */
export const leafType = (type: DataType): ScalarType => type.replaceAll('[]', '') as ScalarType;

const among =
  (...types: readonly DataType[]) =>
  (type: DataType): boolean =>
    types.includes(type);

export const isIntegral = among('byte', 'short', 'integer', 'long', 'biginteger');
export const isFloating = among('float', 'double');
export const isNumeric = (type: DataType): boolean => isIntegral(type) || isFloating(type) || type === 'bigdecimal';
export const isTemporal = among('date', 'time', 'timestamp');
export const isTextual = among('string', 'char', 'clob', 'xml', 'json');
export const isBinary = among('blob', 'varbinary');
