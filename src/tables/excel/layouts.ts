// The tables of a workbook, for a query that declares no columns.
import { quoted, type Warning } from '../../core/errors.js';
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
  /** It is one of several in a table, so messages name it. */
  readonly isAmongOthers?: boolean;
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
  const finding = `Only the sheet ${quoted(first.name)} of ${fileName(key)} was read.`;
  const advice = "READ's option sheet=>'*' reads them all. A name there, or after EXCELTABLE's SHEET, reads another";
  const detail = `${finding} ${advice}: ${sheetNames(others)}.`;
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

/** What a cell's address starts with, such as `March!`. */
export const addressPrefix = ({ name }: Sheet, isAmongOthers = false): string => (isAmongOthers ? `${name}!` : '');

/** A context whose warnings say which sheet they are about. */
export function namingSheet<Context extends ReadContext>(context: Context, { name }: Sheet): Context {
  const warn = (warning: Warning): void =>
    context.warn({ ...warning, detail: `In the sheet ${quoted(name)}: ${warning.detail}` });
  return { ...context, warn };
}

async function sheetLayout(
  sheet: Sheet,
  key: string | undefined,
  { options, extent }: Omit<LayoutRequest, 'like'>,
  context: ReadContext,
): Promise<SheetLayout> {
  const { header, nulls } = options;
  const isAmongOthers = options.sheet === '*';
  const prefix = addressPrefix(sheet, isAmongOthers);
  const cellAt = (line: number, index: number): string => `${prefix}${columnLetters(index)}${line}`;
  const head = extent === 'head' ? await headOf(sheet, header) : undefined;
  const pieces = head ? piecesOf(head.rows) : sheet.rows();
  const survey = { header, nulls, mostRows: typeof extent === 'number' ? extent : undefined, isHead: head?.isCut };
  const reading = isAmongOthers ? namingSheet(context, sheet) : context;
  const {
    clauses,
    evidence = [],
    rows = 0,
  } = (await surveyGrid(pieces, { key, unit: 'row', cellAt }, reading, survey)) ?? {};
  const emptyPart = header ? ` from row ${header} on` : '';
  return {
    spec: clauses && { kind: 'excel', ...clauses },
    advice: clauses ? undefined : `The sheet ${quoted(sheet.name)} is empty${emptyPart}.`,
    evidence,
    rows,
    complete: !head?.isCut,
    sheet: sheet.name,
    nulls,
    isAmongOthers,
  };
}

export async function sheetLayouts(
  workbook: Workbook,
  key: string | undefined,
  request: Omit<LayoutRequest, 'like'>,
  context: ReadContext,
): Promise<SheetLayout[]> {
  const sheets = workbook.map(({ name }) => name);
  const layouts: SheetLayout[] = [];
  for (const sheet of await sheetsFor(workbook, request.options.sheet, key, context)) {
    const { spec, ...layout } = await sheetLayout(sheet, key, request, context);
    layouts.push({ ...layout, spec: spec && sheets.length > 1 ? { ...spec, sheet: sheet.name } : spec, sheets });
  }
  // A cover sheet's title is no column.
  const withRows = layouts.filter(({ rows }) => rows > 0);
  return withRows.length > 0 ? withRows : layouts;
}
