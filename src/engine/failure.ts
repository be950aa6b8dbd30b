import { messageOf, S3RowsError } from '../core/errors.js';

export const diskFull = (): S3RowsError =>
  new S3RowsError(
    'disk_full',
    'The disk that holds the cache and scratch files is full. Free some room, or set S3ROWS_CACHE_DIR.',
  );

/** Any failure as one of ours. */
export function asOurError(error: unknown): S3RowsError {
  if (error instanceof S3RowsError) return error;
  const { code } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === 'ENOSPC' || code === 'EDQUOT') return diskFull();
  if (error instanceof RangeError && /call stack/.test(error.message)) {
    return new S3RowsError(
      'limit_exceeded',
      'The statement or its input nests too deeply for the stack.',
      { limit: 'sqlDepth' },
      { cause: error },
    );
  }
  return new S3RowsError('internal', `An unexpected failure: ${messageOf(error)}`, {}, { cause: error });
}
