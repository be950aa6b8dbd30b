import { S3RowsError } from '../../core/errors.js';
import { checkGridSpec } from '../grid/check.js';
import type { ExcelSpec } from '../specs.js';
import { parseRange } from './range.js';

/** Refuses a bad sheet number, range or column before anything is read. */
export function checkExcelSpec(spec: ExcelSpec): void {
  checkGridSpec(spec);
  const { sheet, range } = spec;
  if (typeof sheet === 'number' && !(Number.isSafeInteger(sheet) && sheet >= 1)) {
    throw new S3RowsError('invalid_query', `SHEET takes a name in quotes, or a number from 1, not ${sheet}.`);
  }
  if (range !== undefined) parseRange(range);
}
