// The SELECT that the executors write. Its column `file` names a folder, from which we learn what lies in it.
import { MAX_DIGITS, type DecimalSize } from '../../../core/decimal.js';
import { S3RowsError } from '../../../core/errors.js';
import { isArrayType, itemType, type Column, type DataType, type ScalarType, type Value } from '../../../core/types.js';
import { uniqueNames } from '../../../core/unique-names.js';
import { parseValue } from '../../../core/value-text.js';
import type { Emission } from '../../../dialects/dialect.js';
import { columnName } from '../../../dialects/expression.js';
import { emitQuery } from '../../../dialects/query.js';
import { string, typeName } from '../../../dialects/spark/text.js';
import { fitDeclared, isDeclared } from '../../../output/declared.js';
import type { Field, Query } from '../../../sql/tree.js';
import type { CopyJob } from '../../copy/job.js';
import { identifier } from '../names.js';
import { csvHeader, csvLine, jsonLine, type Cell } from './lines.js';

/** The name that no column of a file is likely to have. */
export const FILE_COLUMN = 's3rows_file';

const MISFIT = /^s3rows misfit (\d+):(.*)$/;

/** The room in which a declared decimal is written. */
export const roomOf = (column: Column): DecimalSize | undefined =>
  isDeclared(column) ? fitDeclared(column, [], 'error', () => {}) : undefined;

/** The field's value. One that does not fit its declared type fails the job, and is never rounded. */
function checked(field: Field, index: number): string {
  const room = roomOf(field);
  if (!room) return columnName(field);
  const check = (value: string, type: DataType): string => {
    const item = `e${type.length}`;
    if (isArrayType(type)) return `transform(${value}, ${item} -> ${check(item, itemType(type))})`;
    const fits = `TRY_CAST(${value} AS ${typeName(type, room)}) IS NOT NULL AND round(${value}, ${room.scale}) = ${value}`;
    return `IF(${value} IS NULL OR ${fits}, ${value}, raise_error('s3rows misfit ${index}:' || CAST(${value} AS STRING)))`;
  };
  return check(columnName(field), field.type);
}

/** The error for a value that {@link checked} has reported. Any other error is given back. */
export function misfitError(error: unknown, fields: readonly Field[]): unknown {
  const [, index, value = ''] = (error instanceof S3RowsError && MISFIT.exec(error.message)) || [];
  const field = fields[Number(index)];
  try {
    if (field && isDeclared(field)) fitDeclared(field, [value], 'error', () => {});
  } catch (misfit) {
    return misfit;
  }
  return error;
}

/** A timestamp has no zone, and a decimal that is not declared has room for any value of its scale. */
function parquetType(type: DataType, size: DecimalSize): string {
  if (isArrayType(type)) return `ARRAY<${parquetType(itemType(type), size)}>`;
  return type === 'timestamp' ? 'TIMESTAMP_NTZ' : typeName(type, size);
}

/** A partition's values in letters that Spark leaves as they are: `n` for null, or `v` and a text in hexadecimal. */
const partitionCode = (keys: readonly string[]): string =>
  `concat('p', ${[...keys.map((key) => `coalesce('v' || hex(CAST(${key} AS STRING)), 'n')`), "''"].join(', ')})`;

/** What the name of a folder that Spark has written says. The count of rows is there only for text. */
export function readFileCode(
  code: string,
  partitions: readonly Column[],
): { values: Value[]; task?: number; rows?: number } {
  const [partition = '', task, rows] = code.split('-');
  const values = [...partition.matchAll(/n|v([\dA-F]*)/g)].map(([, hex], index) => {
    if (hex === undefined) return null;
    const text = Buffer.from(hex, 'hex').toString();
    return parseValue(text, partitions[index]!.type as ScalarType) ?? text;
  });
  return task === undefined ? { values } : { values, task: Number(task), rows: Number(rows) };
}

function parquetSelect(
  emission: Emission,
  job: CopyJob,
  rows: string,
  stored: readonly Field[],
  keys: readonly string[],
): string {
  const names = uniqueNames(stored);
  const columns = stored.map((field, index) => {
    const size = roomOf(field) ?? { precision: MAX_DIGITS, scale: emission.sizes.get(field)?.scale ?? 0 };
    return `CAST(${columnName(field)} AS ${parquetType(field.type, size)}) AS ${identifier(names[index] || '_')}`;
  });
  if (!job.plan.isFolder) return `SELECT /*+ COALESCE(1) */ ${columns.join(', ')} FROM (${rows})`;
  if (keys.length === 0) return `SELECT ${columns.join(', ')} FROM (${rows})`;
  // Spark would sort each task's rows by their folders alone.
  const placed = `SELECT *, ${partitionCode(keys)} AS file, monotonically_increasing_id() AS place FROM (${rows}) SORT BY file, place`;
  return `SELECT ${columns.join(', ')}, file AS ${FILE_COLUMN} FROM (${placed})`;
}

/** The rows of each file are brought together, so that it gets one header and its folder tells their count. */
function textSelect({ plan }: CopyJob, rows: string, stored: readonly Field[], keys: readonly string[]): string {
  const cells = stored.map((field): Cell => ({ ...field, sql: columnName(field) }));
  const line = plan.format === 'csv' ? csvLine(cells, plan.csv) : jsonLine(cells);
  const part = `${partitionCode(keys)} || '-' || ${plan.isFolder ? 'spark_partition_id()' : '0'}`;
  const lines = `SELECT ${line} AS line, ${part} AS part, monotonically_increasing_id() AS place FROM (${rows})`;
  const hasHeader = plan.format === 'csv' && plan.csv.header !== false;
  const header = `IF(place = min(place) OVER (PARTITION BY part), ${csvHeader(cells, plan.csv)} || ${string('\n')}, '')`;
  const file = `part || '-' || count(*) OVER (PARTITION BY part) AS ${FILE_COLUMN}`;
  const headed = `SELECT ${hasHeader ? `${header} || line` : 'line'} AS line, ${file}, place FROM (${lines})`;
  return `SELECT line, ${FILE_COLUMN} FROM (SELECT * FROM (${headed}) SORT BY ${FILE_COLUMN}, place)`;
}

export const hasFileColumn = ({ plan, partitions }: CopyJob): boolean =>
  plan.format !== 'parquet' || partitions.length > 0;

export function copySelect(emission: Emission, query: Query, job: CopyJob): string {
  const { fields } = query;
  const list = fields.map((field, index) => `${checked(field, index)} AS ${columnName(field)}`);
  const rows = `SELECT ${list.join(', ')} FROM (${emitQuery(emission, query, { sorted: true })})`;
  const stored = fields.filter((_, index) => !job.partitions.includes(index));
  const keys = job.partitions.map((index) => columnName(fields[index]!));
  if (job.plan.format === 'parquet') return parquetSelect(emission, job, rows, stored, keys);
  return textSelect(job, rows, stored, keys);
}
