import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { expectProblem, serve } from '../support/service.js';
import { startStore } from '../support/store.js';

const UPLOAD_BYTES = 10_000_000;
let store, service;

const put = (key, body, headers) => service.send(`/v1/objects/${key}`, { method: 'PUT', body, headers });
const get = (key, headers) => service.send(`/v1/objects/${key}`, { headers });
const list = async (query) => (await service.send(`/v1/objects?${new URLSearchParams(query)}`)).json();

beforeAll(async () => {
  store = await startStore();
  service = await serve({ ...store.options, limits: { uploadBytes: UPLOAD_BYTES } });
});
afterAll(async () => {
  await service.close();
  await store.close();
});

test.each([0, 10, 9_000_000])('an object of %d bytes is saved, served and deleted', async (size) => {
  const bytes = randomBytes(size);
  const saved = await (await put('bytes', bytes, { 'content-type': 'image/png' })).json();
  expect(saved).toMatchObject({ key: 'bytes', size });
  const response = await get('bytes');
  expect(Object.fromEntries(response.headers)).toMatchObject({
    etag: saved.etag,
    'content-length': String(size),
    'content-type': 'image/png',
    'last-modified': expect.stringMatching(/ GMT$/),
  });
  expect(bytes.equals(Buffer.from(await response.arrayBuffer()))).toBe(true);
  expect((await service.send('/v1/objects/bytes', { method: 'DELETE' })).status).toBe(204);
  expect(await expectProblem(get('bytes'), 404, 'object_not_found')).toMatchObject({ key: 'bytes' });
});

test.each([
  ['a+b%20c', 'a+b c'],
  ['x//y', 'x//y'],
  ['/lead', '/lead'],
  ['end/', 'end/'],
  ['a%2Fb', 'a/b'],
  ['100%2520', '100%20'],
  ['q%3Fa=1%23b', 'q?a=1#b'],
  ['cr%0D%01', 'cr\r\x01'],
  ['v1/objects/twice', 'v1/objects/twice'],
  ['%C3%A9', 'é'],
])('the path %j is the key %j', async (path, key) => {
  await service.raw('PUT', `/v1/objects/${path}`, {}, path);
  expect(await store.text(key)).toBe(path);
  expect((await list({ prefix: key })).objects.map((object) => object.key)).toEqual([key]);
});

test.each(['d/../kept', 'd/%2e%2e/kept', './kept', '%zz', '%ff', 'é', ''])(
  'the path %j reaches no other key',
  async (path) => {
    await store.put('kept', 'old');
    await expectProblem(service.raw('PUT', `/v1/objects/${path}`, {}, 'new'), 400, 'invalid_argument');
    expect(await store.text('kept')).toBe('old');
  },
);

test('writes and reads can be conditional', async () => {
  const { etag } = await (await put('once', 'first', { 'if-none-match': '*' })).json();
  await expectProblem(put('once', 'second', { 'if-none-match': '*' }), 412, 'precondition_failed');
  expect((await get('once', { 'if-none-match': etag })).status).toBe(304);
  expect((await put('once', 'third', { 'if-match': etag })).status).toBe(200);
  await expectProblem(put('once', 'fourth', { 'if-match': etag }), 412, 'precondition_failed');
  const removal = service.send('/v1/objects/once', { method: 'DELETE', headers: { 'if-match': etag } });
  await expectProblem(removal, 400, 'unsupported');
  expect(await (await get('once', { 'if-none-match': etag })).text()).toBe('third');
});

test("SSE-C goes by S3's own headers", async () => {
  const headersOf = (letter) => ({
    'x-amz-server-side-encryption-customer-algorithm': 'AES256',
    'x-amz-server-side-encryption-customer-key': btoa(letter.repeat(32)),
  });
  await put('sealed', 'secret', headersOf('a'));
  expect(await (await get('sealed', headersOf('a'))).text()).toBe('secret');
  await expectProblem(get('sealed', headersOf('b')), 403, 'encryption_key_wrong');
  await expectProblem(get('sealed'), 400, 'encryption_key_missing');
});

test('a compressed body is stored as it came, with its encoding', async () => {
  await put('packed', gzipSync('plain'), { 'content-encoding': 'gzip' });
  expect(gzipSync('plain').equals(await store.get('packed'))).toBe(true);
  expect(await (await get('packed')).text()).toBe('plain');
});

test('a stored page is served so that it cannot run', async () => {
  await put('page.html', '<script></script>', { 'content-type': 'text/html' });
  const { headers } = await service.send('/v1/objects/page.html', { method: 'HEAD' });
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-length': '17',
    'content-disposition': 'attachment',
    'content-security-policy': expect.stringContaining('sandbox'),
    'x-content-type-options': 'nosniff',
  });
});

test.each([
  ['announced', { 'content-length': UPLOAD_BYTES + 1 }],
  ['not announced', { 'transfer-encoding': 'chunked' }],
])('an upload past the limit, %s, saves nothing', async (_, headers) => {
  const reply = service.raw(
    'PUT',
    '/v1/objects/big',
    { ...headers, connection: 'keep-alive' },
    Buffer.alloc(UPLOAD_BYTES + 1),
  );
  expect(await expectProblem(reply, 413, 'limit_exceeded')).toMatchObject({ limit: 'uploadBytes' });
  await expectProblem(get('big'), 404, 'object_not_found');
});

test('a folder is listed a page at a time', async () => {
  for (const key of ['f/a', 'f/b', 'f/sub/c']) await store.put(key, 'abc');
  const first = await list({ prefix: 'f/', delimiter: '/', maxkeys: 2 });
  expect(first).toMatchObject({
    bucket: store.bucket,
    folders: [],
    objects: [{ key: 'f/a', size: 3 }, { key: 'f/b' }],
  });
  const second = await list({ prefix: 'f/', delimiter: '/', nexttoken: first.nexttoken });
  expect(second).toEqual({ bucket: store.bucket, folders: ['f/sub/'], objects: [] });
});
