import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { MANIFEST_FILE, manifestText, readManifest, tableId } from '../../src/cache/manifest.js';
import { TableStore } from '../../src/cache/table-store.js';
import { S3RowsError } from '../../src/core/errors.js';
import { packageFile } from '../../src/core/package-files.js';

const SIZE = 100_000;
let base, folder, root, stores;

beforeEach(() => {
  base = fs.mkdtempSync(join(tmpdir(), 's3rows-cache-'));
  folder = join(base, 'cache');
  root = join(folder, 's3rows-tables');
  stores = [];
});
afterEach(async () => {
  for (const store of stores) await store.close();
  fs.rmSync(base, { recursive: true });
});

function open(settings) {
  const scratch = fs.mkdtempSync(join(base, 'scratch-'));
  stores.push(Object.assign(new TableStore({ folder, scratch, maxBytes: 100 * SIZE, ...settings }), { scratch }));
  return stores.at(-1);
}

const origin = (key, more) => ({
  endpoint: 'http://store',
  bucket: 'b',
  key,
  etag: '"1"',
  confirm: async () => {},
  ...more,
});
const denied = { confirm: () => Promise.reject(new S3RowsError('access_denied', 'Denied.')) };
const contentsOf = (key) => key.padEnd(SIZE, '.');
const filler = (key) => async (into) => (fs.writeFileSync(join(into, 'rows'), contentsOf(key)), { of: key });
const entryFolders = () =>
  fs
    .readdirSync(root, { recursive: true })
    .filter((path) => path.endsWith(MANIFEST_FILE))
    .map(dirname);
const keysOf = async (store, prefix) => (await store.list(prefix)).map(({ key }) => key);

function check(lease, key) {
  expect(fs.readFileSync(join(lease.folder, 'rows'), 'utf8') === contentsOf(key)).toBe(true);
  expect(lease.meta).toEqual({ of: key });
  lease.release();
  return lease.hit;
}

/** Gets a table, checks it, and tells whether it was a hit. */
const use = async (store, key, more, variant = '{}') =>
  check(await store.acquire(origin(key, more), variant, filler(key)), key);

/** A fill that waits to be told how to end. */
function pausedFill(store, key) {
  const paused = {};
  const started = new Promise((begin) => {
    const fill = (into) =>
      new Promise((resolve, reject) =>
        begin(Object.assign(paused, { finish: () => resolve(filler(key)(into)), reject })),
      );
    paused.lease = store.acquire(origin(key), '{}', fill);
  });
  return started;
}

test('a table is a hit for the same version and options alone, and outlives its store', async () => {
  const store = open();
  expect(await store.peek(origin('a'), '{}')).toBeUndefined();
  expect([await use(store, 'a'), await use(store, 'a')]).toEqual([false, true]);
  expect(await use(store, 'a', {}, '{"header":1}')).toBe(false);
  expect(await use(store, 'a', { bucket: 'other' })).toBe(false);
  expect(await use(store, 'a', { endpoint: 'http://other' })).toBe(false);
  expect(store.statistics()).toMatchObject({ hits: 1, misses: 4, entries: 4 });
  await store.close();
  expect(fs.readdirSync(store.scratch)).toEqual([]);

  const next = open();
  const lease = await next.peek(origin('a'), '{}');
  expect(dirname(lease.folder)).toBe(next.scratch);
  expect(check(lease, 'a')).toBe(true);
  await next.list();
  expect(await use(next, 'a', { etag: '"2"' })).toBe(false);
  expect(await next.list()).toHaveLength(3);
});

test('a table of no files is kept too', async () => {
  const store = open();
  await store.acquire(origin('a'), '{}', async () => ({ rows: 0 }));
  await store.close();
  expect(await open().peek(origin('a'), '{}')).toMatchObject({ meta: { rows: 0 } });
});

test("entries are the user's alone, and a folder that others can write is not used", async () => {
  const store = open();
  await use(store, '../a');
  await store.close();
  for (const path of ['', ...fs.readdirSync(folder, { recursive: true })]) {
    expect(fs.statSync(join(folder, path)).mode & 0o077).toBe(0);
  }
  fs.chmodSync(root, 0o777);
  expect(await use(open(), '../a')).toBe(false);
});

test("every hit needs the caller's own rights", async () => {
  const store = open();
  await use(store, 'a');
  await expect(use(store, 'a', denied)).rejects.toThrow('Denied');
  await expect(store.peek(origin('a', denied), '{}')).rejects.toThrow('Denied');
  expect(await use(store, 'a')).toBe(true);
});

