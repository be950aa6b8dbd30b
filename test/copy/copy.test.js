import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { tableFromIPC } from '@uwdata/flechette';
import { parquetMetadata } from 'hyparquet';
import { describe, expect, test } from 'vitest';
import { failureOf, useConnector } from '../support/connector.js';
import { serve } from '../support/service.js';
import { listedKeys } from '../support/store-behaviour.js';

const SALES = 'id,shop,price\n1,east,1.5\n2,west,0.125\n3,east,2\n4,,7\n';
const ROWS = [
  [1, 'east', '1.500'],
  [2, 'west', '0.125'],
  [3, 'east', '2.000'],
  [4, null, '7.000'],
];
const KEY = 'k'.repeat(32);
const SEALED = `ENCRYPTIONKEY '${KEY}'`;
const numbers = (count) => `id\n${Array.from({ length: count }, (_, index) => index).join('\n')}\n`;

const fixture = useConnector({ 'sales.csv': SALES, 'numbers.csv': numbers(5000) });
const { rows, failure } = fixture;
const keys = (prefix) => listedKeys(fixture.store.context, prefix);
const folders = async (prefix) => (await keys(prefix)).map((key) => key.slice(prefix.length, key.lastIndexOf('/')));
const copy = (target, options, query = `SELECT * FROM 'sales.csv'`) =>
  `COPY (${query}) TO '${target}' ${options ? `(${options})` : ''}`;
const readBack = (path) => rows(`SELECT CAST(id AS integer), shop, price FROM ${path} ORDER BY id`);
const warningsOf = async (sql) => (await fixture.s3.query(sql)).warnings;

async function footerOf(key, args) {
  return parquetMetadata(new Uint8Array(await fixture.store.get(key, args)).buffer);
}

