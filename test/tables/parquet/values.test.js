import { describe, expect, it } from 'vitest';
import { warning } from '../document/tables.js';
import { readRuns } from '../../../src/tables/parquet/runs.js';
import { sample, useParquet } from './files.js';

const fixture = useParquet();
const NOON = '2024-02-29T12:00:00.25';
const EARLY = '1969-12-31T23:59:59.001';

/** For each column its type, then a value and an extreme. A null stands between them. */
const FLAT = {
  yes: ['boolean', true, false],
  i8: ['byte', 1, -128],
  i16: ['short', 1, -32768],
  i32: ['integer', 1, -(2 ** 31)],
  i64: ['long', 1n, -(2n ** 63n)],
  u8: ['short', 1, 255],
  u16: ['integer', 1, 65535],
  u32: ['long', 1n, 2n ** 32n - 1n],
  u64: ['biginteger', 1n, 2n ** 64n - 1n],
  f32: ['float', 0.1, Infinity],
  f64: ['double', 0.1, NaN],
  small: ['bigdecimal', '19.99', '-0.05'],
  large: ['bigdecimal', '19.9900', `-${'9'.repeat(30)}.0000`],
  word: ['string', '\ufeffZoë', ''],
  raw: ['varbinary', Buffer.of(0, 255), Buffer.of()],
  day: ['date', '2024-02-29', '0001-01-01'],
  clock: ['time', '01:02:03', '23:59:59'],
  ms: ['timestamp', NOON, EARLY],
  us: ['timestamp', NOON, EARLY],
  ns: ['timestamp', NOON, EARLY],
  zoned: ['timestamp', NOON, EARLY],
};

