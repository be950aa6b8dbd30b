import { isGlob } from '../s3/glob.js';
import { textLiteral } from '../sql/parse/literal.js';
import type { View } from '../sql/schema.js';
import type { Table } from '../sql/syntax.js';
import type { ExcelSpec } from '../tables/specs.js';
import { faultIn } from './findings.js';
import type { ForeignTable } from './model.js';
import type { VdbSource } from './sources.js';

/** The key or glob of a workbook, from the source's ParentDirectory. */
export const workbookKey = ({ prefix }: VdbSource, file: string): string =>
  prefix ? prefix + file.replace(/^\.?\//, '') : file;

/** Teiid's Excel table as the view that it amounts to: EXCELTABLE over the source's getFile. */
export function excelView(table: ForeignTable, source: VdbSource): View {
  const { name, options, text, at } = table;
  const fault = faultIn(text, at);
  const numberOf = (value: string | undefined, what: string): number => {
    if (!/^[1-9]\d{0,8}$/.test(value ?? '')) throw fault(`${what} must be a whole number from 1.`);
    return Number(value);
  };
  const file = options['TEIID_EXCEL:FILE'];
  if (file === undefined)
    throw fault(`The foreign table ${name} needs the option "teiid_excel:FILE". Only Excel tables are supported.`);
  const columns = table.columns!.map(({ name, type, options = {} }): ExcelSpec['columns'][number] => {
    const cell = options['TEIID_EXCEL:CELL_NUMBER'];
    if (cell?.toUpperCase() === 'ROW_ID') return { name, type: 'integer', rowNumber: true };
    return { name, type: type!, position: numberOf(cell, `"teiid_excel:CELL_NUMBER" of ${name}`) };
  });
  const skip = numberOf(options['TEIID_EXCEL:FIRST_DATA_ROW_NUMBER'] ?? '1', '"teiid_excel:FIRST_DATA_ROW_NUMBER"') - 1;
  const spec: ExcelSpec = { kind: 'excel', sheet: options.NAMEINSOURCE ?? name, columns, skip };
  const procedure = [source.name, isGlob(file) ? 'getFiles' : 'getFile'];
  const left: Table = {
    kind: 'derived',
    query: { kind: 'exec', name: procedure, args: [{ value: textLiteral(workbookKey(source, file), at), at }], at },
    alias: 'f',
    at,
  };
  const right: Table = { kind: 'reader', input: { kind: 'name', parts: ['f', 'file'], at }, spec, alias: 't', at };
  const from = { kind: 'join', type: 'INNER', left, right, at } as const;
  return {
    ...table,
    kind: 'view',
    foreign: true,
    query: { kind: 'select', distinct: false, items: [{ kind: 'star', qualifier: ['t'], at }], from, at },
  };
}