describe('one object', () => {
  test.each(['parquet', 'csv', 'CSV.GZ', 'csv.zst', 'tsv', 'jsonl', 'jsonl.gz', 'jsonl.zst', 'json', 'xlsx'])(
    'a .%s comes back with the same rows',
    async (extension) => {
      const name = `one/a.${extension}`;
      const { columns, rows: receipt } = await fixture.s3.query(copy(name));
      const [{ size, etag }] = await fixture.store.call('getFile', { name });
      expect(columns.map((column) => column.name)).toEqual(['name', 'rows', 'size', 'etag']);
      expect(receipt).toEqual([[name, 4n, size, etag]]);
      expect(await readBack(`'${name}'`)).toEqual(ROWS);
    },
  );

  test('the extension packs it, and FORMAT stands in for an unknown one', async () => {
    await rows(copy('one/b.dat.gz', 'FORMAT csv'));
    expect(String(gunzipSync(await fixture.store.get('one/b.dat.gz')))).toMatch(/^id,shop,price\n1,east,1.500\n/);
    await rows(copy('one/b.csv.zst'));
    expect(Buffer.from(await fixture.store.get('one/b.csv.zst')).toString('hex', 0, 4)).toBe('28b52ffd');
  });

  test('a key is replaced, even by a query of itself', async () => {
    await rows(copy('one/c.csv'));
    await rows(`SELECT * FROM 'one/c.csv'`);
    await rows(copy('one/c.csv', '', `SELECT id FROM 'one/c.csv' WHERE id > 2 ORDER BY id DESC`));
    expect(await rows(`SELECT * FROM 'one/c.csv'`)).toEqual([[4], [3]]);
  });

  test('the key and the options may be parameters', async () => {
    await rows(`COPY (SELECT ? AS a) TO ? (FORMAT ?)`, ['x', `s3://${fixture.store.bucket}/one/d`, 'csv']);
    expect(await fixture.store.text('one/d')).toBe('a\nx\n');
  });

  test('CSV takes a delimiter, no header and escaped formulas', async () => {
    const query = `SELECT 'a;b' AS a, '=1' AS b, -1 AS c`;
    await rows(copy('one/e.csv', `DELIMITER ';', HEADER false, ESCAPE_FORMULAS`, query));
    expect(await fixture.store.text('one/e.csv')).toBe(`"a;b";'=1;-1\n`);
  });

  test.each(['', SEALED])('a .tsv has tabs, and quotes a tab in text %s', async (options) => {
    await rows(copy('one/e.tsv', options, `SELECT 'a' || CHR(9) || 'b' AS a, 1.5 AS b, 'c' AS c`));
    expect(await fixture.store.text('one/e.tsv', options ? { encryptionkey: KEY } : {})).toBe(
      'a\tb\tc\n"a\tb"\t1.5\tc\n',
    );
  });

  test.each(['', SEALED])('CSV of one column keeps its rows of null %s', async (options) => {
    await rows(copy('one/lone.csv', options, 'SELECT a FROM (VALUES (NULL), (1), (NULL), (3), (NULL)) AS v (a)'));
    const read = await rows(`SELECT * FROM READ('one/lone.csv', encryptionkey=>?)`, [options ? KEY : null]);
    expect(read.flat()).toEqual([null, 1, null, 3, null]);
  });

  test.each(['', SEALED])('JSON Lines has decimals as numbers, and json nested %s', async (options) => {
    const args = options ? { encryptionkey: KEY } : {};
    await rows(copy('one/f.jsonl', options, `SELECT 0.10 AS a, 12345678901234567890123 AS b`));
    expect(await fixture.store.text('one/f.jsonl', args)).toBe('{"a":0.10,"b":12345678901234567890123}\n');
    await rows(copy('one/f.jsonl', options, `SELECT JSONPARSE('{"x":\n[1.50]}', true) AS a, (0.5, 1.5) AS b`));
    expect(await fixture.store.text('one/f.jsonl', args)).toBe('{"a":{"x": [1.50]},"b":[0.5,1.5]}\n');
  });

  test.each(['parquet', 'csv'])('no rows give a .%s with its columns', async (extension) => {
    await rows(copy(`one/g.${extension}`, '', `SELECT * FROM 'sales.csv' WHERE id > 9`));
    const result = await fixture.s3.query(`SELECT * FROM 'one/g.${extension}'`);
    expect([result.columns.map(({ name }) => name), result.rows]).toEqual([['id', 'shop', 'price'], []]);
  });

  test.each([
    ['', 'SNAPPY'],
    ['COMPRESSION zstd', 'ZSTD'],
    ['COMPRESSION gzip', 'GZIP'],
    ['COMPRESSION none', 'UNCOMPRESSED'],
  ])('Parquet with (%s) is %s, from either writer', async (options, codec) => {
    for (const encryptionkey of [undefined, KEY]) {
      await rows(copy('one/h.parquet', [options, encryptionkey && SEALED].filter(Boolean).join()));
      const { row_groups: groups } = await footerOf('one/h.parquet', { encryptionkey });
      expect(groups[0].columns.map((column) => column.meta_data.codec)).toEqual([codec, codec, codec]);
      expect(
        await readBack(encryptionkey ? `READ('one/h.parquet', encryptionkey=>'${KEY}')` : `'one/h.parquet'`),
      ).toEqual(ROWS);
    }
  });

  test('EXPLAIN writes nothing', async () => {
    expect((await rows(`EXPLAIN ${copy('explained/')}`)).at(-1)[0]).toBe('sql');
    expect(await keys('explained/')).toEqual([]);
  });
});

