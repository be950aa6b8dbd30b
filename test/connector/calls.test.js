import { resolve } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { createConnector, Lob, textTable } from '../../src/index.js';
import { failureOf, useConnector } from '../support/connector.js';

const db = useConnector({ 'a.csv': 'n\n1\n' });

test('the procedures are methods, and a table function takes their output', async () => {
  const { s3 } = db;
  const saved = await s3.saveFile({ name: 'in/g2.txt', contents: Readable.from(['e1,e2\n', '5,five']) });
  const object = await s3.getTextFile({ name: 'in/g2.txt' });
  expect([object.etag, object.size, await object.file.text()]).toEqual([saved.etag, 12n, 'e1,e2\n5,five']);
  expect(await textTable(object, { columns: { e1: 'integer', e2: 'string' }, header: true }).toArray()).toEqual([
    { e1: 5, e2: 'five' },
  ]);
  expect((await s3.getFiles({ pattern: 'in/*' })).map(({ name }) => name)).toEqual(['in/g2.txt']);
  expect((await s3.list({ prefix: 'in/' })).result).toContain('<Key>in/g2.txt</Key>');
  await s3.deleteFile({ name: 'in/g2.txt' });
  expect((await failureOf(s3.getFile({ name: 'in/g2.txt' }))).code).toBe('object_not_found');
});

test('query reads a LOB, and stream leaves it to be read', async () => {
  const sql = "SELECT file FROM (EXEC getTextFile('a.csv')) f";
  expect(await db.rows(sql)).toEqual([['n\n1\n']]);
  const files = [];
  for await (const { file } of db.s3.stream(sql)) files.push(file);
  expect([files[0] instanceof Lob, await files[0].text()]).toEqual([true, 'n\n1\n']);
});

test('every call takes a signal', async () => {
  const signal = AbortSignal.abort();
  const calls = [
    db.s3.query('SELECT 1', [], { signal }),
    db.s3.list({}, { signal }),
    db.s3.describe('a.csv', { signal }),
  ];
  expect((await Promise.all(calls.map(failureOf))).map(({ code }) => code)).toEqual([
    'cancelled',
    'cancelled',
    'cancelled',
  ]);
});

describe('rights hold in SQL as in the methods', () => {
  const SAVE = "EXEC saveFile('b', contents=>'x')";
  test.each([
    [{ readOnly: true }, undefined, SAVE],
    [{}, { name: 'reader', roles: ['read'] }, SAVE],
    [{}, { name: 'writer', roles: ['write'] }, "SELECT * FROM 'a.csv'"],
    [{}, { name: 'writer', roles: ['write'] }, 'SELECT * FROM Bucket'],
    [{ allowedBuckets: ['test-bucket'] }, undefined, "SELECT * FROM 's3://another/a.csv'"],
    [
      { allowedEndpoints: ['http://127.0.0.1:1/data'] },
      undefined,
      "EXEC getFile('a', endpoint=>'http://127.0.0.1:1/database/a')",
    ],
  ])('%j %j %s', async (options, caller, sql) => {
    expect((await failureOf(db.connect(options).query(sql, [], { caller }))).code).toBe('forbidden');
  });
});

test.each(['./package.json', 'package.json', resolve('package.json'), '-'])(
  'a quoted path is never the local file %s',
  async (path) => {
    expect((await db.failure(`SELECT * FROM '${path}'`)).status).toBeLessThan(500);
  },
);

test('EXPLAIN shows no secret', async () => {
  const sql =
    "EXPLAIN SELECT f.size FROM 'a.csv' a, TABLE(EXEC getFile('a.csv', accesskey=>'id', secretkey=>CASE WHEN n = 1 THEN 'very-secret-key' END)) f";
  expect(String(await db.rows(sql))).not.toContain('very-secret');
});

test.each([
  [{ readonly: true }, 'Did you mean readOnly?'],
  [{ limits: { querySecond: 1 } }, 'Did you mean querySeconds?'],
  [{ limits: { querySeconds: -1 } }, 'above 0'],
  [{ engine: 'spark' }, 'S3ROWS_SPARK_URL'],
  [{ vdb: 'absent.xml' }, 'does not exist'],
])('the options %j are refused at once', (options, words) => {
  expect(() => createConnector(options)).toThrow(words);
});
