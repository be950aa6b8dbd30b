import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backendOf } from '../../src/connector.js';
import { writeResult } from '../../src/output/formats.js';
import { csvOf, failureOf, useConnector } from '../support/connector.js';

const ROWS = 300_000;
const db = useConnector({
  'big.csv': Array.from({ length: ROWS }, (_, n) => `${n},marker-${n}`).join('\n'),
  'a.csv': 'n\n1\n',
});
const big = csvOf('big.csv', 'n integer, s string');
const ENDLESS = `SELECT SUM(a.n % 7 * (b.n % 5)) FROM (SELECT n FROM ${big}) a, (SELECT n FROM ${big}) b`;

/** A result's bytes, written by DuckDB where it can, or by JavaScript alone. */
async function written(sql, params, format, by) {
  const cursor = await backendOf(db.s3).open(sql, params);
  try {
    const bulk = (kind) => cursor.bulk(kind) ?? expect.unreachable('The engine did not write it.');
    const parts = [];
    for await (const part of writeResult({ ...cursor, bulk: by === 'engine' ? bulk : undefined }, format))
      parts.push(Buffer.from(part));
    return Buffer.concat(parts);
  } finally {
    await cursor.close();
  }
}

describe('a query that fails near its end', () => {
  const sql = `SELECT 1 / (n - ${ROWS - 5}) FROM ${big}`;

  test('streams no row', async () => {
    const rows = [];
    const reading = async () => {
      for await (const row of db.s3.stream(sql)) rows.push(row);
    };
    expect([(await failureOf(reading())).code, rows]).toEqual(['evaluation_failed', []]);
  });

  test.each(['csv', 'json', 'parquet'])('is an error as %s', async (format) => {
    expect((await failureOf(written(sql, [], format, 'engine'))).code).toBe('evaluation_failed');
  });
});

describe('a stream', () => {
  test('gives every row, by name', async () => {
    const rows = db.s3.stream(`SELECT n, s AS n FROM ${big}`);
    let count = 0;
    for await (const row of rows) if (row.n === count && row.n_2 === `marker-${count}`) count++;
    expect([count, rows.columns.length]).toEqual([ROWS, 2]);
  });

  test('that is cancelled midway ends in an error, not early', async () => {
    const stop = new AbortController();
    const reading = async () => {
      for await (const row of db.s3.stream(`SELECT n FROM ${big}`, [], { signal: stop.signal }))
        if (row.n === 10) stop.abort();
    };
    expect((await failureOf(reading())).code).toBe('cancelled');
  });

  test('that is left early frees its place', async () => {
    const s3 = db.connect({ limits: { runningQueries: 1, waitingQueries: 0 } });
    for (let round = 0; round < 3; round++)
      for await (const row of s3.stream(`SELECT n FROM ${big}`)) if (row.n === 0) break;
    expect((await s3.query('SELECT 1')).rows).toEqual([[1]]);
  });
});

describe('limits', () => {
  test.each([
    ENDLESS,
    "SELECT * FROM XMLTABLE('count(for $a in 1 to 100000, $b in 1 to 100000 return 1)' COLUMNS n long PATH '.') t",
  ])('stop a query that takes too long', async (sql) => {
    const s3 = db.connect({ limits: { querySeconds: 1 } });
    expect(await failureOf(s3.query(sql))).toMatchObject({ code: 'query_timeout', place: { limit: 'querySeconds' } });
  });

  test('refuse a query when too many wait, and closing cancels the rest', async () => {
    const s3 = db.connect({ limits: { runningQueries: 1, waitingQueries: 1 } });
    const started = [failureOf(s3.query(ENDLESS)), failureOf(s3.query('SELECT 1'))];
    expect((await failureOf(s3.query('SELECT 1'))).code).toBe('too_busy');
    await sleep(300);
    await s3.close();
    expect((await Promise.all(started)).map(({ code }) => code)).toEqual(['shutting_down', 'shutting_down']);
  });

  test('name the memory that a query outgrows', async () => {
    const s3 = db.connect({ limits: { memoryBytes: 16 * 2 ** 20 } });
    expect((await failureOf(s3.query(`SELECT ARRAY_LENGTH(ARRAY_AGG(REPEAT(s, 20))) FROM ${big}`))).place.limit).toBe(
      'memoryBytes',
    );
  });
});