describe('a folder', () => {
  test.each(['parquet', 'csv', 'tsv', 'json', 'xlsx'])('of %s reads back as one table', async (format) => {
    const receipt = await rows(copy(`${format}/`, `FORMAT ${format}, PARTITION_BY (shop)`));
    expect(receipt.map(([name]) => name)).toEqual(await keys(`${format}/`));
    expect(receipt.map(([, count]) => count)).toEqual([1n, 2n, 1n]);
    expect(await folders(`${format}/`)).toEqual(['shop=__HIVE_DEFAULT_PARTITION__', 'shop=east', 'shop=west']);
    expect(await readBack(`'${format}/'`)).toEqual(ROWS);
  });

  test.each([
    [3, ''],
    [40, ''],
    [40, `, ${SEALED}`],
  ])('each of %d partitions keeps the order of its rows%s', async (count, more) => {
    const query = `SELECT id, MOD(id, ${count}) AS part FROM 'numbers.csv' ORDER BY id DESC`;
    const receipt = await rows(copy('ordered/', `FORMAT csv, OVERWRITE, PARTITION_BY part${more}`, query));
    expect(receipt).toHaveLength(count);
    for (const [name] of receipt) {
      const part = Number(/part=(\d+)/.exec(name)[1]);
      const ids = Array.from({ length: 5000 }, (_, index) => 4999 - index).filter((id) => id % count === part);
      expect(await fixture.store.text(name, more ? { encryptionkey: KEY } : {})).toBe(`id\n${ids.join('\n')}\n`);
    }
  });

  test('a partition value is text in the key, and never a path', async () => {
    const values = [
      '../up',
      'a/b',
      '..',
      'a=b',
      '100%',
      'a%2Fb',
      'é 😀',
      "it's",
      'a*',
      'x\ny',
      '_temporary',
      'a+b',
      '',
      '__HIVE_DEFAULT_PARTITION__',
      'NULL',
      'NA',
      ' a ',
    ];
    const query = values.map((_, index) => `SELECT ${index} AS id, ? AS "odd name"`).join(' UNION ALL ');
    const { warnings } = await fixture.s3.query(copy('odd/', 'PARTITION_BY ("odd name")', query), values);
    for (const key of await keys('odd/')) expect(key).toMatch(/^odd\/odd%20name=[\w%.~-]*\/part-[\w-]+\.parquet$/);
    expect([warnings, await rows(`SELECT "odd name" FROM 'odd/' ORDER BY id`)]).toEqual([
      [],
      values.map((value) => [value]),
    ]);
  });

  test('text that a folder name does not keep is warned of', async () => {
    const query = `SELECT 1 AS id, '1.5' AS code UNION ALL SELECT 2, '1.25'`;
    expect(await warningsOf(copy('retyped/', 'PARTITION_BY (code)', query))).toEqual([
      { code: 'partition_retyped', detail: expect.stringContaining(`'1.25' of code is read back as the bigdecimal`) },
    ]);
  });

  test('OVERWRITE replaces all of the folder and nothing beside it', async () => {
    const beside = ['over', 'over.csv', 'over2/a.csv', 'over_$folder$'];
    for (const key of [...beside, 'over/a.csv', 'over/shop=gone/a.csv', 'over/_SUCCESS'])
      await fixture.store.put(key, 'id\n9\n');
    expect(await failure(copy('over/'))).toMatchObject({
      code: 'precondition_failed',
      message: expect.stringMatching(/OVERWRITE.*APPEND/),
    });
    const [[name]] = await rows(copy('over/', 'OVERWRITE'));
    expect((await keys('over')).sort()).toEqual([...beside, name].sort());
    await rows(copy('over/', 'OVERWRITE, PARTITION_BY (shop)', `SELECT * FROM 'over/'`));
    expect(await readBack(`'over/'`)).toEqual(ROWS);
  });

  test('no rows and PARTITION_BY write no object, and say so', async () => {
    const query = `SELECT * FROM 'sales.csv' WHERE id > 9`;
    expect(await warningsOf(copy('none/', 'PARTITION_BY (shop)', query))).toMatchObject([{ code: 'no_rows' }]);
  });

  test('APPEND keeps the rows of every writer', async () => {
    const sql = copy('appended/', 'APPEND, PARTITION_BY (shop)', `SELECT id, shop FROM 'sales.csv'`);
    await Promise.all([fixture.s3, fixture.s3, fixture.connect()].map((s3) => s3.query(sql)));
    expect(await rows(`SELECT COUNT(*), SUM(id) FROM 'appended/'`)).toEqual([[12, 30n]]);
  });

  test.each([
    ['a.csv', '', 'its files are csv, and not parquet'],
    ['shop=a/a.parquet', '', 'need PARTITION_BY (shop)'],
    ['a.parquet', ', PARTITION_BY (shop)', 'have no PARTITION_BY'],
    ['_delta_log/0.json', '', 'Delta'],
  ])('APPEND beside %s%s is refused', async (key, more, words) => {
    const folder = `mixed-${words.length}/`;
    await fixture.store.put(folder + key, 'x');
    expect((await failure(copy(folder, `APPEND${more}`))).message).toContain(words);
    expect(await keys(folder)).toEqual([folder + key]);
  });

  test('progress tells of each object', async () => {
    const steps = [];
    const sql = copy('told/', 'PARTITION_BY (shop)');
    const { rows: receipt } = await fixture.s3.query(sql, [], { onProgress: (step) => steps.push(step) });
    for (const [key, , size] of receipt)
      expect(steps).toContainEqual({ key, bytes: Number(size), size: Number(size), writing: true });
  });
});

