// A row's faults as the value of a FOR ERRORS column.
import { S3RowsError, type ErrorCode, type Warning } from '../../core/errors.js';
import { fileName, sentence } from '../input/file-name.js';
import type { RowFault } from '../specs.js';

/** What an error about one row ends with. A fault leaves it out, since its reader has taken the advice. */
export const FOR_ERRORS_ADVICE = " To keep such rows and list them, add a FOR ERRORS column, or READ's option errors.";

const ROW_CODES: ReadonlySet<ErrorCode> = new Set(['invalid_value', 'malformed_file']);

/** The fault that an error about one row or cell stands for. Any other error, such as a passed limit, is thrown on. */
export function faultOf(error: unknown): RowFault {
  if (!(error instanceof S3RowsError) || !ROW_CODES.has(error.code)) throw error;
  const { key, line, cell, column, value } = error.place;
  const name = typeof column === 'string' ? column : undefined;
  return {
    code: error.code,
    key,
    line,
    cell,
    column: name,
    value,
    detail: error.message.replace(FOR_ERRORS_ADVICE, ''),
  };
}

/** A FOR ERRORS column's value, with one more fault at its end. */
export function withFault(list: string | null, { code, key, line, cell, column, value, detail }: RowFault): string {
  const item = JSON.stringify({ code, key, line, cell, column, value, detail });
  return list === null ? `[${item}]` : `${list.slice(0, -1)},${item}]`;
}

export function badRowsWarning(key: string | undefined, count: number): Warning {
  const rows = count === 1 ? '1 bad row' : `${count} bad rows`;
  const detail = `${fileName(key)} has ${rows}. The FOR ERRORS column lists the faults, and what does not fit is null.`;
  return { code: 'bad_rows', detail: sentence(detail) };
}
