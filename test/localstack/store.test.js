import { randomBytes, randomUUID } from 'node:crypto';
import { HeadObjectCommand, ListMultipartUploadsCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startLocalStack } from '../../localstack/localstack.mjs';
import { clientFor } from '../../localstack/seed.mjs';
import { faults, inTurn, startFaultProxy } from '../support/fault-proxy.js';
import { queryBehaviour } from '../support/query-behaviour.js';
import { storeBehaviour } from '../support/store-behaviour.js';
import { openProcedures } from '../support/store.js';

const Bucket = `store-${randomUUID()}`;
const TWO_PARTS = randomBytes(11 * 1024 * 1024);
let localStack, store, client;

beforeAll(async () => {
  localStack = await startLocalStack({ bucket: Bucket });
  store = { ...openProcedures(localStack.options), options: localStack.options };
  client = clientFor(localStack.options);
}, 600_000);
afterAll(async () => {
  client.destroy();
  await store.close();
  await localStack.close();
});

describe('LocalStack', () => storeBehaviour(() => store));
describe('queries on LocalStack', () => queryBehaviour(() => store));

test('the examples are seeded', async () => {
  expect(await store.text('g2.txt')).toMatch(/^e1,e2,e3/);
});

test('a failed or cancelled upload is not left open', async () => {
  const controller = new AbortController();
  async function* failing(fail) {
    yield TWO_PARTS;
    await fail();
  }
  await expect(
    store.put(
      'failed',
      failing(() => Promise.reject(new Error('gone'))),
    ),
  ).rejects.toThrow('gone');
  const args = { name: 'cancelled', contents: failing(() => controller.abort()) };
  await expect(store.call('saveFile', args, { signal: controller.signal })).rejects.toMatchObject({
    code: 'cancelled',
  });
  await expect(store.put('g2.txt', TWO_PARTS, { overwrite: false })).rejects.toMatchObject({
    code: 'precondition_failed',
  });
  expect((await client.send(new ListMultipartUploadsCommand({ Bucket }))).Uploads ?? []).toEqual([]);
});

test.each([100, TWO_PARTS.length])(
  'SSE-KMS is set on an object of %d bytes, which reads with no header',
  async (size) => {
    const encryptionkey = `arn:aws:kms:us-east-1:000000000000:key/${randomUUID()}`;
    const kms = { encryption: 'AWS-KMS', encryptionkey };
    await store.put('kms', TWO_PARTS.subarray(0, size), kms);
    const stored = await client.send(new HeadObjectCommand({ Bucket, Key: 'kms' }));
    expect(stored).toMatchObject({ ServerSideEncryption: 'aws:kms', SSEKMSKeyId: encryptionkey });
    expect((await store.get('kms', kms)).length).toBe(size);
  },
);

test('a conditional SSE-C write knows its own object after a lost reply', async () => {
  const proxy = await startFaultProxy(localStack.endpoint, { rule: inTurn([faults.lostReply]) });
  const unlucky = openProcedures({ ...localStack.options, endpoint: proxy.endpoint, encryptionkey: 'k'.repeat(32) });
  expect(await unlucky.put('lost', 'abc', { overwrite: false })).toMatchObject({ size: 3n });
  expect(proxy.requests.map(({ method }) => method)).toEqual(['PUT', 'PUT', 'HEAD']);
  await unlucky.close();
  await proxy.close();
});

test('bytes with a Content-Encoding come as they are stored, and a copy keeps it', async () => {
  await client.send(new PutObjectCommand({ Bucket, Key: 'packed', Body: 'as stored', ContentEncoding: 'gzip' }));
  await store.put('packed copy', await store.open('packed'));
  const copy = await store.open('packed copy');
  expect([copy.source.contentEncoding, await copy.text()]).toEqual(['gzip', 'as stored']);
});

test('an archived object is named as such', async () => {
  await client.send(new PutObjectCommand({ Bucket, Key: 'cold', Body: 'a', StorageClass: 'GLACIER' }));
  await expect(store.open('cold')).rejects.toMatchObject({ code: 'object_archived' });
});
