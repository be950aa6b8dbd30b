// Workbooks for READ. Types are guessed from a sheet's head, and proved as its rows go by.
import { Lob } from '../../core/lob.js';
import type { FormatReader, Part, Proof, ScanContext, ScanRequest, Spec } from '../format.js';
import { explained } from '../kernel/explain.js';
import type { ExcelSpec } from '../specs.js';
import { CSV } from '../text/format.js';
import { Guesses } from './guesses.js';
import { addressPrefix, namingSheet, sheetLayouts, type SheetLayout } from './layouts.js';
import { openWorkbook } from './open.js';
import { readSheet } from './sheet-table.js';
import { obstacleIn } from './shortcut.js';
import { chooseSheet, type Workbook } from './workbook.js';

async function* scan(input: Lob, request: ScanRequest<ExcelSpec>, context: ScanContext): AsyncGenerator<Part, Proof> {
  const { key } = input.source;
  const { spec, guessed, stored } = request;
  const { nulls, isAmongOthers, complete, spec: whole }: SheetLayout = request.layout;
  const workbook = await openWorkbook(input, context, request.rows === undefined ? 'all' : 'head');
  const sheet = chooseSheet(workbook as Workbook, spec.sheet, key);
  const guesses = new Guesses({ known: whole?.columns ?? [], spec, guessed, nulls }, context);
  const table = { sheet, spec, key, allowsBlocks: stored, guesses, addressPrefix: addressPrefix(sheet, isAmongOthers) };
  const parts = readSheet(table, isAmongOthers ? namingSheet(context, sheet) : context);
  yield* explained(parts, 'workbook', () => obstacleIn(spec), context.explain);
  return guesses.proof(complete);
}

/** Delimited text under a workbook's name goes to the reader of CSV. */
export const EXCEL_READER: FormatReader<Spec> = {
  async layouts(input, { options, extent }, context) {
    const workbook = await openWorkbook(input, context, extent === 'all' ? 'all' : 'head');
    if (!(workbook instanceof Lob)) return sheetLayouts(workbook, input.source.key, { options, extent }, context);
    return (await CSV.load()).layouts(input, { options: { ...options, format: undefined }, extent }, context);
  },
  async *scan(input, request, context) {
    if (request.spec.kind === 'excel') return yield* scan(input, request as ScanRequest<ExcelSpec>, context);
    return yield* (await CSV.load()).scan(input, request, context);
  },
};
