import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { createConnector } from '../../src/index.js';
import { startFaultProxy } from './fault-proxy.js';
import { startStore } from './store.js';

/** The failure of a promise, which must fail. */
export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  );

/** `(EXEC ...) f, TEXTTABLE(...) t` over one object. */
export const csvOf = (key, columns) => `(EXEC getTextFile('${key}')) f, TEXTTABLE(f.file COLUMNS ${columns}) t`;

/**
 * For a test file: a store that holds `objects`, behind a proxy that counts its requests, and a connector `s3` to it.
 * `connect(options)` makes another, `file(name, text)` writes a temporary file, and `rows(sql)` runs a query.
 */
export function useConnector(objects = {}) {
  const connectors = [];
  const fixture = {
    connect(options) {
      const cacheDir = mkdtempSync(join(fixture.folder, 'cache-'));
      const { store, proxy } = fixture;
      connectors.push(createConnector({ ...store.options, endpoint: proxy.endpoint, cacheDir, ...options }));
      return connectors.at(-1);
    },
    file(name, text) {
      writeFileSync(join(fixture.folder, name), text);
      return join(fixture.folder, name);
    },
    rows: async (sql, params) => (await fixture.s3.query(sql, params)).rows,
    failure: (sql, params) => failureOf(fixture.s3.query(sql, params)),
    /** The keys that `work` fetches, each once. */
    async fetchedBy(work) {
      const before = fixture.proxy.requests.length;
      await work();
      const paths = fixture.proxy.requests.slice(before).map(({ url }) => decodeURIComponent(url.split('?')[0]));
      return [...new Set(paths.map((path) => path.split('/').slice(2).join('/')))].filter(Boolean).sort();
    },
  };
  beforeAll(async () => {
    fixture.folder = mkdtempSync(join(tmpdir(), 's3rows-test-'));
    fixture.store = await startStore();
    fixture.proxy = await startFaultProxy(fixture.store.endpoint);
    for (const [key, contents] of Object.entries(objects)) await fixture.store.put(key, contents);
    fixture.s3 = fixture.connect();
  });
  afterAll(async () => {
    await Promise.all(connectors.map((connector) => connector.close()));
    await fixture.proxy.close();
    await fixture.store.close();
    rmSync(fixture.folder, { recursive: true, force: true });
  });
  return fixture;
}