describe('a declared decimal', () => {
  const declared = (type) => `SELECT shop, CAST(price AS ${type}) AS price FROM 'sales.csv'`;

  test.each([
    ['a CAST', declared('decimal(10, 4)')],
    [
      'a column list',
      `SELECT t.shop, t.price FROM (EXEC getTextFile('sales.csv')) f, TEXTTABLE(f.file COLUMNS shop string, price decimal(10, 4) HEADER) t`,
    ],
    ["READ's types", `SELECT shop, price FROM READ('sales.csv', types=>'price decimal(10, 4)')`],
  ])('of %s is the type of every file', async (_, query) => {
    for (const encryptionkey of [undefined, KEY]) {
      const options = `OVERWRITE, PARTITION_BY (shop)${encryptionkey ? `, ${SEALED}` : ''}`;
      for (const [name] of await rows(copy('typed/', options, query)))
        expect((await footerOf(name, { encryptionkey })).schema[1]).toMatchObject({ precision: 10, scale: 4 });
    }
    for (const [name] of await rows(copy('typed/', 'OVERWRITE, FORMAT arrow, PARTITION_BY (shop)', query)))
      expect(tableFromIPC(await fixture.store.get(name)).schema.fields[0].type).toMatchObject({
        precision: 10,
        scale: 4,
      });
  });

  test("of a view's column list is the file's type", async () => {
    const vdb = fixture.file('prices.ddl', `CREATE VIEW prices (price decimal(7, 4)) AS SELECT 1.5;`);
    await fixture.connect({ vdb }).query(`COPY prices TO 'viewed.parquet'`);
    expect((await footerOf('viewed.parquet')).schema[1]).toMatchObject({ precision: 7, scale: 4 });
  });

  test('of an array is the type of its items, which are never rounded', async () => {
    const listed = (type) => `SELECT CAST(ARRAY_AGG(price) AS ${type}[]) AS prices FROM 'sales.csv'`;
    await rows(copy('listed.parquet', '', listed('decimal(10, 4)')));
    expect((await footerOf('listed.parquet')).schema.at(-1)).toMatchObject({ precision: 10, scale: 4 });
    expect(await failure(copy('listed.parquet', '', listed('decimal(10, 2)')))).toMatchObject({
      code: 'numeric_overflow',
      place: { column: 'prices', value: '0.125' },
    });
  });

  test('of a Parquet file is kept', async () => {
    await rows(copy('kept/a.parquet', '', declared('decimal(9, 3)')));
    await rows(copy('kept/b.parquet', '', `SELECT * FROM 'kept/a.parquet'`));
    expect((await footerOf('kept/b.parquet')).schema[2]).toMatchObject({ precision: 9, scale: 3 });
  });

  test.each([
    ['decimal(10, 2)', '0.125'],
    ['decimal(3, 3)', '7.000'],
  ])('%s does not round %s', async (type, value) => {
    for (const format of ['parquet', 'csv'])
      expect(await failure(copy('misfit/', `FORMAT ${format}`, declared(type)))).toMatchObject({
        code: 'numeric_overflow',
        place: { column: 'price', value: expect.stringMatching(value === '0.125' ? value : /^[17]\./) },
      });
    expect(await keys('misfit/')).toEqual([]);
  });

  test('one that is not declared has one type in all the files, though a file has only nulls', async () => {
    const query = `SELECT shop, CASE WHEN id = 2 THEN price END AS price FROM 'sales.csv'`;
    for (const [name] of await rows(copy('loose/', `PARTITION_BY (shop), ${SEALED}`, query)))
      expect((await footerOf(name, { encryptionkey: KEY })).schema[1]).toMatchObject({ precision: 38, scale: 3 });
    expect(await warningsOf(copy('loose-2/', 'APPEND', query))).toMatchObject([{ code: 'undeclared_decimal' }]);
  });
});

