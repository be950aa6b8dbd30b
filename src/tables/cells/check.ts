import { S3RowsError } from '../../core/errors.js';
import type { ColumnSpec } from '../specs.js';
import { compileFormat } from './format.js';

/** Refuses what no table function takes: no columns, a name used twice, or a FORMAT that cannot apply. */
export function checkColumns(columns: readonly ColumnSpec[]): void {
  if (columns.length === 0) throw new S3RowsError('invalid_query', 'A table needs at least one column.');
  if (columns.filter(({ errors }) => errors).length > 1)
    throw new S3RowsError('invalid_query', 'A table takes one FOR ERRORS column. Leave the others out.');
  const names = new Set<string>();
  for (const column of columns) {
    const { name, format } = column;
    if (names.has(name.toLowerCase())) {
      throw new S3RowsError('invalid_query', `The column ${name} is declared twice. Rename one.`, { column: name });
    }
    names.add(name.toLowerCase());
    if (format !== undefined) compileFormat({ ...column, format });
  }
}
