// What the procedures do on any store. It runs on the embedded one, on LocalStack and on Ceph.
import { randomBytes, randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bucketRows } from '../../src/s3/listing.js';
import { openProcedures } from './store.js';

const KIB = 1024;
const MIB = KIB * KIB;
const ODD_KEYS = [
  'a+b',
  'a b',
  'a%20b',
  'a%2Fb',
  '100%',
  'a?x=1#y',
  '[1]',
  "it's",
  'a*',
  'x//y',
  'x/y',
  'cr\r',
  'lf\n',
  ' a ',
  '\u0001',
  'é',
  'e\u0301',
  '\uffee',
  '😀',
  'B',
  'a;b',
  'a\\b',
  '...',
  '&amp;',
  'end/',
];

export async function listedKeys(context, prefix) {
  const keys = [];
  for await (const batch of bucketRows(context, { prefix })) keys.push(...batch.map(([key]) => key));
  return keys;
}

const inByteOrder = (keys) => keys.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));

/** `current()` gives the store: `openProcedures`'s result, with its `options`. */
export function storeBehaviour(current) {
  const unique = () => `behaviour/${randomUUID()}`;
  const fails = (promise, code) => expect(promise).rejects.toMatchObject({ code });

  test.each([0, 1, 128 * KIB - 1, 128 * KIB, 128 * KIB + 1, MIB + 128 * KIB + 1, 8 * MIB, 8 * MIB + 1, 43 * MIB])(
    'an object of %d bytes comes back whole',
    async (size) => {
      const [store, name, bytes] = [current(), unique(), randomBytes(size)];
      const saved = await store.put(name, Readable.from([bytes]));
      const rows = [...(await store.call('getFile', { name })), ...(await store.call('getFiles', { pattern: name }))];
      expect(rows).toMatchObject([saved, { etag: saved.etag, size: BigInt(size) }]);
      for (const { file } of rows) expect(bytes.equals(await file.bytes())).toBe(true);
      await store.call('deleteFile', { name });
    },
  );

  test('odd keys reach exactly their objects, and are listed in byte order', async () => {
    const [store, prefix] = [current(), `${unique()}/`];
    const keys = ODD_KEYS.map((key) => prefix + key);
    for (const key of keys) await store.put(key, key);
    for (const key of keys) expect(await store.text(key)).toBe(key);
    expect(await listedKeys(store.context, prefix)).toEqual(inByteOrder(keys));
    expect(await listedKeys(store.context, `${prefix}a+`)).toEqual([`${prefix}a+b`]);
    for (const name of keys) await store.call('deleteFile', { name });
    expect(await listedKeys(store.context, prefix)).toEqual([]);
  });

  test('any key is stored as it is, or refused', async () => {
    const store = current();
    const keys = fc.string({ unit: fc.constantFrom(...'/.%+ ?#&=2Fé\t\\'), minLength: 1, maxLength: 8 });
    const isKept = async (name) => {
      const refusal = await store.put(name, name).then(
        () => undefined,
        (error) => error,
      );
      if (refusal) return expect(refusal.message).toContain('segment or only slashes');
      expect(await listedKeys(store.context, name)).toContain(name);
      expect(await store.text(name)).toBe(name);
      await store.call('deleteFile', { name });
    };
    await fc.assert(
      fc.asyncProperty(keys, async (name) => void (await isKept(name))),
      { seed: 1, numRuns: 50, examples: [['/a'], ['//a/']] },
    );
  });

  test('listings go past 1,000 keys', async () => {
    const [store, prefix] = [current(), `${unique()}/`];
    const keys = Array.from({ length: 1005 }, (_, index) => prefix + index);
    for (let at = 0; at < keys.length; at += 25)
      await Promise.all(keys.slice(at, at + 25).map((key) => store.put(key, '')));
    expect(await listedKeys(store.context, prefix)).toEqual(inByteOrder(keys));
    expect(await store.call('getFiles', { pattern: `${prefix}9??` })).toHaveLength(100);
  });

  test('what is missing is named', async () => {
    const [store, name] = [current(), unique()];
    await expect(store.open(name)).rejects.toMatchObject({ code: 'object_not_found', place: { key: name } });
    expect(await store.call('deleteFile', { name })).toEqual([]);
    for (const procedure of ['getFile', 'deleteFile']) {
      await fails(store.call(procedure, { name, bucket: 'no-such-bucket' }), 'bucket_not_found');
    }
    await fails(store.put(name, '', { bucket: 'no-such-bucket' }), 'bucket_not_found');
    await fails(store.call('list', { bucket: 'no-such-bucket' }), 'bucket_not_found');
  });

  test.each([1, 9 * MIB])('conditional writes of %d bytes', async (size) => {
    const [store, name] = [current(), unique()];
    await fails(store.put(name, randomBytes(size), { ifmatch: 'abc' }), 'object_not_found');
    const first = await store.put(name, Buffer.alloc(size, 1), { overwrite: false });
    await fails(store.put(name, Buffer.alloc(size, 2), { overwrite: false }), 'precondition_failed');
    const second = await store.put(name, Buffer.alloc(size, 3), { ifmatch: first.etag.replaceAll('"', '') });
    await fails(store.put(name, Buffer.alloc(size, 4), { ifmatch: first.etag }), 'precondition_failed');
    expect(await store.call('getFile', { name })).toMatchObject([second]);
  });

  test('of writers who race for a key, one wins', async () => {
    const [store, name] = [current(), unique()];
    const outcomes = await Promise.allSettled([0, 1, 2, 3, 4].map((n) => store.put(name, n, { overwrite: false })));
    const winners = outcomes.flatMap(({ status }, n) => (status === 'fulfilled' ? [String(n)] : []));
    expect(winners).toEqual([await store.text(name)]);
  });

  test.each([
    ['base64', randomBytes(32).toString('base64'), 0],
    ['32 letters', 'abcdefghijklmnopqrstuvwxyzABCDEF', 100],
    ['base64, in parts', randomBytes(32).toString('base64'), 17 * MIB],
  ])('SSE-C with a key in %s', async (_, encryptionkey, size) => {
    const [store, name, bytes] = [current(), unique(), randomBytes(size)];
    await store.put(name, bytes, { encryption: 'AES-256', encryptionkey });
    const file = await store.open(name, { encryption: 'AES256', encryptionkey });
    expect(file.source.confidential).toBe(true);
    expect(bytes.equals(await file.bytes())).toBe(true);
    await fails(store.open(name), 'encryption_key_missing');
    await fails(store.open(name, { encryption: 'AES256' }), 'encryption_key_missing');
    await fails(store.open(name, { encryptionkey: 'x'.repeat(32) }), 'encryption_key_wrong');
    await fails(store.open(name, { encryptionkey: 'short' }), 'encryption_key_malformed');
    const [listed] = await store.call('getFiles', { pattern: name });
    await fails(listed.file.source.origin.confirm(), 'encryption_key_missing');
  });

  test("a call's arguments win over the configured key and bucket", async () => {
    const [store, name, plain] = [current(), unique(), unique()];
    const configured = openProcedures({ ...store.options, bucket: 'no-such-bucket', encryptionkey: 'k'.repeat(32) });
    const { bucket, accesskey, secretkey } = store.options;
    await configured.put(name, 'secret', { bucket });
    await configured.put(plain, 'open', { bucket, encryption: 'none' });
    expect(await configured.text(name, { bucket, accesskey, secretkey })).toBe('secret');
    expect(await store.text(name, { encryptionkey: Buffer.from('k'.repeat(32)).toString('base64') })).toBe('secret');
    expect(await store.text(plain)).toBe('open');
    await configured.close();
  });

  test('an overwrite between two ranges is an error', async () => {
    const [store, name] = [current(), unique()];
    await store.put(name, randomBytes(MIB));
    const [file, [listed]] = [await store.open(name), await store.call('getFiles', { pattern: name })];
    await store.put(name, randomBytes(MIB));
    await fails(file.bytes(), 'object_changed');
    await fails(listed.file.source.origin.confirm(), 'object_changed');
    await store.call('deleteFile', { name });
    await fails(listed.file.bytes(), 'object_changed');
  });
}
