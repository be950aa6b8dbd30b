import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { Lob } from '../../../src/core/lob.js';
import { PARQUET_READER } from '../../../src/tables/parquet/reader.js';
import { outcome, runs } from '../document/tables.js';
import { collect, contextOf } from '../reading.js';
import { sample, useParquet } from './files.js';

const fixture = useParquet();
const GROUP_ROWS = 2048;
const COLUMNS = `CAST(range AS INTEGER) AS id, CAST(range / 100 AS DECIMAL(9, 2)) AS price, range / 8 AS ratio,
  DATE '2020-01-01' + CAST(range // 100 AS INTEGER) AS due, 'k' || lpad(CAST(range AS VARCHAR), 5, '0') AS code,
  CASE WHEN range < 3000 THEN range END AS early, md5(CAST(range AS VARCHAR)) || sha256(CAST(range AS VARCHAR)) AS filler`;
let large;

beforeAll(async () => {
  large = await fixture.written(`SELECT ${COLUMNS} FROM range(${8 * GROUP_ROWS})`, `ROW_GROUP_SIZE ${GROUP_ROWS}`);
});

/** The bytes of the ranges that a query asks for. */
async function bytesFor(sql) {
  const before = fixture.proxy.requests.length;
  const rows = await fixture.rows(sql);
  const ranges = fixture.proxy.requests.slice(before).map(({ headers }) => /=(\d*)-(\d+)/.exec(headers.range));
  return { rows, bytes: ranges.reduce((sum, [, from, to]) => sum + Number(to) - (from ? Number(from) - 1 : 0), 0) };
}

it.each([false, true])('fetches only the footer and the chunks that can match (SSE-C: %s)', async (secret) => {
  const table = (await fixture.stored([large], { secret }))();
  const count = await bytesFor(`SELECT COUNT(*) FROM ${table}`);
  const one = await bytesFor(`SELECT code FROM ${table} WHERE id = 3000`);
  expect([count.rows, one.rows]).toEqual([[[8 * GROUP_ROWS]], [['k03000']]]);
  expect(count.bytes).toBeLessThan(large.length / 4);
  expect(one.bytes - count.bytes).toBeLessThan(large.length / 20);
});

it('tells EXPLAIN what it skipped', async () => {
  const plan = await fixture.rows(`EXPLAIN SELECT code FROM ${(await fixture.stored([large]))()} WHERE id = 3000`);
  expect(plan.join()).toContain('7 of 8 row groups skipped, 2 of 7 columns');
});

it('counts the rows of several files by their footers', async () => {
  const table = (await fixture.stored([large, sample('counted-snappy')]))();
  expect(await fixture.rows(`SELECT COUNT(*) FROM ${table}`)).toEqual([[8 * GROUP_ROWS + 300]]);
  expect(await fixture.rows(`SELECT COUNT(*) FROM ${table} WHERE _key LIKE '%1.parquet'`)).toEqual([[300]]);
  expect((await fixture.rows(`EXPLAIN SELECT 1 FROM ${table}`)).join()).toContain('by the footers alone');
});

it('keeps nothing on disk of an object stored with SSE-C', async () => {
  const cacheDir = `${fixture.folder}/secret`;
  const table = (await fixture.stored([large], { secret: true }))();
  const { rows } = await fixture.connect({ cacheDir }).query(`SELECT MAX(code) FROM ${table}`);
  const files = readdirSync(fixture.folder, { recursive: true }).filter((name) => /^secret\/.*\.parquet$/.test(name));
  expect([rows, files]).toEqual([[['k16383']], []]);
});

