import { messageOf, S3RowsError, type ErrorCode } from '../../core/errors.js';
import { fileName } from '../input/file-name.js';

export function damagedParquet(key: string | undefined, reason: string, cause?: unknown): S3RowsError {
  return new S3RowsError(
    'malformed_file',
    `${fileName(key)} cannot be read as Parquet: ${reason}.`,
    { key },
    { cause },
  );
}

/** What is wrong with a column, said by code that knows neither the object nor the column. */
export class ColumnFault extends Error {
  constructor(
    readonly code: ErrorCode,
    /** Goes on from "Column price of a.parquet". */
    predicate: string,
    readonly value?: string,
  ) {
    super(predicate);
  }
}

/** Gives a failure its place. Anything that a decoder throws means damaged bytes. */
export function columnError(key: string | undefined, column: string, error: unknown): S3RowsError {
  if (error instanceof S3RowsError) return error;
  const subject = `Column ${column} of ${fileName(key)}`;
  if (error instanceof ColumnFault) {
    return new S3RowsError(error.code, `${subject} ${error.message}`, { key, column, value: error.value });
  }
  const message = `${subject} is damaged: ${messageOf(error).replace(/^parquet /, '')}.`;
  return new S3RowsError('malformed_file', message, { key, column }, { cause: error });
}
