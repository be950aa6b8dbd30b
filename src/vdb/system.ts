// The SYS tables: those of Teiid's columns that have a meaning here, in Teiid's order.
import type { Batch, Column, DataType } from '../core/types.js';
import { BUCKET_COLUMNS } from '../s3/listing.js';
import { isListed, type DeclaredColumn, type ProcedureDefinition, type TableDefinition } from '../sql/schema.js';
import { columnsOfView, type BoundDefinitions } from './check.js';
import type { Vdb } from './load.js';

const TYPES: Readonly<Record<string, DataType>> = {
  Position: 'integer',
  ReturnsResults: 'boolean',
  SupportsUpdates: 'boolean',
};

function systemTable(name: string, names: string, rows: () => Batch): TableDefinition {
  const columns = names.split(' ').map((column): Column => ({
    name: column,
    type: TYPES[column] ?? (/^Is[A-Z]/.test(column) ? 'boolean' : 'string'),
  }));
  return { kind: 'system', schema: 'SYS', name, columns, rows };
}

function schemaRows(vdb: Vdb): Batch {
  const models = vdb.models.filter(({ hidden }) => !hidden);
  const rows = models.map(({ name, source, description = null }) => [vdb.name, name, Boolean(source), description]);
  return [...rows, [vdb.name, 'SYS', true, null]];
}

function tableRow(vdb: Vdb, table: TableDefinition): Batch[number] {
  const { schema, name, description = null } = table;
  const isPhysical = table.kind !== 'view' || table.foreign === true;
  const type = isPhysical ? 'Table' : 'View';
  return [vdb.name, schema, name, type, isPhysical, false, description, schema === 'SYS', false];
}

function columnsOf(table: TableDefinition, bound: BoundDefinitions | undefined): readonly DeclaredColumn[] {
  if (table.kind === 'view') return columnsOfView(table, bound) ?? [];
  return table.kind === 'bucket' ? BUCKET_COLUMNS : table.columns;
}

function columnRows(vdb: Vdb, table: TableDefinition, bound: BoundDefinitions | undefined): Batch {
  return columnsOf(table, bound).flatMap(({ name, type = null, notNull, options = {} }, index) => {
    if (table.kind === 'view' && table.restriction?.denial(name) !== undefined) return [];
    const { NAMEINSOURCE = null, ANNOTATION = null } = options;
    const nullType = notNull ? 'No Nulls' : 'Nullable';
    return [[vdb.name, table.schema, table.name, name, index + 1, NAMEINSOURCE, type, nullType, ANNOTATION]];
  });
}

function procedureRow(vdb: Vdb, each: ProcedureDefinition, bound: BoundDefinitions | undefined): Batch[number] {
  const query = each.kind === 'source' ? { fields: each.procedure.columns } : bound?.get(each.query)?.tree;
  const returnsResults = !query || ('fields' in query && query.fields.length > 0);
  return [vdb.name, each.schema, each.name, returnsResults, each.description ?? null];
}

/** `bound` gives the definitions once they are bound. Until then, and for a view of a quoted path, declared columns stand. */
export function systemTables(vdb: Vdb, bound: () => BoundDefinitions | undefined): TableDefinition[] {
  const tables = (): TableDefinition[] => [...vdb.tables.filter(isListed), ...system];
  const system = [
    systemTable('Schemas', 'VDBName Name IsPhysical Description', () => schemaRows(vdb)),
    systemTable(
      'Tables',
      'VDBName SchemaName Name Type IsPhysical SupportsUpdates Description IsSystem IsMaterialized',
      () => tables().map((table) => tableRow(vdb, table)),
    ),
    systemTable(
      'Columns',
      'VDBName SchemaName TableName Name Position NameInSource DataType NullType Description',
      () => tables().flatMap((table) => columnRows(vdb, table, bound())),
    ),
    systemTable('Procedures', 'VDBName SchemaName Name ReturnsResults Description', () =>
      vdb.procedures.filter(isListed).map((each) => procedureRow(vdb, each, bound())),
    ),
  ];
  return system;
}
