import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';
import { createBackend } from '../../src/connector.js';
import { startService } from '../../src/server/service.js';

/** Requests to a service at `url`. */
export function clientOf(url) {
  const send = (path, init) => fetch(url + path, init);
  const post = (path, body, { headers, ...init } = {}) =>
    send(path, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: typeof body === 'string' ? body : JSON.stringify(body),
      ...init,
    });
  /** Starts a request whose path and headers go out exactly as given, which `fetch` would tidy. */
  function begin(method, path, headers) {
    const { hostname, port } = new URL(url);
    const request = httpRequest({ hostname, port, method, path, headers, agent: false });
    const reply = once(request, 'response').then(async ([response]) => {
      const body = await text(response);
      return new Response(body || null, { status: response.statusCode, headers: response.headers });
    });
    return { request: request.on('error', () => {}), reply };
  }
  return {
    url,
    send,
    post,
    begin,
    raw(method, path, headers, body) {
      const { request, reply } = begin(method, path, headers);
      request.end(body);
      return reply;
    },
    rows: async (sql, params) => (await (await post('/v1/query', { sql, params })).json()).rows,
  };
}

/** Serves a store on a free port. `alter` can wrap the backend, to inject a fault. */
export async function serve(connector, options = {}, alter = (backend) => backend) {
  const backend = createBackend({ cache: false, ...connector });
  const service = await startService(alter(backend), { port: 0, logLevel: 'silent', drainSeconds: 0, ...options });
  let closing;
  const close = () => (closing ??= service.stop().then(() => backend.close()));
  return { ...clientOf(service.url), postgresUrl: service.postgresUrl, backend, close };
}

/** Checks that a reply is a problem of this status and code, and gives its body. */
export async function expectProblem(reply, status, code) {
  const response = await reply;
  const problem = await response.json();
  expect(problem).toMatchObject({ status, code, detail: expect.any(String) });
  expect([response.status, response.headers.get('content-type')]).toEqual([status, 'application/problem+json']);
  return problem;
}
