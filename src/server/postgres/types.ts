// PostgreSQL's types, and which of them stands for each of ours.
import { isArrayType, itemType, type Column, type DataType, type ScalarType } from '../../core/types.js';

export interface PgType {
  readonly oid: number;
  readonly name: string;
  /** As SQL spells it. */
  readonly title: string;
  /** In bytes; -1 where it varies. */
  readonly length: number;
  /** `pg_type.typcategory`. */
  readonly category: string;
  /** The type of ours that holds its values. */
  readonly ours: DataType;
  readonly arrayOid?: number;
  /** An array's items. */
  readonly item?: PgType;
}

/** A column of a result. */
export interface Field {
  readonly name: string;
  readonly oid: number;
}

type Scalar = [
  oid: number,
  arrayOid: number,
  name: string,
  title: string,
  length: number,
  category: string,
  ours: ScalarType,
];

const SCALARS: readonly Scalar[] = [
  [16, 1000, 'bool', 'boolean', 1, 'B', 'boolean'],
  [17, 1001, 'bytea', 'bytea', -1, 'U', 'varbinary'],
  [18, 1002, 'char', '"char"', 1, 'Z', 'string'],
  [19, 1003, 'name', 'name', 64, 'S', 'string'],
  [20, 1016, 'int8', 'bigint', 8, 'N', 'long'],
  [21, 1005, 'int2', 'smallint', 2, 'N', 'short'],
  [23, 1007, 'int4', 'integer', 4, 'N', 'integer'],
  [25, 1009, 'text', 'text', -1, 'S', 'string'],
  [26, 1028, 'oid', 'oid', 4, 'N', 'long'],
  [114, 199, 'json', 'json', -1, 'U', 'json'],
  [142, 143, 'xml', 'xml', -1, 'U', 'xml'],
  [700, 1021, 'float4', 'real', 4, 'N', 'float'],
  [701, 1022, 'float8', 'double precision', 8, 'N', 'double'],
  [1042, 1014, 'bpchar', 'character', -1, 'S', 'string'],
  [1043, 1015, 'varchar', 'character varying', -1, 'S', 'string'],
  [1082, 1182, 'date', 'date', 4, 'D', 'date'],
  [1083, 1183, 'time', 'time without time zone', 8, 'D', 'time'],
  [1114, 1115, 'timestamp', 'timestamp without time zone', 8, 'D', 'timestamp'],
  [1184, 1185, 'timestamptz', 'timestamp with time zone', 8, 'D', 'timestamp'],
  [1700, 1231, 'numeric', 'numeric', -1, 'N', 'bigdecimal'],
  [2950, 2951, 'uuid', 'uuid', 16, 'U', 'string'],
  [3802, 3807, 'jsonb', 'jsonb', -1, 'U', 'json'],
];

export const PG_TYPES: readonly PgType[] = SCALARS.flatMap(([oid, arrayOid, name, title, length, category, ours]) => {
  const item: PgType = { oid, name, title, length, category, ours, arrayOid };
  const array = { name: `_${name}`, title: `${title}[]`, length: -1, category: 'A', item };
  return [item, { ...array, oid: arrayOid, ours: `${ours}[]` as const }];
});

const BY_OID = new Map(PG_TYPES.map((type) => [type.oid, type]));
const BY_NAME = new Map(PG_TYPES.map((type) => [type.name, type]));

export const findType = (oid: number): PgType | undefined => BY_OID.get(oid);

const ALIASES: Readonly<Record<string, string>> = { int: 'int4', decimal: 'numeric', float: 'float8' };

/** By any of the names that SQL has for it, in lower case. */
export function findTypeCalled(written: string): PgType | undefined {
  const [, name = '', brackets] = /^(.*?)(\[\])?$/s.exec(written) ?? [];
  const type = BY_NAME.get(ALIASES[name] ?? name) ?? PG_TYPES.find(({ title }) => title === name);
  return brackets ? findType(type?.arrayOid ?? 0) : type;
}

function known(type: PgType | undefined): PgType {
  if (!type) throw new TypeError('There is no such PostgreSQL type.');
  return type;
}

export const typeWithOid = (oid: number): PgType => known(BY_OID.get(oid));
export const typeCalled = (name: string): PgType => known(BY_NAME.get(name));

const NAMES: Readonly<Record<ScalarType, string>> = {
  string: 'varchar',
  char: 'bpchar',
  boolean: 'bool',
  byte: 'int2',
  short: 'int2',
  integer: 'int4',
  long: 'int8',
  biginteger: 'numeric',
  float: 'float4',
  double: 'float8',
  bigdecimal: 'numeric',
  date: 'date',
  time: 'time',
  timestamp: 'timestamp',
  clob: 'text',
  xml: 'xml',
  json: 'json',
  blob: 'bytea',
  varbinary: 'bytea',
  object: 'text',
  null: 'text',
};

/** An array of arrays is `json`, since PostgreSQL's have to be rectangular. */
export function pgTypeOf(type: DataType): PgType {
  if (!isArrayType(type)) return typeCalled(NAMES[type]);
  const item = itemType(type);
  return typeCalled(isArrayType(item) ? 'json' : `_${NAMES[item]}`);
}

export const fieldOf = ({ name, type }: Column): Field => ({ name, oid: pgTypeOf(type).oid });
