// Neither test store checks signatures, so this checks them as S3 does: from what arrives.
import { createHash, createHmac } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { faults, startFaultProxy } from '../support/fault-proxy.js';
import { openProcedures, startStore } from '../support/store.js';

let store, proxy;
beforeAll(async () => {
  store = await startStore();
  proxy = await startFaultProxy(store.endpoint);
});
afterAll(async () => {
  await proxy.close();
  await store.close();
});

const canonical = (text) =>
  Buffer.from(decodeURIComponent(text))
    .toString('latin1')
    .replace(/[^\w.~-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);

function isSigned({ method, url, headers }, secret) {
  const [, scope, signed, signature] = /Credential=\w+\/(\S+), SignedHeaders=(\S+), Signature=(\w+)/.exec(
    headers.authorization,
  );
  const names = signed.split(';');
  const [path, query] = url.split('?');
  const pairs = (query?.split('&') ?? []).map((pair) => `${pair}=`.split('=', 2).map(canonical).join('='));
  const request = [
    method,
    path.split('/').map(canonical).join('/'),
    pairs.sort().join('&'),
    ...names.map((name) => `${name}:${headers[name]}`),
    '',
    signed,
    headers['x-amz-content-sha256'],
  ].join('\n');
  const text = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, createHash('sha256').update(request).digest('hex')];
  const expected = [...scope.split('/'), text.join('\n')].reduce(
    (key, part) => createHmac('sha256', key).update(part).digest(),
    `AWS4${secret}`,
  );
  const mustBeSigned = Object.keys(headers).filter((name) => /^(?:host|x-amz-)/.test(name));
  return expected.toString('hex') === signature && mustBeSigned.every((name) => names.includes(name));
}

test('every request is signed as it is sent, whatever the key', async () => {
  const s3 = openProcedures({ ...store.options, endpoint: proxy.endpoint, sessiontoken: 'token' });
  proxy.rule = (request) =>
    isSigned(request, store.options.secretkey) && request.headers['x-amz-security-token'] === 'token'
      ? undefined
      : faults.error(403, 'SignatureDoesNotMatch');
  const keys = fc.string({ unit: fc.constantFrom(..."a/%+ ?#&=é😀!'(*~\r") }).map((text) => `k${text}`);
  const works = fc.asyncProperty(keys, async (name) => {
    await s3.put(name, name);
    expect(await s3.text(name)).toBe(name);
    expect((await s3.call('list', { prefix: name }))[0].result).toContain('<KeyCount>1<');
    await s3.call('deleteFile', { name });
  });
  await fc.assert(works, { seed: 1, numRuns: 40 });
  for (const encryptionkey of [undefined, 'k'.repeat(32)]) {
    await s3.put('parts', Buffer.alloc(9_000_000), { encryptionkey });
    expect((await s3.get('parts', { encryptionkey })).length).toBe(9_000_000);
  }
  await expect(s3.text('parts', { accesskey: 'OTHER', secretkey: 'wrong' })).rejects.toThrow('SignatureDoesNotMatch');
  await s3.close();
});

test("a clock that is an hour off is corrected from the store's", async () => {
  const s3 = openProcedures({ ...store.options, endpoint: proxy.endpoint });
  await store.put('late', 'a');
  proxy.rule = undefined;
  await s3.text('late');
  const storeTime = Date.now() + 3_600_000;
  const headers = { date: new Date(storeTime).toUTCString() };
  const timeOf = (stamp) => Date.parse(stamp.replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:'));
  proxy.rule = (request) =>
    storeTime - timeOf(request.headers['x-amz-date']) > 900_000
      ? faults.error(403, 'RequestTimeTooSkewed', { headers })
      : undefined;
  expect(await s3.text('late')).toBe('a');
  await s3.close();
});
