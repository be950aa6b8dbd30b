import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/core/limits.js';
import { addressOf, parseObjectUrl } from '../../src/s3/object-url.js';
import { Source, resolveSourceOptions } from '../../src/s3/source.js';
import { locateObject, urlOf } from '../../src/s3/target.js';
import { faults, startFaultProxy } from '../support/fault-proxy.js';
import { openProcedures, startStore } from '../support/store.js';

const KEY = 'k'.repeat(32);

describe('settings', () => {
  test('options win over the environment, and that over the VDB file, in any letter case', () => {
    const env = { S3ROWS_BUCKET: 'env', S3ROWS_REGION: 'env', S3ROWS_ENCODING: '' };
    const resolved = resolveSourceOptions({ Bucket: 'own', cache: false }, env, {
      BUCKET: 'vdb',
      Region: 'vdb',
      Encoding: 'vdb',
    });
    expect(resolved).toEqual({ bucket: 'own', region: 'env', encoding: 'vdb' });
  });

  test('a key pair comes whole from one place', () => {
    const env = { S3ROWS_ACCESSKEY: 'a', S3ROWS_SECRETKEY: 's', S3ROWS_SESSIONTOKEN: 't' };
    const [own, credentials] = [{ accesskey: 'A', secretkey: 'S' }, async () => {}];
    expect(resolveSourceOptions(own, env, {})).toEqual(own);
    expect(resolveSourceOptions({ credentials }, env, {})).toEqual({ credentials });
    expect(resolveSourceOptions({}, env, own)).toEqual({ accesskey: 'a', secretkey: 's', sessiontoken: 't' });
    expect(() => resolveSourceOptions({ accesskey: 'A' }, env, {})).toThrow('secretkey is missing');
    expect(() => resolveSourceOptions({}, { S3ROWS_SECRETKEY: 's' }, own)).toThrow('S3ROWS_ACCESSKEY is missing');
    expect(() => resolveSourceOptions({ ...own, credentials }, {}, {})).toThrow('not both');
  });

  test('an unknown VDB property is refused by name', () => {
    expect(() => resolveSourceOptions({}, {}, { Buckit: 'b' })).toThrow(/'Buckit'.*Did you mean bucket/);
  });

  test.each([
    [{ endpoint: 'localhost:9000' }, 'base URL'],
    [{ endpoint: 'http://user:hunter2@localhost' }, /^The endpoint must/],
    [{ encryption: 'rot13' }, 'must be AES256'],
    [{ encryptionkey: 'short' }, '32 bytes'],
  ])('%j is refused at the start', (options, message) => {
    expect(() => new Source(options, DEFAULT_LIMITS)).toThrow(message);
  });

  test('a source does not print its secrets', () => {
    const source = new Source({ accesskey: 'hunter1', secretkey: 'hunter2' }, DEFAULT_LIMITS);
    expect(source.secrets).toEqual(['hunter1', 'hunter2']);
    expect(inspect(source, { depth: null }) + JSON.stringify(source)).not.toContain('hunter');
  });
});

describe("an object's URL", () => {
  const elsewhere = (endpoint, bucketInHost) => ({ elsewhere: { endpoint, bucketInHost } });

  test.each([
    ['http://store/s3/b/a%20b/c+d', 'http://store/s3', { key: 'a b/c+d' }],
    ['http://store/b/k', 'http://store/s3', elsewhere('http://store', false)],
    ['http://store.test/b/k', 'http://store', elsewhere('http://store.test', false)],
    ['https://b.store/k', 'http://store', elsewhere('https://b.store', true)],
    ['https://b.s3.eu-west-1.amazonaws.com/k', undefined, { region: 'eu-west-1' }],
    ['https://s3.amazonaws.com/b/k', undefined, {}],
    ['https://s3.amazonaws.com/b/k', 'http://store', elsewhere('https://s3.amazonaws.com', false)],
    ['https://s3.amazonaws.com.test/b/k', undefined, elsewhere('https://s3.amazonaws.com.test', false)],
  ])('%s, with the store at %s', (url, store, address) => {
    expect(addressOf(parseObjectUrl(url), store, 'b')).toEqual({ bucket: 'b', key: 'k', ...address });
  });

  test.each([
    'b/k',
    'ftp://h/b/k',
    'http://h',
    'http://h/b',
    'http://h/b/',
    'http://u:p@h/b/k',
    'http://h/b/k?acl',
    'http://h/b/../c/k',
    'http://h/b/%2e%2E/k',
    'http://h/b\\k',
    'http://h/b/%ff',
  ])('%s is refused', (url) => expect(() => addressOf(parseObjectUrl(url))).toThrow('whole URL'));
});

