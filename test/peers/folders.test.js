// DuckDB, Polars and pyarrow read the folders that COPY writes, and s3rows reads theirs.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { useConnector } from '../support/connector.js';
import { installPython, runPeers } from './python.js';

const PEERS = ['duckdb', 'polars', 'pyarrow'];
const SEALED = `, ENCRYPTIONKEY '${'k'.repeat(32)}'`;
const SHOPS = ['east', 'a/b=c', '../é 😀+%41', null, ''];

/** Each column's type, its values in SQL, and the same as Python writes them. The later rows have nulls. */
const COLUMNS = {
  small: ['byte', ['-128', '127'], ['-128', '127']],
  big: ['long', ['9223372036854775807', '-1'], ['9223372036854775807', '-1']],
  huge: ['biginteger', [`'${'9'.repeat(38)}'`, '0'], ['9'.repeat(38), '0']],
  price: ['decimal(10, 3)', ['1.5', '0.125'], ['1.500', '0.125']],
  share: ['decimal(2, 2)', ['0.5', '0'], ['0.50', '0.00']],
  total: ['decimal(30, 2)', ['-1234567890123456789012.5', '1'], ['-1234567890123456789012.50', '1.00']],
  loose: ['bigdecimal', ['2', '0.0001'], ['2.0000', '0.0001']],
  ratio: ['double', ['0.1', `'NaN'`], ['0.1', 'nan']],
  single: ['float', ['0.5', '-2'], ['0.5', '-2.0']],
  paid: ['boolean', ['true', 'false'], [true, false]],
  due: ['date', [`'0001-01-01'`, `'9999-12-31'`], ['0001-01-01', '9999-12-31']],
  opens: ['time', [`'00:00:00'`, `'23:59:59'`], ['00:00:00', '23:59:59']],
  seen: [
    'timestamp',
    [`'1969-12-31 23:59:59.999999'`, `'2024-02-29 10:00:00'`],
    ['1969-12-31T23:59:59.999999', '2024-02-29T10:00:00'],
  ],
  note: ['string', [`'a,"b" 😀'`, `''`], ['a,"b" 😀', '']],
  raw: ['varbinary', [`X'00ff'`, `X'01'`], ['00ff', '01']],
};

function rowSql(_, id) {
  const cells = Object.entries(COLUMNS).map(
    ([name, [type, values]]) => `CAST(${values[id] ?? 'NULL'} AS ${type}) AS "${name}"`,
  );
  return `SELECT ${id} AS id, ${cells.join(', ')}, NULL AS nothing, CAST(? AS string) AS shop`;
}
const QUERY = SHOPS.map(rowSql).join(' UNION ALL ');
const ROWS = SHOPS.map((shop, id) => {
  const cells = Object.entries(COLUMNS).map(([name, [, , texts]]) => [name, texts[id] ?? null]);
  return { id: String(id), ...Object.fromEntries(cells), nothing: null, shop };
});

const db = useConnector();
let python;
beforeAll(async () => void (python = await installPython()), 600_000);

/** Runs a COPY, and puts its objects under the test's own folder. */
async function copyOut(sql, params) {
  const args = sql.includes(SEALED) ? { encryptionkey: 'k'.repeat(32) } : {};
  for (const [name] of await db.rows(sql, params)) {
    mkdirSync(dirname(join(db.folder, name)), { recursive: true });
    writeFileSync(join(db.folder, name), await db.store.get(name, args));
  }
}

const readByPeers = (folder, format, peers = PEERS) =>
  runPeers(python, 'read', join(db.folder, folder), format, ...peers);

describe.each([
  ['DuckDB', ''],
  ['our own', SEALED],
])('Parquet from %s writer', (writer, more) => {
  test.each(['snappy', 'zstd', 'gzip'])('with %s has the same values for each peer', async (codec) => {
    const folder = `${writer}-${codec}/`;
    await copyOut(`COPY (${QUERY}) TO '${folder}' (PARTITION_BY (shop), COMPRESSION ${codec}${more})`, SHOPS);
    const seen = await readByPeers(folder, 'parquet');
    for (const peer of PEERS) {
      expect(seen[peer].rows, peer).toEqual(ROWS);
      expect(seen[peer].types, peer).toMatchObject({
        price: 'decimal128(10, 3)',
        total: 'decimal128(30, 2)',
        small: 'int8',
      });
    }
  });
});

test('two APPENDs of a declared decimal are one table, whatever their values', async () => {
  for (const [id, price] of ['1.5', '0.125'].entries()) {
    const query = `SELECT ${id} AS id, CAST(${price} AS decimal(10, 3)) AS price, (1, 2) AS sizes`;
    await copyOut(`COPY (${query}) TO 'appended/' (APPEND)`);
  }
  const seen = await readByPeers('appended', 'parquet');
  const rows = ['1.500', '0.125'].map((price, id) => ({ id: String(id), price, sizes: ['1', '2'] }));
  for (const peer of PEERS) expect(seen[peer].rows, peer).toEqual(rows);
});

test.each([
  ['csv', 'none'],
  ['csv', 'gzip'],
  ['json', 'none'],
  ['json', 'gzip'],
])('a folder of %s with the compression %s has the same values for each peer', async (format, codec) => {
  const query = `SELECT 1 AS id, 0.125 AS price, 'a,"b"' AS note, 'east' AS shop UNION ALL SELECT 2, 1.5, 'é', 'west'`;
  await copyOut(
    `COPY (${query}) TO '${format}-${codec}/' (FORMAT ${format}, COMPRESSION ${codec}, PARTITION_BY (shop))`,
  );
  const seen = await readByPeers(`${format}-${codec}`, format);
  const rows = [
    { id: '1', price: '0.125', note: 'a,"b"' },
    { id: '2', price: '1.5', note: 'é' },
  ];
  for (const peer of PEERS) expect(seen[peer].rows, peer).toMatchObject(rows);
  // Polars has partition columns only for Parquet.
  for (const peer of ['duckdb', 'pyarrow']) expect(seen[peer].rows.map(({ shop }) => shop)).toEqual(['east', 'west']);
});

// pyarrow's datasets do not know the extension .zst.
test('a .zst of several frames is read to its end', async () => {
  const query = `SELECT n AS id, REPEAT('x', 1000) AS text FROM generate_series(1, 12000) AS s (n)`;
  await copyOut(`COPY (${query}) TO 'frames/a.jsonl.zst'`);
  const seen = await readByPeers('frames', 'json', ['duckdb', 'polars']);
  expect([seen.duckdb.rows.length, seen.polars.rows.length]).toEqual([12_000, 12_000]);
  expect(await db.rows(`SELECT COUNT(*) FROM 'frames/'`)).toEqual([[12_000]]);
});

test('the folder that each peer writes has the same rows and types for s3rows', async () => {
  await copyOut(`COPY (${QUERY}) TO 'source.parquet'`, SHOPS);
  mkdirSync(join(db.folder, 'theirs'));
  await runPeers(python, 'write', join(db.folder, 'source.parquet'), join(db.folder, 'theirs'));
  for (const name of readdirSync(join(db.folder, 'theirs'), { recursive: true })) {
    const file = join(db.folder, 'theirs', name);
    if (statSync(file).isFile()) await db.store.put(`theirs/${name}`, readFileSync(file));
  }
  const ours = await db.s3.query(`SELECT * FROM 'source.parquet' ORDER BY id`);
  for (const peer of PEERS) {
    const theirs = await db.s3.query(`SELECT * FROM 'theirs/${peer}/' ORDER BY id`);
    expect([theirs.columns, theirs.rows], peer).toEqual([ours.columns, ours.rows]);
  }
});
