// The rows of the catalog's tables. A table that is not here is empty.
import type { Identity } from '../statement.js';
import { PG_TYPES, type PgType } from '../types.js';
import type { ColumnEntry, Snapshot, TableEntry } from './snapshot.js';

export interface Catalog extends Snapshot {
  readonly identity: Identity;
}

/** A column that is left out is false, 0 or null, as suits its type. */
export type Row = Readonly<Record<string, string | number | boolean | null | undefined>>;

export const USER_OID = 10;
const PG_CATALOG = 11;
const DATABASE_OID = 16_383;
const DEFAULT_TABLESPACE = 1663;
const DEFAULT_COLLATION = 100;
const UTF8 = 6;

export const OWN_SCHEMAS = [
  { oid: PG_CATALOG, name: 'pg_catalog', description: 'system catalog schema' },
  { oid: 13_000, name: 'information_schema', description: null },
];

/** The tables that others refer to by number. */
export const CLASS_OIDS = { pg_type: 1247, pg_attribute: 1249, pg_proc: 1255, pg_class: 1259, pg_namespace: 2615 };

/** Drivers tell a type's kind and its binary format by the names of these functions. */
function routineOf({ name, item }: PgType, role: string): string {
  if (item) return `array_${role}`;
  return /^(?:bool|bytea|char|name|int|text|oid|float|bpchar|varchar)/.test(name) ? name + role : `${name}_${role}`;
}

const ROUTINE_NAMES = new Set(
  PG_TYPES.flatMap((type) => ['in', 'out', 'recv', 'send'].map((role) => routineOf(type, role))),
);

export const ROUTINES = [...ROUTINE_NAMES].map((name, index) => ({ oid: 5000 + index, name }));

const routineOid = (type: PgType, role: string): number | undefined =>
  ROUTINES.find(({ name }) => name === routineOf(type, role))?.oid;

const collationOf = (type: PgType): number => ((type.item ?? type).category === 'S' ? DEFAULT_COLLATION : 0);

const storageOf = ({ length }: PgType): string => (length < 0 ? 'x' : 'p');

const typeRow = (type: PgType): Row => ({
  oid: type.oid,
  typname: type.name,
  typnamespace: PG_CATALOG,
  typowner: USER_OID,
  typlen: type.length,
  typbyval: type.length > 0 && type.length <= 8,
  typtype: 'b',
  typcategory: type.category,
  typisdefined: true,
  typdelim: ',',
  typelem: type.item?.oid,
  typarray: type.arrayOid,
  typinput: routineOid(type, 'in'),
  typoutput: routineOid(type, 'out'),
  typreceive: routineOid(type, 'recv'),
  typsend: routineOid(type, 'send'),
  typalign: 'i',
  typstorage: storageOf(type),
  typtypmod: -1,
  typcollation: collationOf(type),
});

const classRow = ({ oid, name, schema, isView, columns }: TableEntry): Row => ({
  oid,
  relname: name,
  relnamespace: schema.oid,
  relowner: USER_OID,
  reltuples: -1,
  relpersistence: 'p',
  relkind: isView ? 'v' : 'r',
  relnatts: columns.length,
  relispopulated: true,
  relreplident: isView ? 'n' : 'd',
});

const attributeRow = (table: TableEntry, { name, type, isNullable }: ColumnEntry, position: number): Row => ({
  attrelid: table.oid,
  attname: name,
  atttypid: type.oid,
  attstattarget: -1,
  attlen: type.length,
  attnum: position,
  attndims: type.item ? 1 : 0,
  attcacheoff: -1,
  atttypmod: -1,
  attalign: 'i',
  attstorage: storageOf(type),
  attnotnull: !isNullable,
  attislocal: true,
  attcollation: collationOf(type),
});

const BITS: Readonly<Record<string, number>> = { int2: 16, int4: 32, int8: 64, float4: 24, float8: 53 };

function measuresOf({ name, category, ours }: PgType): Row {
  if (category === 'D') return { datetime_precision: name === 'date' ? 0 : 6 };
  if (category !== 'N') return {};
  const isWhole = ours === 'short' || ours === 'integer' || ours === 'long';
  return {
    numeric_precision: BITS[name],
    numeric_precision_radix: BITS[name] ? 2 : 10,
    numeric_scale: isWhole ? 0 : null,
  };
}

const tableName = ({ identity }: Catalog, { schema, name }: TableEntry): Row => ({
  table_catalog: identity.database,
  table_schema: schema.name,
  table_name: name,
});

const columnRow = (catalog: Catalog, table: TableEntry, column: ColumnEntry, position: number): Row => ({
  ...tableName(catalog, table),
  ...measuresOf(column.type),
  column_name: column.name,
  ordinal_position: position,
  is_nullable: column.isNullable ? 'YES' : 'NO',
  data_type: column.type.item ? 'ARRAY' : column.type.title,
  udt_catalog: catalog.identity.database,
  udt_schema: 'pg_catalog',
  udt_name: column.type.name,
  dtd_identifier: String(position),
  is_self_referencing: 'NO',
  is_identity: 'NO',
  identity_cycle: 'NO',
  is_generated: 'NEVER',
  is_updatable: 'NO',
});

