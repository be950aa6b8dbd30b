// A large result is written by DuckDB, in the same bytes as src/output/text.ts would give.
import type { BulkFormat } from '../../core/cursor.js';
import { isArrayType, isBinary, isFloating, isTextual, type DataType } from '../../core/types.js';
import { uniqueNames } from '../../core/unique-names.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { columnName } from '../../dialects/expression.js';
import { fill } from '../../dialects/template.js';
import { NEEDS_QUOTES } from '../../output/text.js';
import type { Field } from '../../sql/tree.js';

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

function csvCell(type: DataType): string {
  if (isFloating(type)) return floating('');
  if (isBinary(type)) return `CASE WHEN octet_length({0}) = 0 THEN '""' ELSE ${plain(type)} END`;
  if (!isTextual(type)) return plain(type);
  return `CASE WHEN regexp_matches({0}, ${string(NEEDS_QUOTES.source.replaceAll('\\u{', '\\x{'))}) THEN '"' || replace({0}, '"', '""') || '"' ELSE {0} END`;
}

function jsonCell(type: DataType): string {
  if (isFloating(type)) return floating('"');
  if (isTextual(type)) return 'CAST(to_json({0}) AS VARCHAR)';
  return ['boolean', 'byte', 'short', 'integer', 'long'].includes(type) ? TEXT : `'"' || ${plain(type)} || '"'`;
}

function line(fields: readonly Field[], format: Exclude<BulkFormat, 'parquet'>): string {
  const names = uniqueNames(fields);
  const cells = fields.flatMap((field, index) => {
    const cell = fill(
      format === 'csv' ? csvCell(field.type) : `coalesce(${jsonCell(field.type)}, 'null')`,
      columnName(field),
    );
    const before = `${index > 0 ? ',' : ''}${format === 'ndjson' ? `${JSON.stringify(names[index])}:` : ''}`;
    return before ? [string(before), cell] : [cell];
  });
  const [open, close] = format === 'csv' ? ['', ''] : format === 'json' ? ['[', '],'] : ['{', '}'];
  return `concat(${[string(open!), ...cells, string(close!)].join(', ')})`;
}

/** DuckDB does not always write a float with the fewest digits. */
export const canWriteInBulk = (fields: readonly Field[], format: BulkFormat): boolean =>
  fields.every(
    ({ type, handle }) =>
      !handle && (format === 'parquet' || (!isArrayType(type) && type !== 'object' && type !== 'float')),
  );

/** The statement that writes a query's rows to a file, with no header. */
export function copySql(rows: string, fields: readonly Field[], format: BulkFormat, file: string): string {
  if (format !== 'parquet') {
    return `COPY (SELECT ${line(fields, format)} FROM (${rows})) TO ${string(file)} (FORMAT csv, HEADER false, QUOTE '', ESCAPE '', NEW_LINE '\\n')`;
  }
  const names = uniqueNames(fields).map((name) => `"${name.replaceAll('"', '""').replaceAll('\0', '') || '_'}"`);
  return `COPY (SELECT ${fields.map((field, index) => `${columnName(field)} AS ${names[index]}`).join(', ')} FROM (${rows})) TO ${string(file)} (FORMAT parquet)`;
}
