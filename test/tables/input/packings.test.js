import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readText } from '../../../src/tables/input/index.js';
import { contextOf, failure, lobOf } from '../reading.js';

const TEXT = 'id,name\n1,Zoë\n2,Björn\n';
const bytes = (base64) => Buffer.from(base64, 'base64');

// Packed by the commands of those names.
const ZSTD = bytes('KLUv/QRYwQAAaWQsbmFtZQoxLFpvw6sKMixCasO2cm4KQIQqYQ==');
const BZIP2 = bytes(
  'QlpoOTFBWSZTWf4IylQAAAbfnAAQAAQwABAAABAmM5AAAAgBAAgAIAAxTTIxMTEIgPSNMmnqamAGCKmeRhnlY8UJ+LuSKcKEh/BGUqA=',
);
const LZ4 = bytes('BCJNGGRApxgAAIBpZCxuYW1lCjEsWm/DqwoyLEJqw7ZybgoAAAAA9zrtYg==');
const XZ_START = bytes('/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj');
const MEGABYTES = {
  zstd: bytes('KLUv/QRYVAAAEGFhAQD7/znAAgIAEGECABBhAgAQYQIAEGECABBhAgAQYQMSCmFA3E+b'),
  bzip2: bytes('QlpoOTFBWSZTWaQp0GoAFvoBCKAAQAAACCAAMMwJqmmpAi2pIEXi7kinChIUhToNQA=='),
};
const SKIPPABLE_FRAME = Buffer.from('502a4d18020000000102', 'hex');

const unpacked = (contents, source, limits) => readText(lobOf(contents, source), contextOf(limits));

it.each([
  ['zstd', ZSTD, TEXT],
  ['zstd in several frames', Buffer.concat([SKIPPABLE_FRAME, ZSTD, ZSTD]), TEXT + TEXT],
  ['bzip2', BZIP2, TEXT],
  ['bzip2 in several streams', Buffer.concat([BZIP2, BZIP2]), TEXT + TEXT],
  ['gzip inside gzip', gzipSync(gzipSync(TEXT)), TEXT],
  ['zstd inside gzip', gzipSync(ZSTD), TEXT],
  ['zlib', deflateSync(TEXT), TEXT],
])('unpacks %s, a byte at a time', async (_, contents, text) =>
  expect(await unpacked(contents, { sizes: [1] })).toBe(text),
);

it('unpacks Brotli by its name or its Content-Encoding', async () => {
  expect(await unpacked(brotliCompressSync(TEXT), { key: 'a.csv.br' })).toBe(TEXT);
  expect(await unpacked(brotliCompressSync(TEXT), { contentEncoding: 'br' })).toBe(TEXT);
});

describe.each([
  ['zstd', ZSTD],
  ['bzip2', BZIP2],
])('%s', (name, packed) => {
  const damaged = failure('malformed_file', 'a.csv', 'cut short or damaged');

  it('is refused wherever it is cut', async () => {
    for (let length = 10; length < packed.length; length++)
      await expect(unpacked(packed.subarray(0, length))).rejects.toMatchObject(damaged);
  });

  it('is refused with a changed byte, or with more after its end', async () => {
    const changed = packed.map((byte, at) => (at === packed.length - 12 ? byte ^ 4 : byte));
    await expect(unpacked(changed)).rejects.toMatchObject(damaged);
    await expect(unpacked(Buffer.concat([packed, Buffer.from('3,Tom\n')]))).rejects.toMatchObject(damaged);
  });

  it('stops at the limit unzippedBytes', () =>
    expect(unpacked(MEGABYTES[name], {}, { unzippedBytes: 500_000 })).rejects.toMatchObject({
      code: 'limit_exceeded',
      place: { limit: 'unzippedBytes' },
    }));
});

it.each([
  ['xz', XZ_START, 'a.csv'],
  ['LZ4', LZ4, 'a.csv'],
  ['Snappy', Buffer.from('0000001800000019', 'hex'), 'a.csv.snappy'],
  ['more than 4 times', [1, 2, 3, 4, 5].reduce((inner) => gzipSync(inner), TEXT), 'a.csv'],
])('names the packing that it does not undo: %s', (name, contents, key) =>
  expect(unpacked(contents, { key })).rejects.toMatchObject(failure('wrong_format', name)),
);
