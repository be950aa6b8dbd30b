// A large result is written by DuckDB, in the same bytes as src/output/text.ts would give.
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { BulkFormat, BulkOptions, DecimalSizes } from '../../core/cursor.js';
import { throwIfAborted } from '../../core/errors.js';
import { isArrayType, isBinary, isFloating, isTextual, type DataType } from '../../core/types.js';
import { uniqueNames } from '../../core/unique-names.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { columnName } from '../../dialects/expression.js';
import { isDecimal } from '../../dialects/sizes.js';
import { fill } from '../../dialects/template.js';
import { isDeclared } from '../../output/declared.js';
import { NEEDS_QUOTES } from '../../output/text.js';
import type { Field } from '../../sql/tree.js';
import type { Connection } from './connection.js';

/** A file for DuckDB to write. */
export interface BulkFile extends BulkOptions {
  readonly fields: readonly Field[];
  readonly format: BulkFormat;
  /** The values of each declared decimal must be known to fit. */
  readonly sizes?: DecimalSizes;
}

const READ_BYTES = 1024 * 1024;

const { string } = DUCKDB;
const TEXT = 'CAST({0} AS VARCHAR)';

/** Java's notation for numbers that are very large or small, from the shortest digits that DuckDB gives. */
const SCIENTIFIC = (() => {
  const shortest = `CAST(abs({0}) AS VARCHAR)`;
  const mantissa = `split_part(${shortest}, 'e', 1)`;
  const digits = `replace(${mantissa}, '.', '')`;
  const significant = `trim(${digits}, '0')`;
  const zeros = `length(${digits}) - length(ltrim(${digits}, '0'))`;
  const exponent = `coalesce(TRY_CAST(split_part(${shortest}, 'e', 2) AS INTEGER), 0) + length(split_part(${mantissa}, '.', 1)) - 1 - (${zeros})`;
  return `concat(CASE WHEN {0} < 0 THEN '-' END, left(${significant}, 1), '.', coalesce(nullif(substr(${significant}, 2), ''), '0'), 'E', ${exponent})`;
})();

function floating(quote: string): string {
  const special = (text: string): string => string(quote + text + quote);
  return `CASE WHEN {0} IS NULL OR {0} = 0 OR abs({0}) >= 0.001 AND abs({0}) < 10000000 THEN ${TEXT} WHEN isnan({0}) THEN ${special('NaN')}
    WHEN isinf({0}) THEN CASE WHEN {0} > 0 THEN ${special('Infinity')} ELSE ${special('-Infinity')} END ELSE ${SCIENTIFIC} END`;
}

function plain(type: DataType): string {
  if (isBinary(type)) return 'to_base64({0})';
  return type === 'timestamp' ? `replace(${TEXT}, ' ', 'T')` : TEXT;
}

function csvCell(type: DataType, delimiter: string): string {
  if (isFloating(type)) return floating('');
  if (isBinary(type)) return `CASE WHEN octet_length({0}) = 0 THEN '""' ELSE ${plain(type)} END`;
  if (!isTextual(type)) return plain(type);
  const pattern = string(NEEDS_QUOTES.source.replaceAll('\\u{', '\\x{'));
  const hasDelimiter = delimiter === ',' ? '' : ` OR contains({0}, chr(${delimiter.codePointAt(0)}))`;
  return `CASE WHEN regexp_matches({0}, ${pattern})${hasDelimiter} THEN '"' || replace({0}, '"', '""') || '"' ELSE {0} END`;
}

function jsonCell(type: DataType, nativeJson = false): string {
  if (nativeJson && isDecimal(type)) return TEXT;
  if (isFloating(type)) return floating('"');
  if (isTextual(type)) return 'CAST(to_json({0}) AS VARCHAR)';
  return ['boolean', 'byte', 'short', 'integer', 'long'].includes(type) ? TEXT : `'"' || ${plain(type)} || '"'`;
}

