// The way to the store: certificates, proxies and slow links. Every server here is on loopback.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import http from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import tls from 'node:tls';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { makeCertificate } from '../../ceph/certificate.mjs';
import { proxyFor } from '../../src/s3/proxy.js';
import { listening, relay, startSlowLink } from '../support/sockets.js';
import { openProcedures, startStore } from '../support/store.js';

const MIB = 1024 * 1024;
const opened = [];
let folder, certFile, store, storePort, secure, proxy, seen, answer;

function startProxy() {
  const note = ({ method, url, headers }) => seen.push([method, url, headers['proxy-authorization']]);
  const server = http.createServer((incoming, outgoing) => {
    note(incoming);
    const { method, headers } = incoming;
    const options = {
      host: '127.0.0.1',
      port: storePort,
      path: incoming.url.replace(/^http:\/\/[^/]+/, ''),
      method,
      headers,
    };
    incoming.pipe(http.request(options, (reply) => reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers))));
  });
  server.on('connect', (incoming, socket) => {
    note(incoming);
    if (answer) socket.write(`HTTP/1.1 ${answer}\r\n${answer.startsWith('200') ? '' : 'Content-Length: 0\r\n'}\r\n`);
    if (answer?.startsWith('200')) relay(socket, secure.port);
  });
  return listening(server);
}

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 's3rows-network-'));
  const certificate = makeCertificate(folder);
  ({ certFile } = certificate);
  store = await startStore();
  storePort = Number(new URL(store.endpoint).port);
  const identity = { cert: readFileSync(certFile), key: readFileSync(certificate.keyFile) };
  secure = await listening(
    tls.createServer(identity, (socket) =>
      relay(
        socket.on('error', () => {}),
        storePort,
      ),
    ),
  );
  proxy = await startProxy();
  await store.put('a', 'text');
});
beforeEach(() => {
  seen = [];
  answer = '200 OK';
  for (const name of ['HTTPS_PROXY', 'HTTP_PROXY', 'NO_PROXY']) {
    vi.stubEnv(name, '');
    vi.stubEnv(name.toLowerCase(), '');
  }
  vi.stubEnv('AWS_CA_BUNDLE', certFile);
});
afterEach(async () => {
  vi.unstubAllEnvs();
  for (const procedures of opened.splice(0)) await procedures.close();
});
afterAll(async () => {
  await Promise.all([proxy.close(), secure.close(), store.close()]);
  rmSync(folder, { recursive: true });
});

function connect(endpoint = `https://127.0.0.1:${secure.port}`, limits = {}) {
  opened.push(openProcedures({ ...store.options, endpoint }, { storeAttempts: 1, ...limits }));
  return opened.at(-1);
}

const fails = (promise, code, words) =>
  expect(promise).rejects.toMatchObject({ code, message: expect.stringContaining(words) });

test('a certificate is trusted only once AWS_CA_BUNDLE names it', async () => {
  expect(await connect().text('a')).toBe('text');
  vi.stubEnv('AWS_CA_BUNDLE', '');
  await fails(connect().text('a'), 'store_failed', 'AWS_CA_BUNDLE');
  vi.stubEnv('AWS_CA_BUNDLE', join(folder, 'missing.pem'));
  await fails(connect().text('a'), 'invalid_configuration', 'missing.pem');
});

test("HTTPS goes through one tunnel, with the proxy's password", async () => {
  vi.stubEnv('HTTPS_PROXY', `http://me:p%40ss@127.0.0.1:${proxy.port}`);
  const s3 = connect();
  await s3.put('tunnelled', 'there');
  expect(await s3.text('tunnelled')).toBe('there');
  expect(seen).toEqual([['CONNECT', `127.0.0.1:${secure.port}`, `Basic ${btoa('me:p@ss')}`]]);
});

test('plain HTTP goes to HTTP_PROXY with its whole URL, unless NO_PROXY names the host', async () => {
  vi.stubEnv('http_proxy', `127.0.0.1:${proxy.port}`);
  expect(await connect(store.endpoint).text('a')).toBe('text');
  vi.stubEnv('NO_PROXY', 'example.test, 127.0.0.1');
  expect(await connect(store.endpoint).text('a')).toBe('text');
  expect(seen).toEqual([['GET', expect.stringContaining(`${store.endpoint}/${store.bucket}/a`), undefined]]);
});

test.each([
  ['407 Proxy Authentication Required', 'store_failed', 'proxy refused'],
  [undefined, 'store_timeout', 'silent'],
])('a proxy that answers %s is a clear error', async (status, code, words) => {
  answer = status;
  vi.stubEnv('HTTPS_PROXY', `http://127.0.0.1:${proxy.port}`);
  await fails(connect(undefined, status ? {} : { storeIdleSeconds: 0.2 }).text('a'), code, words);
});

test.each([
  ['https://b.s3.example.test', '', true],
  ['https://b.s3.example.test', 'example.test', false],
  ['https://b.s3.example.test', 'other.test,.EXAMPLE.test', false],
  ['https://b.s3.example.test', 'ample.test', true],
  ['https://b.s3.example.test', '*', false],
  ['https://example.test:9000', 'example.test:9000', false],
  ['https://example.test:9000', 'example.test:443', true],
  ['http://example.test', '', false],
  ['https://localhost:9000', '', false],
])('%s with NO_PROXY=%s has a proxy: %s', (url, NO_PROXY, proxied) => {
  const found = proxyFor(new URL(url), { HTTPS_PROXY: 'proxy.test:3128', NO_PROXY });
  expect(found?.href).toBe(proxied ? 'http://proxy.test:3128/' : undefined);
});

test('a proxy of another kind is refused, and its password is not shown', () => {
  const find = () => proxyFor(new URL('https://example.test'), { HTTPS_PROXY: 'socks5://me:secret@proxy.test' });
  expect(find).toThrow(/^HTTPS_PROXY must be(?!.*secret)/);
});

test('an upload over a slow link is not taken for silence', async () => {
  const link = await startSlowLink(secure.port, 16 * MIB);
  const s3 = connect(`https://127.0.0.1:${link.port}`, { storeIdleSeconds: 0.5 });
  expect(await s3.put('slow', Buffer.alloc(32 * MIB))).toMatchObject({ size: BigInt(32 * MIB) });
  await link.close();
});
