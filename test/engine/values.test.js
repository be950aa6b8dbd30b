import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { castValue } from '../../src/core/cast.js';
import { decimalText } from '../../src/core/decimal.js';
import { csvOf, useConnector } from '../support/connector.js';

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

const db = useConnector({
  'mixed.csv': lines(150_000, (n) => (n % 2 ? `text,x${n}` : `number,${n % 7}`)),
  'scales.csv': lines(300_000, (n) => (n === 299_999 ? '0.125' : n === 150_000 ? '12345678901234567890.5' : n % 10)),
});

describe('parameters', () => {
  test.each([
    [5, 'integer', 5],
    [2 ** 40, 'long', 2n ** 40n],
    [10n ** 30n, 'biginteger', 10n ** 30n],
    [0.1, 'double', 0.1],
    ["it's \\ \0 {0} $& 😀", 'string', "it's \\ \0 {0} $& 😀"],
    [['\ufeffa', ''], 'string[]', ['\ufeffa', '']],
    [true, 'boolean', true],
    [null, 'string', null],
    [new Date('2024-01-05T10:30:00.25Z'), 'timestamp', '2024-01-05T10:30:00.25'],
    [Buffer.from([0, 255]), 'varbinary', Buffer.from([0, 255])],
    [[1, null, 2 ** 40], 'long[]', [1n, null, 2n ** 40n]],
  ])('%s is a %s', async (given, type, value) => {
    const results = await db.s3.query('SELECT ?', [given]);
    expect([results.getTypes(), results.rows]).toEqual([[type], [[value]]]);
  });

  test('stand for literals in calls, comparisons and LIMIT', async () => {
    const sql =
      'SELECT t.v FROM (EXEC getTextFile(?)) f, TEXTTABLE(f.file COLUMNS k string, v string) t WHERE k = ? LIMIT ?';
    expect(await db.rows(sql, ['mixed.csv', 'text', 2])).toEqual([['x1'], ['x3']]);
    expect(await db.rows("SELECT {d '2024-01-05'} > ?, 3 = ANY (?)", ['2024-01-04', [1, 3]])).toEqual([[true, true]]);
  });

  test('and names stay text, whatever they hold', async () => {
    const text = fc.string({
      unit: fc.constantFrom("'", '"', '\\', '\0', '{0}', '{*}', '$1', ';', '--', 'é', '\n', ' ', ')'),
    });
    const property = fc.asyncProperty(text, async (value) => {
      const name = `"x${value.replaceAll('"', '""')}"`;
      const sql = `SELECT v || '' AS ${name}, NULLIF(UCASE(?) || v, 'z') IS NULL FROM (VALUES (?)) t(v), TEXTTABLE('1' COLUMNS ${name} integer) u`;
      const results = await db.s3.query(sql, [value, value]);
      expect([results.columns[0].name, ...results.rows[0]]).toEqual([`x${value}`, value, false]);
    });
    await fc.assert(property, { seed: 3, numRuns: 60 });
  });
});

describe('decimals', () => {
  test('are sized from all of a column, and never rounded', async () => {
    expect(
      await db.rows(`SELECT SUM(n), MAX(n), MIN(NULLIF(n, 0)) FROM ${csvOf('scales.csv', 'n bigdecimal')}`),
    ).toEqual([['12345678901235917881.625', '12345678901234567890.500', '0.125']]);
    expect(await db.rows(`SELECT SUM(CAST(n AS bigdecimal)) FROM ${csvOf('scales.csv', 'n string')}`)).toEqual([
      ['12345678901235917881.625'],
    ]);
  });

  test.each([
    ['SELECT 99999999999999999999.5 * 99999999999999999999.5'],
    ['SELECT 0.00000000000000000001 * 0.00000000000000000001'],
    ["SELECT CAST(v AS bigdecimal) FROM (VALUES ('1e30'), ('1e-30')) t(v)"],
    ['SELECT 100000000000000000000000000000000000 UNION ALL SELECT 0.00001'],
    ['SELECT 1234567890123456789012345678901234567890'],
  ])('past 38 digits are refused: %s', async (sql) => {
    expect(await db.failure(sql)).toMatchObject({
      code: 'numeric_overflow',
      message: expect.stringContaining('38 digits'),
    });
  });

  test('add, multiply and divide as integers do', async () => {
    const decimals = (digits, scale) =>
      fc
        .array(fc.bigInt(-(10n ** digits), 10n ** digits).filter(Boolean), { minLength: 20, maxLength: 20 })
        .map((all) => ({ all, scale }));
    const column = fc.tuple(fc.bigInt(1n, 9n), fc.nat(4)).chain(([digits, scale]) => decimals(digits, scale));
    const property = fc.asyncProperty(column, column, async (a, b) => {
      const text = ({ all, scale }, row) => decimalText({ unscaled: all[row], scale });
      const input = lines(20, (row) => `${text(a, row)},${text(b, row)}`);
      const rows = await db.rows('SELECT a - b, a * b, a / b FROM TEXTTABLE(? COLUMNS a bigdecimal, b bigdecimal) t', [
        input,
      ]);
      const at16 = (value) => BigInt(value.split('.')[0] + (value.split('.')[1] ?? '').padEnd(16, '0'));
      rows.forEach((row, index) => {
        const [x, y] = [at16(text(a, index)), at16(text(b, index))];
        const twice = (2n * x * 10n ** 16n) / y;
        expect(row.map(at16)).toEqual([x - y, (x * y) / 10n ** 16n, (twice + (twice < 0n ? -1n : 1n)) / 2n]);
      });
    });
    await fc.assert(property, { seed: 5, numRuns: 40 });
  });
});

