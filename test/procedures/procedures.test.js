import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { XMLParser } from 'fast-xml-parser';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { PROCEDURES } from '../../procedures/index.js';
import { parametersOf } from '../../src/s3/invoke.js';
import { storeBehaviour } from '../support/store-behaviour.js';
import { openProcedures, startStore } from '../support/store.js';

let store;
beforeAll(async () => (store = await startStore()));
afterAll(() => store.close());

const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe('the embedded store', () => storeBehaviour(() => store));

describe('signatures', () => {
  const signature = (name) => parametersOf(PROCEDURES.find((procedure) => procedure.name === name));

  test.each([
    ['getTextFile', 'name bucket region endpoint accesskey secretkey encryption encryptionkey stream'],
    ['getFile', 'name bucket region endpoint accesskey secretkey encryption encryptionkey stream'],
    ['saveFile', 'name bucket region endpoint accesskey secretkey contents'],
    ['deleteFile', 'name bucket region endpoint accesskey secretkey'],
    ['list', 'bucket region accesskey secretkey nexttoken'],
    ['getTextFiles', 'pattern'],
  ])("%s starts with Teiid's parameters", (name, list) => {
    const names = list.split(' ');
    expect(
      signature(name)
        .slice(0, names.length)
        .map((parameter) => parameter.name),
    ).toEqual(names);
  });

  test('types, secrets and required parameters come from the schema', () => {
    const where = (holds) =>
      signature('saveFile')
        .filter(holds)
        .map(({ name }) => name);
    expect(where(({ required }) => required)).toEqual(['name', 'contents']);
    expect(where(({ secret }) => secret)).toEqual(['accesskey', 'secretkey', 'encryptionkey', 'sessiontoken']);
    expect(where(({ type }) => type === 'object')).toEqual(['contents']);
    expect(where(({ type }) => type === 'boolean')).toEqual(['overwrite']);
    expect(signature('list').find(({ name }) => name === 'maxkeys').type).toBe('integer');
  });

  test.each(PROCEDURES)('$name documents each parameter in JSON Schema', (procedure) => {
    const { properties } = z.toJSONSchema(procedure.parameters, { io: 'input' });
    for (const { name, doc } of parametersOf(procedure)) expect(properties[name].description).toBe(doc);
  });
});

describe('arguments', () => {
  test('are in any letter case, and null is left out', async () => {
    await store.put('case', 'abc');
    expect(await store.call('getFile', { NAME: 'case', Bucket: null })).toMatchObject([{ size: 3n }]);
    expect(await store.call('list', { maxKeys: 1n })).toHaveLength(1);
  });

  test.each([
    ['getFile', {}, 'needs the argument name'],
    ['getFile', 'a.txt', 'by name'],
    ['getFile', { name: 'a', buckt: 'b' }, 'Did you mean bucket?'],
    ['getFile', { name: 'a', NAME: 'b' }, 'name twice'],
    ['getFile', { name: 'a', stream: 'hunter2' }, 'stream must be of type boolean'],
    ['getFile', { name: 'a', secretkey: ['hunter2'] }, 'secretkey must be of type string'],
    ['getFile', { name: 'a', secretkey: 'hunter2' }, 'accesskey is missing'],
    ['getFile', { name: 'a', accesskey: '', secretkey: '' }, 'accesskey cannot be empty'],
    ['getFile', { name: 'a', accesskey: 'hunter2\n', secretkey: 's' }, 'line break'],
    ['getFile', { name: 'a', encryption: 'hunter2' }, 'must be AES256'],
    ['getFile', { name: 'a', region: 'example.test/' }, 'region must be a name'],
    ['getFile', { name: 'a', bucket: 'b/../c' }, "not a bucket's name"],
    ['getFile', { name: '\ud800' }, 'surrogate'],
    ['deleteFile', { name: '' }, 'name cannot be empty'],
    ['deleteFile', { name: '/' }, 'only slashes'],
    ['deleteFile', { name: 'x/../y' }, "'..' segment"],
    ['saveFile', { name: 'é'.repeat(513), contents: '' }, '1,024'],
    ['saveFile', { name: 'a' }, 'needs the argument contents'],
    ['saveFile', { name: 'a', contents: { a: 1 } }, 'must be text, bytes'],
    ['saveFile', { name: 'a', contents: Readable.from([{ a: 1 }]) }, 'neither text nor bytes'],
    ['saveFile', { name: 'a', contents: '', contenttype: 'a\r\nb: c' }, 'one short line'],
    ['saveFile', { name: 'a', contents: '', ifmatch: 'e', overwrite: false }, 'only one'],
    ['list', { maxkeys: -1 }, 'cannot be negative'],
    ['list', { maxkeys: 1.5 }, 'must be of type integer'],
  ])('%s refuses bad ones: %#', async (name, args, words) => {
    const error = await failure(store.call(name, args));
    expect(error).toMatchObject({ code: 'invalid_argument', message: expect.stringContaining(words) });
    expect(error.message).not.toContain('hunter2');
  });

  test('a bucket outside the allow-list is refused, however it is named', async () => {
    const allowsBucket = (bucket) => bucket === store.bucket;
    for (const args of [{ bucket: 'other' }, { endpoint: `${store.endpoint}/other/a` }]) {
      await expect(store.call('getFile', { name: 'a', ...args }, { allowsBucket })).rejects.toMatchObject({
        code: 'forbidden',
      });
    }
  });
});

