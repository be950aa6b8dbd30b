import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { csvOf, useConnector } from '../support/connector.js';

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');

const db = useConnector({
  'halves.csv': `d\n${'1.5\n'.repeat(500_000)}1.23456\n`,
  'late.csv': `n\n${'1234567\n'.repeat(200_000)}x\n`,
  'three.csv': `a,b,c\n${lines(3000, (n) => `${n},${n % 7}.5,text ${n}`)}`,
  'clock.xml': '<r><i/></r>',
});

const halves = csvOf('halves.csv', 'd bigdecimal HEADER');
const late = csvOf('late.csv', 'n integer, problem FOR ERRORS HEADER');

async function answerOf(s3, sql) {
  const { columns, rows, warnings } = await s3.query(sql);
  return { columns, rows, warnings };
}

const readsOf = async (s3, sql) =>
  (await s3.query(`EXPLAIN ${sql}`)).rows.flatMap(([step, detail]) => (step === 'read' ? detail : [])).join('\n');

describe('an answer is the same cold and cached', () => {
  test.each([
    [halves, ['SELECT d FROM # LIMIT 1', 'SELECT d * 2 FROM # WHERE d > 1 LIMIT 2']],
    ["'halves.csv'", ['SELECT d FROM # LIMIT 1']],
    ["READ('halves.csv', sample=>10)", ['SELECT d FROM # LIMIT 1']],
    [late, ['SELECT n FROM # LIMIT 1']],
    ["READ('late.csv', sample=>10, errors=>'problem')", ['SELECT n FROM # LIMIT 1']],
  ])('over %s', async (from, queries) => {
    const answers = () => Promise.all(queries.map((sql) => answerOf(db.s3, sql.replace('#', from))));
    const cold = await answers();
    await db.rows(`SELECT MAX(${queries[0].split(' ')[1]}) FROM ${from}`);
    expect(await answers()).toEqual(cold);
  });

  test.each([halves, "'halves.csv'", "READ('halves.csv', sample=>10)"])(
    'and LIMIT does not change which rows of %s match',
    async (from) => {
      const s3 = db.connect();
      const matching = async (text) =>
        (await s3.query(`SELECT d FROM ${from} WHERE CAST(d AS string) = ? LIMIT 1`, [text])).rows;
      expect(await matching('1.5')).toEqual([]);
      expect(await matching('1.5')).toEqual([]);
      expect(await matching('1.50000')).toEqual([['1.50000']]);
    },
  );
});

test("XQuery's clock is not frozen", async () => {
  const sql = `SELECT now FROM (EXEC getTextFile('clock.xml')) f,
    XMLTABLE('/r/i' PASSING XMLPARSE(DOCUMENT f.file) COLUMNS now string PATH 'string(current-dateTime())') t`;
  const [[first]] = await db.rows(sql);
  await new Promise((resolve) => setTimeout(resolve, 5));
  expect((await db.rows(sql))[0][0]).not.toBe(first);
});

test('a query on other columns adds them to what is kept', async () => {
  const s3 = db.connect();
  expect(await readsOf(s3, "SELECT SUM(a) FROM 'three.csv'")).toContain('read now');
  expect(await readsOf(s3, "SELECT SUM(b) FROM 'three.csv'")).toContain('read now');
  expect(await readsOf(s3, "SELECT SUM(a + b) FROM 'three.csv'")).toContain('from the cache');
  expect(await readsOf(s3, "SELECT MAX(a) FROM 'three.csv'")).toContain('from the cache');
  expect(await readsOf(s3, "SELECT MAX(c) FROM 'three.csv'")).toContain('read now');
});

test('deleting its folder costs only misses', async () => {
  const cacheDir = join(db.folder, 'deleted');
  const s3 = db.connect({ cacheDir });
  const queries = [
    ["SELECT SUM(a) FROM 'three.csv'", [[4_498_500n]]],
    [`SELECT COUNT(*) FROM ${csvOf('three.csv', 'a integer HEADER')}`, [[3000]]],
  ];
  for (let round = 0; round < 3; round++) {
    for (const [sql, rows] of queries) expect((await s3.query(sql)).rows).toEqual(rows);
    rmSync(cacheDir, { recursive: true, force: true, maxRetries: 5 });
  }
  await s3.query(queries[0][0]);
  expect(await readsOf(s3, queries[0][0])).toContain('from the cache');
});
