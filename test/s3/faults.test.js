import { randomBytes } from 'node:crypto';
import { inspect } from 'node:util';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { faults, inTurn, randomFaults, startFaultProxy } from '../support/fault-proxy.js';
import { listedKeys } from '../support/store-behaviour.js';
import { openProcedures, startStore } from '../support/store.js';

const KIB = 1024;
const MIB = KIB * KIB;
const SMALL = randomBytes(100);
const MEDIUM = randomBytes(2 * MIB);
const LARGE = randomBytes(45 * MIB);
const IMPATIENT = { storeIdleSeconds: 0.3 };
const slowDown = faults.error(503, 'SlowDown');

let store, proxy, s3;
const opened = [];

function connect(options, limits) {
  opened.push(openProcedures({ ...store.options, endpoint: proxy.endpoint, ...options }, limits));
  return opened.at(-1);
}

beforeAll(async () => {
  store = await startStore();
  for (const [key, bytes] of Object.entries({ small: SMALL, medium: MEDIUM, large: LARGE, empty: '' })) {
    await store.put(key, bytes);
  }
});
afterAll(() => store.close());
beforeEach(async () => {
  proxy = await startFaultProxy(store.endpoint);
  s3 = connect();
});
afterEach(async () => {
  await proxy.close();
  for (const procedures of opened.splice(0)) await procedures.close();
});

const fails = (promise, code, words = '') =>
  expect(promise).rejects.toMatchObject({ code, message: expect.stringContaining(words) });
const gives = async (promise, bytes) => expect(bytes.equals(await promise)).toBe(true);
const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });
const ranges = () => proxy.requests.map(({ headers }) => headers.range);
const isPinned = ({ headers }) => 'if-match' in headers;
const editBody = (from, to) => ({ edit: (reply) => (reply.body = reply.body.toString().replace(from, to)) });

describe('what a read costs', () => {
  test('one request opens a file, reads a small one and confirms it', async () => {
    const file = await s3.open('small');
    await gives(file.bytes(), SMALL);
    await file.source.origin.confirm();
    expect(ranges()).toEqual(['bytes=0-131071']);
  });

  test('a listed file is fetched when it is read, in one request', async () => {
    const [{ file }] = await s3.call('getFiles', { pattern: 'sm*' });
    expect(proxy.requests.map(({ url }) => url)).toEqual([expect.stringContaining('prefix=sm')]);
    await gives(file.bytes(), SMALL);
    await file.source.origin.confirm();
    expect(proxy.requests.map(isPinned)).toEqual([false, true]);
  });

  test('ranges grow only as the reader goes on, and stay a bounded way ahead', async () => {
    const chunks = (await s3.open('large')).stream();
    let read = 0;
    const readPast = async (offset) => {
      while (read <= offset) read += (await chunks.next()).value.length;
      await eventually(() => expect(proxy.counts.open).toBe(0));
    };
    await readPast(0);
    expect(proxy.counts.bytesDown).toBe(128 * KIB);
    await readPast(MIB);
    expect(proxy.counts.bytesDown).toBe(128 * KIB + MIB);
    await readPast(2 * MIB);
    await eventually(() => expect(proxy.counts.bytesDown).toBe(128 * KIB + 33 * MIB));
    await chunks.return();
  });

  test('dropped readers leave the sockets to later ones', async () => {
    for (let count = 0; count < 300; count++) {
      const chunks = (await s3.open(count % 10 ? 'small' : 'medium')).stream();
      for (const step of [1, 2]) expect((await chunks.next()).done).toBe(step === 2 && count % 10 > 0);
      if (count % 20 === 0) await chunks.return();
    }
    await eventually(() => expect(proxy.counts.open).toBe(0));
    await gives(s3.get('medium'), MEDIUM);
  });

  test('readers that have stopped hold a bounded amount, and keep no other waiting', async () => {
    const { readAhead } = s3.context.source;
    const allowance = readAhead.freeBytes;
    const controller = new AbortController();
    for (let count = 0; count < 4; count++) {
      const chunks = (await s3.open('large')).stream(controller.signal);
      for (let read = 0; read < 2 * MIB;) read += (await chunks.next()).value.length;
    }
    expect(readAhead.freeBytes).toBe(0);
    await gives(s3.get('large'), LARGE);
    controller.abort();
    expect(readAhead.freeBytes).toBe(allowance);
  });
});

