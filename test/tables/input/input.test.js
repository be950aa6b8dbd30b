import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { S3RowsError } from '../../../src/core/errors.js';
import { Lob } from '../../../src/core/lob.js';
import { decodeText, markupFormat, readText, unpack } from '../../../src/tables/input/index.js';
import { collect, contextOf, failure, lobOf } from '../reading.js';

const TEXT = 'id,name\n1,Zoë\n2,Björn\n';
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const zip = (files, options) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])), options);

async function decoded(contents, source, options) {
  const context = contextOf();
  const text = await readText(lobOf(contents, source), context, options);
  return { text, warnings: context.warnings.map(({ code }) => code) };
}

describe('unpacking', () => {
  it.each([
    ['gzip', gzipSync(TEXT)],
    ['gzip in two members', bytes(gzipSync(TEXT.slice(0, 9)), gzipSync(TEXT.slice(9)))],
    ['a zip of one file', zip({ 'a.csv': TEXT })],
    ['a zip that is only stored', zip({ 'a.csv': TEXT }, { level: 0 })],
    ['a zip made on a Mac', zip({ 'in/': '', 'in/a.csv': TEXT, 'in/.DS_Store': 'x', '__MACOSX/in/._a.csv': 'x' })],
  ])('reads %s, a byte at a time', async (_, contents) => {
    expect(await decoded(contents, { sizes: [1] })).toEqual({ text: TEXT, warnings: [] });
  });

  const altered = Buffer.from(zip({ 'a.csv': TEXT }, { level: 0 }));
  altered[altered.indexOf('name')] = 0x4e;

  it.each([
    ['gzip without its end', gzipSync(TEXT).subarray(0, -4), failure('malformed_file', 'a.csv', 'cut short')],
    ['a zip without its end', zip({ 'a.csv': TEXT }).subarray(0, -30), failure('malformed_file', 'a.csv')],
    ['a zip with a changed byte', altered, failure('malformed_file', 'checksum')],
    ['a zip of two files', zip({ 'a.csv': TEXT, 'b.csv': TEXT }), failure('wrong_format', '2 files', "'b.csv'")],
  ])('refuses %s', (_, contents, error) => expect(decoded(contents)).rejects.toMatchObject(error));

  it.each([[['[Content_Types].xml', 'xl/workbook.xml']], [['custom/a.xml', '[Content_Types].xml']]])(
    'passes on a workbook with the parts %j',
    async (names) => {
      const workbook = Buffer.from(zip(Object.fromEntries(names.map((name) => [name, '<a/>']))));
      expect(Buffer.concat(await collect(unpack(lobOf(workbook), contextOf())))).toEqual(workbook);
    },
  );

  it.each(['unzippedBytes', 'documentBytes'])('stops at the limit %s', async (limit) => {
    const read = readText(lobOf(gzipSync('a'.repeat(5000))), contextOf({ [limit]: 4000 }));
    await expect(read).rejects.toMatchObject({ code: 'limit_exceeded', place: { limit } });
  });

  it("passes on the store's own failure from inside gzip", async () => {
    async function* open() {
      yield gzipSync(Array.from({ length: 5000 }, (_, index) => index ** 3).join()).subarray(0, 2000);
      throw new S3RowsError('store_failed', 'The store failed.');
    }
    await expect(readText(new Lob({ type: 'blob', open }), contextOf())).rejects.toMatchObject({
      code: 'store_failed',
    });
  });

  it('closes the object when its reader leaves early', async () => {
    const lob = lobOf(gzipSync(TEXT.repeat(200_000), { level: 0 }), { sizes: [65_536] });
    for await (const piece of decodeText(lob, contextOf())) if (piece) break;
    expect(lob.reads).toMatchObject({ opened: 1, closed: 1 });
    expect(lob.reads.bytes).toBeLessThan(1_000_000);
  });
});

