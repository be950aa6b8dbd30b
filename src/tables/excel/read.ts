import { quoted, S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import type { Batch } from '../../core/types.js';
import { isBlank, type CellRow } from '../cells/index.js';
import { extentOf } from '../grid/header.js';
import { headFirst, readGrid } from '../grid/read.js';
import { fileName, sentence } from '../input/index.js';
import type { ExcelSpec, ReadContext, Reader } from '../specs.js';
import { notWorkbook, openWorkbook } from './open.js';
import { columnLetters, parseRange, WHOLE_SHEET, type Range } from './range.js';
import { withSerialDates } from './serial-dates.js';
import { chooseSheet, sheetNames, visibleSheetsWithData, type Sheet } from './workbook.js';

async function* rowsWithin(sheet: Sheet, { top, bottom, left, right }: Range): AsyncGenerator<readonly CellRow[]> {
  for await (const piece of sheet.rows()) {
    const rows = piece.filter(({ line }) => line >= top && line <= bottom);
    yield left === 0 && right === Infinity
      ? rows
      : rows.map(({ line, cells }) => ({ line, cells: cells.slice(left, right + 1) }));
    if (piece.length > 0 && piece.at(-1)!.line >= bottom) return;
  }
}

/** With nothing to place the columns by, a table that stands to the right of empty columns starts where it stands. */
async function rangeOf(
  sheet: Sheet,
  { range, header, skip = 0, columns }: ExcelSpec,
  key: string | undefined,
  context: ReadContext,
): Promise<Range> {
  if (range !== undefined) return parseRange(range);
  if (header || columns.some(({ position }) => position !== undefined)) return WHOLE_SHEET;
  const count = columns.filter(({ ordinality, rowNumber }) => !ordinality && !rowNumber).length;
  for await (const head of headFirst(sheet.rows(), skip + 1)) {
    const left = head.reduce(
      (least, { cells }) =>
        Math.min(
          least,
          cells.findIndex((cell) => !isBlank(cell)),
        ),
      Infinity,
    );
    if (left === 0 || !head.some((row) => extentOf(row) >= left + count)) break;
    const detail = `The table in ${fileName(key)} was read from column ${columnLetters(left)} on, since those before it start empty. RANGE 'A1' reads from column A.`;
    context.warn({ code: 'empty_columns', detail });
    return { ...WHOLE_SHEET, left };
  }
  return WHOLE_SHEET;
}

async function* readAsText(
  file: Lob,
  { sheet, range, header, skip, columns }: ExcelSpec,
  context: ReadContext,
): AsyncGenerator<Batch> {
  const { key, size } = file.source;
  if (size === 0) throw notWorkbook(key, 'empty', 'Store it again.');
  if (sheet !== undefined || range !== undefined || columns.some(({ rowNumber }) => rowNumber)) {
    throw notWorkbook(key, 'delimited text', 'Read it with TEXTTABLE.');
  }
  context.warn({
    code: 'not_a_workbook',
    detail: sentence(`${fileName(key)} is text, not a workbook, and was read as TEXTTABLE reads it.`),
  });
  yield* (await import('../text/read.js')).readTextTable(file, { kind: 'text', header, skip, columns }, context);
}

async function* readSheet(
  sheet: Sheet,
  spec: ExcelSpec,
  key: string | undefined,
  context: ReadContext,
): AsyncGenerator<Batch> {
  const range = await rangeOf(sheet, spec, key, context);
  const cellAt = (line: number, index: number): string => `${columnLetters(range.left + index)}${line}`;
  const origin = { key, unit: 'row', cellAt, firstLine: range.top } as const;
  const open = (reading: ReadContext): AsyncIterable<readonly CellRow[]> =>
    withSerialDates({ ...origin, from1904: sheet.from1904, rows: rowsWithin(sheet, range) }, spec, reading);
  yield* readGrid({ ...origin, open }, spec, context);
}

/** EXCELTABLE. */
export const readExcelTable: Reader<ExcelSpec> = async function* (input, spec, context) {
  const { key } = input.source;
  const workbook = await openWorkbook(input, context);
  if (workbook instanceof Lob) return yield* readAsText(workbook, spec, context);
  const sheet = chooseSheet(workbook, spec.sheet, key);
  const otherSheets = async (): Promise<string | undefined> => {
    const others = await visibleSheetsWithData(workbook.filter((other) => other !== sheet && spec.sheet === undefined));
    return others.length > 0
      ? `The sheet ${quoted(sheet.name)} was read; SHEET reads another: ${sheetNames(others)}.`
      : undefined;
  };
  let isEmpty = true;
  try {
    for await (const batch of readSheet(sheet, spec, key, context)) {
      isEmpty = false;
      yield batch;
    }
  } catch (error) {
    if (!(error instanceof S3RowsError) || error.code !== 'header_mismatch') throw error;
    throw new S3RowsError(error.code, `${error.message} ${(await otherSheets()) ?? ''}`.trim(), error.place);
  }
  const advice = isEmpty && (await otherSheets());
  if (advice) context.warn({ code: 'other_sheets', detail: `There are no rows in ${fileName(key)}. ${advice}` });
};
