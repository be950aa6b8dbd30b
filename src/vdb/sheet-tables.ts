// The names and types that Teiid's importer gives a workbook's sheets and columns.
import { quoted } from '../core/errors.js';
import { Lob } from '../core/lob.js';
import type { Column, DataType } from '../core/types.js';
import { uniqueNames } from '../core/unique-names.js';
import type { DeclaredColumn } from '../sql/schema.js';
import { cellText, isBlank, type Cell, type CellRow } from '../tables/cells/cell.js';
import { notWorkbook, openWorkbook } from '../tables/excel/open.js';
import type { Sheet } from '../tables/excel/workbook.js';
import type { ReadContext } from '../tables/specs.js';

export interface SheetLayout {
  /** Without one, the columns are column1, column2 and so on. */
  readonly headerRow?: number;
  readonly dataRow?: number;
  /** Otherwise the first empty cell of the header ends the columns. */
  readonly skipsEmptyHeaders: boolean;
}

export interface SheetTable {
  readonly name: string;
  readonly columns: readonly DeclaredColumn[];
  readonly firstDataRow: number;
}

/** A column's type is that of its first value within so many rows. */
const SAMPLE_ROWS = 10_000;

const TYPES: Readonly<Record<string, DataType>> = {
  number: 'double',
  boolean: 'boolean',
  date: 'timestamp',
  time: 'time',
  timestamp: 'timestamp',
};

const ROW_ID = { name: 'ROW_ID', type: 'integer', cell: 'ROW_ID' } as const;

async function firstRows(sheet: Sheet, from: number): Promise<CellRow[]> {
  const rows: CellRow[] = [];
  for await (const piece of sheet.rows()) {
    for (const row of piece) if (row.line >= from && !row.cells.every(isBlank)) rows.push(row);
    if (rows.length >= SAMPLE_ROWS) break;
  }
  return rows;
}

function typeOf(cell: Cell | undefined): DataType {
  const isTyped = typeof cell === 'object' && cell !== null && 'kind' in cell;
  return (isTyped && TYPES[cell.kind]) || 'string';
}

/** The indexes of the cells that become columns. */
function positionsOf({ cells }: CellRow, { headerRow, skipsEmptyHeaders }: SheetLayout): number[] {
  const filled = cells.flatMap((cell, index) => (isBlank(cell) ? [] : [index]));
  const [first = 0] = filled;
  if (headerRow === undefined) return Array.from({ length: Math.max(...filled) - first + 1 }, (_, at) => first + at);
  return skipsEmptyHeaders ? filled : filled.filter((index, at) => index === first + at);
}

async function tableOf(sheet: Sheet, layout: SheetLayout, { warn }: ReadContext): Promise<SheetTable[]> {
  const hasHeader = layout.headerRow !== undefined;
  const rows = await firstRows(sheet, layout.headerRow ?? 1);
  const [top] = rows;
  if (!top) return [];
  const firstDataRow = layout.dataRow ?? top.line + Number(hasHeader);
  const data = rows.filter(({ line }) => line >= firstDataRow);
  const positions = positionsOf(top, layout);
  const found = positions.map((index, at): Column & { cell: string } => ({
    name: hasHeader ? cellText(top.cells[index]).replaceAll('.', '_') : `column${at + 1}`,
    type: typeOf(data.find(({ cells }) => !isBlank(cells[index]))?.cells[index]),
    cell: String(index + 1),
  }));
  const leftOut = top.cells.find((cell, index) => !isBlank(cell) && !positions.includes(index));
  if (leftOut) {
    const detail = `The table ${sheet.name} ends at an empty header cell, before ${quoted(cellText(leftOut))}. importer.ignoreEmptyHeaderCells reads on.`;
    warn({ code: 'columns_left_out', detail });
  }
  const all = [ROW_ID, ...found];
  const names = uniqueNames(all);
  const columns = all.map(({ name, type, cell }, index) => ({
    name: names[index] ?? name,
    type,
    options: { 'TEIID_EXCEL:CELL_NUMBER': cell },
  }));
  return [{ name: sheet.name, columns, firstDataRow }];
}

/** A table for each sheet that has rows. */
export async function sheetTables(file: Lob, layout: SheetLayout, context: ReadContext): Promise<SheetTable[]> {
  const workbook = await openWorkbook(file, context);
  if (workbook instanceof Lob) throw notWorkbook(file.source.key, 'delimited text', 'Read it with TEXTTABLE.');
  const tables: SheetTable[] = [];
  for (const sheet of workbook) tables.push(...(await tableOf(sheet, layout, context)));
  return tables;
}
