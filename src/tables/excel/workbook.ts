import type { Block } from '../../core/block.js';
import { quoted, S3RowsError } from '../../core/errors.js';
import { suggestion } from '../../core/nearest.js';
import { isBlank, type CellRow } from '../cells/index.js';
import { fileName, sentence } from '../input/index.js';
import type { SheetPlan } from './sheet-plan.js';

export interface Sheet {
  readonly name: string;
  /** It is neither hidden nor a chart. */
  readonly visible: boolean;
  /** Its dates count days from 1904, and not from 1900. */
  readonly from1904: boolean;
  /** Starts a read. A row's `line` is its number, and its cells start in column A. Empty rows may be left out. */
  rows(): AsyncIterable<readonly CellRow[]>;
  /** As `rows`, but while there is a plan its plain rows come as blocks. */
  scan?(planOf: () => SheetPlan | undefined): AsyncIterable<readonly CellRow[] | Block>;
}

/** The sheets, in the order of their tabs. */
export type Workbook = readonly Sheet[];

export function damagedWorkbook(key: string | undefined, reason: string, cause?: unknown): S3RowsError {
  const finding = `${fileName(key)} is a workbook that is cut short or damaged (${reason.replace(/\.$/, '')}).`;
  return new S3RowsError('malformed_file', sentence(`${finding} Save it again.`), { key }, { cause });
}

export const sheetNames = (sheets: Workbook): string => sheets.map(({ name }) => quoted(name)).join(', ');

/** The sheet with a name or a number from 1; the first visible one when none is asked for. */
export function chooseSheet(workbook: Workbook, wanted: string | number | undefined, key: string | undefined): Sheet {
  if (workbook.length === 0) throw damagedWorkbook(key, 'it has no sheet');
  if (wanted === undefined) return workbook.find(({ visible }) => visible) ?? workbook[0]!;
  const folded = (name: string): string => name.normalize().trim().toLowerCase();
  const sheet =
    typeof wanted === 'number'
      ? workbook[wanted - 1]
      : (workbook.find(({ name }) => name === wanted) ?? workbook.find(({ name }) => folded(name) === folded(wanted)));
  if (sheet) return sheet;
  const hint =
    typeof wanted === 'string'
      ? suggestion(
          wanted,
          workbook.map(({ name }) => name),
        )
      : '';
  const message = `${fileName(key)} has no sheet ${typeof wanted === 'string' ? quoted(wanted) : wanted}. It has ${sheetNames(workbook)}.${hint}`;
  throw new S3RowsError('unknown_name', sentence(message), { key });
}

const hasContent = ({ cells }: CellRow): boolean => !cells.every(isBlank);

async function hasData(sheet: Sheet): Promise<boolean> {
  for await (const rows of sheet.rows()) if (rows.some(hasContent)) return true;
  return false;
}

export async function visibleSheetsWithData(workbook: Workbook): Promise<Sheet[]> {
  const sheets: Sheet[] = [];
  for (const sheet of workbook) if (sheet.visible && (await hasData(sheet))) sheets.push(sheet);
  return sheets;
}