describe('requests', () => {
  let store, home, other, folder;
  const opened = [];
  const connect = (options) => opened[opened.push(openProcedures(options)) - 1];
  const configured = (more) => connect({ ...store.options, endpoint: home.endpoint, ...more });
  const headersAt = (proxy) => proxy.requests.map(({ headers }) => headers);

  beforeAll(async () => {
    store = await startStore();
    [home, other] = [await startFaultProxy(store.endpoint), await startFaultProxy(store.endpoint)];
    await store.put('a', 'text');
    folder = mkdtempSync(join(tmpdir(), 's3rows-aws-'));
  });
  beforeEach(() => {
    for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) vi.stubEnv(name, undefined);
    vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');
    vi.stubEnv('AWS_CONFIG_FILE', join(folder, 'none'));
    vi.stubEnv('AWS_SHARED_CREDENTIALS_FILE', join(folder, 'none'));
  });
  afterEach(async () => {
    vi.unstubAllEnvs();
    for (const proxy of [home, other]) Object.assign(proxy, { rule: undefined }).resetCounts();
    for (const procedures of opened.splice(0)) await procedures.close();
  });
  afterAll(async () => {
    for (const server of [home, other, store]) await server.close();
    rmSync(folder, { recursive: true });
  });

  test('another endpoint gets neither the configured credentials nor the configured key', async () => {
    vi.stubEnv('AWS_ACCESS_KEY_ID', 'FROMCHAIN');
    vi.stubEnv('AWS_SECRET_ACCESS_KEY', 's');
    const s3 = configured({ sessiontoken: 'token', encryptionkey: KEY });
    const endpoint = `${other.endpoint}/${store.bucket}/a`;
    expect(await s3.text('a', { endpoint })).toBe('text');
    await s3.put('b', 'text', { endpoint: `${endpoint}2`, accesskey: 'OWN', secretkey: 's' });
    await expect(s3.text('a', { endpoint, encryption: 'AES256' })).rejects.toMatchObject({
      code: 'encryption_key_missing',
    });
    expect(headersAt(other).map(({ authorization }) => authorization)).toEqual([
      undefined,
      expect.stringContaining('=OWN/'),
    ]);
    expect(JSON.stringify(headersAt(other))).not.toMatch(/token|customer/);
    other.rule = () => faults.error(403, 'AccessDenied');
    await expect(s3.text('a', { endpoint })).rejects.toThrow('not sent to another endpoint');
  });

  test('a URL in the configured store is signed as usual', async () => {
    await configured().text('a', { endpoint: `${home.endpoint}/${store.bucket}/a` });
    expect(headersAt(home)[0].authorization).toContain(store.options.accesskey);
  });

  test('a URL whose host names the bucket is requested as it is', async () => {
    other.rule = () => ({ reply: { status: 200, body: 'hosted' } });
    expect(await configured().text('a', { bucket: '127', endpoint: `${other.endpoint}/dir/a%2Bb` })).toBe('hosted');
    expect(other.requests[0].url.split('?')[0]).toBe('/dir/a%2Bb');
  });

  test('an endpoint that is not allowed gets no request', async () => {
    const call = configured().call(
      'getFile',
      { name: 'a', endpoint: `${other.endpoint}/b/a` },
      { allowsEndpoint: () => false },
    );
    await expect(call).rejects.toMatchObject({ code: 'forbidden' });
    expect(other.requests).toEqual([]);
  });

  test("a call's own keys are not sent with the configured session token", async () => {
    await configured({ sessiontoken: 'token' }).text('a', { accesskey: 'OWN', secretkey: 's', region: 'eu-north-1' });
    expect(headersAt(home)[0].authorization).toMatch(/OWN\/\d+\/eu-north-1/);
    expect(headersAt(home)[0]).not.toHaveProperty('x-amz-security-token');
  });

  test('SSE-KMS is asked for when an object is created, and at no other time', async () => {
    const s3 = configured({ encryption: 'AWS-KMS', encryptionkey: 'key-id' });
    await s3.put('kms', 'a');
    await s3.get('kms');
    await s3.put('kms', Buffer.alloc(9 * 1024 * 1024));
    const asked = headersAt(home).map((headers) =>
      [headers['x-amz-server-side-encryption'], headers['x-amz-server-side-encryption-aws-kms-key-id']].join(''),
    );
    expect(asked).toEqual(['aws:kmskey-id', '', 'aws:kmskey-id', '', '', '']);
  });

  test("a configured SSE-C key is not sent as a KMS key's id", async () => {
    await configured({ encryptionkey: KEY }).put('kms', 'a', { encryption: 'aws:kms' });
    expect(Object.keys(headersAt(home)[0]).filter((name) => name.includes('encryption'))).toEqual([
      'x-amz-server-side-encryption',
    ]);
  });

  test('a key given for a plain object is named as the cause', async () => {
    await expect(configured({ encryptionkey: KEY }).text('a')).rejects.toThrow("encryption=>'none'");
  });

  test('AWS_ENDPOINT_URL_S3 and the AWS variables are the last resort', async () => {
    vi.stubEnv('AWS_ENDPOINT_URL_S3', home.endpoint);
    vi.stubEnv('AWS_ACCESS_KEY_ID', 'FROMENV');
    vi.stubEnv('AWS_SECRET_ACCESS_KEY', 's');
    const [row] = await connect({ bucket: store.bucket }).call('getFile', { name: 'a' });
    expect(row.endpoint).toBe(`${home.endpoint}/${store.bucket}/a`);
    expect(headersAt(home)[0].authorization).toMatch(/FROMENV\/\d+\/us-east-1/);
  });

  test('a profile gives the endpoint, the region and the keys', async () => {
    const settings = [
      `endpoint_url=${home.endpoint}`,
      'region=eu-west-3',
      'aws_access_key_id=FROMFILE',
      'aws_secret_access_key=s',
    ];
    writeFileSync(join(folder, 'config'), ['[profile work]', ...settings].join('\n'));
    vi.stubEnv('AWS_CONFIG_FILE', join(folder, 'config'));
    vi.stubEnv('AWS_PROFILE', 'work');
    const s3 = connect({ bucket: store.bucket });
    expect(await s3.context.source.store()).toEqual({ endpoint: home.endpoint, region: 'eu-west-3' });
    await s3.text('a');
    expect(headersAt(home)[0].authorization).toMatch(/FROMFILE\/\d+\/eu-west-3/);
  });

  test.each([
    [{ bucket: undefined }, 'S3ROWS_BUCKET'],
    [{ accesskey: undefined, secretkey: undefined }, 'S3ROWS_ACCESSKEY'],
    [{ accesskey: undefined, secretkey: undefined, credentials: () => Promise.reject(new Error('locked')) }, 'locked'],
  ])('a missing setting says what to set: %#', async (options, words) => {
    await expect(configured(options).text('a')).rejects.toMatchObject({
      code: 'missing_setting',
      message: expect.stringContaining(words),
    });
    expect(home.requests).toEqual([]);
  });

  test('an object on AWS needs a region, and then has a URL; nothing is sent', async () => {
    const { context } = connect({ bucket: 'sales' });
    await expect(locateObject({ name: 'a' }, context)).rejects.toThrow('AWS_REGION');
    const target = await locateObject({ name: 'x/../a b', region: 'eu-west-1' }, context);
    expect(urlOf(target)).toBe('https://sales.s3.eu-west-1.amazonaws.com/x/../a%20b');
  });
});