describe.each([
  ['a plain object', false],
  ['an object stored with SSE-C', true],
])('in %s', (_, secret) => {
  /** `@` stands for the files, each a sample's name or its bytes. */
  async function query(sql, files, ...options) {
    const contents = files.map((file) => (typeof file === 'string' ? sample(file) : file));
    return fixture.s3.query(sql.replace('@', (await fixture.stored(contents, { secret }))(...options)));
  }
  const all = (name, ...options) => query('SELECT * FROM @', [name], ...options);
  const values = async (name, ...options) => (await all(name, ...options)).rows.flat();

  it.each(['pyarrow', 'plain', 'int96', 'polars', 'duckdb'])('flat values are exact: %s', async (writer) => {
    const { columns, rows, warnings } = await all(`flat-${writer}`);
    const found = columns.map(({ name, type }, at) => [name, [type, rows[0][at], rows[2][at]]]);
    expect(Object.fromEntries(found)).toEqual(FLAT);
    expect([new Set(rows[1]), warnings]).toEqual([new Set([null]), []]);
  });

  it.each(['pyarrow', 'small-pages', 'polars', 'duckdb'])('lists are arrays, and structs JSON: %s', async (writer) => {
    const { columns, rows } = await all(`nested-${writer}`);
    expect(columns.map(({ type }) => type)).toEqual(['integer', 'json', 'string[]', 'long[][]', 'json[]']);
    expect(rows).toEqual([
      [
        1,
        '{"name":"Ada","age":36,"pets":["cat",null]}',
        ['a', null, 'b'],
        [[1n, 2n], null, []],
        ['{"n":2,"price":1.5}', null],
      ],
      [2, null, null, [], null],
      [3, '{"name":null,"age":9,"pets":[]}', [], null, []],
    ]);
  });

  it.each(['default', 'second-version', 'legacy'])("Spark's files are read: %s", async (kind) => {
    expect((await all(`spark-${kind}`)).rows).toEqual([
      [1, NOON, '19.99', 'Zoë', [1, null], '{"a":1}', '{"n":1,"t":["x"]}'],
      [2, null, null, null, null, null, null],
      [3, EARLY, '-0.05', '', [], '{}', '{"n":null,"t":[]}'],
    ]);
  });

  it.each(['snappy', 'gzip', 'brotli', 'zstd', 'lz4', 'delta', 'split'])('pages are decoded: %s', async (kind) => {
    const expected = Array.from({ length: 300 }, (_, n) => [BigInt(n * 7919), `row ${n}`, n / 2]);
    expect((await all(`counted-${kind}`)).rows).toEqual(expected);
  });

  it('rarer types keep their values', async () => {
    const id = '00000000-0000-0000-0000-0000000000ff';
    expect((await all('odd-types')).rows).toEqual([
      [1.5, id, Buffer.from('ab'), null, '{"a": 1}', '{"1":2.5,"2":null}', '19.99'],
      [null, null, null, null, null, '{}', '-5.00'],
    ]);
    expect(await values('unsigned-deltas')).toEqual([4294967295n, 4294967294n, 4294967293n]);
    expect((await values('spark-variant')).map(JSON.parse)).toEqual([{ a: [1, 'x', null], b: 1.5 }]);
  });

  it('NaN equals no number, and is above them all', async () => {
    const count = async (test) => (await query(`SELECT COUNT(*) FROM @ WHERE ${test}`, ['nan'])).rows[0][0];
    expect([await count('x = 1'), await count('x <> 1'), await count('x > 5')]).toEqual([2, 4, 3]);
  });

  it('nanoseconds are cut with a warning, whose advice keeps them', async () => {
    expect(await all('nanoseconds')).toMatchObject({
      rows: [['1970-01-01T00:00:00'], ['1970-01-01T00:00:00'], ['1969-12-31T23:59:59.999999']],
      warnings: [warning('fraction_dropped', 'Column x', 'as string')],
    });
    expect(await values('nanoseconds', "types=>'x string'")).toEqual([
      '1970-01-01 00:00:00.000000001',
      '1970-01-01 00:00:00.000000002',
      '1969-12-31 23:59:59.999999999',
    ]);
  });

  it.each([
    ['not-utf8', 'invalid_encoding'],
    ['too-many-digits', 'numeric_overflow'],
    ['year-10000', 'invalid_value'],
  ])('an error names the key and the column: %s', async (name, code) => {
    await expect(all(name)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(/^Column x of f\d+\/0.parquet /),
    });
  });

  it('a decimal of too many digits is read as its error advises', async () => {
    expect(await values('too-many-digits', "types=>'x string'")).toEqual(['1'.repeat(40)]);
    expect(await values('too-many-digits', "types=>'x double'")).toEqual([Number('1'.repeat(40))]);
  });

  it.each([
    ['19.99::DECIMAL(9,2)', '7::DECIMAL(38,0)', 'bigdecimal', ['19.99', '7.00']],
    ['1::TINYINT', '2::INTEGER', 'integer', [1, 2]],
    ['-1::INTEGER', '2::BIGINT', 'long', [-1n, 2n]],
    ['1::INTEGER', '0.5::DOUBLE', 'double', [1, 0.5]],
    [
      "DATE '2024-01-05'",
      "TIMESTAMP '2024-01-05 10:00:00'",
      'timestamp',
      ['2024-01-05T00:00:00', '2024-01-05T10:00:00'],
    ],
    ['[1]', '[2::BIGINT]', 'long[]', [[1n], [2n]]],
    ['1', "'one'", 'string', ['1', 'one']],
  ])('files with %s and %s lose nothing', async (first, second, type, expected) => {
    const files = [await fixture.written(`SELECT ${first} AS x`), await fixture.written(`SELECT ${second} AS x`)];
    const { columns, rows } = await query('SELECT x FROM @', files);
    expect([columns[0].type, rows.map(([value]) => value)]).toEqual([type, expected]);
  });

  it('a union that would round is refused, and its advice works', async () => {
    const files = [
      await fixture.written('SELECT 9007199254740993 AS x'),
      await fixture.written('SELECT 0.5::DOUBLE AS x'),
    ];
    await expect(query('SELECT x FROM @', files)).rejects.toThrow("READ's option types");
    const exact = await query('SELECT x FROM @', files, "types=>'x bigdecimal'");
    expect(exact.rows.flat()).toEqual(['9007199254740993.0', '0.5']);
  });

  it('names that differ only in case keep their own values', async () => {
    expect((await query('SELECT * FROM @', ['twins-1', 'twins-2'])).rows).toEqual([
      [1n, 2n],
      [3n, 4n],
    ]);
  });

  it('text takes the options types, nulls and errors', async () => {
    const options = ["types=>'qty integer, due date FORMAT ''dd/MM/yy'''", "nulls=>('NA')"];
    await expect(all('texts', ...options)).rejects.toThrow(/Row 2 of .*'five' in column qty/);
    expect((await all('texts', ...options, "errors=>'bad'")).rows).toEqual([
      [1n, 1200, '2024-01-05', null],
      [2n, null, '2024-01-06', expect.stringContaining('"value":"five"')],
      [3n, null, null, null],
    ]);
    expect((await query('SELECT qty FROM @', ['texts'], "nulls=>('NA')")).rows.flat()).toEqual(['1,200', 'five', null]);
  });
});

it.each([1, 3, 13, 25, 31, 32])('runs hold codes of %i bits', (width) => {
  const codes = Array.from({ length: 8 }, (_, index) => Math.floor(((2 ** width - 1) * index) / 7));
  const bits = codes.reduceRight((all, code) => (all << BigInt(width)) | BigInt(code), 0n);
  const packed = Array.from({ length: width }, (_, byte) => Number((bits >> BigInt(8 * byte)) & 255n));
  const repeated = [4, 1, ...Array(Math.ceil(width / 8) - 1).fill(0)];
  const bytes = Uint8Array.from([3, ...packed, ...repeated]);
  expect([...readRuns(bytes, width, new Uint32Array(10))]).toEqual([...codes, 1, 1]);
  expect(() => readRuns(bytes, width, new Uint32Array(11))).toThrow('too few values');
});
