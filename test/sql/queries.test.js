// What a comparison with DuckDB or Teiid cannot show.
import { describe, expect, test } from 'vitest';
import { failureOf, useConnector } from '../support/connector.js';
import { SHOP } from './shop.js';

const db = useConnector(SHOP);
const ORDERS = "'orders.csv' o";
const CUSTOMERS = "'customers.csv' c";
const column = async (sql) => (await db.rows(sql)).flat();
const warningsOf = async (sql) => (await db.s3.query(sql)).warnings.map(({ code }) => code);

describe('a guard keeps a value from being computed', () => {
  test.each([
    [`SELECT SUM(10 / qty) FILTER (WHERE qty <> 0) FROM ${ORDERS}`, [20n]],
    [`SELECT SUM(CAST(note AS integer)) FILTER (WHERE note LIKE_REGEX '^[0-9]+$') FROM ${ORDERS}`, [null]],
    [`SELECT qty <> 0 AND 10 / qty > 1 FROM ${ORDERS} WHERE id < 3`, [true, false]],
    [`SELECT id FROM ${ORDERS} WHERE qty = 0 OR 10 / qty > 4`, [2, 4, 7]],
    [
      `SELECT CASE WHEN qty <> 0 THEN (SELECT MAX(10 / qty) FROM ${CUSTOMERS}) END FROM ${ORDERS} WHERE id < 3`,
      [2, null],
    ],
    [
      `SELECT CASE WHEN id = 4 THEN (SELECT id FROM 'orders.csv' WHERE customer = o.customer) END FROM ${ORDERS} LIMIT 4`,
      [null, null, null, 4],
    ],
    [
      `SELECT id FROM ${ORDERS} JOIN ${CUSTOMERS} ON o.customer = c.customer AND qty <> 0 AND c.customer / qty > 1`,
      [1, 4, 7],
    ],
  ])('%s', async (sql, expected) => expect(await column(sql)).toEqual(expected));

  test('but not in a row that it lets through', async () => {
    expect((await db.failure(`SELECT id > 1 AND 10 / qty > 1 FROM ${ORDERS}`)).message).toContain('Division by zero');
  });
});

test.each([
  ["SELECT '\\u00f6', 'c:\\users', '\\\\u00f6'", ['ö', 'c:\\users', '\\\\u00f6']],
  [
    "SELECT '2024-01-05 00:30+02'::timestamp, TIMESTAMP '2024-01-05T10:30:00.5Z'",
    ['2024-01-04T22:30:00', '2024-01-05T10:30:00.5'],
  ],
  [
    "SELECT CAST('2024-01-05 23:30:00-01:30' AS timestamp), '2024-01-05 10:00'::date",
    ['2024-01-06T01:00:00', '2024-01-05'],
  ],
  ['SELECT 1.255::decimal(9, 2), CAST(1.255 AS decimal(9, 2)), 2.7::int', ['1.26', '1.255', 2]],
  ["SELECT DECIMAL '1.50', JSON '[1]', DATE '2024-01-01' + '1 day'::interval", ['1.50', '[1]', '2024-01-02T00:00:00']],
  ['SELECT n FROM UNNEST(SEQUENCE(3, 1)) t(n)', [3n, 2n, 1n]],
  [
    "SELECT * FROM UNNEST(SEQUENCE(DATE '2024-01-31', DATE '2024-03-31', INTERVAL '1' MONTH))",
    ['2024-01-31', '2024-02-29', '2024-03-31'],
  ],
  [`SELECT id FROM ${ORDERS} WHERE product ILIKE ANY (['B%', 'G%']) AND note NOT LIKE ALL (['x%', 'rush%'])`, [4, 8]],
  [`SELECT LISTAGG(id, '|') WITHIN GROUP (ORDER BY id DESC) FROM ${ORDERS} WHERE id < 4`, ['3|2|1']],
  [
    `SELECT id FROM ${CUSTOMERS} FULL JOIN ${ORDERS} ON o.customer = c.customer AND id IN (SELECT 6) LIMIT 3`,
    [null, 6, null],
  ],
  [`SELECT ROUND(price / 3, 2) * ROUND(price / 7, 2) * ROUND(price / 11, 2) = 0.0147 FROM ${ORDERS} LIMIT 1`, [true]],
  [`SELECT SUM(qty) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 3 PRECEDING) FROM ${ORDERS} LIMIT 1`, [null]],
  [`SELECT COUNT(*) FROM ${ORDERS} WHERE id > 2 GROUP BY ROLLUP(region)`, [2, 2, 1, 1, 6]],
  [`SELECT qty AS id FROM ${ORDERS} WHERE id = 3`, [12]],
  [
    `SELECT (SELECT COUNT(*) FROM ${CUSTOMERS} FULL JOIN 'orders.csv' p ON p.customer = c.customer AND p.id > o.id) FROM ${ORDERS} WHERE id IN (1, 8)`,
    [9, 13],
  ],
  [
    `SELECT (SELECT COUNT(name) FROM ${CUSTOMERS} RIGHT JOIN 'orders.csv' p ON p.customer = c.customer AND p.id > o.id) FROM ${ORDERS} WHERE id IN (1, 8)`,
    [6, 0],
  ],
  ['SELECT * FROM (SHOW TABLES)', ['Bucket', 's3']],
])('%s', async (sql, expected) => expect(await column(sql)).toEqual(expected));

