// A row as a line of CSV or of JSON Lines, as our own writers give it.
import { isArrayType, isBinary, isFloating, isNumeric, isTemporal, isTextual, itemType } from '../../../core/types.js';
import type { Column, DataType } from '../../../core/types.js';
import { uniqueNames } from '../../../core/unique-names.js';
import { isDecimal } from '../../../dialects/sizes.js';
import { INFINITY } from '../../../dialects/spark/numbers.js';
import { finds, jsonQuoted, regexFor, share, string } from '../../../dialects/spark/text.js';
import type { CsvOptions } from '../../../output/text.js';
import { SPACES } from '../tables/text-fields.js';

/** A column, and the SQL of its value. */
export interface Cell extends Column {
  readonly sql: string;
}

function plainText(value: string, type: DataType): string {
  // Spark breaks base64 into lines.
  if (isBinary(type)) return `translate(base64(${value}), ${string('\r\n')}, '')`;
  const text = `CAST(${value} AS STRING)`;
  return type === 'timestamp' ? `replace(${text}, ' ', 'T')` : text;
}

/** Null for a null. With `isNative`, a decimal is a number and `json` is nested. */
function jsonOf(value: string, type: DataType, isNative: boolean): string {
  if (isArrayType(type)) {
    const item = `e${type.length}`;
    const json = `coalesce(${jsonOf(item, itemType(type), isNative)}, 'null')`;
    return `'[' || array_join(transform(${value}, ${item} -> ${json}), ',') || ']'`;
  }
  if (type === 'json' && isNative) {
    const inOneLine = `translate(${value}, ${string('\r\n')}, '  ')`;
    return `IF(json_array_length('[' || ${value} || ']') = 1, ${inOneLine}, ${jsonQuoted(value)})`;
  }
  if (isTextual(type)) return jsonQuoted(value);
  const text = plainText(value, type);
  const quoted = `'"' || ${text} || '"'`;
  if (isFloating(type)) return `IF(abs(${value}) < ${INFINITY}, ${text}, ${quoted})`;
  return isTemporal(type) || isBinary(type) || (isDecimal(type) && !isNative) ? quoted : text;
}

export function jsonLine(cells: readonly Cell[]): string {
  const names = uniqueNames(cells);
  const members = cells.map(({ sql, type }, index) => {
    const before = `${index === 0 ? '{' : ','}${JSON.stringify(names[index])}:`;
    return `${string(before)}, coalesce(${jsonOf(sql, type, true)}, 'null')`;
  });
  return `concat(${members.join(', ')}, '}')`;
}

function csvField(text: string, isText: boolean, { delimiter = ',', escapeFormulas }: CsvOptions): string {
  const formula = `\\A(?:[${SPACES}]*+[=+\\-@]|[\\t\\r])`;
  const needsQuotes = `[",\\r\\n${regexFor(delimiter)}]|\\A[\\x00- ]|[\\x00- ]\\z|\\A\\z`;
  const guarded = escapeFormulas && isText ? `IF(${finds(text, formula)}, ${string("'")} || ${text}, ${text})` : text;
  return share(
    'f',
    [guarded],
    ([field = '']) => `IF(${finds(field, needsQuotes)}, '"' || replace(${field}, '"', '""') || '"', ${field})`,
  );
}

export function csvLine(cells: readonly Cell[], options: CsvOptions): string {
  const { delimiter = ',' } = options;
  // A blank line would be no row.
  const nothing = string(cells.length === 1 ? '""' : '');
  const fields = cells.map(({ sql, type }) => {
    const text = isArrayType(type) ? jsonOf(sql, type, false) : plainText(sql, type);
    const isSafe = (isNumeric(type) || isTemporal(type) || type === 'boolean') && /[,;|\t]/.test(delimiter);
    return `coalesce(${isSafe ? text : csvField(text, !isNumeric(type), options)}, ${nothing})`;
  });
  return `concat_ws(${string(delimiter)}, ${fields.join(', ')})`;
}

export const csvHeader = (cells: readonly Cell[], options: CsvOptions): string =>
  csvLine(
    cells.map(({ name }) => ({ name, type: 'string', sql: string(name) })),
    options,
  );
