import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import express from 'express';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { createRouter } from '../../src/express.js';
import { createConnector } from '../../src/index.js';
import { clientOf, expectProblem, serve } from '../support/service.js';
import { startStore } from '../support/store.js';

let store, service, cacheDir;

beforeAll(async () => {
  store = await startStore({ folder: 'examples/data' });
  cacheDir = await mkdtemp(join(tmpdir(), 's3rows-routes-'));
  service = await serve({ ...store.options, cache: true, cacheDir });
});
afterAll(async () => {
  await service.close();
  await store.close();
  await rm(cacheDir, { recursive: true });
});

test('what matches no route is a problem too', async () => {
  await expectProblem(service.send('/v1/nothing'), 404, 'not_found');
  const response = await service.send('/v1/query');
  expect(response.headers.get('allow')).toBe('POST');
  await expectProblem(response, 405, 'method_not_allowed');
  await expectProblem(service.raw('GET', `/?${'x'.repeat(20_000)}`), 413, 'limit_exceeded');
});

test("a request keeps its caller's id when that is plain", async () => {
  const idFor = async (id) => (await service.send('/healthz', { headers: { 'x-request-id': id } })).headers;
  expect((await idFor('trace-1')).get('x-request-id')).toBe('trace-1');
  expect((await idFor('"odd" id')).get('x-request-id')).toMatch(/^[\da-f-]{36}$/);
});

test('a lone service is the one member of its cluster', async () => {
  expect(await (await service.send('/v1/cluster')).json()).toEqual({ viewId: 1, members: [expect.anything()] });
});

test('the metrics count requests by template, and cache hits', async () => {
  await store.put('many.csv', `n\n${'123456\n'.repeat(200_000)}`);
  await service.send('/v1/objects/private-name');
  const metrics = async () => {
    await service.rows("SELECT SUM(n) FROM 'many.csv'");
    return (await service.send('/metrics')).text();
  };
  await expect.poll(metrics, { timeout: 30_000 }).toMatch(/^s3rows_cache_hits_total [1-9]/m);
  const text = await metrics();
  expect(text).toContain('s3rows_http_requests_total{method="GET",route="/v1/objects/{key}",status="404"} 1');
  expect(text).toContain('s3rows_errors_total{code="object_not_found"} 1');
  expect(text).not.toContain('private-name');
});

describe('the OpenAPI document', () => {
  const load = async () => (await service.send('/openapi.json')).json();

  test('is valid OpenAPI 3.1, with each procedure from its definition', async () => {
    const [document, validator] = [await load(), new Validator()];
    expect(await validator.validate(document)).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');
    const { schema } = document.paths['/v1/procedures/saveFile'].post.requestBody.content['application/json'];
    expect(schema.required).toEqual(['name', 'contents']);
  });

  test('describes the replies to its own examples', async () => {
    const { paths, components } = await load();
    const checked = [];
    for (const [path, { get, post }] of Object.entries(paths)) {
      const example = post?.requestBody.content['application/json'].schema.examples?.[0];
      const success = (example ? post : get)?.responses[200];
      const schema = (success?.$ref ? components.responses.Rows : success)?.content['application/json']?.schema;
      if (!schema) continue;
      const response = await (example ? service.post(path, example) : service.send(path));
      expect(z.fromJSONSchema(schema).safeParse(await response.json()).error, path).toBeUndefined();
      checked.push(path);
    }
    expect(checked).toEqual(expect.arrayContaining(['/v1/query', '/v1/describe', '/v1/objects', '/v1/procedures']));
  });
});

describe("the router in a user's application", () => {
  let connector, server, client;

  beforeAll(async () => {
    connector = createConnector({ ...store.options, cache: false });
    const authenticate = ({ headers }) => headers['x-user'] && { name: headers['x-user'], roles: ['read'] };
    const app = express()
      .use('/my/data', createRouter(connector, { logLevel: 'silent' }))
      .use('/members', createRouter(connector, { logLevel: 'silent', authenticate }))
      .use('/parsed', express.json(), createRouter(connector, { logLevel: 'silent' }))
      .get('/my/data/own', (request, response) => response.send('mine'));
    await once((server = app.listen(0, '127.0.0.1')), 'listening');
    client = clientOf(`http://127.0.0.1:${server.address().port}`);
  });
  afterAll(async () => {
    server.close().closeAllConnections();
    await connector.close();
  });

  test('serves under its prefix, and leaves other paths to the application', async () => {
    expect(await (await client.send('/my/data/v1/objects/g2.txt')).text()).toContain('e1,e2,e3');
    expect((await (await client.send('/my/data/openapi.json')).json()).servers).toEqual([{ url: '/my/data' }]);
    expect((await client.send('/my/data')).url).toBe(`${client.url}/my/data/`);
    expect(await (await client.send('/my/data/own')).text()).toBe('mine');
  });

  test("takes the application's own users", async () => {
    await expectProblem(client.send('/members/v1/objects'), 401, 'unauthenticated');
    expect((await client.send('/members/v1/objects', { headers: { 'x-user': 'u1' } })).status).toBe(200);
  });

  test('behind a body parser, queries but never saves a body that is gone', async () => {
    expect(await clientOf(`${client.url}/parsed`).rows('SELECT 1')).toEqual([[1]]);
    const upload = client.post('/parsed/v1/objects/a.json', { a: 1 }, { method: 'PUT' });
    await expectProblem(upload, 400, 'invalid_configuration');
    await expect(store.get('a.json')).rejects.toMatchObject({ code: 'object_not_found' });
  });
});