function line({ fields, format, nativeJson, delimiter = ',', noBlankLines }: BulkFile): string {
  const names = uniqueNames(fields);
  const cells = fields.flatMap((field, index) => {
    const cell = fill(
      format === 'csv' ? csvCell(field.type, delimiter) : `coalesce(${jsonCell(field.type, nativeJson)}, 'null')`,
      columnName(field),
    );
    const before = `${index > 0 ? delimiter : ''}${format === 'ndjson' ? `${JSON.stringify(names[index])}:` : ''}`;
    return before ? [string(before), cell] : [cell];
  });
  if (format === 'csv' && noBlankLines && fields.length === 1) return `coalesce(${cells.join('')}, '""')`;
  const [open, close] = format === 'csv' ? ['', ''] : format === 'json' ? ['[', '],'] : ['{', '}'];
  return `concat(${[string(open!), ...cells, string(close!)].join(', ')})`;
}

/** DuckDB does not always write a float with the fewest digits, and takes more for JSON than is. */
export function canWriteInBulk({ database }: Connection, { fields, format, nativeJson }: BulkFile): boolean {
  if (database.confidential || fields.some(({ handle }) => handle)) return false;
  const awkward = [
    'object',
    ...(format === 'tabbed' ? [] : ['float']),
    ...(nativeJson && format === 'ndjson' ? ['json'] : []),
  ];
  return format === 'parquet' || !fields.some(({ type }) => isArrayType(type) || awkward.includes(type));
}

function parquetColumns({ fields, sizes = [] }: BulkFile): string {
  const names = uniqueNames(fields).map((name) => `"${name.replaceAll('"', '""').replaceAll('\0', '') || '_'}"`);
  const columns = fields.map((field, index) => {
    const size = isDeclared(field) ? sizes[index] : undefined;
    const type = size && field.type.replace('bigdecimal', `DECIMAL(${size.precision},${size.scale})`);
    const value = type ? `CAST({0} AS ${type})` : '{0}';
    return `${fill(value, columnName(field))} AS ${names[index]}`;
  });
  return columns.join(', ');
}

function tabbedSql(rows: string, { fields }: BulkFile, path: string): string {
  const cells = fields.map((field, index) => {
    const value = isBinary(field.type) ? `${string('\\x')} || lower(hex({0}))` : '{0}';
    return `${fill(value, columnName(field))} AS c${index}`;
  });
  const texts = fields.flatMap(({ type }, index) => (isTextual(type) || isBinary(type) ? [`c${index}`] : []));
  const quoting = texts.length > 0 ? `, FORCE_QUOTE (${texts.join(', ')})` : '';
  const options = `FORMAT csv, HEADER false, DELIMITER ${string('\t')}, NEW_LINE '\\n'${quoting}`;
  return `COPY (SELECT ${cells.join(', ')} FROM (${rows})) TO ${string(path)} (${options})`;
}

/** The statement that writes a query's rows to a path, with no header. */
export function copySql(rows: string, file: BulkFile, path: string): string {
  const { format, codec = 'snappy' } = file;
  if (format === 'tabbed') return tabbedSql(rows, file, path);
  const parquet = `FORMAT parquet, COMPRESSION ${codec === 'none' ? 'uncompressed' : codec}`;
  const options = format === 'parquet' ? parquet : `FORMAT csv, HEADER false, QUOTE '', ESCAPE '', NEW_LINE '\\n'`;
  const columns = format === 'parquet' ? parquetColumns(file) : line(file);
  return `COPY (SELECT ${columns} FROM (${rows})) TO ${string(path)} (${options})`;
}

/** The bytes of the scratch file that `write` makes, which is removed once it has been read. */
export async function* chunksOfFile(write: () => Promise<string>, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const path = await write();
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: READ_BYTES })) {
      throwIfAborted(signal);
      yield chunk as Buffer;
    }
  } finally {
    await rm(path, { force: true }).catch(() => {});
  }
}