describe('a read', () => {
  test.each([
    ['a reset', faults.reset],
    ['a stall', faults.stall],
    ['a reset in the body', faults.resetBody()],
    ['a stall in the body', faults.stallBody()],
    ['500', faults.error(500, 'InternalError')],
    ['SlowDown', slowDown],
    ["a gateway's page", { reply: { status: 502, body: '<html><body>Bad <br> gateway' } }],
    ['a short reply', { edit: (reply) => (reply.body = reply.body.subarray(0, 10)) }],
  ])('survives %s, in its first request and in a later one', async (_, fault) => {
    proxy.rule = inTurn([fault, undefined, fault]);
    await gives(connect({}, IMPATIENT).get('medium'), MEDIUM);
    expect(proxy.counts.faults).toBe(2);
  });

  test('resumes from its offset, for as long as it gets further', async () => {
    proxy.rule = () => faults.resetBody(10);
    await gives(s3.get('small'), SMALL);
    expect(ranges()).toEqual(Array.from({ length: 10 }, (_, index) => `bytes=${index * 10}-131071`));
    expect(proxy.requests.slice(1).every(isPinned)).toBe(true);
  });

  test.each([
    [faults.stall, 'store_timeout', 'storeIdleSeconds'],
    [faults.reset, 'store_failed', 'ECONNRESET'],
    [slowDown, 'store_failed', 'SlowDown'],
  ])('gives up on a lasting fault: %#', async (fault, code, words) => {
    proxy.rule = () => fault;
    await fails(connect({}, { ...(fault === faults.stall && IMPATIENT), storeAttempts: 2 }).get('small'), code, words);
    await eventually(() => expect(proxy.counts.requests).toBe(2));
  });

  test.each([
    [faults.error(403, 'AccessDenied'), 'access_denied', 'may not list'],
    [faults.error(403, 'InvalidObjectState'), 'object_archived', 'Restore'],
    [faults.error(400, 'ExpiredToken'), 'credentials_expired', 'expired'],
    [faults.error(501, 'NotImplemented'), 'store_failed', 'NotImplemented'],
    [faults.error(403, 'InvalidAccessKeyId', { message: 'EMBEDDEDACCESSKEY is unknown' }), 'access_denied', '(*** is'],
  ])('does not repeat a refusal, of its first request or a later one: %#', async (fault, code, words) => {
    proxy.rule = inTurn([fault, undefined, fault]);
    await fails(s3.get('small'), code, words);
    await fails(s3.get('medium'), code, words);
    expect(proxy.counts.requests).toBe(3);
  });

  test.each([[[]], [['if-match']]])(
    'never mixes two versions, with a store that ignores %j',
    async (withoutHeaders) => {
      await store.put('moving', MEDIUM);
      proxy.rule = inTurn(
        [{}, { withoutHeaders, before: () => store.put('moving', randomBytes(MEDIUM.length)) }],
        isPinned,
      );
      await fails(s3.get('moving'), 'object_changed', 'moving');
    },
  );

  test('refuses a reply of another range', async () => {
    const edit = ({ headers }) => (headers['content-range'] = headers['content-range'].replace('131072-', '131073-'));
    proxy.rule = () => ({ edit });
    await fails(connect({}, { storeAttempts: 1 }).get('medium'), 'store_failed', 'another range');
  });

  test.each([
    ['ignores ranges', {}],
    ['ignores ranges and states no length', { edit: ({ headers }) => (headers['transfer-encoding'] = 'chunked') }],
  ])('works with a store that %s', async (_, more) => {
    const cut = inTurn([undefined, faults.resetBody(MIB)]);
    proxy.rule = () => ({ withoutHeaders: ['range'], ...(cut() ?? more) });
    for (const [name, bytes] of Object.entries({
      medium: MEDIUM,
      small: SMALL,
      large: LARGE,
      empty: Buffer.alloc(0),
    })) {
      const [{ file, size }] = await s3.call('getFile', { name });
      expect(size).toBe(BigInt(bytes.length));
      await gives(file.bytes(), bytes);
    }
    await gives((await s3.call('getFiles', { pattern: 'medium' }))[0].file.bytes(), MEDIUM);
  });

  test('of a store that gives no ETag is not cached', async () => {
    proxy.rule = () => ({ edit: ({ headers }) => delete headers.etag });
    const file = await s3.open('medium');
    expect(file.source.origin).toBeUndefined();
    await gives(file.bytes(), MEDIUM);
  });

  test('ends when it is cancelled, and when the source closes', async () => {
    const file = await s3.open('medium');
    proxy.rule = () => faults.stall;
    const controller = new AbortController();
    const { signal } = controller;
    const cancelled = [file.bytes(signal), s3.call('list', {}, { signal })].map((call) => fails(call, 'cancelled'));
    const closed = [file.bytes(), s3.open('small')].map((call) => fails(call, 'shutting_down'));
    await eventually(() => expect(proxy.counts.open).toBe(4));
    controller.abort();
    await Promise.all(cancelled);
    await eventually(() => expect(proxy.counts.open).toBe(2));
    await s3.close();
    await Promise.all(closed);
  });
});

