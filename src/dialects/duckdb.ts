import type { DecimalSize } from '../core/decimal.js';
import {
  isArrayType,
  isBinary,
  isFloating,
  isIntegral,
  isNumeric,
  isTemporal,
  isTextual,
  itemType,
} from '../core/types.js';
import type { DataType } from '../core/types.js';
import { INTEGER_BITS } from '../core/value-text.js';
import { clause } from './aggregate.js';
import type { AggregateSql, Dialect, Shortcut } from './dialect.js';
import { linearLike } from './duckdb-like.js';
import { divide } from './duckdb-quotient.js';
import { isDecimal } from './sizes.js';

const TYPES: Readonly<Record<string, string>> = {
  boolean: 'BOOLEAN',
  byte: 'TINYINT',
  short: 'SMALLINT',
  integer: 'INTEGER',
  long: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE',
  date: 'DATE',
  time: 'TIME',
  timestamp: 'TIMESTAMP',
  blob: 'BLOB',
  varbinary: 'BLOB',
};

const BITS: Readonly<Record<string, number>> = INTEGER_BITS;

function typeName(type: DataType, size: DecimalSize = { precision: 1, scale: 0 }): string {
  if (isArrayType(type)) return `${typeName(itemType(type), size)}[]`;
  // With no whole digit DuckDB writes 0.5 as .5.
  return isDecimal(type)
    ? `DECIMAL(${Math.max(size.precision, size.scale + 1)},${size.scale})`
    : (TYPES[type] ?? 'VARCHAR');
}

function string(text: string): string {
  const literal = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\0') ? `decode(from_hex('${Buffer.from(text).toString('hex')}'))` : literal;
}

const DATE = '[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}';
const TIME = '([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]';

/** The notations that DuckDB's lenient casts read as we do. */
const PLAIN: Readonly<Record<string, string>> = {
  boolean: 'true|false',
  double: '-?[0-9]{1,20}([.][0-9]+)?',
  date: DATE,
  time: TIME,
  timestamp: `${DATE} ${TIME}([.][0-9]{1,6})?`,
};

function fromText(to: DataType, size: DecimalSize | undefined): string | Shortcut | undefined {
  if (to === 'char') return `CASE WHEN {0} = '' THEN ' ' ELSE left({0}, 1) END`;
  const when = (pattern: string, value: string): Shortcut => ({
    shortcut: `CASE WHEN regexp_full_match({0}, '${pattern}') THEN ${value} END`,
  });
  if (size) {
    if (size.scale >= 18) return undefined;
    const fraction = size.scale > 0 ? `([.][0-9]{1,${size.scale}})?` : '';
    return when(
      `-?[0-9]{1,${18 - size.scale}}${fraction}`,
      `CAST(CAST({0} AS DECIMAL(18,${size.scale})) AS ${typeName(to, size)})`,
    );
  }
  const pattern = isIntegral(to) ? '-?[0-9]+' : PLAIN[to];
  return pattern === undefined ? undefined : when(pattern, `TRY_CAST({0} AS ${typeName(to)})`);
}

function toText(from: DataType): string | Shortcut | undefined {
  const text = 'CAST({0} AS VARCHAR)';
  if (from === 'timestamp') return `${text} || CASE WHEN microsecond({0}) % 1000000 = 0 THEN '.0' ELSE '' END`;
  // DuckDB does not always write a float with the fewest digits.
  if (from === 'float') return undefined;
  if (from === 'double')
    return { shortcut: `CASE WHEN {0} = 0 OR abs({0}) >= 0.001 AND abs({0}) < 10000000 THEN ${text} END` };
  return from === 'object' ? undefined : text;
}

function betweenNumbers(
  from: DataType,
  to: DataType,
  operand: DecimalSize | undefined,
  size: DecimalSize | undefined,
): string | Shortcut | undefined {
  const type = typeName(to, size);
  if (to === 'boolean') return '{0} <> 0';
  if (from === 'boolean') return `CAST(CAST({0} AS TINYINT) AS ${type})`;
  if (isFloating(from) && size) {
    const { shortcut } = (fromText(to, size) as Shortcut | undefined) ?? {};
    return from === 'double' && shortcut ? { shortcut: shortcut.replaceAll('{0}', 'CAST({0} AS VARCHAR)') } : undefined;
  }
  if (size) return `CAST(${to === 'biginteger' && operand ? 'trunc({0})' : '{0}'} AS ${type})`;
  // Past 15 digits DuckDB's own conversion of a decimal is not the nearest double.
  const double = operand && operand.precision > 15 ? 'CAST(CAST({0} AS VARCHAR) AS DOUBLE)' : 'CAST({0} AS DOUBLE)';
  if (to === 'double') return double;
  if (to === 'float') return { shortcut: `TRY_CAST(${double} AS FLOAT)` };
  const widens = (BITS[from] ?? Infinity) < (BITS[to] ?? 0);
  return widens
    ? `CAST({0} AS ${type})`
    : { shortcut: `TRY_CAST(${operand || isFloating(from) ? 'trunc({0})' : '{0}'} AS ${type})` };
}