test.each([
  ['refused/a.dat', '', 'Give FORMAT'],
  ['refused/a.csv.bz2', '', '.gz and .zst'],
  ['refused/a.parquet.gz', '', 'compressed inside'],
  ['refused/a.csv.gz', 'COMPRESSION zstd', 'extension says gzip'],
  ['refused/a.csv', 'COMPRESSION snappy', 'none, gzip, zstd'],
  ['refused/a.csv', 'APPEND', 'to a folder'],
  ['refused/a.csv', 'PARTITION_BY (shop)', 'writes a folder'],
  ['refused/a.csv', `DELIMITER '"'`, 'one character'],
  ['refused/', 'HEADER', 'FORMAT csv'],
  ['refused/', 'FORMAT orc', `not 'orc'`],
  ['refused/', 'OVERWRITE, APPEND', 'not both'],
  ['refused/', 'PARTITIONBY (shop)', 'partition_by'],
  ['refused/', 'PARTITION_BY (shops)', 'shop'],
  ['refused/', 'PARTITION_BY (shop, shop)', 'twice'],
  ['refused/', 'PARTITION_BY (id, shop, price)', 'no column to write'],
  ['refused/*.csv', '', 'wildcard'],
  ['refused/../a/', 'OVERWRITE', 'segment'],
  ['./refused.csv', '', '--output'],
  ['s3://test-bucket/', 'OVERWRITE', 'whole bucket'],
  [`refused/${'x'.repeat(1000)}/`, '', '1,024'],
])('refusal %# is made before anything is written', async (target, options, words) => {
  expect(await failure(copy(target, options))).toMatchObject({ status: 400, message: expect.stringContaining(words) });
  expect(await keys('refused')).toEqual([]);
});

describe('guards', () => {
  test.each([
    [{ readOnly: true }, undefined, 'read-only'],
    [{}, { name: 'ann', roles: ['read'] }, 'role write'],
    [{ allowedBuckets: ['another'] }, undefined, 'allowed buckets'],
  ])('%j with the caller %j refuses COPY before any request', async (options, caller, words) => {
    fixture.proxy.resetCounts();
    const error = await failureOf(fixture.connect(options).query(copy('guarded/'), [], { caller }));
    expect([error.code, error.message, fixture.proxy.requests]).toEqual([
      'forbidden',
      expect.stringContaining(words),
      [],
    ]);
  });

  test('a data role needs the right to deleteFile to OVERWRITE a folder', async () => {
    const ddl = 'CREATE ROLE saver WITH ANY AUTHENTICATED; GRANT EXECUTE ON PROCEDURE s3.saveFile TO saver;';
    const s3 = fixture.connect({ vdb: fixture.file('saver.ddl', ddl) });
    const save = (mode) =>
      s3.query(copy('saved/', mode, 'SELECT 1 AS a'), [], { caller: { name: 'ann', roles: ['write'] } });
    expect((await save('APPEND')).rows).toHaveLength(1);
    expect(await failureOf(save('OVERWRITE'))).toMatchObject({
      code: 'forbidden',
      message: expect.stringContaining('deleteFile'),
    });
  });

  test('a configured SSE-C key encrypts the files, and no row touches the disk', async () => {
    const cacheDir = join(fixture.folder, 'sealed');
    const s3 = fixture.connect({ encryptionkey: KEY, cacheDir });
    const sizes = [];
    const onProgress = () => {
      const files = readdirSync(cacheDir, { recursive: true }).map((file) => [file, statSync(join(cacheDir, file))]);
      sizes.push(files.filter(([file, stat]) => /query-/.test(file) && stat.isFile()));
    };
    const query = `SELECT id, shop, price FROM READ('sales.csv', encryption=>'none')`;
    const [[name]] = (await s3.query(copy('sealed/', '', query), [], { onProgress })).rows;
    expect(sizes.at(-1)).toEqual([]);
    await expect(fixture.store.get(name)).rejects.toMatchObject({ code: 'encryption_key_missing' });
    expect((await s3.query(`SELECT * FROM 'sealed/'`)).rows).toEqual(ROWS);
  });

  test('an error shows no key', async () => {
    for (const options of [`${SEALED}, FORMAT orc`, `ENCRYPTIONKEI '${KEY}'`, `ENCRYPTIONKEY '${KEY}' OVERWRITE`])
      expect((await failure(copy('guarded/', options))).message).not.toContain('kkkk');
  });
});

test('REST runs COPY', async () => {
  const service = await serve(fixture.store.options);
  try {
    expect(await service.rows(copy('rest/a.csv'))).toEqual([['rest/a.csv', 4, 62, expect.any(String)]]);
  } finally {
    await service.close();
  }
});