test("a failure's cause has the store's code and status, and no key", async () => {
  const secretkey = 'very-secret-key';
  proxy.rule = () => faults.error(403, 'SignatureDoesNotMatch', { message: `Signed with ${secretkey}` });
  const error = await s3.get('small', { accesskey: 'AKIAEXAMPLE', secretkey }).catch((failure) => failure);
  expect(error.cause).toMatchObject({ name: 'SignatureDoesNotMatch', $metadata: { httpStatusCode: 403 } });
  expect(inspect(error, { showHidden: true, depth: 9 })).not.toMatch(/very-secret|AKIAEXAMPLE/);
});

describe('a redirect to another region', () => {
  const signedFor = ({ headers }) => headers.authorization.split('/')[2];
  const moved = (region) => ({ reply: { status: 301, headers: { 'x-amz-bucket-region': region } } });
  const malformed = '<Error><Code>AuthorizationHeaderMalformed</Code><Region>eu-west-1</Region></Error>';

  test.each([moved('eu-west-1'), { reply: { status: 400, body: malformed } }])(
    'is followed and remembered: %#',
    async (fault) => {
      proxy.rule = (request) => (signedFor(request) === 'eu-west-1' ? undefined : fault);
      await gives(s3.get('small'), SMALL);
      await s3.put('redirected', 'a');
      expect(proxy.requests.map(signedFor)).toEqual(['us-east-1', 'eu-west-1', 'eu-west-1']);
    },
  );

  test('is named when following it does not help', async () => {
    proxy.rule = () => moved('eu-west-1');
    await fails(s3.get('small'), 'store_failed', 'region eu-west-1');
  });
});

describe('credentials', () => {
  const accessKeys = () => proxy.requests.map(({ headers }) => /Credential=(\w+)/.exec(headers.authorization)[1]);
  function provided(more) {
    let count = 0;
    const credentials = async () => ({ accessKeyId: `KEY${++count}`, secretAccessKey: 's', ...more });
    return connect({ accesskey: undefined, secretkey: undefined, credentials });
  }

  test('are asked for again as they near their expiry', async () => {
    const shortLived = provided({ expiration: new Date(Date.now() + 2000) });
    await shortLived.get('small');
    await shortLived.get('small');
    expect(new Set(accessKeys()).size).toBe(2);
  });

  test('are asked for again when the store says that they have expired', async () => {
    proxy.rule = inTurn([undefined, faults.error(400, 'ExpiredToken')]);
    await gives(provided().get('medium'), MEDIUM);
    expect(accessKeys()).toEqual(['KEY1', 'KEY1', 'KEY2', 'KEY2', 'KEY2']);
  });
});

describe('a listing', () => {
  const page = (inner) => ({
    reply: { status: 200, body: `<ListBucketResult><Name>b</Name>${inner}</ListBucketResult>` },
  });
  const emptyPage = page('<IsTruncated>true</IsTruncated><NextContinuationToken>AQ</NextContinuationToken>');

  test('goes on after an empty page and a broken one', async () => {
    proxy.rule = inTurn([emptyPage, faults.resetBody(), faults.stallBody()]);
    expect(await listedKeys(connect({}, IMPATIENT).context, 'sm')).toEqual(['small']);
  });

  test.each([
    ['no token', editBody('<IsTruncated>false', '<IsTruncated>true'), 'no continuation token'],
    ['the same token for ever', emptyPage, 'repeats'],
    ['no listing', { reply: { status: 200, body: '<html></html>' } }, 'not a listing'],
    ['no end', editBody('</ListBucketResult>', ''), 'Cannot list'],
  ])('fails on a page with %s', async (_, fault, words) => {
    proxy.rule = () => fault;
    await fails(listedKeys(connect({}, { storeAttempts: 1 }).context, 'sm'), 'store_failed', words);
  });

  test.each([
    ['', 'a+b%2B'],
    ['<EncodingType>url</EncodingType>', 'a b+'],
  ])('is decoded only if the store says that it is encoded: %j', async (echo, key) => {
    proxy.rule = () => page(`${echo}<Contents><Key>a+b%2B</Key><Size>1</Size></Contents>`);
    expect(await listedKeys(s3.context)).toEqual([key]);
  });
});

