import { checkColumns } from '../cells/check.js';
import { isComputed, type JsonSpec } from '../specs.js';
import { columnPath } from './columns.js';
import { parseJsonPath } from './path/parse.js';

/** Refuses a malformed path before anything is read. */
export function checkJsonSpec({ path, columns }: JsonSpec): void {
  checkColumns(columns);
  parseJsonPath(path);
  for (const column of columns) if (!isComputed(column)) columnPath(column);
}
