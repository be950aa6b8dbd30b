// The standard functions on a small table: each database's answer to the translation is held to ours.
import { expect, test } from 'vitest';
import { sqltranslate } from '../../../src/dialects/translate/index.js';
import { createConnector } from '../../../src/index.js';

const COLUMNS = {
  id: 'INTEGER',
  s: 'VARCHAR(40)',
  n: 'INTEGER',
  x: 'DECIMAL(9,3)',
  f: 'DOUBLE PRECISION',
  d: 'DATE',
  ts: 'TIMESTAMP',
};
const ROWS = [
  [1, ' Banana é ', 2, '12.345', '0.5', '2024-01-31', '2024-02-29 23:59:58.75'],
  [2, 'an', -13, '-2.785', '-0.25', '2023-01-01', '2021-01-03 00:30:00'],
  [3, null, null, null, null, null, null],
];

const EXPRESSIONS = [
  ...['LOWER(s)', 'UPPER(s)', 'LTRIM(s)', 'RTRIM(s)', 'TRIM(s)', 'SUBSTR(s, 2)', 'SUBSTR(s, 2, 3)', 'LEN(s)'],
  ...["INDEXOF('an', s)", "INDEXOF('an', s, 4)", "LOCATE('an', s, 0)", "LOCATE('an', s, n)", "LOCATE('z', s, 2)"],
  ...['LEFT(s, 3)', 'RIGHT(s, 3)', "CONCAT(s, '!')", "CONCAT('<', s, '>')", "REPLACE(s, 'an', 'X')"],
  ...['ABS(x)', 'ACOS(f)', 'ASIN(f)', 'ATAN(f)', 'ATAN2(f, 2)', 'CEIL(x)', 'COS(f)', 'EXP(f)', 'FLOOR(x)'],
  ...[
    'LN(f + 1)',
    'LOG10(f + 1)',
    'MOD(n, 5)',
    'MOD(x, 2)',
    '100 - MOD(n + 20, 4 - 1) * 2',
    'POWER(f, 2)',
    'POWER(n, 0.0 + 2)',
  ],
  ...[
    'ROUND(x, 2)',
    'ROUND(f, 3)',
    'ROUND(n, -1)',
    'SIGN(x)',
    'SIN(f)',
    'SQRT(f + 1)',
    'TAN(f)',
    'TRUNC(x, 2)',
    'FLOOR(RAND(7))',
  ],
  ...['YEAR(d)', 'MONTH(d)', 'DAY(d)', 'HOUR(ts)', 'MINUTE(ts)', 'SECOND(ts)', 'QUARTER(d)', 'DAYOFYEAR(ts)'],
  ...['DAYOFWEEK(d)', '2 * DAYOFWEEK(ts)', 'WEEKOFYEAR(d)', 'CMPX(TODAY(), d)', 'CMPX(ts, NOW())', 'CMPX(n, 2)'],
  ...['YEARS', 'MONTHS', 'DAYS'].flatMap((unit) => [`ADD${unit}(d, n - 1)`, `ADD${unit}(ts, n)`]),
  ...['ADDHOURS(ts, n)', 'ADDMINUTES(ts, -n)', 'ADDSECONDS(ts, n + 1)', 'DAY(ADDMONTHS(ADDDAYS(d, -1), 1))'],
  ...['ADDX(d, n)', 'ADDX(1, n)', 'SUBX(ts, 3)', "SUBX(d, DATE('2024-01-01'))"],
  ...[
    'ASCII(s)',
    "ASCII('é')",
    'CHR(65)',
    'CHR(233)',
    'INT(x)',
    "INT('-12')",
    'DECIMAL(x, 5, 2)',
    "DECIMAL('1.5', 5, 2)",
  ],
  ...['NUMTOCHAR(n)', "DATE('2024-02-29')", "TIMESTAMP('2024-02-29 13:05:09')", 'DATETOCHAR(ts)', 'DATETOCHAR(d)'],
  ...['NULLIF(n, 2)', 'COALESCE(n, id, 0)'],
];

/** The forms that only sqltranslate takes, with what they mean in a query. */
const MEANINGS = {
  ...Object.fromEntries(EXPRESSIONS.map((sql) => [sql, sql])),
  'CASE(n > 0, 1, n < 0, -1, 0)': 'CASE WHEN n > 0 THEN 1 WHEN n < 0 THEN -1 ELSE 0 END',
  'CAST(n, DECIMAL(5,1))': 'n',
  'ADDX(ts, ITX(n))': 'ADDSECONDS(ts, n)',
  'ADDX(d, ITX(null, 1, n))': 'ADDDAYS(ADDMONTHS(d, n), 1)',
  'SUBX(ts, ITX(null, n))': 'ADDDAYS(ts, -n)',
};

const literal = (value) => (value === null ? 'NULL' : `'${value}'`);

/** The statements that make the table, with any of its types spelled another way. */
export function tableStatements(types = {}) {
  const columns = Object.entries(COLUMNS).map(([name, type]) => `${name} ${types[type] ?? type}`);
  return [`CREATE TABLE t (${columns.join(', ')})`, ...ROWS.map((row) => `INSERT INTO t VALUES (${row.map(literal)})`)];
}

const queryOf = (sql, dialect) => sqltranslate(`SELECT ${sql} FROM t ORDER BY id`, dialect);
export const translatedQueries = (dialect) => Object.keys(MEANINGS).map((sql) => queryOf(sql, dialect));

async function ourAnswers() {
  const types = ['integer', 'string', 'integer', 'bigdecimal', 'double', 'date', 'timestamp'];
  const cell = (value, index) => `CAST(${literal(value)} AS ${types[index]}) AS ${Object.keys(COLUMNS)[index]}`;
  const table = ROWS.map((row) => `SELECT ${row.map(cell)}`).join(' UNION ALL ');
  const connector = createConnector({ cache: false });
  try {
    const values = Object.values(MEANINGS).map((sql) => `CAST(${sql} AS string)`);
    return (await connector.query(`SELECT ${values} FROM (${table}) t ORDER BY id`)).rows;
  } finally {
    await connector.close();
  }
}

/** Databases differ in how many zeros they write, and in whether a date plus days is a date or a timestamp. */
function comparable(text) {
  if (/^-?[\d.]+(?:e[+-]?\d+)?$/i.test(text)) return Number(Number(text).toPrecision(12)) + 0;
  return /^\d{4}-/.test(text) ? text.replace(/(\.\d*?)0+$/, '$1').replace(/(?: 00:00:00)?\.?$/, '') : text;
}

let ours;

/**
 * Declares a test for each expression. `run` gives the text of each row of a query.
 * `differences` holds the values of the expressions on which the database is known to differ.
 * A translation that matches `lacks` is skipped.
 */
export function compareWithOurs(dialect, run, { differences = {}, lacks } = {}) {
  Object.keys(MEANINGS).forEach((sql, index) => {
    test.skipIf(lacks?.test(queryOf(sql, dialect)))(sql, async () => {
      const expected = differences[sql] ?? (await (ours ??= ourAnswers())).map((row) => comparable(row[index]));
      expect((await run(queryOf(sql, dialect))).map(comparable)).toEqual(expected);
    });
  });
}
