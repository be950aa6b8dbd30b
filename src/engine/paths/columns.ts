// The columns of a path as a query sees them: the files' own, the folders', and those that say where a row is from.
import type { DecimalSize } from '../../core/decimal.js';
import { S3RowsError, type Warning } from '../../core/errors.js';
import { limitError, type Limits } from '../../core/limits.js';
import { suggestion } from '../../core/nearest.js';
import type { Column, Value } from '../../core/types.js';
import { uniqueNames } from '../../core/unique-names.js';
import { sameName } from '../../sql/schema.js';
import { looseName } from '../../tables/grid/header.js';
import { mergeColumns, type MergedColumn } from '../../tables/infer/merge.js';
import type { PathFile } from './file.js';
import { declaredTyping } from './guess.js';
import type { Read } from './options.js';
import type { Partition } from './partitions.js';

export type PathColumn = Column & {
  /** Left out of `*`. */
  readonly hidden?: boolean;
  readonly size?: DecimalSize;
  readonly digits?: boolean;
  /** For a query that uses the column. */
  readonly warnings: readonly Warning[];
} & (
    | { readonly source: 'file'; readonly merged: MergedColumn }
    | { readonly source: 'errors' }
    | { readonly source: 'place'; valueIn(file: PathFile): Value }
  );

function checkFormats(files: readonly PathFile[], { path }: Read): void {
  const layouts = files.map(({ layout }) => layout).filter(({ spec }) => spec);
  const stated = layouts.find((layout) => layout.stated);
  const other = layouts.find((layout) => !layout.stated);
  if (!stated || !other) return;
  const message = `${path} matches both Parquet (${stated.key}) and ${other.format} (${other.key}). Narrow the glob.`;
  throw new S3RowsError('wrong_format', message, { key: other.key });
}

function noColumns(files: readonly PathFile[], { path }: Read): S3RowsError {
  const layouts = files.map(({ layout }) => layout);
  const reasons = layouts.flatMap(
    ({ advice, warnings }) => advice ?? warnings.find(({ code }) => code === 'no_rows')?.detail ?? [],
  );
  const message = [`${path} holds no header and no rows, so it has no columns to select.`, ...reasons.slice(0, 1)].join(
    ' ',
  );
  return new S3RowsError('malformed_file', message, { key: files[0]?.object.key });
}

function fileColumn(merged: MergedColumn, read: Read): PathColumn {
  const { name, type, declared, leaves, hidden, size, warnings } = merged;
  const typing = declaredTyping(read, name);
  if (!typing) return { source: 'file', merged, name, type, declared, leaves, hidden, size, warnings };
  const retyped = { ...merged, type: typing.type, typingIn: () => typing };
  const listed = read.types.find((column) => looseName(column.name) === looseName(name));
  return { source: 'file', merged: retyped, name, type: typing.type, declared: listed?.declared, hidden, warnings: [] };
}

/** In a folder, the folders' column takes the name, and the files' own stays within reach under another. */
function besidePartitions(
  columns: readonly PathColumn[],
  partitions: readonly Partition[],
  path: string,
): PathColumn[] {
  const names = uniqueNames([...partitions, ...columns]).slice(partitions.length);
  return columns.map((column, index) => {
    const name = names[index]!;
    if (name === column.name) return column;
    const detail = `The folders of ${path} give the column ${column.name}. The files' own column of that name is ${name}, which * leaves out.`;
    return { ...column, name, hidden: true, warnings: [{ code: 'partition_column', detail }] };
  });
}

function checkOptions(columns: readonly PathColumn[], { path, types, errors }: Read): void {
  const names = columns.map(({ name }) => name);
  const known = new Set(names.map(looseName));
  const unknown = types.find(({ name }) => !known.has(looseName(name)));
  if (unknown) {
    const hint = suggestion(unknown.name, names) || ` Its columns are ${names.slice(0, 30).join(', ')}.`;
    throw new S3RowsError(
      'unknown_name',
      `READ's option types names ${unknown.name}, which ${path} does not have.${hint}`,
    );
  }
  if (errors !== undefined && names.some((name) => sameName(name, errors)))
    throw new S3RowsError('ambiguous_name', `${path} has a column ${errors}. Give READ's option errors another name.`);
}

const placeColumn = (name: string, valueIn: (file: PathFile) => Value): PathColumn => ({
  source: 'place',
  name,
  type: 'string',
  hidden: true,
  warnings: [],
  valueIn,
});

export interface ColumnSources {
  readonly files: readonly PathFile[];
  readonly partitions: readonly Partition[];
  readonly showsPartitions: boolean;
}

export function columnsOf(
  { files, partitions, showsPartitions }: ColumnSources,
  read: Read,
  limits: Limits,
): PathColumn[] {
  checkFormats(files, read);
  const merged = mergeColumns(files.map(({ profile }) => profile));
  if (merged.length === 0) throw noColumns(files, read);
  if (merged.length > limits.fileColumns)
    throw limitError(limits, 'fileColumns', `The union of the files of ${read.path}`);
  const own = merged.map((column) => fileColumn(column, read));
  const shown = showsPartitions
    ? partitions
    : partitions.filter(({ name }) => !own.some((column) => sameName(column.name, name)));
  const ofFolders = shown.map(({ name, type, digits, warnings, valueOf }): PathColumn => {
    const valueIn = ({ object }: PathFile): Value => valueOf(object.key) ?? null;
    return { source: 'place', name, type, digits, hidden: !showsPartitions, warnings, valueIn };
  });
  const columns = [...(showsPartitions ? besidePartitions(own, partitions, read.path) : own), ...ofFolders];
  checkOptions(columns, read);
  if (read.errors !== undefined) columns.push({ source: 'errors', name: read.errors, type: 'json', warnings: [] });
  const hasSheets = read.layout.sheet !== undefined || files.some(({ layout }) => layout.sheets);
  if (hasSheets) columns.push(placeColumn('_sheet', ({ layout }) => layout.sheet ?? null));
  return [...columns, placeColumn('_key', ({ object }) => object.key)];
}
