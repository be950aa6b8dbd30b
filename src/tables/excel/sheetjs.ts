// The formats that the `xlsx` package reads for us, whole: .xls, .xlsb and Excel 2003's XML.
import { createRequire } from 'node:module';
import type { CellObject, WorkBook, WorkSheet } from 'xlsx';
import { messageOf, S3RowsError, throwIfAborted } from '../../core/errors.js';
import type { Cell, CellRow } from '../cells/index.js';
import { remembered } from '../../core/remembered.js';
import { fileName, sentence } from '../input/index.js';
import type { ReadContext } from '../specs.js';
import { booleanCell, displayOf, numberCell, unsavedFormula } from './number-cell.js';
import { damagedWorkbook, type Workbook } from './workbook.js';

const PIECE_ROWS = 1000;
const ERRORS: Readonly<Record<number, string>> = {
  0x00: '#NULL!',
  0x07: '#DIV/0!',
  0x0f: '#VALUE!',
  0x17: '#REF!',
  0x1d: '#NAME?',
  0x24: '#NUM!',
  0x2a: '#N/A',
};

const rememberedDisplay = remembered(displayOf);

export function passwordError(key: string | undefined): S3RowsError {
  const message = `${fileName(key)} is a workbook with a password. Save it without one.`;
  return new S3RowsError('wrong_format', sentence(message), { key });
}

function cellOf(cell: CellObject | undefined, from1904: boolean): Cell {
  if (!cell) return null;
  const { t: type, v: value, f: formula, z: format } = cell;
  if (value === undefined || type === 'z') return formula ? unsavedFormula(formula) : null;
  if (type === 'e') return { kind: 'error', text: ERRORS[value as number] ?? '#ERROR' };
  if (typeof value === 'boolean') return booleanCell(value);
  if (typeof value === 'number') return numberCell(value, rememberedDisplay(String(format ?? '')), from1904);
  return value instanceof Date ? { kind: 'timestamp', text: value.toISOString().slice(0, -1) } : value || null;
}

async function* rowsOf(sheet: WorkSheet, from1904: boolean, { signal }: ReadContext): AsyncGenerator<CellRow[]> {
  const data = (sheet['!data'] ?? []) as (CellObject[] | undefined)[];
  for (let start = 0; start < data.length; start += PIECE_ROWS) {
    throwIfAborted(signal);
    yield data
      .slice(start, start + PIECE_ROWS)
      .flatMap((row, at) =>
        row ? [{ line: start + at + 1, cells: Array.from(row, (cell) => cellOf(cell, from1904)) }] : [],
      );
  }
}

function parse(contents: Buffer | string, key: string | undefined): WorkBook {
  // The CommonJS build brings the code pages that old .xls files need.
  const { read } = createRequire(import.meta.url)('xlsx') as typeof import('xlsx');
  const type = typeof contents === 'string' ? 'string' : 'buffer';
  try {
    return read(contents, {
      type,
      dense: true,
      UTC: true,
      nodim: true,
      cellNF: true,
      cellText: false,
      cellHTML: false,
    });
  } catch (error) {
    if (/password|encrypt/i.test(messageOf(error))) throw passwordError(key);
    // The package trips over most damage, and then its message is about its own code.
    const isTripped = error instanceof TypeError || error instanceof RangeError;
    throw damagedWorkbook(key, isTripped ? 'its records cannot be read' : messageOf(error).slice(0, 200));
  }
}

export function openWithSheetJs(contents: Buffer | string, key: string | undefined, context: ReadContext): Workbook {
  const { SheetNames: names, Sheets: sheets, Workbook: properties } = parse(contents, key);
  const from1904 = Boolean(properties?.WBProps?.date1904);
  return names.map((name, index) => ({
    name,
    from1904,
    visible: !properties?.Sheets?.[index]?.Hidden && sheets[name]?.['!type'] !== 'chart',
    rows() {
      // The package leaves out a sheet that it cannot parse.
      if (!sheets[name]) throw damagedWorkbook(key, `its sheet ${name} cannot be read`);
      return rowsOf(sheets[name], from1904, context);
    },
  }));
}