describe('getTextFile', () => {
  test('describes the object', async () => {
    await store.put('a b/é.txt', 'a');
    const [row] = await store.call('getTextFile', { name: 'a b/é.txt', encoding: 'Cp1252' });
    const etag = '"0cc175b9c0f1b6a831c399e269772661"';
    expect(row).toMatchObject({ endpoint: `${store.endpoint}/${store.bucket}/a%20b/%C3%A9.txt`, etag, size: 1n });
    expect(Math.abs(Date.parse(`${row.lastModified}Z`) - Date.now())).toBeLessThan(600_000);
    expect(row.file.source).toMatchObject({
      type: 'clob',
      encoding: 'Cp1252',
      confidential: false,
      origin: { endpoint: store.endpoint, bucket: store.bucket, key: 'a b/é.txt', etag },
    });
    expect(await store.text('ignored', { endpoint: row.endpoint })).toBe('a');
  });

  test('a file reads the same again, whatever was done to its chunks', async () => {
    await store.put('twice', 'abc');
    const file = await store.open('twice');
    for await (const chunk of file) chunk.fill(0);
    expect(await file.text()).toBe('abc');
  });

  test('stream=>true gives a confidential file that is read once', async () => {
    await store.put('once', 'abc');
    const file = await store.open('once', { stream: true });
    expect(file.source.confidential).toBe(true);
    expect(await file.text()).toBe('abc');
    await expect(file.text()).rejects.toMatchObject({ code: 'lob_consumed' });
  });
});

describe('getTextFiles', () => {
  beforeAll(async () => {
    for (const key of ['a.csv', 'b.txt', 'sub/', 'sub/c.csv', 'sub_$folder$']) {
      await store.put(`in/${key}`, key.includes('.') ? key : '');
    }
  });

  test.each([
    ['in/*', ['a.csv', 'b.txt']],
    ['in/**', ['a.csv', 'b.txt', 'sub/c.csv']],
    ['in/**/*.csv', ['a.csv', 'sub/c.csv']],
    ['i?/*/?.csv', ['sub/c.csv']],
    ['in/a.csv', ['a.csv']],
  ])('%s matches %j', async (pattern, keys) => {
    const rows = await store.call('getTextFiles', { pattern });
    expect(rows.map(({ name }) => name)).toEqual(keys.map((key) => `in/${key}`));
    expect(await Promise.all(rows.map(({ file }) => file.text()))).toEqual(keys);
  });

  test('no match is an error that names the pattern', async () => {
    await expect(store.call('getFiles', { pattern: 'in/*.xml' })).rejects.toMatchObject({
      code: 'object_not_found',
      message: expect.stringContaining('in/*.xml'),
    });
  });
});

