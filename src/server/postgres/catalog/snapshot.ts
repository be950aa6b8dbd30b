// What one caller may see of the VDB. It is read from the SYS tables, and so heeds the caller's data roles.
import { createHash } from 'node:crypto';
import type { Backend } from '../../../connector/api.js';
import type { CallOptions } from '../../../connector/options.js';
import { S3RowsError, throwIfAborted, type Warning } from '../../../core/errors.js';
import type { DataType } from '../../../core/types.js';
import { sqlName } from '../../../sql/parse/tokens.js';
import { pgTypeOf, type PgType } from '../types.js';

/** PostgreSQL's own objects have lower numbers. */
const FIRST_OID = 16_384;

export interface SchemaEntry {
  readonly oid: number;
  readonly name: string;
  readonly description: string | null;
}

export interface ColumnEntry {
  readonly name: string;
  readonly type: PgType;
  readonly isNullable: boolean;
  readonly description: string | null;
}

export interface TableEntry extends SchemaEntry {
  readonly schema: SchemaEntry;
  readonly isView: boolean;
  readonly isSystem: boolean;
  columns: readonly ColumnEntry[];
}

export interface Snapshot {
  readonly schemas: readonly SchemaEntry[];
  readonly tables: readonly TableEntry[];
}

async function rowsOf<Row>(backend: Backend, sql: string, options: CallOptions): Promise<Row[]> {
  const cursor = await backend.open(sql, [], options);
  const batches = [];
  try {
    for await (const batch of cursor.batches()) batches.push(batch);
  } finally {
    await cursor.close();
  }
  return batches.flat() as Row[];
}

/** An object's number comes from its name, and so is the same in every process and on every replica. */
function numbering(): (...names: string[]) => number {
  const taken = new Set<number>();
  return (...names) => {
    let oid = FIRST_OID + (createHash('sha256').update(JSON.stringify(names)).digest().readUInt32BE() >>> 2);
    while (taken.has(oid)) oid++;
    taken.add(oid);
    return oid;
  };
}

const TABLES = `SELECT t.SchemaName, s.Description, t.Name, t.Description, t.Type = 'View', t.IsSystem
  FROM SYS.Tables AS t LEFT JOIN SYS.Schemas AS s ON s.Name = t.SchemaName`;

type TableRow = [string, string | null, string, string | null, boolean, boolean];

const COLUMNS = "SELECT SchemaName, TableName, Name, DataType, NullType <> 'No Nulls', Description FROM SYS.Columns";

type ColumnRow = [string, string, string, DataType | null, boolean, string | null];

/** The tables have no columns yet. A schema is there if the caller may see a table in it. */
export async function snapshotOf(backend: Backend, options: CallOptions): Promise<Snapshot> {
  const oidOf = numbering();
  const schemas = new Map<string, SchemaEntry>();
  const rows = await rowsOf<TableRow>(backend, TABLES, options);
  const tables = rows.map(([schemaName, about, name, description, isView, isSystem]): TableEntry => {
    const schema = schemas.get(schemaName) ?? { oid: oidOf(schemaName), name: schemaName, description: about };
    schemas.set(schemaName, schema);
    return { oid: oidOf(schemaName, name), schema, name, description, isView, isSystem, columns: [] };
  });
  return { schemas: [...schemas.values()], tables };
}

/** A view of a quoted path has the columns of its objects, which have to be read. */
async function readColumns(
  backend: Backend,
  table: TableEntry,
  declared: readonly ColumnRow[],
  options: CallOptions,
): Promise<ColumnRow[]> {
  const names = declared.map(([, , name]) => sqlName(name)).join(', ') || '*';
  const sql = `SELECT ${names} FROM ${sqlName(table.schema.name)}.${sqlName(table.name)}`;
  const { columns } = await backend.prepare(sql, [], options);
  return columns.map(({ name, type }, index) => {
    const [, , , , isNullable = true, description = null] = declared[index] ?? [];
    return [table.schema.name, table.name, name, type, isNullable, description];
  });
}

/** Fills in the tables' columns, reading objects only for the `wanted`. One whose objects cannot be read has none, and a warning says why. */
export async function addColumns(
  backend: Backend,
  tables: readonly TableEntry[],
  wanted: ReadonlySet<TableEntry>,
  options: CallOptions,
): Promise<Warning[]> {
  const declared = new Map<string, ColumnRow[]>(tables.map(({ schema, name }) => [`${schema.name}\0${name}`, []]));
  for (const row of await rowsOf<ColumnRow>(backend, COLUMNS, options)) declared.get(`${row[0]}\0${row[1]}`)?.push(row);
  const warnings: Warning[] = [];
  for (const table of tables) {
    let rows = declared.get(`${table.schema.name}\0${table.name}`) ?? [];
    try {
      const isUnknown = rows.length === 0 || rows.some(([, , , type]) => type === null);
      if (isUnknown && wanted.has(table)) rows = await readColumns(backend, table, rows, options);
    } catch (error) {
      throwIfAborted(options.signal);
      if (!(error instanceof S3RowsError)) throw error;
      warnings.push({ code: error.code, detail: `The columns of ${table.name} are not known. ${error.message}` });
      continue;
    }
    table.columns = rows.map(([, , name, type, isNullable, description]) => {
      return { name, type: pgTypeOf(type ?? 'string'), isNullable, description };
    });
  }
  return warnings;
}
