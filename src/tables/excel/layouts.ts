// The tables of a workbook, for a query that declares no columns.
import { quoted } from '../../core/errors.js';
import type { CellRow } from '../cells/index.js';
import type { Layout, LayoutRequest } from '../format.js';
import { headFirst } from '../grid/read.js';
import { surveyGrid } from '../infer/grid-survey.js';
import { fileName } from '../input/index.js';
import type { ExcelSpec, ReadContext } from '../specs.js';
import { columnLetters } from './range.js';
import { chooseSheet, sheetNames, visibleSheetsWithData, type Sheet, type Workbook } from './workbook.js';

/** The rows from which types are guessed. */
const GUESSED_FROM_ROWS = 400;

export interface SheetLayout extends Layout<ExcelSpec> {
  readonly nulls?: readonly string[];
  /** With several sheets in one table, a cell's address names its sheet. */
  readonly addressPrefix?: string;
}

/** Without the option `sheet`, the first visible one that has data is read. */
async function sheetsFor(
  workbook: Workbook,
  wanted: string | number | undefined,
  key: string | undefined,
  context: ReadContext,
): Promise<Sheet[]> {
  if (wanted !== undefined && wanted !== '*') return [chooseSheet(workbook, wanted, key)];
  const filled = workbook.length > 1 ? await visibleSheetsWithData(workbook) : [];
  const [first, ...others] = filled;
  if (!first) return [chooseSheet(workbook, undefined, key)];
  if (wanted === '*' || others.length === 0) return filled;
  const advice = `READ with sheet=>'*' reads them all, and with a name, or EXCELTABLE with SHEET, another`;
  const detail = `Only the sheet ${quoted(first.name)} of ${fileName(key)} was read. ${advice}: ${sheetNames(others)}.`;
  context.warn({ code: 'other_sheets', detail });
  return [first];
}

/** The first rows that are not empty, and whether the sheet goes on. */
async function headOf(sheet: Sheet, fromLine: number | undefined): Promise<{ rows: CellRow[]; isCut: boolean }> {
  const rows: CellRow[] = [];
  for await (const piece of headFirst(sheet.rows(), fromLine)) {
    if (rows.length >= GUESSED_FROM_ROWS) return { rows, isCut: true };
    for (const row of piece) rows.push(row);
  }
  return { rows, isCut: false };
}

async function* piecesOf(rows: readonly CellRow[]): AsyncGenerator<readonly CellRow[]> {
  yield rows;
}

export async function sheetLayouts(
  workbook: Workbook,
  key: string | undefined,
  { options, extent }: Omit<LayoutRequest, 'like'>,
  context: ReadContext,
): Promise<SheetLayout[]> {
  const { header, nulls } = options;
  const sheets = workbook.map(({ name }) => name);
  const mostRows = typeof extent === 'number' ? extent : undefined;
  const layouts: SheetLayout[] = [];
  for (const sheet of await sheetsFor(workbook, options.sheet, key, context)) {
    const addressPrefix = options.sheet === '*' ? `${sheet.name}!` : '';
    const cellAt = (line: number, index: number): string => `${addressPrefix}${columnLetters(index)}${line}`;
    const head = extent === 'head' ? await headOf(sheet, header) : undefined;
    const pieces = head ? piecesOf(head.rows) : sheet.rows();
    const survey = { header, nulls, mostRows, isHead: head?.isCut };
    const found = await surveyGrid(pieces, { key, unit: 'row', cellAt }, context, survey);
    const { clauses, evidence = [], rows = 0 } = found ?? {};
    const spec = clauses && { kind: 'excel' as const, ...(sheets.length > 1 && { sheet: sheet.name }), ...clauses };
    layouts.push({ spec, evidence, rows, complete: !head?.isCut, sheet: sheet.name, sheets, nulls, addressPrefix });
  }
  return layouts;
}