describe('calls that miss together', () => {
  test.each([100 * SIZE, 1])('share one fill under a cap of %d, whoever of them leaves', async (maxBytes) => {
    const store = open({ maxBytes });
    const first = await pausedFill(store, 'a');
    const fill = vi.fn();
    const controller = new AbortController();
    const cancelled = store.acquire(origin('a'), '{}', fill, controller.signal);
    const refused = expect(store.acquire(origin('a', denied), '{}', fill)).rejects.toThrow('Denied');
    const sharer = store.acquire(origin('a'), '{}', fill);
    controller.abort();
    await expect(cancelled).rejects.toMatchObject({ code: 'cancelled' });
    first.finish();
    expect([check(await first.lease, 'a'), check(await sharer, 'a')]).toEqual([false, true]);
    await refused;
    expect(fill).not.toHaveBeenCalled();
  });

  test('share one fill when they start in the same instant', async () => {
    const store = open();
    const hits = await Promise.all(Array.from({ length: 8 }, () => use(store, 'a')));
    expect(hits.filter((hit) => !hit)).toHaveLength(1);
  });

  test.each(['cancelled', 'access_denied'])('go on when the first fails with %s', async (code) => {
    const store = open();
    const first = await pausedFill(store, 'a');
    const others = [use(store, 'a'), use(store, 'a')];
    first.reject(new S3RowsError(code, 'Failed.'));
    await expect(first.lease).rejects.toMatchObject({ code });
    expect((await Promise.all(others)).sort()).toEqual([false, true]);
  });

  test('share an error in the data, but only with those who may read it', async () => {
    const store = open();
    const first = await pausedFill(store, 'a');
    const outcomes = Promise.allSettled([first.lease, use(store, 'a'), use(store, 'a', denied)]);
    first.reject(new S3RowsError('invalid_value', 'Bad.'));
    expect((await outcomes).map(({ reason }) => reason.code)).toEqual([
      'invalid_value',
      'invalid_value',
      'access_denied',
    ]);
    await store.close();
    expect(fs.readdirSync(store.scratch)).toEqual([]);
  });
});

describe('removal', () => {
  test('the least recently used go first, across restarts', async () => {
    const maxBytes = 3.5 * SIZE;
    const store = open({ maxBytes });
    for (const key of 'abcad') await use(store, key);
    expect(await keysOf(store)).toEqual(['a', 'c', 'd']);
    expect(store.statistics()).toMatchObject({ evictions: 1, entries: 3 });
    await use(store, 'c');
    await store.close();
    const next = open({ maxBytes });
    await use(next, 'e');
    await next.close();
    expect(await keysOf(open())).toEqual(['c', 'd', 'e']);
  });

  test('a prefix is cleared, and nothing that is not an entry', async () => {
    const store = open();
    for (const key of ['in', 'in/a', 'in/ab/c', 'in//a', 'in/b', 'inner']) await use(store, key);
    await store.close();
    const strangers = [join(folder, 'notes'), join(root, 'notes')];
    for (const path of strangers) fs.writeFileSync(path, '');
    const next = open();
    expect(await keysOf(next, 'in/')).toEqual(['in//a', 'in/a', 'in/ab/c', 'in/b']);
    expect(await next.clear('in/a')).toBe(2);
    expect(await keysOf(next)).toEqual(['in', 'in//a', 'in/b', 'inner']);
    expect(await next.clear()).toBe(4);
    expect(next.statistics()).toMatchObject({ entries: 0, bytes: 0 });
    expect(fs.readdirSync(folder, { recursive: true }).sort()).toEqual([
      'notes',
      's3rows-tables',
      's3rows-tables/notes',
    ]);
  });

  test("a change drops an object's tables, whether another store's, unpublished or being made", async () => {
    const [other, store] = [open(), open()];
    await use(other, 'a', {}, '1');
    await use(other, 'a/b');
    await other.list();
    const held = await store.acquire(origin('a'), '2', filler('a'));
    const filling = await pausedFill(store, 'a');
    await store.invalidate(origin('a'));
    filling.finish();
    check(await filling.lease, 'a');
    check(held, 'a');
    expect(await keysOf(store)).toEqual(['a/b']);
    expect(await use(other, 'a', {}, '1')).toBe(false);
  });

  test('a lease stays whole while the cache is cleared, and a second release does no harm', async () => {
    const store = open();
    await use(store, 'a');
    await store.list();
    const [lease, twice] = [await store.peek(origin('a'), '{}'), await store.peek(origin('a'), '{}')];
    twice.release();
    twice.release();
    expect(await open().clear()).toBe(1);
    expect(await keysOf(store)).toEqual([]);
    check(lease, 'a');
  });
});