test('CAST gives the same for a column as for a literal', async () => {
  const texts = [
    ' 12 ',
    '+7',
    '-0',
    '007',
    '1.5',
    '1.50',
    '1e3',
    '0x1f',
    '1_0',
    '',
    '300',
    '2147483648',
    'NaN',
    'inf',
    'true',
    'TRUE',
    'yes',
    'unknown',
  ];
  const times = [
    '2024-02-29',
    '2023-02-29',
    '0000-01-01',
    '2024-1-1',
    '24:00:00',
    '10:30:00',
    '2024-02-29 10:30:00.1234567',
    '2024-02-29 10:30:00',
  ];
  const samples = {
    string: [...texts, ...times],
    double: [0, -2.7, 2.5, 1e-7, 0.1, 127.9, 128, 1e7, 3e9, 9.3e18, 1e300, NaN, Infinity],
    float: [0.1, 1e10, 16777216, 1.5],
    bigdecimal: ['0.5', '-2.70', '32768.1', '0.30000000000000004441', '9007199254740993.5'],
    long: [0n, -129n, 16777217n, 2n ** 63n - 1n],
    boolean: [true, false],
  };
  const numbers = ['byte', 'integer', 'long', 'biginteger', 'float', 'double', 'bigdecimal', 'boolean', 'string'];
  const outcome = (work) =>
    Promise.resolve()
      .then(work)
      .catch(({ code }) => (code === 'numeric_overflow' ? 'too long' : code));
  for (const [from, values] of Object.entries(samples)) {
    for (const to of from === 'string' ? [...numbers, 'char', 'date', 'time', 'timestamp'] : numbers) {
      for (const value of values) {
        if (value === 1e300 && to.startsWith('big')) continue;
        const inEngine = async () =>
          (await db.rows(`SELECT CAST(v AS ${to}) FROM (SELECT CAST(? AS ${from}) AS v) t`, [value]))[0][0];
        expect([from, to, value, await outcome(inEngine)]).toEqual([
          from,
          to,
          value,
          await outcome(() => castValue(value, from, to)),
        ]);
      }
    }
  }
});

test.each([
  `SELECT COUNT(*) FROM ${csvOf('mixed.csv', 'k string, v string')} WHERE k LIKE '%umb%r' AND CAST(v AS integer) > 5`,
  `SELECT COUNT(*) FROM (SELECT CAST(v AS integer) AS n FROM ${csvOf('mixed.csv', 'k string, v string')} WHERE UCASE(k) LIKE '%UMB%R') x WHERE n > 5`,
  `SELECT COUNT(*) FROM ${csvOf('mixed.csv', 'k string, v string')} WHERE CASE WHEN k = 'number' THEN CAST(v AS bigdecimal) END > 5`,
  `SELECT COUNT(*) FROM ${csvOf('mixed.csv', 'k string, v string')} WHERE k LIKE_REGEX '^n' AND v <> '0' AND 6 / PARSEINTEGER(v, '0') = 1 AND v = '6'`,
])('a condition guards the conversions after it: %s', async (sql) => {
  expect(await db.rows(sql)).toEqual([[10_714]]);
});

test('a random value is computed once wherever it is used twice', async () => {
  const rows = await db.rows(`WITH r AS (SELECT RAND() AS x FROM ${csvOf('mixed.csv', 'k string')} LIMIT 500)
    SELECT (SELECT SUM(x) FROM r) = (SELECT SUM(x) FROM r), COUNT(*) FILTER (WHERE NULLIF(FLOOR(RAND() * 2), 1) = 1),
      COUNT(*) FILTER (WHERE CASE FLOOR(RAND() * 2) WHEN 0 THEN 0 WHEN 1 THEN 1 END IS NULL) FROM r`);
  expect(rows).toEqual([[true, 0, 0]]);
  const sorted = (
    await db.rows(`SELECT RAND() AS x FROM (SELECT k FROM ${csvOf('mixed.csv', 'k string')} LIMIT 50) t ORDER BY x`)
  ).flat();
  expect(sorted).toEqual(sorted.toSorted((a, b) => a - b));
});

test.each([
  [
    "SELECT (1, 'a') IN (SELECT 1, 'a'), (1, 'b') IN (SELECT 1, 'a'), (1, 'b') NOT IN (SELECT 1, NULL)",
    [[true, false, null]],
  ],
  [
    "SELECT * FROM ARRAYTABLE((1.5, {d '2024-01-01'}) COLUMNS n integer, t timestamp, s string) x",
    [[1, '2024-01-01T00:00:00', null]],
  ],
  [
    "SELECT * FROM ARRAYTABLE(ROWS ((1, {d '2024-01-01'}),) COLUMNS n integer, t timestamp) x",
    [[1, '2024-01-01T00:00:00']],
  ],
  [
    'SELECT n, (SELECT SUM(n) FROM U) FROM U'.replaceAll(
      /\bU\b/g,
      '(SELECT 3 AS n UNION ALL SELECT NULL UNION ALL SELECT 1 UNION ALL SELECT 3) t',
    ),
    [
      [3, 7n],
      [null, 7n],
      [1, 7n],
      [3, 7n],
    ],
  ],
  [
    'SELECT (SELECT COUNT(b.n) FROM (VALUES (1), (2)) a(n) LEFT JOIN (VALUES (1), (2)) b(n) ON b.n = a.n AND b.n >= c.n) FROM (VALUES (1), (2), (3)) c(n)',
    [[2], [1], [0]],
  ],
  ['SELECT JSONARRAY_AGG(n), ARRAY(SELECT 1 WHERE false) FROM (VALUES (1), (NULL)) v(n)', [['[1]', null]]],
])('%s', async (sql, rows) => {
  expect(await db.rows(sql)).toEqual(rows);
});
