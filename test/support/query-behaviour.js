// What queries ask of any store: COPY's uploads, copies and deletes, and the ranges of a Parquet file.
import { randomBytes, randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { createConnector } from '../../src/index.js';
import { locateObject } from '../../src/s3/target.js';
import { stageCopy } from '../../src/s3/upload.js';
import { listedKeys } from './store-behaviour.js';

const ENCRYPTIONS = [
  ['plain', {}],
  ['SSE-C', { encryptionkey: 'k'.repeat(32) }],
];

/** Rows 1 to `count` with 64 characters that do not pack. The shop `a/b` has most, and so an upload in parts. */
const rowsUpTo = (
  count,
) => `SELECT n, UUID() || UUID() AS text, CASE WHEN n > 2 THEN 'a/b' WHEN n = 2 THEN 'é +' END AS shop
  FROM generate_series(1, ${count}) AS s (n)`;

/** `current()` gives the store: `openProcedures`'s result, with its `options`. */
export function queryBehaviour(current) {
  function connect(more) {
    const s3 = createConnector({ ...current().options, cache: false, ...more });
    onTestFinished(() => s3.close());
    return async (sql, options) => (await s3.query(sql, [], options)).rows;
  }
  const keys = (folder) => listedKeys(current().context, folder);

  test.each(ENCRYPTIONS)('COPY writes, appends to and overwrites a %s folder', async (_, encryption) => {
    const [query, folder] = [connect(encryption), `copies/${randomUUID()}/`];
    const copy = (count, mode) => query(`COPY (${rowsUpTo(count)}) TO '${folder}' (PARTITION_BY (shop)${mode})`);
    const counts = () => query(`SELECT shop, COUNT(*) FROM '${folder}' GROUP BY shop ORDER BY shop NULLS FIRST`);
    const written = await copy(30_000, '');
    expect(written.map(([name]) => name)).toEqual(await keys(folder));
    for (const [name, , size, etag] of written)
      expect(await current().call('getFile', { name, ...encryption })).toMatchObject([{ size, etag }]);
    await expect(copy(1, '')).rejects.toMatchObject({ code: 'precondition_failed' });
    await copy(2, ', APPEND');
    expect(await counts()).toEqual([
      [null, 2],
      ['a/b', 29_998],
      ['é +', 2],
    ]);
    await copy(3, ', OVERWRITE');
    expect(await counts()).toEqual([
      [null, 1],
      ['a/b', 1],
      ['é +', 1],
    ]);
  });

  test('a cancelled COPY leaves the old rows', async () => {
    const [query, folder, stop] = [connect(), `copies/${randomUUID()}/`, new AbortController()];
    await current().put(`${folder}old.csv`, 'n\n0\n');
    const options = { signal: stop.signal, onProgress: ({ writing }) => writing && stop.abort() };
    const copying = query(`COPY (${rowsUpTo(30_000)}) TO '${folder}' (PARTITION_BY (shop), OVERWRITE)`, options);
    await expect(copying).rejects.toMatchObject({ code: 'cancelled', message: 'The call was cancelled.' });
    expect(await keys(folder)).toEqual([`${folder}old.csv`]);
  });

  test.each(ENCRYPTIONS)('a %s Parquet object is read by ranges', async (_, encryption) => {
    const [query, key] = [connect(encryption), `copies/${randomUUID()}.parquet`];
    const [[, , size]] = await query(`COPY (${rowsUpTo(130_000)}) TO '${key}'`);
    expect(size).toBeGreaterThan(8n << 20n);
    expect(await query(`SELECT COUNT(*), SUM(n) FROM '${key}'`)).toEqual([[130_000, 8_450_065_000n]]);
    expect(await query(`SELECT LENGTH(text), shop FROM '${key}' WHERE n = 129999`)).toEqual([[72, 'a/b']]);
  });

  test.each(ENCRYPTIONS)('the store copies a %s object, which appears when it is published', async (_, encryption) => {
    const [store, folder, bytes] = [current(), `copies/${randomUUID()}/`, randomBytes(1000)];
    // No percent sign: Ceph decodes a copy's source twice.
    const [from, name] = [`${folder}a=b +é`, `${folder}copy`];
    await store.put(from, bytes, encryption);
    const target = await locateObject({ name, ...encryption }, store.context);
    const staged = await stageCopy(target, { key: from, size: bytes.length }, { overwrite: true }, store.context);
    expect(await keys(folder)).toEqual([from]);
    await staged.publish(new AbortController().signal);
    expect(bytes.equals(await store.get(name, encryption))).toBe(true);
  });
}