const eachColumn = (
  { tables }: Catalog,
  rowOf: (table: TableEntry, column: ColumnEntry, position: number) => Row,
): Row[] => tables.flatMap((table) => table.columns.map((column, index) => rowOf(table, column, index + 1)));

function descriptionRows(catalog: Catalog): Row[] {
  const { pg_class, pg_namespace } = CLASS_OIDS;
  const rows = [
    ...catalog.schemas.map(({ oid, description }) => ({ objoid: oid, classoid: pg_namespace, description })),
    ...catalog.tables.map(({ oid, description }) => ({ objoid: oid, classoid: pg_class, description })),
    ...eachColumn(catalog, ({ oid }, { description }, objsubid) => ({
      objoid: oid,
      classoid: pg_class,
      objsubid,
      description,
    })),
  ];
  return rows.filter(({ description }) => description !== null);
}

export const VIEW_DEFINITION = '-- The VDB file defines this view.';

const viewsOf = ({ tables }: Catalog): TableEntry[] => tables.filter(({ isView }) => isView);

export const CONTENTS: Readonly<Record<string, (catalog: Catalog) => readonly Row[]>> = {
  pg_attribute: (catalog) => eachColumn(catalog, attributeRow),
  pg_class: ({ tables }) => tables.map(classRow),
  pg_collation: () => [
    { oid: DEFAULT_COLLATION, collname: 'default', collnamespace: PG_CATALOG, collprovider: 'd', collencoding: -1 },
  ],
  pg_database: ({ identity }) => [
    {
      oid: DATABASE_OID,
      datname: identity.database,
      datdba: USER_OID,
      encoding: UTF8,
      datlocprovider: 'c',
      datallowconn: true,
      datconnlimit: -1,
      dattablespace: DEFAULT_TABLESPACE,
      datcollate: 'C',
      datctype: 'C',
    },
  ],
  pg_description: descriptionRows,
  pg_namespace: ({ schemas }) =>
    [...OWN_SCHEMAS, ...schemas].map(({ oid, name }) => ({ oid, nspname: name, nspowner: USER_OID })),
  pg_proc: () =>
    ROUTINES.map(({ oid, name }) => ({
      oid,
      proname: name,
      pronamespace: PG_CATALOG,
      proowner: USER_OID,
      prokind: 'f',
    })),
  pg_roles: ({ identity }) => [
    { oid: USER_OID, rolname: identity.user, rolinherit: true, rolcanlogin: true, rolconnlimit: -1 },
  ],
  pg_settings: ({ identity }) =>
    identity.settings.map(([name, setting]) => ({ name, setting, context: 'user', vartype: 'string' })),
  pg_tables: ({ tables, identity }) =>
    tables
      .filter(({ isView }) => !isView)
      .map(({ schema, name }) => ({ schemaname: schema.name, tablename: name, tableowner: identity.user })),
  pg_tablespace: () => [{ oid: DEFAULT_TABLESPACE, spcname: 'pg_default', spcowner: USER_OID }],
  pg_timezone_names: () => [{ name: 'UTC', abbrev: 'UTC', utc_offset: '00:00:00' }],
  pg_type: () => PG_TYPES.map(typeRow),
  pg_user: ({ identity }) => [{ usename: identity.user, usesysid: USER_OID }],
  pg_views: (catalog) =>
    viewsOf(catalog).map(({ schema, name }) => ({
      schemaname: schema.name,
      viewname: name,
      viewowner: catalog.identity.user,
      definition: VIEW_DEFINITION,
    })),

  character_sets: () => [{ character_set_name: 'UTF8', character_repertoire: 'UCS', form_of_use: 'UTF8' }],
  columns: (catalog) => eachColumn(catalog, (...column) => columnRow(catalog, ...column)),
  schemata: ({ schemas, identity }) =>
    [...OWN_SCHEMAS, ...schemas].map(({ name }) => ({
      catalog_name: identity.database,
      schema_name: name,
      schema_owner: identity.user,
    })),
  table_privileges: (catalog) =>
    catalog.tables.map((table) => ({
      ...tableName(catalog, table),
      grantor: catalog.identity.user,
      grantee: catalog.identity.user,
      privilege_type: 'SELECT',
      is_grantable: 'NO',
      with_hierarchy: 'YES',
    })),
  tables: (catalog) =>
    catalog.tables.map((table) => ({
      ...tableName(catalog, table),
      table_type: table.isView ? 'VIEW' : 'BASE TABLE',
      is_insertable_into: 'NO',
      is_typed: 'NO',
    })),
  views: (catalog) =>
    viewsOf(catalog).map((table) => ({
      ...tableName(catalog, table),
      check_option: 'NONE',
      is_updatable: 'NO',
      is_insertable_into: 'NO',
    })),
};