describe('a write', () => {
  const TWO_PARTS = LARGE.subarray(0, 11 * MIB);
  const isPart = ({ url }) => url.includes('partNumber=');
  const isCommit = (request) => !isPart(request) && (request.method === 'PUT' || request.url.includes('uploadId='));
  async function* streamOf(bytes, then) {
    yield bytes;
    await then?.();
  }

  async function expectNothingLeft(name) {
    const aborts = proxy.requests.filter(({ method }) => method === 'DELETE');
    expect(aborts.map(({ url }) => url)).toEqual([expect.stringContaining('uploadId=')]);
    await fails(store.open(name), 'object_not_found');
  }

  test('works with a store that refuses every checksum header', async () => {
    const hasChecksum = ({ headers }) => Object.keys(headers).some((name) => /checksum|trailer|md5/.test(name));
    proxy.rule = (request) => (hasChecksum(request) ? faults.error(501, 'NotImplemented') : undefined);
    for (const bytes of [SMALL, TWO_PARTS]) {
      await s3.put('plain', streamOf(bytes));
      await gives(s3.get('plain'), bytes);
    }
  });

  test.each([SMALL, TWO_PARTS].map((bytes) => [bytes.length, bytes]))(
    'of a stream of %d bytes survives a fault in each request',
    async (_, bytes) => {
      const seen = new Set();
      proxy.rule = ({ url }) => (seen.has(url) ? undefined : seen.add(url).size % 2 ? slowDown : faults.reset);
      await s3.put('retried', streamOf(bytes));
      await gives(store.get('retried'), bytes);
    },
  );

  test('takes an error inside a 200 reply for an error', async () => {
    proxy.rule = inTurn([faults.error(200, 'InternalError')], isCommit);
    await s3.put('late-error', TWO_PARTS);
    await gives(store.get('late-error'), TWO_PARTS);
  });

  test.each([
    [SMALL.length, { overwrite: false }],
    [TWO_PARTS.length, { overwrite: false }],
    [TWO_PARTS.length + 1, {}],
  ])('of %d bytes with %j knows its own object after a lost reply', async (size, condition) => {
    proxy.rule = inTurn([faults.lostReply], isCommit);
    const saved = await s3.put(`lost-${size}`, LARGE.subarray(0, size), condition);
    expect(await store.call('getFile', { name: `lost-${size}` })).toMatchObject([saved]);
  });

  test("does not take another writer's equal object for its own", async () => {
    proxy.rule = inTurn([{ ...faults.reset, before: () => store.put('lock', 'held', { overwrite: false }) }]);
    await fails(s3.put('lock', 'held', { overwrite: false }), 'precondition_failed', 'already exists');
  });

  test('leaves nothing when its source fails', async () => {
    const failing = streamOf(TWO_PARTS, () => Promise.reject(new Error('the disk is gone')));
    await fails(s3.put('broken', failing), 'invalid_argument', 'the disk is gone');
    await expectNothingLeft('broken');
  });

  test.each([
    ['a part', isPart],
    ['the completion', (request) => isCommit(request) && request.method === 'POST'],
  ])('leaves nothing when %s is refused', async (_, applies) => {
    proxy.rule = inTurn([faults.error(403, 'AccessDenied')], applies);
    await fails(s3.put('refused', LARGE.subarray(0, 17 * MIB)), 'access_denied');
    await expectNothingLeft('refused');
  });

  test.each(['cancelled', 'shutting_down'])('leaves nothing when it is %s while its source stalls', async (code) => {
    const controller = new AbortController();
    const contents = streamOf(TWO_PARTS, () => new Promise(() => {}));
    const failed = fails(s3.call('saveFile', { name: 'stopped', contents }, { signal: controller.signal }), code);
    await eventually(() => expect(proxy.requests.some(isPart)).toBe(true));
    if (code === 'cancelled') controller.abort();
    await (code === 'cancelled' ? failed : s3.close());
    await expectNothingLeft('stopped');
    await failed;
  });

  test('warns of an upload that it could not discard', async () => {
    proxy.rule = ({ method }) => (method === 'POST' ? undefined : faults.error(403, 'AccessDenied'));
    await fails(s3.put('left', TWO_PARTS), 'access_denied');
    expect(s3.warnings).toMatchObject([{ code: 'upload_left_open' }]);
  });

  test('reads its source no faster than the store takes it', async () => {
    let given = 0;
    async function* endless() {
      for (; ; given++) yield LARGE.subarray(0, MIB);
    }
    proxy.rule = (request) => (isPart(request) ? faults.stall : undefined);
    const failed = fails(s3.put('endless', endless()), 'shutting_down');
    await eventually(() => expect(proxy.requests.filter(isPart)).toHaveLength(4));
    expect(given).toBeLessThanOrEqual(41);
    await s3.close();
    await failed;
  });
});

test('random faults change no byte of what is written and read', async () => {
  proxy.rule = randomFaults({ rate: 0.2, seed: 7 });
  const unlucky = connect({}, { ...IMPATIENT, storeAttempts: 12 });
  const roundTrip = async (_, index) => {
    const bytes = MEDIUM.subarray(index, index * 50_001);
    await unlucky.put(`random/${index}`, bytes, { overwrite: false });
    await gives(unlucky.get(`random/${index}`), bytes);
  };
  await Promise.all(Array.from({ length: 40 }, roundTrip));
  expect(await listedKeys(unlucky.context, 'random/')).toHaveLength(40);
  expect(proxy.counts.faults).toBeGreaterThan(10);
});