describe('saveFile', () => {
  async function* reusingOneBuffer() {
    const buffer = Buffer.alloc(1);
    for (const letter of 'abc') yield buffer.fill(letter);
  }

  test.each([
    ['text', () => 'é😀', 'é😀'],
    ['no text', () => '', ''],
    ['a number', () => 0, '0'],
    ['a long', () => 9007199254740993n, '9007199254740993'],
    ['a boolean', () => false, 'false'],
    ['part of a buffer', () => new TextEncoder().encode('xabx').subarray(1, 3), 'ab'],
    ['a Blob', () => new Blob(['a', 'b']), 'ab'],
    ['a web stream', () => new Blob(['a', 'b']).stream(), 'ab'],
    ['text cut inside a character', () => Readable.from(['a\ud83d', '\ude00b']), 'a😀b'],
    ['an empty stream', () => Readable.from([]), ''],
    ['chunks in reused memory', reusingOneBuffer, 'abc'],
  ])('stores %s', async (_, contents, text) => {
    expect((await store.put('kinds', contents())).size).toBe(BigInt(Buffer.byteLength(text)));
    expect(await store.text('kinds')).toBe(text);
  });

  test("copies another object's file with its media type", async () => {
    const bytes = randomBytes(300_000);
    await store.put('original', bytes, { contenttype: 'application/json' });
    await store.put('copy', await store.open('original'));
    const copy = await store.open('copy');
    expect(copy.source.contentType).toBe('application/json');
    expect(bytes.equals(await copy.bytes())).toBe(true);
  });

  test('a file that cannot be opened saves nothing', async () => {
    await expect(store.put('unopened', createReadStream('no/such/file'))).rejects.toThrow(/Nothing was saved.*ENOENT/);
    await expect(store.open('unopened')).rejects.toMatchObject({ code: 'object_not_found' });
  });

  test('warns of a backslash meant as a line break, and of an encoding that it does not write', async () => {
    const legacy = openProcedures({ ...store.options, encoding: 'Cp1252' });
    for (const text of ['a\\nb\n', 'a\\nb', 'é']) await legacy.put('warned', text);
    await legacy.close();
    expect(legacy.warnings.map(({ code }) => code)).toEqual(['literal_backslash', 'saved_as_utf8']);
    expect(legacy.warnings[0].detail).toContain('UNESCAPE');
  });

  test('a save and a delete each report the change', async () => {
    store.changes.length = 0;
    await store.put('changed', 'a');
    await store.call('deleteFile', { name: 'changed' });
    expect(store.changes).toEqual(Array(2).fill({ endpoint: store.endpoint, bucket: store.bucket, key: 'changed' }));
  });
});

test("list gives S3's XML a page at a time", async () => {
  for (const key of ['a&<b>', 'c/1', 'c/2', 'd\r']) await store.put(`xml/${key}`, 'x');
  const page = async (args) => {
    const [{ result }] = await store.call('list', { prefix: 'xml/', delimiter: '/', maxkeys: 2, ...args });
    return new XMLParser({ htmlEntities: true, trimValues: false }).parse(result).ListBucketResult;
  };
  const first = await page();
  expect(first).toMatchObject({
    Name: store.bucket,
    KeyCount: 2,
    IsTruncated: true,
    Contents: { Key: 'xml/a&<b>', Size: 1, StorageClass: 'STANDARD' },
    CommonPrefixes: { Prefix: 'xml/c/' },
  });
  expect(await page({ nexttoken: first.NextContinuationToken })).toMatchObject({
    IsTruncated: false,
    Contents: { Key: 'xml/d\r' },
  });
});
