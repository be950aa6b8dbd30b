// COPY from the executors: the same rows as on DuckDB, and nothing left by a failure.
import { randomBytes, randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { keysUnder, onDuckDB, onSpark, put } from './engines.js';

const [duckdb, spark] = [onDuckDB(), onSpark()];
afterAll(() => Promise.all([duckdb.close(), spark.close()]));

beforeAll(() =>
  put({
    'copied/in/1.csv': 'id,shop,price,at,note\n3,a/b,1.5,2024-01-02 03:04:05.25,"x, ""y"""\n1,,0.125,,\n',
    'copied/in/2.csv': 'id,shop,price,at,note\n2,a/b,-7,1500-01-01 00:00:00,"two\nlines"\n4,é,2,,=1+1\n',
  }),
);

const ROWS = `
  SELECT id, shop, CAST(price AS decimal(10, 3)) AS price, price / 8 AS eighth, "at", note, id / 3e0 AS third,
    CAST((price, NULL) AS decimal(9, 4)[]) AS prices, (id, NULL) AS pair, CAST('{"a":[1.50]}' AS json) AS nested
  FROM 'copied/in/'`;

const newFolder = () => `copied/${randomUUID()}/`;

/** What a COPY reports, and what it wrote: the text of each file, or for Parquet the rows that are read back. */
async function outcomeOf(connector, query, target, options = '') {
  const folder = newFolder();
  const { rows } = await connector.query(`COPY (${query}) TO '${folder}${target}' ${options}`);
  expect(await keysUnder(folder)).toEqual(rows.map(([name]) => name));
  const files = rows.map(([name, count]) => [name.slice(folder.length).replace(/part-.*-/, ''), count]);
  if (!rows[0][0].endsWith('.parquet')) {
    const texts = await duckdb.query(`SELECT CAST(file AS string) FROM (EXEC getTextFiles('${folder}**')) f`);
    return { files, texts: texts.rows };
  }
  const { columns, rows: read } = await duckdb.query(`SELECT * FROM '${folder}'`);
  return { files, columns, read };
}

test.each([
  [ROWS, '', '(PARTITION_BY (shop))'],
  [`${ROWS} ORDER BY id DESC`, 'one.parquet', '(COMPRESSION zstd)'],
  [ROWS, '', "(FORMAT csv, PARTITION_BY (shop, price), DELIMITER ';', ESCAPE_FORMULAS)"],
  [`${ROWS} ORDER BY id`, 'one.jsonl.gz', ''],
  ["SELECT shop FROM 'copied/in/'", 'lone.csv', ''],
  [`${ROWS} WHERE id > 9`, 'none.csv', ''],
  [
    "SELECT CAST(price AS decimal(9, 4)) AS price, CAST('01:02:03' AS time) AS clock FROM 'copied/in/'",
    'clock.parquet',
    '',
  ],
])('the same files for case %#', async (...copy) => {
  expect(await outcomeOf(spark, ...copy)).toEqual(await outcomeOf(duckdb, ...copy));
});

test('a value that does not fit its declared type leaves the old objects, and nothing else', async () => {
  const folder = newFolder();
  await put({ [`${folder}old.csv`]: 'a\n1\n' });
  const copy = (type) =>
    spark.query(`COPY (SELECT CAST(price AS ${type}) AS p FROM 'copied/in/') TO '${folder}' (OVERWRITE)`);
  await expect(copy('decimal(10, 2)')).rejects.toMatchObject({ code: 'numeric_overflow', place: { value: '0.125' } });
  expect(await keysUnder(folder)).toEqual([`${folder}old.csv`]);
  const { rows } = await copy('decimal(10, 3)');
  expect(await keysUnder(folder)).toEqual(rows.map(([name]) => name));
});

test('it reads with no key and writes with one, in the same bucket', async () => {
  const key = `encryptionkey '${randomBytes(32).toString('base64')}'`;
  const folder = newFolder();
  await spark.query(`COPY (SELECT id FROM 'copied/in/') TO '${folder}' (${key})`);
  const read = await spark.query(`SELECT SUM(id) FROM READ('${folder}', ${key.replace(' ', '=>')})`);
  expect(read.rows).toEqual([[10n]]);
  await expect(duckdb.query(`SELECT * FROM '${folder}'`)).rejects.toMatchObject({ code: 'encryption_key_missing' });
});

test('what the executors cannot write is not partitioned', async () => {
  const failure = spark.query(`COPY (SELECT 1 AS a, 2 AS b) TO '${newFolder()}' (FORMAT xlsx, PARTITION_BY (a))`);
  await expect(failure).rejects.toMatchObject({ code: 'unsupported', message: expect.stringMatching(/FORMAT xlsx/) });
});
