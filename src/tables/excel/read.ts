import type { Block } from '../../core/block.js';
import { quoted, S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import type { Batch } from '../../core/types.js';
import { fileName, sentence } from '../input/index.js';
import { explained } from '../kernel/explain.js';
import type { PathListener } from '../readers.js';
import type { ExcelSpec, ReadContext, Reader } from '../specs.js';
import { notWorkbook, openWorkbook } from './open.js';
import { readSheet } from './sheet-table.js';
import { obstacleIn } from './shortcut.js';
import { chooseSheet, sheetNames, visibleSheetsWithData } from './workbook.js';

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

async function* readWorkbook(
  input: Lob,
  spec: ExcelSpec,
  context: ReadContext,
  allowsBlocks: boolean,
): AsyncGenerator<Batch | Block> {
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
    for await (const batch of readSheet({ sheet, spec, key, allowsBlocks }, context)) {
      isEmpty = false;
      yield batch;
    }
  } catch (error) {
    if (!(error instanceof S3RowsError) || error.code !== 'header_mismatch') throw error;
    throw new S3RowsError(error.code, `${error.message} ${(await otherSheets()) ?? ''}`.trim(), error.place, {
      cause: error,
    });
  }
  const advice = isEmpty && (await otherSheets());
  if (advice) context.warn({ code: 'other_sheets', detail: `There are no rows in ${fileName(key)}. ${advice}` });
}

/** EXCELTABLE. */
export const readExcelTable: Reader<ExcelSpec> = (input, spec, context) =>
  readWorkbook(input, spec, context, false) as AsyncIterable<Batch>;

/** The rows of {@link readExcelTable}, with the same warnings and errors, but the plain ones of an .xlsx file as blocks. */
export const scanExcelTable = (
  input: Lob,
  spec: ExcelSpec,
  context: ReadContext,
  onPath: PathListener,
): AsyncIterable<Batch | Block> =>
  explained(readWorkbook(input, spec, context, true), 'workbook', () => obstacleIn(spec), onPath);
