// The columns of a sheet, for a query that declares none.
import { quoted } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import type { Findings } from '../infer/findings.js';
import { surveyGrid } from '../infer/grid-survey.js';
import { profileText } from '../infer/text-profile.js';
import { fileName } from '../input/index.js';
import type { ExcelSpec, ReadContext } from '../specs.js';
import { openWorkbook } from './open.js';
import { columnLetters } from './range.js';
import { chooseSheet, sheetNames, visibleSheetsWithData } from './workbook.js';

/** Without a `sheet`, the first visible one that has data is read. */
export async function profileExcel(
  input: Lob,
  context: ReadContext,
  options: Pick<ExcelSpec, 'sheet'>,
): Promise<Findings> {
  const { key } = input.source;
  const workbook = await openWorkbook(input, context);
  if (workbook instanceof Lob) return profileText(workbook, context);
  const [filled, ...others] =
    options.sheet === undefined && workbook.length > 1 ? await visibleSheetsWithData(workbook) : [];
  const sheet = filled ?? chooseSheet(workbook, options.sheet, key);
  if (others.length > 0) {
    const detail = `Only the sheet ${quoted(sheet.name)} of ${fileName(key)} was read. EXCELTABLE with SHEET reads another: ${sheetNames(others)}.`;
    context.warn({ code: 'other_sheets', detail });
  }
  const sheets = workbook.map(({ name }) => name);
  const cellAt = (line: number, index: number): string => `${columnLetters(index)}${line}`;
  const found = await surveyGrid(sheet.rows(), { key, unit: 'row', cellAt }, context);
  if (!found) return { evidence: [], rows: 0, sheets };
  const spec: ExcelSpec = { kind: 'excel', ...(sheets.length > 1 && { sheet: sheet.name }), ...found.clauses };
  return { spec, evidence: found.evidence, rows: found.rows, sheets };
}