describe('the cache', () => {
  const filesUnder = (folder) =>
    readdirSync(folder, { recursive: true })
      .map((name) => join(folder, name))
      .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());

  test('outlives its connector, and follows a change made behind its back', async () => {
    const cacheDir = join(db.folder, 'kept');
    const sum = async () => {
      const s3 = db.connect({ cacheDir });
      const { rows } = await s3.query(`SELECT SUM(n) FROM ${csvOf('a.csv', 'n integer HEADER')}`);
      const { hits } = backendOf(s3).statistics().cache;
      await s3.close();
      return [rows[0][0], hits];
    };
    expect([await sum(), await sum()]).toEqual([
      [1n, 0],
      [1n, 1],
    ]);
    await db.store.put('a.csv', 'n\n2\n');
    expect(await sum()).toEqual([2n, 0]);
  });

  test('repeats the warnings of the first read', async () => {
    const sql = `SELECT * FROM ${csvOf('a.csv', 'n integer, absent string HEADER')}`;
    const [first, second] = [await db.s3.query(sql), await db.s3.query(sql)];
    expect([first.warnings.length, second.warnings]).toEqual([1, first.warnings]);
  });

  test('and the scratch folder never hold stream=>true rows', async () => {
    const cacheDir = join(db.folder, 'confidential');
    const s3 = db.connect({ cacheDir });
    const cursor = await backendOf(s3).open(
      "SELECT t.* FROM (EXEC getTextFile('big.csv', stream=>true)) f, TEXTTABLE(f.file COLUMNS n integer, s string) t ORDER BY s",
    );
    let lines = 0;
    for await (const part of writeResult(cursor, 'csv')) lines += part.split('\n').length - 1;
    expect([lines, filesUnder(cacheDir).filter((path) => readFileSync(path).includes('marker'))]).toEqual([
      ROWS + 1,
      [],
    ]);
    await cursor.close();
  });

  test('and a second read of a stream=>true LOB is an error', async () => {
    const table = 'TEXTTABLE(f.file COLUMNS n integer HEADER)';
    expect(
      (await db.failure(`SELECT 1 FROM (EXEC getTextFile('a.csv', stream=>true)) f, ${table} a, ${table} b`)).code,
    ).toBe('lob_consumed');
  });
});

describe('formats', () => {
  const TYPES = ['string', 'double', 'long', 'bigdecimal', 'boolean', 'date', 'time', 'timestamp', 'varbinary'];
  const instant = fc
    .date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
    .map((date) => date.toISOString());
  const values = [
    fc.string({
      unit: fc.constantFrom(
        'a',
        ' ',
        ',',
        '"',
        '\n',
        '\r',
        '\t',
        '#',
        '\\',
        '\0',
        '\x1a',
        '\x1f',
        '\x7f',
        'é',
        '😀',
        '\u2028',
        '\ufeff',
      ),
    }),
    fc
      .oneof(
        fc.double(),
        fc.integer().map((n) => n / 100),
      )
      .map((n) => (Object.is(n, -0) ? '-0.0' : String(n))),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String),
    fc.integer().map((n) => (n / 1000).toFixed(3)),
    fc.boolean().map(String),
    instant.map((text) => text.slice(0, 10)),
    instant.map((text) => text.slice(11, 19)),
    instant.map((text) => text.slice(0, -1)),
    fc.uint8Array(),
  ];
  const rows = fc.array(fc.tuple(...values.map((value) => fc.option(value))), { minLength: 30, maxLength: 30 });
  // ARRAYTABLE keeps the planner from knowing that the result is small.
  const sqlOf = (count) => {
    const row = `(${TYPES.map((type) => `CAST(? AS ${type})`)})`;
    return `SELECT v.* FROM (VALUES ${Array(count).fill(row)}) v(${TYPES.map((type) => `"a ${type}"`)}), ARRAYTABLE(ROWS ((1,),) COLUMNS n integer) x`;
  };

  test('written by the engine hold what JavaScript would write', async () => {
    const property = fc.asyncProperty(rows, async (given) => {
      const both = (format) =>
        Promise.all(
          ['engine', 'javascript'].map(async (by) =>
            String(await written(sqlOf(given.length), given.flat(), format, by)),
          ),
        );
      const [fast, slow] = await both('csv');
      expect(fast).toBe(slow);
      for (const format of ['json', 'ndjson']) {
        // The two write the hexadecimal digits of an escape in different cases.
        const [quick, plain] = (await both(format)).map((text) =>
          text.replace(/\\u00../g, (escape) => escape.toLowerCase()),
        );
        expect(quick).toBe(plain);
      }
    });
    await fc.assert(property, { seed: 9, numRuns: 12, endOnFailure: true });
  });

  test.each(['engine', 'javascript'])('Parquet written by %s reads back the same', async (by) => {
    const [given] = fc.sample(rows, { seed: 4, numRuns: 1 });
    await db.s3.saveFile({
      name: 'out.parquet',
      contents: await written(sqlOf(given.length), given.flat(), 'parquet', by),
    });
    const [original, copy] = [
      await db.s3.query(sqlOf(given.length), given.flat()),
      await db.s3.query("SELECT * FROM 'out.parquet'"),
    ];
    expect([copy.columns, copy.rows]).toEqual([original.columns, original.rows]);
  });

  test('CSV reads back the same, and can keep formulas as text', async () => {
    const texts = [' padded ', '', null, 'a,"b"\nc', '=1+1'];
    const sql = `SELECT * FROM (VALUES ${texts.map(() => '(-1, CAST(? AS string))')}) v(n, s)`;
    const csv = String(await written(sql, texts, 'csv'));
    expect((await db.rows('SELECT s FROM TEXTTABLE(? COLUMNS s string HEADER) t', [csv])).flat()).toEqual(texts);
    const cursor = await backendOf(db.s3).open('SELECT -1 AS "=n", \'=1+1\' AS s');
    for await (const part of writeResult(cursor, 'csv', { escapeFormulas: true }))
      expect(part).toBe("'=n,s\n-1,'=1+1\n");
    await cursor.close();
  });
});
