// Where stores differ from AWS's ordinary buckets, and from each other.
import { createHash, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { brotliCompressSync, gunzipSync, gzipSync } from 'node:zlib';
import { HeadObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { clientFor } from '../../localstack/seed.mjs';
import { loadSdk } from '../../src/s3/clients.js';
import { pauseAfter } from '../../src/s3/pause.js';
import { locateObject, urlOf } from '../../src/s3/target.js';
import { failureOf, useConnector } from '../support/connector.js';
import { faults, inTurn } from '../support/fault-proxy.js';

const TWO_PARTS = randomBytes(9 * 1024 * 1024);
const db = useConnector({ a: 'text', 'dir/p-1.csv': 'n\n1\n', 'dir/p-2.csv': 'n\n2\n', 'dir/q.csv': 'n\n3\n' });
let client, Bucket;

beforeAll(() => {
  client = clientFor(db.store.options);
  Bucket = db.store.bucket;
});
beforeEach(() => {
  db.proxy.rule = undefined;
  db.proxy.resetCounts();
});
afterEach(() => vi.unstubAllEnvs());
afterAll(() => client.destroy());

const isCompletion = ({ method, url }) => method === 'POST' && url.includes('uploadId=');
const isListing = ({ url }) => url.includes('list-type');
const textOf = async (s3, args) => (await s3.getTextFile(args)).file.text();
const keyless = { accesskey: undefined, secretkey: undefined };

describe('a store whose ETag never changes', () => {
  /** Gives every object this ETag, and this time. */
  const serving = (etag, time) => () => ({
    withoutHeaders: ['if-match'],
    edit(reply) {
      Object.assign(reply.headers, { etag, 'last-modified': time.toUTCString() });
      const fields = /<LastModified>.*?<\/ETag>/g;
      reply.body = String(reply.body).replace(
        fields,
        `<LastModified>${time.toISOString()}</LastModified><ETag>${etag}</ETag>`,
      );
    },
  });
  const ETAGS = ['', '""', `"${'0'.repeat(32)}-1"`, '"same"', `"${'a'.repeat(32)}"`];

  test.each(ETAGS)('gives no stale rows with the ETag %j', async (etag) => {
    const s3 = db.connect();
    for (const [value, time] of [
      [1, 1e12],
      [2, 1e12 + 1000],
      [33, 1e12 + 1000],
    ]) {
      await db.store.put('moving.csv', `n\n${value}\n`);
      db.proxy.rule = serving(etag, new Date(time));
      for (const path of ['moving.csv', 'mov*.csv'])
        expect((await s3.query(`SELECT n FROM '${path}'`)).rows).toEqual([[value]]);
    }
  });

  test('gives no stale rows for two writes in one second', async () => {
    const s3 = db.connect();
    db.proxy.rule = serving('"same"', new Date(Date.now() + 60_000));
    for (const value of [1, 2]) {
      await db.store.put('quick.csv', `n\n${value}\n`);
      expect((await s3.query("SELECT n FROM 'quick.csv'")).rows).toEqual([[value]]);
    }
  });
});

describe('completing an upload', () => {
  const save = (args) => db.connect({ limits: { storeAttempts: 2 } }).saveFile({ contents: TWO_PARTS, ...args });

  test.each([{ overwrite: false }, { ifmatch: 'stale' }])(
    'keeps to %j though the store does not',
    async (condition) => {
      db.proxy.rule = () => ({ withoutHeaders: ['if-match', 'if-none-match'] });
      expect((await failureOf(save({ name: 'a', ...condition }))).code).toBe('precondition_failed');
      expect(await db.store.text('a')).toBe('text');
    },
  );

  test('needs no right to read', async () => {
    db.proxy.rule = ({ method }) => (['HEAD', 'GET'].includes(method) ? faults.error(403, 'AccessDenied') : undefined);
    expect(await save({ name: 'dropped', overwrite: false })).toMatchObject({ size: BigInt(TWO_PARTS.length) });
  });

  test('is not repeated after a conflict', async () => {
    db.proxy.rule = inTurn([faults.error(409, 'ConditionalRequestConflict')], isCompletion);
    expect((await failureOf(save({ name: 'raced', overwrite: false }))).code).toBe('precondition_failed');
    expect(db.proxy.requests.filter(isCompletion)).toHaveLength(1);
    expect(db.proxy.requests.at(-1).method).toBe('DELETE');
  });

  test.each(['<Error><Code>InternalError</Code><ETag>"a"</ETag></Error>\r\n', ' \n', '<html></html>'])(
    'has failed when a 200 holds %j',
    async (body) => {
      db.proxy.rule = (request) => (isCompletion(request) ? { reply: { status: 200, body } } : undefined);
      expect((await failureOf(save({ name: 'unsaved' }))).code).toBe('store_failed');
    },
  );
});

test('ifmatch works on a store that wants it unquoted', async () => {
  const { etag } = await db.store.put('matched', 'old');
  db.proxy.rule = ({ headers }) =>
    headers['if-match']?.startsWith('"') ? faults.error(412, 'PreconditionFailed') : { withoutHeaders: ['if-match'] };
  await db.s3.saveFile({ name: 'matched', contents: 'new', ifmatch: etag });
  expect((await failureOf(db.s3.saveFile({ name: 'matched', contents: 'newer', ifmatch: etag }))).code).toBe(
    'precondition_failed',
  );
  expect(await db.store.text('matched')).toBe('new');
});

test('each body has its Content-MD5', async () => {
  await db.s3.saveFile({ name: 'summed', contents: 'abc' });
  await db.s3.saveFile({ name: 'summed', contents: TWO_PARTS });
  const bodies = ['abc', TWO_PARTS.subarray(0, 8 * 1024 * 1024), TWO_PARTS.subarray(8 * 1024 * 1024)];
  const sent = db.proxy.requests.filter(({ method }) => method === 'PUT').map(({ headers }) => headers['content-md5']);
  expect(sent.sort()).toEqual(bodies.map((body) => createHash('md5').update(body).digest('base64')).sort());
});

test('a rotated credentials file is read again, by a running connector and by a new one', async () => {
  const profile = (key) => `[default]\naws_access_key_id=${key}\naws_secret_access_key=secret\n`;
  const file = db.file('credentials', '');
  for (const name of ['AWS_ACCESS_KEY_ID', 'AWS_PROFILE', 'S3ROWS_ACCESSKEY', 'S3ROWS_SECRETKEY'])
    vi.stubEnv(name, undefined);
  vi.stubEnv('AWS_SHARED_CREDENTIALS_FILE', file);
  vi.stubEnv('AWS_CONFIG_FILE', db.file('config', ''));
  const running = db.connect(keyless);
  for (const key of ['FIRST', 'SECOND']) {
    writeFileSync(file, profile(key));
    db.proxy.rule = ({ headers }) =>
      headers.authorization.includes(key) ? undefined : faults.error(403, 'InvalidAccessKeyId');
    for (const s3 of [db.connect(keyless), running]) expect(await textOf(s3, { name: 'a' })).toBe('text');
  }
});

test('requesterpays is said in every request', async () => {
  const s3 = db.connect({ requesterpays: true });
  await s3.saveFile({ name: 'paid', contents: TWO_PARTS, overwrite: false });
  await (await s3.getFiles({ pattern: 'paid' }))[0].file.bytes();
  await s3.deleteFile({ name: 'paid' });
  expect(new Set(db.proxy.requests.map(({ headers }) => headers['x-amz-request-payer']))).toEqual(
    new Set(['requester']),
  );
});

test('anonymous signs nothing, whatever keys the environment has', async () => {
  vi.stubEnv('S3ROWS_ACCESSKEY', 'KEY');
  vi.stubEnv('S3ROWS_SECRETKEY', 'secret');
  expect((await db.connect({ ...keyless, anonymous: true }).query("SELECT MAX(n) FROM 'dir/*'")).rows).toEqual([[3]]);
  expect(db.proxy.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  expect(() => db.connect({ anonymous: 'yes' })).toThrow('true or false');
});

test('versionid goes with every range, and with a delete', async () => {
  await db.store.put('versioned', TWO_PARTS);
  const { file } = await db.s3.getFile({ name: 'versioned', versionid: 'v+1' });
  await file.bytes();
  await db.s3.deleteFile({ name: 'versioned', versionid: 'v+1' });
  expect(db.proxy.requests.filter(({ url }) => !url.includes('versionId=v%2B1'))).toEqual([]);
  expect(file.source.origin).toBeUndefined();
});

test("an access point's ARN names the host and the region", async () => {
  const bucket = 'arn:aws:s3:eu-west-1:123456789012:accesspoint/sales';
  const target = await locateObject({ name: 'a b', bucket }, db.store.context);
  const sdk = await loadSdk();
  const stop = () => (args) => Promise.reject(args.request);
  const command = new sdk.HeadObjectCommand({ Bucket: bucket, Key: 'a b' });
  // The request is caught before it is sent, since no such host is on loopback.
  command.middlewareStack.add(stop, { step: 'build' });
  const connection = { ...target.connection, endpoint: 'http://store.test' };
  const { hostname, path } = await failureOf(target.source.clients.get(sdk, connection).send(command));
  expect([hostname, path, connection.region]).toEqual(['sales-123456789012.store.test', '/a%20b', 'eu-west-1']);
  expect(urlOf({ ...target, connection })).toBe(`http://${hostname}${path}`);
});

test('a glob works in key order on a store that lists only whole folders, unsorted', async () => {
  const reverse = (reply) => {
    const entries = String(reply.body).match(/<Contents>.*?<\/Contents>/g);
    reply.body = String(reply.body).replace(entries.join(''), entries.toReversed().join(''));
  };
  db.proxy.rule = (request) => {
    if (!isListing(request)) return undefined;
    return /prefix=[^&]*%2F(?:&|$)/.test(request.url) ? { edit: reverse } : faults.error(400, 'InvalidRequest');
  };
  expect(await db.rows("SELECT n FROM 'dir/p-*.csv'")).toEqual([[1], [2]]);
  expect((await db.s3.getFiles({ pattern: 'dir/*' })).map(({ name }) => name.slice(4, 7))).toEqual([
    'p-1',
    'p-2',
    'q.c',
  ]);
});

describe('an object with a Content-Encoding', () => {
  const put = (Key, Body, ContentEncoding) =>
    client.send(new PutObjectCommand({ Bucket, Key, Body, ContentEncoding, ContentType: 'text/csv' }));

  test.each([{ 'x-goog-stored-content-encoding': 'gzip' }, {}])(
    'is read from a store that unpacks it: %j',
    async (said) => {
      await put('packed/a.csv', gzipSync('n\n1\n2\n'), 'gzip');
      function unpack(reply) {
        delete reply.headers['content-encoding'];
        Object.assign(reply.headers, said, { etag: `W/${reply.headers.etag}` });
        reply.body = gunzipSync(reply.body);
      }
      db.proxy.rule = (request) =>
        isListing(request) || request.headers['accept-encoding'] === 'gzip'
          ? undefined
          : { withoutHeaders: ['range'], edit: unpack };
      const s3 = db.connect();
      for (const path of ['packed/*.csv', 'packed/a.csv'])
        expect((await s3.query(`SELECT n FROM '${path}'`)).rows).toEqual([[1], [2]]);
    },
  );

  test.each(['brotli/a.csv', 'brotli/*.csv'])('of br gives its rows to %s', async (path) => {
    await put('brotli/a.csv', brotliCompressSync('n\n1\n2\n'), 'br');
    expect((await db.connect().query(`SELECT n FROM '${path}'`)).rows).toEqual([[1], [2]]);
  });

  test.each([0, 10, TWO_PARTS.length])('keeps it and its type in a copy of %d bytes from getFiles', async (size) => {
    await put('original', TWO_PARTS.subarray(0, size), 'gzip');
    const [{ file }] = await db.s3.getFiles({ pattern: 'original' });
    await db.s3.saveFile({ name: 'copy', contents: file });
    const stored = await client.send(new HeadObjectCommand({ Bucket, Key: 'copy' }));
    expect(stored).toMatchObject({ ContentType: 'text/csv', ContentEncoding: 'gzip' });
  });
});

describe('a store that throttles', () => {
  test('is given tens of seconds in five tries', () => {
    const pauses = [1, 2, 3, 4].map((length) => pauseAfter(Array(length).fill({ name: 'SlowDown', status: 503 })));
    expect(pauses.reduce((sum, pause) => sum + pause)).toBeGreaterThan(25_000);
  });

  test.each([
    ['7', 7000],
    [new Date(2e12 + 9000).toUTCString(), 9000],
    ['86400', 60_000],
  ])('is left alone for a Retry-After of %s', (retryAfter, milliseconds) => {
    const now = vi.spyOn(Date, 'now').mockReturnValue(2e12);
    expect(pauseAfter([{ name: 'ServiceUnavailable', status: 503, retryAfter }])).toBe(milliseconds);
    now.mockRestore();
  });

  test('is asked again no sooner than it says', async () => {
    const times = [];
    const first = inTurn([faults.error(503, 'SlowDown', { headers: { 'retry-after': '1' } })]);
    db.proxy.rule = (request) => times.push(performance.now()) && first(request);
    expect(await textOf(db.s3, { name: 'a' })).toBe('text');
    expect(times[1] - times[0]).toBeGreaterThan(990);
  });
});