const cast: Dialect['cast'] = (from, to, operand, size) => {
  if (isBinary(to)) return '{0}';
  if (to === 'object') return isTextual(from) ? 'CAST(to_json({0}) AS VARCHAR)' : undefined;
  if (isTextual(from)) return fromText(to, size);
  if (to === 'string') return toText(from);
  if (isTemporal(from))
    return from === 'time'
      ? `DATE '1970-01-01' + {0}`
      : `CAST(${to === 'time' ? "date_trunc('second', {0})" : '{0}'} AS ${typeName(to)})`;
  return isNumeric(from) || from === 'boolean' ? betweenNumbers(from, to, operand, size) : undefined;
};

const quantified: Dialect['quantified'] = (value, operator, all, item, rows) => {
  const items = `(SELECT ${item} FROM (${rows}))`;
  if (all && operator === '<>') return `${value} NOT IN ${items}`;
  if (!all && operator === '=') return `${value} IN ${items}`;
  return `${value} ${operator} ${all ? 'ALL' : 'ANY'} ${items}`;
};

const AGGREGATE_NAMES: Readonly<Record<string, string>> = {
  // Before OVER, FIRST would mean FIRST_VALUE, which takes no FILTER.
  FIRST: 'arbitrary',
  PERCENTILE_CONT: 'quantile_cont',
  PERCENTILE_DISC: 'quantile_disc',
};

/** These give NaN where the standard has null: when a column does not vary. */
const MAY_BE_NAN = new Set(['CORR', 'REGR_SLOPE', 'REGR_INTERCEPT', 'REGR_R2']);

function aggregate({ name, args, distinct, orderBy, filter, ignoresNulls, window }: AggregateSql): string {
  const inside = `${distinct ? 'DISTINCT ' : ''}${args.join(', ')}${clause('ORDER BY', orderBy)}${ignoresNulls ? ' IGNORE NULLS' : ''}`;
  const call = `${AGGREGATE_NAMES[name] ?? name}(${inside})${filter ? ` FILTER (WHERE ${filter})` : ''}${window}`;
  return MAY_BE_NAN.has(name) ? `nullif(${call}, CAST('NaN' AS DOUBLE))` : call;
}

export const DUCKDB: Dialect = {
  templates: {
    fail: 'error({0})',
    isFinite: 'isfinite({0})',
    quotient: '{0} // {1}',
    find: `regexp_matches({0}, {1}, 's')`,
    match: `regexp_full_match({0}, {1}, 's')`,
  },
  keepsOrder: true,
  totalsNoRows: true,
  limitsOuterJoins: true,
  linearLike: (operator, escape, pattern) => linearLike(DUCKDB, operator, escape, pattern),
  positions: (count, item, position) =>
    `SELECT n AS ${item}, n AS ${position} FROM generate_series(1, ${count}) AS s(n)`,
  ordinal: (keys) => `row_number() OVER (${clause('ORDER BY', keys).trimStart()})`,
  typeName,
  string,
  bytes: (bytes) => `from_hex('${Buffer.from(bytes).toString('hex')}')`,
  array: (items) => `[${items.join(', ')}]`,
  like: (value, pattern, operator, escape) =>
    `${value} ${operator} ${pattern}${escape ? ` ESCAPE ${string(escape)}` : ''}`,
  share(name, values, body) {
    const members = values.map((value, index) => `'m${index}': ${value}`);
    return `list_transform([{${members.join(', ')}}], lambda ${name}: ${body(values.map((_, index) => `${name}['m${index}']`))})[1]`;
  },
  items: (array, item, position) =>
    `SELECT unnest(l) AS ${item}, generate_subscripts(l, 1) AS ${position} FROM (SELECT ${array} AS l)`,
  values: (rows, names) =>
    `SELECT * FROM (VALUES ${rows.map((row) => `(${row.join(', ')})`).join(', ')}) AS v(${names.join(', ')})`,
  quantified,
  aggregate,
  templateOf: (signature) => signature.duckdb,
  cast,
  divide,
};
