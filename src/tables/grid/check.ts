import { S3RowsError } from '../../core/errors.js';
import { isArrayType } from '../../core/types.js';
import { checkColumns } from '../cells/check.js';
import type { GridColumn, GridSpec } from '../specs.js';

export function checkCount(clause: string, count: number | undefined): void {
  if (count === undefined || (Number.isSafeInteger(count) && count >= 0)) return;
  throw new S3RowsError('invalid_query', `${clause} takes a whole number that is not negative, not ${count}.`);
}

/** Refuses what neither TEXTTABLE nor EXCELTABLE takes. */
export function checkGridSpec({ header, skip, columns }: GridSpec & { readonly columns: readonly GridColumn[] }): void {
  checkColumns(columns);
  checkCount('HEADER', header === true ? 1 : header);
  checkCount('SKIP', skip);
  for (const { name, type, position } of columns) {
    checkCount(`The POSITION of column ${name}`, position);
    if (!isArrayType(type) || position === 0) continue;
    const message = `Column ${name} is ${type}, but a field holds one value. Declare it as string, and split it with TOKENIZE.`;
    throw new S3RowsError('invalid_query', message, { column: name });
  }
}
