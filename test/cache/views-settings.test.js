import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { createBackend } from '../../src/connector.js';
import { configurationOf } from '../../src/server/cluster/configuration.js';
import { clusterSettingsOf } from '../../src/server/cluster/settings.js';

const folder = mkdtempSync(join(tmpdir(), 's3rows-views-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

describe("a cluster's settings", () => {
  const env = { S3ROWS_CLUSTER: 'redis://:hunter2@localhost', S3ROWS_CLUSTER_SECRET: 'secret' };

  test('come from the options and then the environment', () => {
    expect(clusterSettingsOf({}, {})).toBeUndefined();
    const options = { cluster: 'rediss://localhost/2', host: '::', leaseSeconds: 2 };
    expect(clusterSettingsOf(options, { ...env, S3ROWS_ADVERTISE_URL: 'http://one.test:80/' })).toEqual({
      redisUrl: 'rediss://localhost/2',
      secret: 'secret',
      advertiseUrl: 'http://one.test',
      leaseMilliseconds: 2000,
    });
  });

  test.each([
    [{ cluster: 'http://:hunter2@localhost' }, 'redis://'],
    [{ cluster: 'redis://:hunter2@localhost:port' }, 'redis://'],
    [{ clusterSecret: '' }, 'S3ROWS_CLUSTER_SECRET'],
    [{ host: '0.0.0.0' }, '--advertise-url'],
    [{ advertiseUrl: 'http://me:hunter2@one.test' }, '--advertise-url'],
    [{ advertiseUrl: 'http://one.test/path' }, '--advertise-url'],
    [{ leaseSeconds: 0 }, '--lease-seconds'],
  ])('%j is refused, and no password shown', (options, remedy) => {
    expect(() => clusterSettingsOf(options, env)).toThrow(remedy);
    expect(() => clusterSettingsOf(options, env)).not.toThrow('hunter2');
  });
});

describe("a replica's configuration", () => {
  const BASE = { endpoint: 'http://127.0.0.1:1', bucket: 'one', accesskey: 'key', secretkey: 'secret', cache: false };
  const VIEW = "CREATE VIEW v AS SELECT '${VIEW_TEXT:a}' AS text, 12345678901234567890 AS big;";

  async function configured(changes) {
    const options = { ...BASE, vdb: file('base.ddl', VIEW), ...changes };
    const backend = createBackend(options);
    return configurationOf(backend, options).finally(() => backend.close());
  }

  test.each([
    ['bucket', { bucket: 'two' }],
    ['endpoint', { endpoint: 'http://127.0.0.1:2' }],
    ['encoding', { encoding: 'latin1' }],
    ['access key', { accesskey: 'other' }],
    ['encryption key', { encryption: 'AES256', encryptionkey: 'k'.repeat(32) }],
    ['VDB file', { vdb: undefined }],
    ['allowed buckets', { allowedBuckets: ['one'] }],
    ['properties', { properties: { stage: 'test' } }],
    ['limit', { limits: { fieldLength: 10 } }],
    ['function module', { functionModules: [file('functions.mjs', 'export default [];')] }],
  ])('differs with its %s', async (_, changes) => {
    expect(await configured(changes)).not.toBe(await configured());
  });

  test("differs with the value of a VDB file's placeholder", async () => {
    const before = await configured();
    vi.stubEnv('VIEW_TEXT', 'b');
    expect(await configured()).not.toBe(before);
  });

  test('is the same on a larger machine, and wherever a setting comes from', async () => {
    const before = await configured();
    vi.stubEnv('S3ROWS_BUCKET', 'one');
    const limits = { memoryBytes: 2 ** 33, runningQueries: 64 };
    expect(await configured({ bucket: undefined, cacheDir: folder, limits })).toBe(before);
  });
});
