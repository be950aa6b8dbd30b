import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { S3RowsError } from '../../src/core/errors.js';
import { faults, startFaultProxy } from '../support/fault-proxy.js';
import { expectProblem, serve } from '../support/service.js';
import { startStore } from '../support/store.js';

const PART = Buffer.alloc(9 * 1024 * 1024);
const QUERY = { sql: "SELECT * FROM 'a.csv'" };
let store, proxy;

const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const sent = (method, word) => proxy.requests.some((each) => each.method === method && each.url.includes(word));

async function serveThroughProxy(limits, options, alter) {
  const service = await serve({ ...store.options, endpoint: proxy.endpoint, limits }, options, alter);
  onTestFinished(service.close);
  return service;
}

/** A service whose every statement gives these batches of one text column. */
function serveBatches(batches, options, close = async () => {}) {
  const cursor = { columns: [{ name: 's', type: 'string' }], warnings: [], batches, close };
  const withCursor = (backend) =>
    new Proxy(backend, {
      get: (_, name) => (name === 'open' ? async () => cursor : (backend[name]?.bind?.(backend) ?? backend[name])),
    });
  return serveThroughProxy({}, options, withCursor);
}

const failingAfter = (rows, error = new S3RowsError('store_failed', 'The store went away.')) =>
  async function* () {
    yield Array(rows).fill(['0123456789']);
    await new Promise((resolve) => setImmediate(resolve));
    throw error;
  };

async function beginUpload(service) {
  const upload = service.begin('PUT', '/v1/objects/unfinished', { connection: 'keep-alive' });
  upload.request.write(PART);
  await eventually(() => sent('PUT', 'partNumber')).toBe(true);
  return upload;
}

async function expectUploadAborted() {
  await eventually(() => sent('DELETE', 'uploadId')).toBe(true);
  await expect(store.get('unfinished')).rejects.toMatchObject({ code: 'object_not_found' });
}

beforeAll(async () => {
  store = await startStore();
  proxy = await startFaultProxy(store.endpoint);
  await store.put('a.csv', 'n\n1\n');
});
afterEach(() => {
  proxy.rule = undefined;
  proxy.resetCounts();
});
afterAll(async () => {
  await proxy.close();
  await store.close();
});

describe('a failure among the rows', () => {
  test('has its own status while little has been written', async () => {
    const service = await serveBatches(failingAfter(100));
    await expectProblem(service.post('/v1/query?format=csv', QUERY), 502, 'store_failed');
  });

  test.each(['csv', 'json', 'ndjson', 'arrow'])('breaks off a long %s result', async (format) => {
    const service = await serveBatches(failingAfter(20_000));
    const response = await service.post(`/v1/query?format=${format}`, QUERY);
    expect(response.status).toBe(200);
    await expect(response.arrayBuffer()).rejects.toThrow('terminated');
  });

  test('has its own status at any length over HTTP/1.0, where a break would look like the end', async () => {
    const service = await serveBatches(failingAfter(20_000));
    const body = JSON.stringify(QUERY);
    const socket = connect(new URL(service.url).port, '127.0.0.1');
    const head = `POST /v1/query?format=csv HTTP/1.0\r\ncontent-type: application/json\r\ncontent-length: ${body.length}`;
    socket.write(`${head}\r\n\r\n${body}`);
    expect((await text(socket)).split('\r\n')[0]).toBe('HTTP/1.1 502 Bad Gateway');
  });

  test('that is not one of ours shows none of its message', async () => {
    const service = await serveBatches(failingAfter(1, new Error('near s3cret')));
    const { detail, requestId } = await expectProblem(service.post('/v1/query', QUERY), 500, 'internal');
    expect(detail).toContain(requestId);
    expect(detail).not.toContain('s3cret');
  });
});

describe('a client', () => {
  test('that stops reading holds the rows back, and is dropped in the end', async () => {
    let [megabytes, isClosed] = [0, false];
    async function* endless() {
      for (; ; megabytes++) yield Array(1000).fill(['x'.repeat(1000)]);
    }
    const service = await serveBatches(endless, { clientIdleSeconds: 0.2 }, async () => (isClosed = true));
    const response = await service.post('/v1/query?format=csv', QUERY);
    await eventually(() => isClosed).toBe(true);
    expect(megabytes).toBeLessThan(50);
    await expect(response.arrayBuffer()).rejects.toThrow('terminated');
  });

  test('that disconnects cancels its query and its download', async () => {
    const service = await serveThroughProxy({ storeIdleSeconds: 600 });
    proxy.rule = () => faults.stall;
    const controller = new AbortController();
    const reply = service.post('/v1/query', QUERY, { signal: controller.signal });
    await eventually(() => proxy.counts.open).toBe(1);
    controller.abort();
    await expect(reply).rejects.toThrow();
    await eventually(() => [proxy.counts.open, service.backend.statistics().running]).toEqual([0, 0]);
  });

  test('that disconnects during an upload saves nothing', async () => {
    const { request, reply } = await beginUpload(await serveThroughProxy());
    request.destroy();
    await expect(reply).rejects.toThrow();
    await expectUploadAborted();
  });

  test('that stalls its body is told so', async () => {
    const service = await serveThroughProxy({}, { clientIdleSeconds: 0.1 });
    const { request, reply } = service.begin('PUT', '/v1/objects/stalled', { 'content-length': 2 });
    request.write('x');
    expect(await expectProblem(reply, 408, 'query_timeout')).toMatchObject({ limit: 'clientIdleSeconds' });
  });
});

/** Holds the store's requests until the function that it returns is called. */
function holdStore() {
  const gate = new EventTarget();
  const opened = once(gate, 'open');
  proxy.rule = () => ({ before: () => opened });
  return () => gate.dispatchEvent(new Event('open'));
}

test('a full queue is 429 with Retry-After', async () => {
  const service = await serveThroughProxy({ runningQueries: 1, waitingQueries: 1 });
  const release = holdStore();
  const admitted = [service.rows(QUERY.sql), service.rows(QUERY.sql)];
  await eventually(() => service.backend.statistics().waiting).toBe(1);
  const response = await service.post('/v1/query', QUERY);
  expect(response.headers.get('retry-after')).toBe('1');
  await expectProblem(response, 429, 'too_busy');
  release();
  expect(await Promise.all(admitted)).toEqual([[[1]], [[1]]]);
});

describe('a stopping service', () => {
  test('finishes what is running and refuses the rest', async () => {
    const service = await serveThroughProxy({}, { drainSeconds: 600 });
    const release = holdStore();
    const running = service.rows(QUERY.sql);
    await eventually(() => proxy.counts.open).toBe(1);
    const closed = service.close();
    await expectProblem(service.send('/readyz'), 503, 'shutting_down');
    await expectProblem(service.post('/v1/query', QUERY), 503, 'shutting_down');
    expect((await service.send('/healthz')).status).toBe(200);
    release();
    expect(await running).toEqual([[1]]);
    await closed;
    await expect(service.send('/healthz')).rejects.toThrow();
  });

  test('aborts an upload that outlasts its patience', async () => {
    const service = await serveThroughProxy();
    const { request, reply } = await beginUpload(service);
    const closed = service.close();
    await expectProblem(reply, 503, 'shutting_down');
    request.destroy();
    await closed;
    await expectUploadAborted();
  });
});
