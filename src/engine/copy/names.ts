// The keys that a COPY writes in a folder.
import { randomUUID } from 'node:crypto';
import { unescape } from 'node:querystring';
import { S3RowsError } from '../../core/errors.js';
import { suggestion } from '../../core/nearest.js';
import { isArrayType, isBinary, type Column, type Value } from '../../core/types.js';
import { valueText } from '../../core/value-text.js';
import { PACKINGS, type Packing } from '../../output/packing.js';
import { escapeUri } from '../../s3/http-handler.js';
import { sameName } from '../../sql/schema.js';
import type { CopyFormat, CopyPlan } from './plan.js';

const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

const EXTENSIONS: Readonly<Record<CopyFormat, string>> = {
  parquet: 'parquet',
  csv: 'csv',
  ndjson: 'jsonl',
  xlsx: 'xlsx',
  arrow: 'arrows',
};

/** No two are alike, and a later one sorts after an earlier one, so that appended rows are read last. */
export const newCopyId = (): string =>
  `${new Date().toISOString().replace(/[-:.Z]/g, '')}-${randomUUID().replaceAll('-', '')}`;

export function packingOf({ format, compression }: CopyPlan): Packing | undefined {
  return format !== 'parquet' && (compression === 'gzip' || compression === 'zstd') ? compression : undefined;
}

export function fileNameOf(plan: CopyPlan, id: string, part: number): string {
  const packing = packingOf(plan);
  const ending = packing ? `.${PACKINGS[packing].extensions[0]}` : '';
  const extension = plan.csv.delimiter === '\t' ? 'tsv' : EXTENSIONS[plan.format];
  return `part-${id}-${String(part).padStart(5, '0')}.${extension}${ending}`;
}

function partitionText(value: Value, { type }: Column): string {
  if (value === null) return NULL_PARTITION;
  const text = escapeUri(valueText(value, type));
  // Readers take these two for null, unless a letter of them is encoded.
  const looksNull = text === NULL_PARTITION || text.toUpperCase() === 'NULL';
  return looksNull ? `%${text.charCodeAt(0).toString(16).toUpperCase()}${text.slice(1)}` : text;
}

/** `name=value/` for each column. Both are percent-encoded, so no value can reach another folder. */
export const partitionFolder = (columns: readonly Column[], values: readonly Value[]): string =>
  columns.map((column, index) => `${escapeUri(column.name)}=${partitionText(values[index] ?? null, column)}/`).join('');

/** The names of the partition folders in a path, outermost first. */
export function partitionNamesIn(path: string): string[] {
  const folders = path.split('/').slice(0, -1);
  return folders.flatMap((folder) => /^[^=]+(?==)/.exec(folder)?.map((name) => unescape(name)) ?? []);
}

function partitionIndex(name: string, columns: readonly Column[]): number {
  const [column, another] = columns.filter((each) => sameName(each.name, name));
  if (!column) {
    const names = columns.map((each) => each.name);
    throw new S3RowsError(
      'unknown_name',
      `PARTITION_BY names ${name}, which the query does not select.${suggestion(name, names)}`,
    );
  }
  if (another) throw new S3RowsError('ambiguous_name', `PARTITION_BY names ${name}, which the query selects twice.`);
  if (isArrayType(column.type) || isBinary(column.type) || column.type === 'object') {
    throw new S3RowsError(
      'type_mismatch',
      `PARTITION_BY cannot take ${name}, of type ${column.type}. Cast it to string.`,
    );
  }
  return columns.indexOf(column);
}

/** Where the columns of PARTITION_BY stand among the query's. */
export function partitionIndexes({ partitionBy }: CopyPlan, columns: readonly Column[]): number[] {
  const indexes = partitionBy.map((name) => partitionIndex(name, columns));
  if (new Set(indexes).size < indexes.length)
    throw new S3RowsError('invalid_argument', 'PARTITION_BY names a column twice.');
  if (indexes.length < columns.length) return indexes;
  throw new S3RowsError(
    'invalid_argument',
    "COPY has no column to write. Those of PARTITION_BY go into the folders' names.",
  );
}