describe('the optional hint', () => {
  const FROM = `FROM ${ORDERS} LEFT JOIN /*+ optional */ 'orders.csv' p ON o.customer = p.customer`;

  test('drops a table that gives no column', async () => {
    expect(await column(`SELECT SUM(o.qty) ${FROM}`)).toEqual([32n]);
    expect(await column(`SELECT SUM(qty) FROM (SELECT o.qty, p.id ${FROM}) t`)).toEqual([32n]);
    expect(await column(`SELECT SUM(o.qty), MAX(p.id) ${FROM}`)).toEqual([75n, 8]);
  });

  test('warns when a condition goes with it', async () => {
    expect(await warningsOf(`SELECT SUM(o.qty) ${FROM} WHERE p.id = 1`)).toEqual(['optional_table']);
  });
});

describe('Bucket', () => {
  test('has a typed size and time, which * leaves out', async () => {
    const sizes = Object.values(SHOP).map((text) => BigInt(text.length));
    expect(await column('SELECT _size FROM Bucket ORDER BY _size')).toEqual(sizes.sort((a, b) => Number(a - b)));
    expect(await column('SELECT COUNT(*) FROM Bucket WHERE _modified > NOW() - INTERVAL 1 DAY')).toEqual([4]);
    expect(await column('SELECT column_name FROM (DESCRIBE Bucket)')).not.toContain('_size');
  });

  test.each([
    ['SELECT Key FROM Bucket ORDER BY Size', ['text_order']],
    ['SELECT MAX(s) FROM (SELECT Size AS s FROM Bucket) t', ['text_order']],
    ["SELECT Key FROM Bucket WHERE LastModified > '2024-01-05 10:00'", ['text_order']],
    ['SELECT Key FROM Bucket ORDER BY CAST(Size AS long)', []],
  ])('warns of text that is taken for typed: %s', async (sql, codes) => expect(await warningsOf(sql)).toEqual(codes));
});

test('ARRAYTABLE counts its bad rows in a warning', async () => {
  const from = "ARRAYTABLE(ROWS (('1',), ('x',)) COLUMNS n integer, bad FOR ERRORS) t";
  expect(await column(`SELECT bad->0->>'value' FROM ${from}`)).toEqual([null, 'x']);
  expect(await warningsOf(`SELECT n FROM ${from}`)).toEqual(['bad_rows']);
});

test.each(
  'qualify window pivot unpivot exclude interval unnest range cube grouping describe show within json'.split(' '),
)('the word %s is still a name', async (word) => {
  const sql =
    'WITH W AS (SELECT 1 W) SELECT W - 1, (W) W, z FROM W W JOIN (SELECT 2) u (z) ON W.W IN (W) GROUP BY W, z ORDER BY W';
  expect(await column(sql.replace(/\bW\b/g, word))).toEqual([0, 1, 2]);
  expect(await column(`SELECT z FROM (SELECT 1) ${word} (z) WHERE z = 1`)).toEqual([1]);
});