it('skips no row group that has a row that passes', async () => {
  const s3 = fixture.connect({ cache: false });
  const table = (await fixture.stored([large]))();
  const edge = fc.tuple(fc.nat(8), fc.constantFrom(-1, 0, 1)).map(([group, step]) => group * GROUP_ROWS + step);
  const literals = {
    id: (n) => n,
    price: (n) => n / 100,
    ratio: (n) => n / 8,
    due: (n) => `DATE '${new Date(Date.UTC(2020, 0, 1 + Math.floor(n / 100))).toISOString().slice(0, 10)}'`,
    code: (n) => `'k${String(n).padStart(5, '0')}'`,
    early: (n) => n,
  };
  const operator = fc.constantFrom(
    '= #',
    '<> #',
    '< #',
    '<= #',
    '> #',
    '>= #',
    'IN (#, NULL)',
    'IS NULL',
    'IS NOT NULL',
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(literals)),
    operator,
    edge,
    async (name, test, n) => {
      const condition = `${name} ${test.replace('#', literals[name](n))}`;
      const pruned = await s3.query(`SELECT COUNT(*) FROM ${table} WHERE ${condition}`);
      const full = await s3.query(`SELECT COUNT(CASE WHEN ${condition} THEN 1 END) FROM ${table}`);
      expect(pruned.rows).toEqual(full.rows);
    },
  );
  await fc.assert(property, runs(25));
});

it('gives a decimal the same places whichever rows are skipped', async () => {
  const short = await fixture.written('SELECT 1 AS id, 1.5::DECIMAL(9, 2) AS x');
  const long = await fixture.written('SELECT 2 AS id, 1.5::DECIMAL(9, 4) AS x');
  const table = (await fixture.stored([short, long]))();
  expect(await fixture.rows(`SELECT x FROM ${table} WHERE id = 1`)).toEqual([['1.5000']]);
});

it('reads a file that is packed as a whole, under any name', async () => {
  await fixture.store.put('packed.bin', gzipSync(sample('counted-snappy')));
  expect(await fixture.rows("SELECT COUNT(*), MAX(h) FROM 'packed.bin'")).toEqual([[300, 149.5]]);
});

it('names the key and the column of damaged pages, and never a scratch file', async () => {
  const damaged = Buffer.from(sample('counted-snappy')).fill(0xff, 40, 200);
  const { code, message } = await fixture.failure(`SELECT SUM(n) FROM ${(await fixture.stored([damaged]))()}`);
  expect([code, message]).toEqual(['malformed_file', expect.stringMatching(/^Column n of f\d+\/0.parquet is damaged/)]);
});

it('refuses a file that is cut off, and one with more columns than fileColumns', async () => {
  const cut = (await fixture.stored([large.subarray(0, -1)]))();
  await expect(fixture.rows(`SELECT * FROM ${cut}`)).rejects.toThrow('cut off');
  const narrow = fixture.connect({ limits: { fileColumns: 6 } });
  await expect(narrow.query(`SELECT id FROM ${(await fixture.stored([large]))()}`)).rejects.toThrow('fileColumns');
});

it('answers a file with changed bytes with rows or an error of ours', async () => {
  const names = ['flat-plain', 'flat-int96', 'nested-small-pages', 'counted-delta', 'spark-variant'];
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const codes = new Set();
  const property = fc.asyncProperty(fc.constantFrom(...names), changes, fc.boolean(), async (name, edits, stored) => {
    const bytes = Buffer.from(sample(name));
    for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
    const lob = Lob.of(bytes, 'a.parquet');
    const context = { ...contextOf({ documentBytes: 1 << 20 }), explain() {} };
    const { code } = await outcome(async () => {
      const [layout] = await PARQUET_READER.layouts(lob, { options: {}, extent: 'head' }, context);
      const request = { layout, spec: layout.spec, guessed: [], conditions: [], stored };
      return layout.spec ? collect(PARQUET_READER.scan(lob, request, context)) : {};
    });
    codes.add(code);
  });
  await fc.assert(property, runs(300));
  const expected = [
    'malformed_file',
    'invalid_encoding',
    'invalid_value',
    'numeric_overflow',
    'unsupported',
    'limit_exceeded',
  ];
  expect([...codes].filter((code) => code && !expected.includes(code))).toEqual([]);
});
