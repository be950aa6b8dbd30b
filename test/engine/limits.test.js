import { describe, expect, test } from 'vitest';
import { csvOf, failureOf, useConnector } from '../support/connector.js';

const row = (count, cell) => `${Array.from({ length: count }, (_, index) => cell(index)).join(',')}\n`;

const db = useConnector({
  'same.csv': row(20_000, () => 'abc') + row(20_000, (index) => index),
  'wide.csv': row(4200, (index) => `c${index}`) + row(4200, (index) => `${index}.5`).repeat(4),
  'six.csv': 'a,b,c,d,e,f\n1,2,3,4,5,6\n',
  'six.jsonl': '{"a":1,"b":2,"c":3,"d":4,"e":5,"f":6}\n',
  'later.jsonl': `${'{"a":1}\n'.repeat(30_000)}{"b":2,"c":3,"d":4,"e":5,"f":6}\n`,
  'halves/1.csv': 'a,b,c\n1,2,3\n',
  'halves/2.csv': 'd,e,f\n4,5,6\n',
  'long.csv': `n\n${Array.from({ length: 200_000 }, (_, index) => index).join('\n')}\n`,
});

describe('many columns', () => {
  test('of one name are numbered', async () => {
    expect(await db.rows("SELECT abc, abc_2, abc_20000 FROM 'same.csv'")).toEqual([[0, 1, 19_999]]);
  });

  test('are read whole', async () => {
    const { rows } = await db.s3.query("SELECT * FROM 'wide.csv'");
    expect([rows.length, rows[3].length, rows[3][4199]]).toEqual([4, 4200, '4199.5']);
  });

  test('are refused past fileColumns', async () => {
    const s3 = db.connect({ limits: { fileColumns: 5 } });
    for (const path of ['six.csv', 'six.jsonl', 'later.jsonl', 'halves/']) {
      const error = await failureOf(s3.query(`SELECT a FROM '${path}'`));
      expect([path, error.code, error.place.limit]).toEqual([path, 'limit_exceeded', 'fileColumns']);
    }
  });
});

test('scratchBytes bounds the rows that a statement holds', async () => {
  const s3 = db.connect({ limits: { scratchBytes: 100_000 } });
  for (const sql of [
    "SELECT SUM(n) FROM 'long.csv'",
    `SELECT SUM(n) FROM ${csvOf('long.csv', 'n integer HEADER')}`,
    'SELECT * FROM generate_series(1, 500000) g',
  ]) {
    const error = await failureOf(s3.query(sql));
    expect([sql, error.code, error.place.limit]).toEqual([sql, 'limit_exceeded', 'scratchBytes']);
  }
  expect((await s3.query("SELECT a FROM 'six.csv'")).rows).toEqual([[1]]);
});

test('a member that first appears after the head of JSON Lines is a column of *', async () => {
  const { columns, rows } = await db.s3.query("SELECT * FROM 'later.jsonl'");
  expect(columns.map(({ name }) => name).join('')).toBe('abcdef');
  expect([rows.length, rows.at(-1)]).toEqual([30_001, [null, 2, 3, 4, 5, 6]]);
});
