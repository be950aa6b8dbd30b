import { randomBytes } from 'node:crypto';
import { mkdtemp, rm, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { fileRanges } from '../../src/core/file-ranges.js';
import { Lob } from '../../src/core/lob.js';
import { hasRanges, holding, readRange, readRanges, readTail, streamRange } from '../../src/core/ranges.js';
import { faults, inTurn, startFaultProxy } from '../support/fault-proxy.js';
import { openProcedures, startStore } from '../support/store.js';

const KIB = 1024;
const BYTES = randomBytes(600 * KIB);
const encryptionkey = 'k'.repeat(32);

let store, proxy, s3, folder;

beforeAll(async () => {
  store = await startStore();
  proxy = await startFaultProxy(store.endpoint);
  s3 = openProcedures({ ...store.options, endpoint: proxy.endpoint });
  folder = await mkdtemp(join(tmpdir(), 's3rows-ranges-'));
  await store.put('a.bin', BYTES);
  await store.put('a.parquet', BYTES);
  await store.put('secret', BYTES, { encryptionkey });
});
beforeEach(() => {
  proxy.resetCounts();
  proxy.rule = () => ({ edit: ({ headers }) => void (headers.server = 'MinIO') });
});
afterAll(async () => {
  await Promise.all([s3.close(), proxy.close(), store.close(), rm(folder, { recursive: true })]);
});

const asked = () => proxy.requests.map(({ headers }) => headers.range);

async function localFile() {
  const path = join(folder, 'local');
  await writeFile(path, BYTES);
  return new Lob({ type: 'blob', size: BYTES.length, ranges: fileRanges(path, 'local') });
}

async function joined(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

test.each([
  ['an object', () => s3.open('a.bin')],
  ['an object opened by its tail', () => s3.open('a.parquet')],
  ['a listed object', async () => (await s3.call('getFiles', { pattern: '*.bin' }))[0].file],
  ['an SSE-C object', () => s3.open('secret', { encryptionkey })],
  ['a local file', localFile],
  ['bytes in memory', () => Lob.of(BYTES)],
  ['a LOB that holds its middle', () => holding(Lob.of(BYTES), { start: 1e5, bytes: BYTES.subarray(1e5, 3e5) })],
])('%s gives any range', async (_, open) => {
  const lob = await open();
  const offset = fc.oneof(fc.nat(700 * KIB), fc.constantFrom(0, 128 * KIB, 344 * KIB, BYTES.length));
  const property = fc.asyncProperty(
    fc.array(fc.tuple(offset, offset), { minLength: 1, maxLength: 3 }),
    async (list) => {
      const wanted = list.map((range) => BYTES.subarray(...range));
      expect((await readRanges(lob, list)).map((bytes, index) => bytes.equals(wanted[index]))).not.toContain(false);
      expect((await joined(streamRange(lob, list[0]))).equals(wanted[0])).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test('the request that opens Parquet fetches its tail, and no byte is fetched again', async () => {
  const lob = await s3.open('a.parquet');
  expect(await readTail(lob, 8)).toEqual(BYTES.subarray(-8));
  expect(asked()).toEqual(['bytes=-262144']);
  expect(BYTES.equals(await lob.bytes())).toBe(true);
  expect(proxy.counts.bytesDown).toBe(BYTES.length);
});

test('neighbouring ranges are one request', async () => {
  const [{ file }] = await s3.call('getFiles', { pattern: '*.bin' });
  proxy.resetCounts();
  await readRanges(file, [
    [500_000, 500_010],
    [20, 30],
    [0, 10],
  ]);
  expect(asked().sort()).toEqual(['bytes=0-29', 'bytes=500000-500009']);
});

test('a long range is fetched in parts, each of which resumes', async () => {
  const long = randomBytes(9 * KIB * KIB);
  await store.put('long', long);
  const lob = await s3.open('long');
  proxy.resetCounts();
  proxy.rule = inTurn([faults.resetBody(), faults.resetBody()]);
  expect(long.equals(await readRange(lob, [0, Infinity]))).toBe(true);
  expect(proxy.counts.faults).toBe(2);
});

test('a range of a replaced object is an error', async () => {
  await store.put('replaced', BYTES);
  const lob = await s3.open('replaced');
  await store.put('replaced', randomBytes(BYTES.length));
  await expect(readTail(lob, 10)).rejects.toMatchObject({ code: 'object_changed' });
});

test('a range of a local file that was cut short is an error', async () => {
  const lob = await localFile();
  await truncate(join(folder, 'local'), 10);
  await expect(readTail(lob, 10)).rejects.toMatchObject({ code: 'object_changed' });
});

test('an empty Parquet object opens, and a stream has no ranges', async () => {
  await store.put('empty.parquet', '');
  expect(await readTail(await s3.open('empty.parquet'), 8)).toHaveLength(0);
  expect(hasRanges(await s3.open('a.bin', { stream: true }))).toBe(false);
});