describe('work that would grow without bound', () => {
  test.each([
    "REPEAT('a', 200) LIKE '%a_%a_%a_%a_%a_%a_%a_%a_%b'",
    "REPEAT('a', 2000) ILIKE '%a%a%a%a%a%a%a%a%a%a%b'",
    "REPEAT('a', 2000) LIKE '%a%a%a%a%a%a%a%a%a%a%b' ESCAPE '!'",
    "REPEAT('a', 2000) LIKE REPEAT('%a_', 10) || 'b'",
  ])('%s', async (test) => {
    expect(await column(`SELECT ${test}, ${test.replace(/\) (?=I?LIKE)/, ") || 'b' ")}`)).toEqual([false, true]);
  });

  test('subqueries nested 30 deep', async () => {
    const sql = `${"SELECT MAX(id) FROM 'orders.csv' WHERE id <= (".repeat(30)}SELECT 5${')'.repeat(30)}`;
    expect(await column(sql)).toEqual([5]);
  });

  test('200 derived tables, at the default limits', async () => {
    const sql = `SELECT MAX(id) FROM ${'(SELECT id + 1 AS id FROM '.repeat(200)}'orders.csv'${') t'.repeat(200)} WHERE id > 9`;
    expect(await column(sql)).toEqual([208]);
  });

  test.each(['UNION ALL SELECT', 'UNION SELECT', 'UNION ALL SELECT DISTINCT'])(
    'a recursive %s stops at the limit',
    async (step) => {
      const s3 = db.connect({ limits: { recursionSteps: 10 } });
      const upTo = (last) =>
        s3.query(`WITH r(n) AS (SELECT 0 ${step} n + 1 FROM r WHERE n < ${last}) SELECT COUNT(*) FROM r`);
      expect((await upTo(10)).rows).toEqual([[11]]);
      expect((await failureOf(upTo(11))).place.limit).toBe('recursionSteps');
    },
  );

  test('a recursion with no end is refused at once, unless LIMIT ends it', async () => {
    const endless = 'WITH r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r)';
    expect((await db.failure(`${endless} SELECT COUNT(*) FROM r`)).place.limit).toBe('recursionSteps');
    expect(await column(`${endless} SELECT n FROM r LIMIT 3`)).toEqual([1, 2, 3]);
  });

  test('a select list of 16,385 columns is refused', async () => {
    expect((await db.failure(`SELECT ${'1,'.repeat(16_385)}`)).message).toContain('at most 16384 columns');
  });
});

test.each([
  [`SELECT 1 FROM ${ORDERS} WHERE qty > ALL (SELECT 1) QUALIFY id = 1`, 'QUALIFY needs a window'],
  [`SELECT SUM(qty) AS total FROM ${ORDERS} WHERE total > 1`, 'Use HAVING'],
  [`SELECT SUM(qty) OVER (ROWS BETWEEN 1 FOLLOWING AND CURRENT ROW) FROM ${ORDERS}`, 'ends before it starts'],
  [`SELECT 1 FROM 'orders.csv' ANTI JOIN ${CUSTOMERS} USING (customer)`, 'NOT EXISTS'],
  [`SELECT * FROM ${ORDERS} USING SAMPLE 5`, 'ORDER BY random()'],
  [`PIVOT 'orders.csv' ON product USING SUM(qty)`, "IN ('a', 'b')"],
  ["SELECT orders.id FROM 'orders.csv'", 'AS orders'],
  ['SELECT TOP 3 1', 'LIMIT n'],
  ['SELECT 5 & 3', 'BITAND'],
  ['SHOW COLUMNS FROM t', 'DESCRIBE'],
  ['SELECT SUM(Size) FROM Bucket', '_size'],
])('%s is told what to write', async (sql, advice) => expect((await db.failure(sql)).message).toContain(advice));

test.each([
  `SELECT 2147483647 + id FROM ${ORDERS}`,
  `SELECT SUM(9223372036854775807) FROM ${ORDERS}`,
  `SELECT NTILE(qty) OVER () FROM ${ORDERS}`,
  `SELECT note LIKE_REGEX '(?=a)' FROM ${ORDERS}`,
  `SELECT note LIKE 'r!' ESCAPE '!' FROM ${ORDERS}`,
  `SELECT VAR_POP(id * 1e307) FROM ${ORDERS}`,
  `SELECT id * 99999999999999999999999999999999999999 FROM ${ORDERS}`,
])('the failure of %s is in our words', async (sql) => {
  const { status, message } = await db.failure(sql);
  expect(status).toBe(422);
  expect(message).not.toMatch(/INT\d|HUGEINT|DECIMAL\(|Error:|\bc\d+\b|perl/);
});
