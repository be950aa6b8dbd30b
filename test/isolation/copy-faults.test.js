// Whatever stops a COPY, and at whichever request, the old rows stay whole.
import { ListMultipartUploadsCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { clientFor } from '../../localstack/seed.mjs';
import { failureOf, useConnector } from '../support/connector.js';
import { isWrite, KINDS, NEW_ROWS, OLD_ROWS, prepareCopy } from '../support/copies.js';
import { faults, inTurn } from '../support/fault-proxy.js';

const db = useConnector();
let client, s3;

beforeAll(() => {
  client = clientFor(db.store.options);
  s3 = db.connect({ limits: { storeAttempts: 1 } });
});
beforeEach(() => void (db.proxy.rule = undefined));
afterAll(() => client.destroy());

async function openUploads(Prefix) {
  return (await client.send(new ListMultipartUploadsCommand({ Bucket: db.store.bucket, Prefix }))).Uploads ?? [];
}

/** Runs a COPY once for each of its requests that write. `ruleAt(step, stop)` gives the proxy's rule for that run. */
async function* atEachStep(kind, ruleAt) {
  for (let step = 1; ; step++) {
    const copy = await prepareCopy(db.store, kind);
    const stop = new AbortController();
    const rule = ruleAt(step, stop);
    let count = 0;
    db.proxy.rule = (request) => (isWrite(request) ? rule(++count) : undefined);
    const error = await s3.query(copy.sql, [], { signal: stop.signal }).then(
      () => undefined,
      (failure) => failure,
    );
    db.proxy.rule = undefined;
    if (count < step) return expect([step > 1, error, await copy.rows()]).toEqual([true, undefined, copy.after]);
    yield { copy, error, rows: await copy.rows() };
  }
}

describe.each(KINDS)('$name', (kind) => {
  test('is undone when the store refuses any one request', async () => {
    const refusing = (step) => (count) => (count === step ? faults.error(403, 'AccessDenied') : undefined);
    for await (const { copy, error, rows } of atEachStep(kind, refusing)) {
      if (error.code === 'access_denied') expect(rows).toEqual(copy.before);
      else
        expect([error.message, rows]).toEqual([
          expect.stringMatching(/are whole.*old-\d\.csv/),
          expect.arrayContaining(NEW_ROWS),
        ]);
      expect(await openUploads(copy.folder)).toEqual([]);
    }
  });

  test('is undone or completed when it is cancelled at any request', async () => {
    const cancelling = (step, stop) => (count) => void (count === step && stop.abort());
    for await (const { copy, error, rows } of atEachStep(kind, cancelling)) {
      if (error?.message.includes('may still appear')) continue;
      expect([error?.code, rows]).toEqual(error ? ['cancelled', copy.before] : [undefined, copy.after]);
      expect(await openUploads(copy.folder)).toEqual([]);
    }
  });

  test('names what it leaves when the store dies at any request', async () => {
    const dying = (step) => (count) => (count >= step ? faults.reset : undefined);
    for await (const { copy, error, rows } of atEachStep(kind, dying)) {
      const isCommitted = error.message.includes('The new objects are whole');
      expect([error.code, rows]).toEqual([
        'store_failed',
        expect.arrayContaining(isCommitted ? NEW_ROWS : copy.before),
      ]);
      const left = (await copy.keys()).filter((key) => key.includes(isCommitted ? '/old-' : '/part-'));
      for (const key of left) expect(error.message).toContain(key);
      for (const { Key, UploadId } of await openUploads(copy.folder))
        expect(error.message).toMatch(new RegExp(`${Key}|${UploadId}`));
    }
  });
});

test('a query that fails at its last row sends nothing', async () => {
  const copy = await prepareCopy(db.store, KINDS.at(-1));
  db.proxy.resetCounts();
  const query = `SELECT n, 1 / (200000 - n) AS share FROM generate_series(1, 200000) AS s (n)`;
  expect((await db.failure(`COPY (${query}) TO '${copy.folder}' (FORMAT csv, OVERWRITE)`)).message).toMatch(/zero/i);
  expect([db.proxy.requests.filter(isWrite), await copy.rows()]).toEqual([[], OLD_ROWS]);
});

test('a file that cannot be written shows none of those before it', async () => {
  const query = `SELECT n, REPEAT('x', n * 20000) AS text FROM (VALUES (1), (2)) AS v (n)`;
  db.proxy.resetCounts();
  expect((await db.failure(`COPY (${query}) TO 'sheets/' (FORMAT xlsx, PARTITION_BY (n))`)).code).toBe(
    'limit_exceeded',
  );
  expect(db.proxy.requests.filter(isWrite)).toEqual([]);
});

test('an object whose reply is lost is removed too', async () => {
  const copy = await prepareCopy(db.store, KINDS.at(-1));
  db.proxy.rule = inTurn([faults.lostReply], ({ url }) => url.includes('PutObject'));
  expect((await failureOf(s3.query(copy.sql))).code).toBe('store_failed');
  expect(await copy.rows()).toEqual(OLD_ROWS);
});

test('a request that gets no answer after cancelling is named', async () => {
  const stop = new AbortController();
  db.proxy.rule = inTurn([{ ...faults.stall, before: () => stop.abort() }], isWrite);
  const error = await failureOf(s3.query(`COPY (SELECT 1 AS a) TO 'stalled/'`, [], { signal: stop.signal }));
  expect([error.code, error.message]).toEqual([
    'cancelled',
    expect.stringMatching(/'stalled\/part-.*may still appear/),
  ]);
});

describe('another writer', () => {
  const intruding = (key, applies) => inTurn([{ before: () => db.store.put(key, 'id\n7\n') }], applies);

  test('who fills a new folder first makes the COPY fail', async () => {
    await db.store.put('source.csv', 'id\n1\n');
    db.proxy.rule = intruding('raced/theirs.csv', ({ url }) => url.includes('source.csv'));
    expect((await db.failure(`COPY 'source.csv' TO 'raced/' (FORMAT csv)`)).code).toBe('precondition_failed');
    expect(await db.rows(`SELECT * FROM 'raced/'`)).toEqual([[7]]);
  });

  test('loses nothing to OVERWRITE, which warns of them', async () => {
    db.proxy.rule = intruding('shared/theirs.csv', isWrite);
    const { warnings } = await s3.query(`COPY (SELECT 1 AS id) TO 'shared/' (FORMAT csv, OVERWRITE)`);
    expect([warnings, await db.rows(`SELECT * FROM 'shared/'`)]).toMatchObject([
      [{ code: 'other_writer' }],
      [[1], [7]],
    ]);
  });
});

test('APPEND needs no right to list', async () => {
  db.proxy.rule = (request) => (isWrite(request) ? undefined : faults.error(403, 'AccessDenied'));
  expect((await s3.query(`COPY (SELECT 1 AS id) TO 'drop/' (APPEND)`)).rows).toHaveLength(1);
});
