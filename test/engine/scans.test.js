import { describe, expect, test } from 'vitest';
import { csvOf, useConnector } from '../support/connector.js';

const range = (count) => Array.from({ length: count }, (_, index) => index);
const BIG_ROWS = 400_000;
const BIG = range(BIG_ROWS)
  .map((n) => `${n},${n % 3},padding padding padding`)
  .join('\n');
const MANY = Object.fromEntries(
  range(40).map((n) => [`many/${String(n).padStart(2, '0')}.csv`, n % 2 ? `v,n\nx,${n}.5\n` : `n,v\n${n},y\n`]),
);

const db = useConnector({
  'big.csv': BIG,
  'in/a.csv': 'n\n1\n2\n',
  'in/b.csv': 'n\n30\n',
  'in/bad.csv': 'n\nnot a number\n',
  'names.csv': 'id,name\n1,in/b.csv\n2,\n3,in/a.csv\n4,in/b.csv\n',
  'mix/a.csv': '-1.25,0\n',
  'mix/b.csv': BIG,
  'mix/c.csv': '7.125,0\n',
  ...MANY,
});

const big = csvOf('big.csv', 'n integer, m integer');
const NUMBERS = 'TEXTTABLE(f.file COLUMNS n integer HEADER) t';

describe('rows come in file order', () => {
  const isRising = (rows) => rows.every(([n], index) => index === 0 || n > rows[index - 1][0]);
  test.each([
    `SELECT n FROM ${big}`,
    `SELECT n, f.size FROM ${big} WHERE m IN (SELECT 1 UNION SELECT 2)`,
    `SELECT n, ROW_NUMBER() OVER (PARTITION BY m ORDER BY n DESC) FROM ${big}`,
    `SELECT n FROM ${big} JOIN (VALUES (2), (1)) k(k) ON true WHERE k = m`,
    `SELECT DISTINCT n FROM ${big}`,
    `SELECT n FROM ${big} WHERE m = 0 ORDER BY m`,
  ])('%s', async (sql) => {
    const rows = await db.rows(sql);
    expect([rows.length > BIG_ROWS / 4, isRising(rows)]).toEqual([true, true]);
  });

  test('over small and large objects of different scales', async () => {
    const rows = await db.rows(
      "SELECT t.n, f.name FROM (EXEC getTextFiles('mix/*')) f, TEXTTABLE(f.file COLUMNS n bigdecimal) t WHERE t.n < 1 OR t.n = 7.125",
    );
    expect(rows).toEqual([
      ['-1.250', 'mix/a.csv'],
      ['0.000', 'mix/b.csv'],
      ['7.125', 'mix/c.csv'],
    ]);
    expect(await db.rows("SELECT n, _key FROM 'many/*.csv'")).toEqual(
      Object.keys(MANY).map((key, n) => [n % 2 ? `${n}.5` : `${n}.0`, key]),
    );
  });
});

describe('a correlated call', () => {
  test('runs for each row, and an outer join keeps the rows that name nothing', async () => {
    const sql = `SELECT x.id, t.n FROM 'names.csv' x LEFT JOIN TABLE(EXEC getTextFile(x.name)) f ON true LEFT JOIN ${NUMBERS} ON true`;
    expect(await db.rows(sql)).toEqual([
      [1, 30],
      [2, null],
      [3, 1],
      [3, 2],
      [4, 30],
    ]);
  });

  test('works inside a subquery', async () => {
    const sql = `SELECT (SELECT SUM(t.n) FROM (EXEC getTextFile(x.name)) f, ${NUMBERS}) FROM 'names.csv' x`;
    expect(await db.rows(sql)).toEqual([[30n], [null], [3n], [30n]]);
  });

  test.each([
    `SELECT SUM(t.n) FROM (EXEC getTextFiles('in/*')) f, ${NUMBERS} WHERE f.name NOT LIKE '%bad%' AND t.n > 0`,
    `SELECT SUM(t.n) FROM (EXEC getTextFiles('in/*')) f JOIN ${NUMBERS} ON f.size < 10`,
    `SELECT SUM(t.n) FROM (SELECT * FROM (EXEC getTextFiles('in/*')) g ORDER BY size LIMIT 2) f, ${NUMBERS}`,
    `SELECT SUM(t.n) FROM (EXEC getTextFiles('in/*')) f, ${NUMBERS} WHERE f.name IN (SELECT name FROM 'names.csv')`,
    `SELECT SUM(n) FROM (SELECT f.name, t.n FROM (EXEC getTextFiles('in/*')) f, ${NUMBERS}) v WHERE name <> 'in/bad.csv'`,
    `WITH v AS (SELECT f.name AS k, t.n FROM (EXEC getTextFiles('in/*')) f, ${NUMBERS}) SELECT SUM(n) FROM v WHERE LENGTH(k) = 8`,
  ])('skips the objects that a filter rules out: %s', async (sql) => {
    const fetched = await db.fetchedBy(async () => expect(await db.rows(sql)).toEqual([[33n]]));
    expect(fetched.filter((key) => key.startsWith('in/'))).toEqual(['in/a.csv', 'in/b.csv']);
  });

  test('does not take a filter across an outer join', async () => {
    const sql = `SELECT x.id FROM 'names.csv' x LEFT JOIN ((EXEC getTextFiles('in/?.csv')) f CROSS JOIN ${NUMBERS}) ON f.name = x.name WHERE f.name IS NULL`;
    expect(await db.rows(sql)).toEqual([[2]]);
  });

  test('reads a LOB as a value only where it is used', async () => {
    expect(
      await db.fetchedBy(() => db.rows("SELECT COUNT(file), MAX(size) FROM (EXEC getTextFiles('in/*')) f")),
    ).toEqual([]);
    const sql = "SELECT LENGTH(file) FROM (EXEC getTextFiles('in/*')) f WHERE name = 'in/b.csv'";
    expect(await db.fetchedBy(async () => expect(await db.rows(sql)).toEqual([[5]]))).toEqual(['in/b.csv']);
  });
});

