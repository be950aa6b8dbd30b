import { expect, test } from 'vitest';
import { useConnector } from '../../support/connector.js';

const ROWS = 12_000;

const db = useConnector({
  'late.jsonl': `${'{"id":1,"who":{"name":"x"}}\n'.repeat(ROWS)}{"id":1.50,"new":true,"who":null}\n`,
  'late.xml': `<r>${'<i><id>1</id></i>'.repeat(ROWS * 2)}<i><id>2</id><new>7</new></i></r>`,
  'sparse/1.csv': `id,n\n${'1,""\n'.repeat(3)}`,
  'sparse/2.csv': 'id,n\n2,5\n',
  'sparse/3.csv': 'id,n\n3,five\n',
  ...Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`many/${10 + n}.csv`, `id,n\n${n},1\n${n},2\n`])),
  'many/15.csv': 'n;id\n3;5\n',
  'many/16.csv': '',
  'many/17.csv': '{"id":7,"n":3}\n',
  'many/18.csv': 'id,n\n8,2.5\n8,0.5\n',
  'many/19.csv': 'id,n\n',
  'codes.csv': `code\n${'123456\n'.repeat(ROWS * 3)}007\n`,
});

test.each([
  ['late.jsonl', ['1.50', null, true]],
  ['late.xml', [2, 7]],
])('a column that first appears at the end of %s is read', async (key, last) => {
  const { rows } = await db.s3.query(`SELECT * FROM '${key}'`);
  expect([rows[0].at(-1), rows.at(-1)]).toEqual([null, last]);
  expect(await db.connect().query(`SELECT COUNT("new") FROM '${key}'`)).toMatchObject({ rows: [[1]] });
});

test("a file's blank cells take the type of the other files", async () => {
  expect((await db.rows("SELECT n FROM 'sparse/*' WHERE id < 9")).flat()).toEqual(['', '', '', '5', 'five']);
  await db.store.put('sparse/3.csv', 'id,n\n3,6\n');
  expect((await db.rows("SELECT n FROM 'sparse/*'")).flat()).toEqual([null, null, null, 5, 6]);
});

test('a last value that disproves the guess changes the earlier rows too', async () => {
  expect(await db.rows("SELECT MIN(code), MAX(code) FROM 'codes.csv'")).toEqual([['007', '123456']]);
});

test('among many alike files, each that differs is read in its own way', async () => {
  const ids = Array.from({ length: 20 }, (_, id) => id).filter((id) => id !== 6 && id !== 9);
  expect(await db.rows("SELECT id, _key, SUM(n) FROM 'many/' GROUP BY id, _key")).toEqual(
    ids.map((id) => [id, `many/${10 + id}.csv`, '3.0']),
  );
});