describe('trouble is a miss', () => {
  const overwrite = (path, from, to) => {
    fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace(from, to));
    fs.utimesSync(path, 1, 1);
  };

  test.each([
    ['a changed byte', (entry) => overwrite(join(entry, 'rows'), '.', '!')],
    ['a short file', (entry) => fs.truncateSync(join(entry, 'rows'), 10)],
    ['a missing file', (entry) => fs.rmSync(join(entry, 'rows'))],
    ['a changed manifest', (entry) => overwrite(join(entry, MANIFEST_FILE), '"of":"a"', '"of":"b"')],
    ['an empty manifest', (entry) => fs.truncateSync(join(entry, MANIFEST_FILE))],
    ['no manifest', (entry) => fs.rmSync(join(entry, MANIFEST_FILE))],
  ])('%s', async (_, damage) => {
    const running = open();
    await use(running, 'a');
    await running.list();
    damage(join(root, entryFolders()[0]));
    // The store that made the table has links of its own, which it finds either whole or changed.
    const lease = await running.peek(origin('a'), '{}');
    if (lease) check(lease, 'a');
    const next = open();
    expect(await use(next, 'a')).toBe(false);
    await next.close();
    expect(await use(open(), 'a')).toBe(true);
  });

  test('a changed byte at the end of a large file', async () => {
    const store = open();
    await store.acquire(origin('a'), '{}', async (into) => fs.writeFileSync(join(into, 'rows'), `${'.'.repeat(3e6)}a`));
    await store.close();
    expect(await open().peek(origin('a'), '{}')).toMatchObject({ hit: true });
    overwrite(join(root, entryFolders()[0], 'rows'), 'a', 'b');
    for (const reader of [stores.at(-1), open()]) expect(await reader.peek(origin('a'), '{}')).toBeUndefined();
  });

  test("another release's entry, which still counts towards the cap", async () => {
    const store = open();
    await use(store, 'a');
    await store.close();
    const [id] = entryFolders();
    const manifest = { ...readManifest(root, id), version: '1/0.0.1' };
    fs.writeFileSync(join(root, id, MANIFEST_FILE), manifestText(manifest));
    fs.renameSync(join(root, id), join(root, tableId(manifest)));
    const next = open({ maxBytes: 1.5 * SIZE });
    expect(await use(next, 'a')).toBe(false);
    await next.close();
    expect(entryFolders()).toEqual([id]);
  });

  test('what a crash left is swept once it is old', async () => {
    const [old, recent] = [0, 1].map(() => join(root, `tmp-${randomUUID()}`));
    for (const path of [old, recent]) fs.mkdirSync(path, { recursive: true, mode: 0o700 });
    fs.writeFileSync(join(old, 'rows'), 'half');
    fs.utimesSync(old, 1, 1);
    const store = open();
    expect(await store.list()).toEqual([]);
    await store.close();
    expect([old, recent].map(fs.existsSync)).toEqual([false, true]);
  });

  test.each([
    ['a table over the cap', () => ({ maxBytes: SIZE / 2 })],
    [
      'a folder that cannot be made',
      () => (fs.writeFileSync(join(base, 'file'), ''), { folder: join(base, 'file/cache') }),
    ],
  ])('%s', async (_, settings) => {
    const store = open(settings());
    await use(store, 'a');
    expect(await store.list()).toEqual([]);
    expect(await use(store, 'a')).toBe(false);
  });
});

test('processes that fill, evict and clear one folder never see a wrong table', async () => {
  // Inside the package, so that it finds the package's version.
  const script = packageFile(`.cache/cache-process-${randomUUID()}.mjs`);
  await build({
    entryPoints: [packageFile('test/cache/cache-process.js')],
    outfile: script,
    bundle: true,
    format: 'esm',
    platform: 'node',
  });
  const run = (seed) =>
    promisify(execFile)(process.execPath, [script, folder, fs.mkdtempSync(join(base, 'scratch-')), seed]);
  const outputs = await Promise.all([1, 2, 3].map(run)).finally(() => fs.rmSync(script));
  for (const { stdout } of outputs) {
    const { hits, misses } = JSON.parse(stdout);
    expect([hits > 0, misses > 0, hits + misses]).toEqual([true, true, 200]);
  }
  expect(entryFolders().length).toBeLessThanOrEqual(4);
});
