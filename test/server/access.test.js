import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { authenticator } from '../../src/server/tokens.js';
import { expectProblem, serve } from '../support/service.js';
import { startStore } from '../support/store.js';

const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });
let store, open, guarded;

beforeAll(async () => {
  store = await startStore();
  open = await serve(store.options, { allowedHosts: ['data.example'], allowedOrigins: ['https://app.example'] });
  guarded = await serve(store.options, { token: 'all', tokens: [{ name: 'reader', roles: ['read'], token: 'some' }] });
});
afterEach(() => vi.unstubAllEnvs());
afterAll(async () => {
  await Promise.all([open.close(), guarded.close()]);
  await store.close();
});

describe('tokens', () => {
  test.each([{}, bearer('al'), bearer('alll'), { headers: { authorization: 'all' } }])(
    '%j is refused',
    async (init) => {
      const response = await guarded.post('/v1/query', { sql: 'SELECT 1' }, init);
      expect(response.headers.get('www-authenticate')).toContain('Bearer');
      await expectProblem(response, 401, 'unauthenticated');
    },
  );

  test('only the health checks answer without one', async () => {
    const { paths } = await (await guarded.send('/openapi.json')).json();
    const answered = [];
    for (const [path, operations] of Object.entries(paths)) {
      for (const method of Object.keys(operations)) {
        if ((await guarded.send(path, { method: method.toUpperCase() })).status !== 401) answered.push(path);
      }
    }
    expect(answered).toEqual(['/healthz', '/readyz']);
  });

  test('give their name and roles to the statement', async () => {
    const response = await guarded.post('/v1/query', { sql: "SELECT USER(), HASROLE('write')" }, bearer('some'));
    expect((await response.json()).rows).toEqual([[expect.stringContaining('reader'), false]]);
  });

  test('need the write role on every way to write', async () => {
    const writes = (init) => [
      guarded.send('/v1/objects/a', { method: 'PUT', body: 'x', ...init }),
      guarded.send('/v1/objects/a', { method: 'DELETE', ...init }),
      guarded.post('/v1/procedures/saveFile', { name: 'a', contents: 'x' }, init),
      guarded.post('/v1/query', { sql: "EXEC deleteFile('a')" }, init),
    ];
    for (const reply of writes(bearer('some'))) await expectProblem(reply, 403, 'forbidden');
    for (const reply of writes(bearer('all'))) expect((await reply).ok).toBe(true);
  });

  test('come from S3ROWS_TOKENS too', () => {
    vi.stubEnv('S3ROWS_TOKENS', 'loader:read+write:a:b, report:read:c');
    expect(authenticator({})(bearer('a:b'))).toEqual({ name: 'loader', roles: ['read', 'write'] });
    vi.stubEnv('S3ROWS_TOKENS', 's3cret');
    expect(() => authenticator({})).toThrow(/^Entry 1 of S3ROWS_TOKENS is not NAME:ROLES:TOKEN(?!.*s3cret)/);
    vi.stubEnv('S3ROWS_TOKENS', 'a:read:same,b:write:same');
    expect(() => authenticator({})).toThrow('a and b have the same token');
  });

  test('are needed beyond loopback', async () => {
    await expect(serve(store.options, { host: '0.0.0.0' })).rejects.toThrow('S3ROWS_TOKEN');
    expect(() => authenticator({})({ socket: { localAddress: '192.0.2.1' } })).toThrow('only on loopback');
  });
});

describe('a web page', () => {
  test.each([
    { host: 'rebound.example' },
    { host: '127.0.0.1.example:80' },
    { host: 'notlocalhost' },
    { origin: 'https://other.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
  ])('is refused with %j', async (headers) => {
    await expectProblem(open.raw('GET', '/v1/objects', headers), 403, 'forbidden');
  });

  test.each([{ host: 'localhost:1' }, { host: '[::1]:1' }, { host: 'data.example', origin: 'https://data.example' }])(
    'is served with %j',
    async (headers) => expect((await open.raw('GET', '/v1/objects', headers)).status).toBe(200),
  );

  test('of an allowed origin passes the preflight', async () => {
    const headers = { origin: 'https://app.example', 'access-control-request-headers': 'authorization' };
    expect(Object.fromEntries((await open.raw('OPTIONS', '/v1/query', headers)).headers)).toMatchObject({
      'access-control-allow-origin': 'https://app.example',
      'access-control-allow-methods': 'POST',
      'access-control-allow-headers': 'authorization',
    });
  });
});
