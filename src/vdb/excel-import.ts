// An Excel model that declares no table gets one for each sheet of its workbook, as from Teiid's importer.
import type { Lob } from '../core/lob.js';
import type { View } from '../sql/schema.js';
import { SqlText } from '../sql/text.js';
import type { ReadContext } from '../tables/specs.js';
import { excelView, workbookKey } from './excel-table.js';
import type { Draft, Model, Property } from './model.js';
import { booleanOf, findProperty } from './properties.js';
import type { SheetLayout } from './sheet-tables.js';
import type { VdbSource } from './sources.js';

export interface ExcelImport extends SheetLayout {
  readonly model: Model;
  readonly source: VdbSource;
  /** As the model writes it. */
  readonly file: string;
  /** A key or a glob. The first workbook that it names gives the tables. */
  readonly key: string;
}

function rowNumberOf(property: Property | undefined): number | undefined {
  if (!property) return undefined;
  if (!/^\d{1,9}$/.test(property.value)) throw property.fault(`${property.name} must be a whole number.`);
  return Math.max(1, Number(property.value));
}

export function importOf({ models, foreignTables, findings }: Draft, source: VdbSource): ExcelImport | undefined {
  const model = models.find(({ name }) => name === source.name);
  if (source.type !== 'excel' || !model) return undefined;
  const declaresTables = foreignTables.some(({ schema }) => schema === model.name);
  const property = (name: string): Property | undefined => findProperty(model.properties, `importer.${name}`);
  const file = property('excelFileName')?.value;
  if (file === undefined && !declaresTables) {
    const message = `The model ${model.name} has no tables. Declare them, or set importer.excelFileName.`;
    findings.warn('no_tables', model.fault(message));
  }
  if (file === undefined || (declaresTables && !model.imports)) return undefined;
  return {
    ...{ model, source, file, key: workbookKey(source, file) },
    headerRow: rowNumberOf(property('headerRowNumber')),
    dataRow: rowNumberOf(property('dataRowNumber')),
    skipsEmptyHeaders: booleanOf(property('ignoreEmptyHeaderCells'), false),
  };
}

export async function importTables(wanted: ExcelImport, workbook: Lob, context: ReadContext): Promise<View[]> {
  const { model, source, file } = wanted;
  const { sheetTables } = await import('./sheet-tables.js');
  return (await sheetTables(workbook, wanted, context)).map(({ name, columns, firstDataRow }) => {
    const options = { 'TEIID_EXCEL:FILE': file, 'TEIID_EXCEL:FIRST_DATA_ROW_NUMBER': String(firstDataRow) };
    const place = { text: new SqlText(`${model.name}.${name}`), at: 0 };
    return excelView({ schema: model.name, name, hidden: model.hidden, columns, options, ...place }, source);
  });
}
