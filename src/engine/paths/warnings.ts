// What a caller hears of a path's files. It is the same whichever other columns the cache happens to hold.
import type { Warning } from '../../core/errors.js';
import { badRowsWarning } from '../../tables/cells/faults.js';
import type { Profile, ReadWarning } from '../../tables/infer/index.js';
import type { Pass } from './pass.js';
import type { PathTable } from './table.js';

const about = (warnings: readonly ReadWarning[], isUsed: (column: string) => boolean): Warning[] =>
  warnings.filter(({ column }) => column === undefined || isUsed(column));

/** `used` is the indexes of the file's columns that the query reads. */
export function warningsOfRows(
  pass: Pick<Pass, 'warnings' | 'badRows'>,
  layout: Profile,
  used: readonly number[],
): Warning[] {
  const names = new Set(used.map((index) => layout.spec?.columns[index]?.name));
  const count = pass.badRows > 0 ? [badRowsWarning(layout.key, pass.badRows)] : [];
  return [...about(pass.warnings, (column) => names.has(column)), ...count];
}

/** The warnings about the layouts and the types. */
export function warningsOfTable(table: PathTable): Warning[] {
  const named = table.columns.filter((column) => table.isNamed(column));
  const ofFiles = table.files.flatMap(({ layout, extract }) => [
    ...about(layout.warnings, (name) => table.isNamed({ name })),
    ...about(extract?.meta.warnings ?? [], () => false),
  ]);
  return [...ofFiles, ...named.flatMap(({ warnings }) => warnings)];
}
