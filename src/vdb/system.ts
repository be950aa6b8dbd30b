// The SYS tables: those of Teiid's columns that have a meaning here, in Teiid's order.
import type { Batch, Column, DataType } from '../core/types.js';
import { BUCKET_COLUMNS } from '../s3/listing.js';
import type { DeclaredColumn, TableDefinition } from '../sql/schema.js';
import type { BoundDefinitions } from './check.js';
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

/** `bound` gives the definitions once they are bound. Until then, and for a view of a quoted path, declared columns stand. */
export function systemTables(vdb: Vdb, bound: () => BoundDefinitions | undefined): TableDefinition[] {
  const visible = <Item extends { readonly hidden?: boolean }>(items: readonly Item[]): Item[] =>
    items.filter(({ hidden }) => !hidden);
  const tables = (): TableDefinition[] => [...visible(vdb.tables), ...system];
  const isPhysical = (table: TableDefinition): boolean => table.kind !== 'view' || table.foreign === true;
  const columnsOf = (table: TableDefinition): readonly DeclaredColumn[] => {
    if (table.kind !== 'view') return table.kind === 'bucket' ? BUCKET_COLUMNS : table.columns;
    const query = bound()?.get(table);
    if (!query || !('fields' in query)) return table.columns ?? [];
    return query.fields.map(({ name, type }, index) => ({
      ...table.columns?.[index],
      name,
      type: type === 'null' ? 'string' : type,
    }));
  };
  const system = [
    systemTable('Schemas', 'VDBName Name IsPhysical Description', () => [
      ...visible(vdb.models).map(({ name, source, description }) => [
        vdb.name,
        name,
        source !== undefined,
        description ?? null,
      ]),
      [vdb.name, 'SYS', true, null],
    ]),
    systemTable(
      'Tables',
      'VDBName SchemaName Name Type IsPhysical SupportsUpdates Description IsSystem IsMaterialized',
      () =>
        tables().map((table) => {
          const { schema, name, description = null } = table;
          return [
            vdb.name,
            schema,
            name,
            isPhysical(table) ? 'Table' : 'View',
            isPhysical(table),
            false,
            description,
            schema === 'SYS',
            false,
          ];
        }),
    ),
    systemTable(
      'Columns',
      'VDBName SchemaName TableName Name Position NameInSource DataType NullType Description',
      () =>
        tables().flatMap((table) =>
          columnsOf(table).map(({ name, type = null, notNull, options = {} }, index) => {
            const { NAMEINSOURCE = null, ANNOTATION = null } = options;
            return [
              vdb.name,
              table.schema,
              table.name,
              name,
              index + 1,
              NAMEINSOURCE,
              type,
              notNull ? 'No Nulls' : 'Nullable',
              ANNOTATION,
            ];
          }),
        ),
    ),
    systemTable('Procedures', 'VDBName SchemaName Name ReturnsResults Description', () =>
      visible(vdb.procedures).map((each) => {
        const query = each.kind === 'source' ? { fields: each.procedure.columns } : bound()?.get(each);
        return [
          vdb.name,
          each.schema,
          each.name,
          !query || ('fields' in query && query.fields.length > 0),
          each.description ?? null,
        ];
      }),
    ),
  ];
  return system;
}
