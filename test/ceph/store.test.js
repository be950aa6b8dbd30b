// Ceph checks signatures, really encrypts, and is reached over HTTPS. `npm run test:ceph` starts it.
import { randomBytes, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Agent } from 'node:https';
import * as sdk from '@aws-sdk/client-s3';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { quietClient } from '../../src/s3/clients.js';
import { queryBehaviour } from '../support/query-behaviour.js';
import { startSlowLink } from '../support/sockets.js';
import { storeBehaviour } from '../support/store-behaviour.js';
import { openProcedures } from '../support/store.js';

const MIB = 1024 * 1024;
const endpoint = process.env.S3ROWS_TEST_CEPH;
const account = { endpoint, region: 'us-east-1', accesskey: 'test', secretkey: 'test' };
let client, store;

async function newBucket(more) {
  const Bucket = `bucket-${randomUUID()}`;
  await client.send(new sdk.CreateBucketCommand({ Bucket, ...more }));
  return Bucket;
}

function connect(options, limits) {
  const procedures = openProcedures(options, limits);
  onTestFinished(procedures.close);
  return procedures;
}

beforeAll(async () => {
  if (!endpoint) throw new Error('Run these tests with npm run test:ceph.');
  client = quietClient(sdk, {
    endpoint,
    region: account.region,
    forcePathStyle: true,
    credentials: { accessKeyId: account.accesskey, secretAccessKey: account.secretkey },
    requestHandler: { httpsAgent: new Agent({ ca: readFileSync(process.env.AWS_CA_BUNDLE) }) },
    requestChecksumCalculation: 'WHEN_REQUIRED',
  });
  const options = { ...account, bucket: await newBucket() };
  store = { ...openProcedures(options), options };
});
afterAll(async () => {
  client.destroy();
  await store.close();
});

describe('Ceph', () => storeBehaviour(() => store));
describe('queries on Ceph', () => queryBehaviour(() => store));

test('a wrong secret is refused', async () => {
  await expect(store.put('a', '', { accesskey: 'test', secretkey: 'wrong' })).rejects.toThrow('SignatureDoesNotMatch');
});

test('a large overwrite=>false spares an object that has another SSE-C key', async () => {
  const encryptionkey = 'k'.repeat(32);
  await store.put('sealed', 'old', { encryptionkey });
  await expect(store.put('sealed', Buffer.alloc(9 * MIB), { overwrite: false })).rejects.toThrow('already exists');
  expect(await store.text('sealed', { encryptionkey })).toBe('old');
  expect(
    (await client.send(new sdk.ListMultipartUploadsCommand({ Bucket: store.options.bucket }))).Uploads ?? [],
  ).toEqual([]);
});

test('an upload gets through a slow link', async () => {
  const link = await startSlowLink(Number(new URL(endpoint).port), 8 * MIB);
  onTestFinished(link.close);
  const slow = connect(
    { ...store.options, endpoint: `https://127.0.0.1:${link.port}` },
    { storeIdleSeconds: 1, storeAttempts: 1 },
  );
  const bytes = randomBytes(34 * MIB);
  await slow.put('slow', bytes);
  expect(bytes.equals(await store.get('slow'))).toBe(true);
});

test('a bucket with Object Lock takes writes, and versionid reads an earlier version', async () => {
  const bucket = await newBucket({ ObjectLockEnabledForBucket: true });
  const first = randomBytes(9 * MIB);
  await store.put('kept', first, { bucket });
  const { VersionId: versionid } = await client.send(new sdk.HeadObjectCommand({ Bucket: bucket, Key: 'kept' }));
  await store.put('kept', 'second', { bucket });
  expect(first.equals(await store.get('kept', { bucket, versionid }))).toBe(true);
  await store.call('deleteFile', { name: 'kept', bucket, versionid });
  await expect(store.get('kept', { bucket, versionid })).rejects.toMatchObject({ code: 'object_not_found' });
  expect(await store.text('kept', { bucket })).toBe('second');
});

test('anonymous reads a public bucket and no other', async () => {
  const bucket = await newBucket({ ACL: 'public-read' });
  await client.send(new sdk.PutObjectCommand({ Bucket: bucket, Key: 'open', Body: 'for all', ACL: 'public-read' }));
  const anybody = connect({ endpoint, bucket, anonymous: true });
  expect(await (await anybody.call('getFiles', { pattern: '*' }))[0].file.text()).toBe('for all');
  await expect(anybody.call('list', { bucket: store.options.bucket })).rejects.toThrow('only a public bucket');
});

test('a Requester Pays bucket needs requesterpays', async () => {
  const bucket = await newBucket({ ACL: 'public-read' });
  await client.send(new sdk.PutObjectCommand({ Bucket: bucket, Key: 'paid', Body: 'yours', ACL: 'public-read' }));
  await client.send(
    new sdk.PutBucketRequestPaymentCommand({ Bucket: bucket, RequestPaymentConfiguration: { Payer: 'Requester' } }),
  );
  const visitor = { ...account, bucket, accesskey: 'other', secretkey: 'other' };
  await expect(connect(visitor).text('paid')).rejects.toMatchObject({ code: 'access_denied' });
  const payer = connect({ ...visitor, requesterpays: true });
  expect([await payer.text('paid'), await payer.text('paid')]).toEqual(['yours', 'yours']);
});

test("a caller's own client writes and reads parts with SSE-C", async () => {
  const own = connect({ client, bucket: store.options.bucket, encryptionkey: 'k'.repeat(32) });
  const bytes = randomBytes(9 * MIB);
  await own.put('own', bytes, { overwrite: false });
  expect(bytes.equals(await own.get('own'))).toBe(true);
});