describe('the Bucket table', () => {
  test.each([
    ["Key LIKE 'in/b%'", 'in/b', 2],
    ["Key = 'in/a.csv'", 'in/a.csv', 1],
    ["Key IN ('in/a.csv', 'in/b.csv')", 'in/', 2],
    ["Key LIKE 'mix/%' OR Key LIKE 'many/0%'", 'm', 13],
    ["Key BETWEEN 'many/10' AND 'many/12'", 'many/1', 2],
    ["Key LIKE 'in!/_.%' ESCAPE '!'", 'in/', 2],
    ["Key LIKE 'in/%' OR Size = '999'", null, 3],
    ["Key NOT LIKE 'm%'", null, 5],
  ])('lists for %s the prefix %s', async (condition, prefix, count) => {
    expect(await db.rows(`SELECT COUNT(*) FROM Bucket WHERE ${condition}`)).toEqual([[count]]);
    expect(new URL(db.proxy.requests.at(-1).url, 'http://store').searchParams.get('prefix')).toBe(prefix);
  });
});

describe('LIMIT', () => {
  async function share(sql, expected) {
    const before = db.proxy.counts.bytesDown;
    expect((await db.connect().query(sql)).rows).toEqual(expected);
    return (db.proxy.counts.bytesDown - before) / BIG.length;
  }

  test('reads only the start of a large object', async () => {
    expect(await share(`SELECT n FROM ${big} LIMIT 2 OFFSET 1`, [[1], [2]])).toBeLessThan(0.02);
    expect(await share(`SELECT * FROM (SELECT n FROM ${big} WHERE m = 2) v LIMIT 2`, [[2], [5]])).toBeLessThan(0.02);
  });

  test('reads on when a filter leaves too few rows', async () => {
    expect(
      await share(`SELECT n FROM ${big} WHERE n > ${BIG_ROWS - 3} LIMIT 5`, [[BIG_ROWS - 2], [BIG_ROWS - 1]]),
    ).toBeGreaterThan(1);
  });

  test('does not cut short an order, a count or a later query', async () => {
    expect(await db.rows(`SELECT n FROM ${big} LIMIT 1`)).toEqual([[0]]);
    expect(await db.rows(`SELECT n FROM ${big} ORDER BY n DESC LIMIT 1`)).toEqual([[BIG_ROWS - 1]]);
    expect(await db.rows(`SELECT COUNT(*) OVER () FROM ${big} LIMIT 1`)).toEqual([[BIG_ROWS]]);
    expect(await db.rows(`WITH v AS (SELECT n FROM ${big}) SELECT (SELECT MAX(n) FROM v) FROM v LIMIT 1`)).toEqual([
      [BIG_ROWS - 1],
    ]);
  });

  test('opens only the first of many objects', async () => {
    const sql = "SELECT t.v FROM (EXEC getTextFiles('many/*')) f, TEXTTABLE(f.file COLUMNS v string HEADER) t LIMIT 2";
    expect((await db.fetchedBy(async () => expect(await db.rows(sql)).toEqual([['y'], ['x']]))).length).toBeLessThan(5);
  });
});

test('saveFile takes a query, and copies a LOB', async () => {
  await db.rows(
    "EXEC saveFile('out/sums.csv', contents=>(SELECT TEXTAGG(FOR n, n * 2 AS twice HEADER) FROM 'in/?.csv'))",
  );
  expect(await db.rows("SELECT * FROM 'out/sums.csv'")).toEqual([
    [1, 2],
    [2, 4],
    [30, 60],
  ]);
  const { file } = await db.s3.getFile({ name: 'in/b.csv' });
  await db.rows("EXEC saveFile('out/copy.csv', contents=>?)", [file]);
  expect(await db.store.text('out/copy.csv')).toBe('n\n30\n');
});

test('EXPLAIN names the objects, the reader and the SQL, and writes nothing', async () => {
  const s3 = db.connect();
  const explain = async () => (await s3.query(`EXPLAIN SELECT SUM(n) FROM ${big}`)).rows;
  expect(await explain()).toEqual([
    ['read', expect.stringMatching(/^big\.csv: \d+ bytes, 400000 rows, read now; .+: .+/)],
    ['sql', expect.stringMatching(/SUM\(.*read_parquet\(\['<scratch>/)],
  ]);
  expect((await explain())[0][1]).toContain('from the cache');
  await s3.query("EXPLAIN EXEC deleteFile('in/a.csv')");
  expect(await db.store.text('in/a.csv')).toBe('n\n1\n2\n');
});
