import { randomBytes } from 'node:crypto';
import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { clientFor } from '../../localstack/seed.mjs';
import { createConnector } from '../../src/index.js';
import { failureOf, useConnector } from '../support/connector.js';
import { faults, inTurn } from '../support/fault-proxy.js';

const db = useConnector({ 'in/a.csv': 'n\n1\n', 'in/b.csv': 'n\n2\n' });
let client, s3;

beforeAll(() => {
  client = clientFor({ ...db.store.options, endpoint: db.proxy.endpoint });
  const stamp = (next) => (args) => {
    args.request.headers['x-tenant'] = 'north';
    return next(args);
  };
  client.middlewareStack.add(stamp, { step: 'build' });
  s3 = createConnector({ client, bucket: db.store.bucket, cache: false, limits: { storeIdleSeconds: 0.3 } });
});
beforeEach(() => {
  db.proxy.rule = undefined;
  db.proxy.resetCounts();
});
afterAll(async () => {
  await s3.close();
  client.destroy();
});

test("the client's middleware sees every request", async () => {
  const contents = randomBytes(9 * 1024 * 1024);
  await s3.saveFile({ name: 'parts', contents, overwrite: false });
  const { file, endpoint } = await s3.getFile({ name: 'parts' });
  expect(contents.equals(await file.bytes())).toBe(true);
  expect(endpoint).toBe(`${db.proxy.endpoint}/${db.store.bucket}/parts`);
  await s3.deleteFile({ name: 'parts' });
  expect((await s3.query("SELECT n FROM 'in/*.csv'")).rows).toEqual([[1], [2]]);
  for (const mode of ['APPEND', 'OVERWRITE']) await s3.query(`COPY 'in/*.csv' TO 'out/' (${mode})`);
  expect((await s3.query("SELECT n FROM 'out/'")).rows).toEqual([[1], [2]]);
  expect(new Set(db.proxy.requests.map(({ headers }) => headers['x-tenant']))).toEqual(new Set(['north']));
  expect(new Set(db.proxy.requests.map(({ method }) => method))).toEqual(
    new Set(['POST', 'PUT', 'HEAD', 'GET', 'DELETE']),
  );
});

test('a body that stalls is still resumed', async () => {
  db.proxy.rule = inTurn([faults.stallBody(1)]);
  expect(await (await s3.getTextFile({ name: 'in/a.csv' })).file.text()).toBe('n\n1\n');
});

test("a write knows its own object after the client's own second try", async () => {
  db.proxy.rule = inTurn([faults.lostReply]);
  expect(await s3.saveFile({ name: 'once', contents: 'abc', overwrite: false })).toMatchObject({ size: 3n });
});

test('a call cannot go round the client', async () => {
  const elsewhere = `${db.store.endpoint}/${db.store.bucket}/in/a.csv`;
  for (const args of [{ accesskey: 'a', secretkey: 'b' }, { region: 'eu-west-1' }, { endpoint: elsewhere }]) {
    expect((await failureOf(s3.getFile({ name: 'in/a.csv', ...args }))).message).toContain('its own S3Client');
  }
  expect(db.proxy.requests).toEqual([]);
});

test('settings that the client decides are refused beside it', () => {
  expect(() => createConnector({ client, region: 'eu-west-1' })).toThrow('region cannot go with client');
  expect(() => createConnector({ client: {} })).toThrow('must be an S3Client');
});

test('closing the connector leaves the client open', async () => {
  await createConnector({ client, cache: false }).close();
  expect((await client.send(new ListObjectsV2Command({ Bucket: db.store.bucket, Prefix: 'in/' }))).KeyCount).toBe(2);
});