describe('decoding', () => {
  it.each(['utf8', 'utf16le', 'utf16be', 'utf32le', 'utf32be'])(
    'gives back any text in %s, for any chunking',
    (encoding) =>
      fc.assert(
        fc.asyncProperty(
          fc.string({ unit: 'grapheme' }),
          fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 }),
          async (tail, sizes) => {
            const text = `${TEXT.repeat(50)}${tail}.`.replaceAll('\ufffd', '');
            expect(await decoded(iconv.encode(`\ufeff${text}`, encoding), { sizes })).toEqual({ text, warnings: [] });
            expect((await decoded(iconv.encode(text, encoding), { sizes })).text).toBe(text);
          },
        ),
        { seed: 1, numRuns: 15 },
      ),
  );

  it.each([
    ['Cp1252', 'cp1252', '“é” €'],
    ['ISO8859_1', 'latin1', 'é'],
    ['ISO8859_15', 'iso-8859-15', '€'],
    ['MS932', 'cp932', '東京表'],
    ['SJIS', 'shift_jis', '東京表'],
    ['EUC_KR', 'euc-kr', '서울'],
    ['IBM850', 'cp850', 'Zoë'],
    ['x-MacRoman', 'macintosh', 'Zoë'],
    ['UnicodeLittleUnmarked', 'utf16le', '東京'],
    ['UTF-16', 'utf16le', 'Zoë, Björn'],
    ['UTF-16', 'utf16be', '東京'],
  ])('obeys the name %s', async (encoding, actual, text) => {
    expect(await decoded(iconv.encode(text, actual), { encoding, sizes: [1] })).toEqual({ text, warnings: [] });
  });

  it.each(['Cp037', 'IBM500', 'IBM01140'])('reads the EBCDIC code page %s', async (encoding) => {
    expect((await decoded(Buffer.from('c1828340f1f215e925', 'hex'), { encoding })).text).toBe('Abc 12\nZ\n');
  });

  it.each([
    ['accents', 'Zoë,Björn,São João,Größe,garçon,à'],
    ['punctuation', '“Café” – €5, it’s 20°C, £3, 5\u00a0000, m², ½'],
    ['a first accent far down', `${'a,b\n'.repeat(500_000)}é`],
  ])('takes %s in Windows-1252, with a warning', async (_, text) => {
    expect(await decoded(iconv.encode(text, 'cp1252'))).toEqual({ text, warnings: ['encoding'] });
  });

  const RUSSIAN =
    'Москва, столица России. Заказ отправлен покупателю и будет доставлен после оплаты в течение недели. Новый поставщик предложил хорошие условия.';
  const JAPANESE = '東京は日本の首都です。ご注文の商品は明日の午前中にお届けします。ありがとうございました。';

  it.each([
    ['cp1251', RUSSIAN],
    ['cp932', JAPANESE],
  ])('tells enough text in %s, with a warning', async (encoding, text) => {
    expect(await decoded(iconv.encode(text, encoding))).toEqual({ text, warnings: ['encoding'] });
  });

  it.each([
    ['cp1251', 'id,name\n1,Иван'],
    ['gbk', 'id,name\n1,北京'],
    ['cp1250', 'id,name\n1,Łódź\n2,Wrocław'],
    ['cp850', 'id,name\n1,Björn\n2,Müller'],
    ['macintosh', 'id,name\n1,Björn\n2,Müller'],
  ])('asks for the encoding of a little text in %s', (encoding, text) =>
    expect(decoded(iconv.encode(text, encoding))).rejects.toMatchObject(failure('invalid_encoding', 'encoding=>')),
  );

  it.each([
    ['a stray byte in UTF-8', bytes(TEXT, [0xe9], '\n'), {}],
    ['a stray byte far down', bytes(TEXT.repeat(5000), [0xe9], '\n'), {}],
    ['UTF-8 cut inside a character', bytes(TEXT, [0xc3]), {}],
    ['what the stated encoding lacks', bytes('a', [0xe9]), { encoding: 'UTF-8' }],
    ['a byte that Windows-1252 lacks', bytes('a', [0x81]), { encoding: 'Cp1252' }],
    ['UTF-16 cut inside a character', bytes([0xff, 0xfe, 0x61, 0, 0x62]), {}],
    ['half a surrogate pair', bytes([0xff, 0xfe, 0x3d, 0xd8, 0x62, 0]), {}],
    ['Shift_JIS cut inside a character', bytes([0x93]), { encoding: 'Shift_JIS' }],
  ])('refuses %s', (_, contents, source) =>
    expect(decoded(contents, source)).rejects.toMatchObject(failure('invalid_encoding', 'a.csv')),
  );

  it('refuses an unknown encoding', () =>
    expect(decoded('a', { encoding: 'klingon' })).rejects.toMatchObject(failure('invalid_argument', 'klingon')));

  it('lets a byte-order mark win over a stated encoding, with a warning', async () => {
    expect(await decoded(`\ufeff${TEXT}`, { encoding: 'Cp1252' })).toEqual({ text: TEXT, warnings: ['encoding'] });
  });

  it('drops a Ctrl-Z only at the end', async () => {
    expect((await decoded(`${'a\x1a'.repeat(600)}`, { sizes: [1] })).text).toBe('a\x1a'.repeat(600).slice(0, -1));
  });

  it.each([
    ['ISO-8859-2', 'iso-8859-2'],
    ['utf-16', 'utf8'],
  ])('reads XML that declares %s', async (declared, actual) => {
    const text = `<?xml version="1.0" encoding="${declared}"?><a>Łódź</a>`;
    expect(await decoded(iconv.encode(text, actual), {}, { xmlDeclaration: true })).toEqual({ text, warnings: [] });
  });
});

describe('sniffing', () => {
  it.each([
    [zip({ 'xl/workbook.xml': '<a/>' }), 'EXCELTABLE'],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'EXCELTABLE'],
    [bytes('PAR1', [0x15, 0]), 'Parquet'],
    ['%PDF-1.7', 'PDF'],
    [Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), 'binary data'],
  ])('names a binary file for what it is (%#)', (contents, name) =>
    expect(decoded(contents)).rejects.toMatchObject(failure('wrong_format', name)),
  );

  it.each([
    ['<!DOCTYPE html><p>', 'html'],
    ['<table><tr><td>1', 'html'],
    ['<table><row/></table>', 'xml'],
    [' <r a="1">\n <i/>', 'xml'],
    ['[\n{"a":1}]', 'json'],
    ['{"a": 1}', 'json'],
    ['<TICKER>,<DATE>\nA,1', undefined],
    ['[id],[name]\n1,x', undefined],
  ])('takes %j for %s', (text, format) => expect(markupFormat(text)).toBe(format));
});
