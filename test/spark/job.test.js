// The short suite: the example, and one query for each way of reading.
import { randomUUID } from 'node:crypto';
import { afterAll, expect, test } from 'vitest';
import { environmentOf } from '../support/command.js';
import { expectExampleToWork } from '../support/drop-folder.js';
import { expectEqual, keysUnder, onDuckDB, onSpark, put, store } from './engines.js';

const [duckdb, spark] = [onDuckDB(), onSpark()];
afterAll(() => Promise.all([duckdb.close(), spark.close()]));

const root = `job/${randomUUID()}/`;

test('the example runs on Spark, and its Parquet is read there with pruning', async () => {
  const env = { ...environmentOf(store), S3ROWS_ENGINE: 'spark', S3ROWS_SPARK_URL: process.env.S3ROWS_TEST_SPARK_URL };
  await expectExampleToWork(duckdb, root, env);
  expect((await keysUnder(root)).filter((key) => key.includes('_temporary'))).toEqual([]);

  const sql = `SELECT region, SUM(qty * price) FROM '${root}clean/' WHERE region <> 'north' GROUP BY ALL ORDER BY 1`;
  await expectEqual(duckdb, spark, sql);
  const { rows } = await spark.query(`EXPLAIN ${sql}`);
  expect(rows[0][1]).toContain('2 of 3 objects read');
});

test.each([
  "SELECT depot, SUM(parcels), MAX(day + 1) FROM 'deliveries/' GROUP BY ALL ORDER BY 1",
  "SELECT * FROM 'events.jsonl'",
  "SELECT t.* FROM (EXEC getTextFile('stock.txt')) f, TEXTTABLE(f.file COLUMNS a string WIDTH 4, b string WIDTH 6) t",
])('equal: %s', (sql) => expectEqual(duckdb, spark, sql));

test('equal: small objects, which Spark finds by their folder', async () => {
  const days = [1, 2, 3, 4, 5, 6, 7, 8, 9];
  await put(Object.fromEntries(days.map((day) => [`${root}days/day=${day}/a.csv`, `id,note\r\n${day}0,"a, é"\r\n`])));
  await expectEqual(duckdb, spark, `SELECT * FROM '${root}days/' WHERE day <> 5`);
});

test('a refusal names its subject', async () => {
  const failure = { code: 'unsupported', message: expect.stringContaining('READ of the format excel') };
  await expect(spark.query("SELECT * FROM 'expenses.xlsx'")).rejects.toMatchObject(failure);
});
