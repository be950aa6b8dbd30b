import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { S3RowsError } from '../../../src/core/errors.js';
import { mergeProfiles, profile } from '../../../src/tables/infer/index.js';
import { readTable } from '../../../src/tables/readers.js';
import { collect, contextOf, failure, lobOf, readText } from '../reading.js';

const AB = 'a string, b string';
const widths = (...sizes) => sizes.map((width, index) => ({ name: `c${index}`, type: 'string', width }));
/** Rows written as `1|x / 2|~`, where `~` is null. */
const rowsOf = (text) => text.split(' / ').map((row) => row.split('|').map((cell) => (cell === '~' ? null : cell)));

describe('clauses', () => {
  it.each([
    [' p ,\tq \n \n\n"",', {}, 'p|q / |~'],
    ['1, " x" \n"a""b","c\r\nd"', {}, '1| x / a"b|c\nd'],
    [' p , \n, "x" ', { noTrim: true }, ' p |  / |x'],
    ["1,'x,''y'", { quote: "'" }, "1|x,'y"],
    ['a\\,b,c\\\nd\n"e",f\\\\', { escape: '\\' }, 'a,b|c\nd / "e"|f\\'],
    ['1,x;\n2,"y;z";\n', { rowDelimiter: ';' }, '1|x / 2|y;z'],
    ['1§x¶2§y', { delimiter: '§', rowDelimiter: '¶' }, '1|x / 2|y'],
    ['\t"x"\n1\t', { delimiter: '\t' }, '~|x / 1|~'],
    ['t"\n\n1,x', { skip: 1 }, '1|x'],
    ['t\n\nb,a\n-,-\nx,1', { header: 2, skip: 4 }, '1|x'],
    ['"a",b,"c\nd"\n1,x,y', { header: true }, '1|x'],
    ['a,b\n1,x', { header: 0 }, 'a|b / 1|x'],
    ['1,x\n,\n2,y', {}, '1|x / ~|~ / 2|y'],
    ['D,1\nDX,2\nd,3\nD ,4', { selector: 'D' }, 'D|1 / D|4'],
    ['1,8" nail\n2,6" pin', {}, '1|8" nail / 2|6" pin'],
  ])('reads %j with %j', async (contents, clauses, rows) => {
    expect(await readText(contents, AB, clauses)).toEqual({ rows: rowsOf(rows), warnings: [] });
  });

  it.each([
    ['abcdef\nab\n    \n a b', {}, 'ab|cd / ab|~ / a|b'],
    ['😀é東京\n', {}, '😀é|東京'],
    ['a b \n    ', { noTrim: true }, 'a |b  /   |  '],
    ['D1xx\nH2yy', { selector: 'D' }, 'D1|xx'],
    ['abcdefgh\r\n', { rowDelimiter: false }, 'ab|cd / ef|gh'],
    ['abcd;efgh', { rowDelimiter: ';' }, 'ab|cd / ef|gh'],
  ])('reads %j by widths with %j', async (contents, clauses, rows) => {
    expect(await readText(contents, widths(2, 2), clauses)).toEqual({ rows: rowsOf(rows), warnings: [] });
  });

  it('reads records with no row delimiter across the pieces of a long file', async () => {
    const { rows } = await readText('é😀ab1'.repeat(30_000), widths(2, 3), { rowDelimiter: false });
    expect([rows.length, ...new Set(rows.map(String))]).toEqual([30_000, 'é😀,ab1']);
  });

  it('fills a column from the latest line of its own SELECTOR', async () => {
    const columns = [
      { name: 'k', type: 'string' },
      { name: 'h', type: 'string', selector: 'H', position: 2 },
      { name: 'v', type: 'string' },
    ];
    expect((await readText('D,1\nH,east\nD,2', columns, { selector: 'D' })).rows).toEqual(rowsOf('D|~|1 / D|east|2'));
  });

  it.each([
    [AB, { delimiter: '||' }, 'one character'],
    [AB, { quote: ',' }, 'same character'],
    [AB, { rowDelimiter: false }, 'WIDTH'],
    [AB, { skip: -1 }, 'SKIP'],
    ['a string, A string', {}, 'twice'],
    ['a string[]', {}, 'TOKENIZE'],
    [widths(1, undefined), {}, 'no WIDTH'],
    [widths(1), { header: true }, 'SKIP 1'],
    [[{ name: 'a', type: 'string', selector: 'H', position: 1 }], {}, 'SELECTOR'],
    [[{ name: 'a', type: 'string', format: '0' }], {}, 'FORMAT'],
  ])('refuses the columns %j with %j', (columns, clauses, word) =>
    expect(readText('', columns, clauses)).rejects.toMatchObject(failure('invalid_query', word)),
  );
});

describe('what is worked out', () => {
  it.each([
    ['a,b\r1,x\r\r\n2,y\r\n\x1a'],
    ['a,b,\n1,x,\n,,\n"",""," "\n2,y,'],
    ['a,b\n1,x,\n2,y,'],
    ['\n,\na,b\n1,x\n2,y'],
    ['a;b\n1;x\n2;y', 'delimiter'],
    ['"a"\t"b"\n"1"\t"x"\n"2"\t"y"', 'delimiter'],
    ['sep=:\na:b\n1:x\n2:y', 'delimiter'],
    ['Report, final\n"of 5 June\n\na|b\n1|x\n2|y', 'delimiter', 'title_rows'],
    ['A\nb,a\nx,1\ny,2', 'title_rows'],
    ['a,b\n1,x,z\n2,y,z', 'long_row'],
    ['a,b,c\n1,x\n2,y', 'short_row'],
  ])('gives the rows of a clean file for %j', async (contents, ...warnings) => {
    expect(await readText(contents, AB, { header: true })).toEqual({ rows: rowsOf('1|x / 2|y'), warnings });
  });

  it.each([
    ['1,"say \\"hi\\", Bo"\n2,"y"', '1|say "hi", Bo / 2|y'],
    ['1,"8" nail"\n2,"a\nb"', '1|8" nail / 2|a\nb'],
    ['"Big" Jim,x\n"Old" Tom,y', '"Big" Jim|x / "Old" Tom|y'],
  ])('takes the stray quotes of %j as text, with one warning', async (contents, rows) => {
    expect(await readText(contents, AB)).toEqual({ rows: rowsOf(rows), warnings: ['stray_quote'] });
  });

  it.each([
    [
      '1;2,5\n2;3,5',
      'a integer, b bigdecimal',
      [
        [1, '2.5'],
        [2, '3.5'],
      ],
      ['delimiter', 'decimal_comma'],
    ],
    [
      '1,a;b\n2,c;d',
      'a integer, b string',
      [
        [1, 'a;b'],
        [2, 'c;d'],
      ],
      [],
    ],
    ['1,a;b\n2,c;d', AB, rowsOf('1|a;b / 2|c;d'), ['delimiter']],
    ['a;b\nc;d', 'a string', [['a;b'], ['c;d']], []],
  ])('finds the delimiter of %j from the columns %s', async (contents, columns, rows, warnings) => {
    expect(await readText(contents, columns)).toEqual({ rows, warnings });
  });

  it('keeps the decimal commas of a single column', async () => {
    expect((await readText('v\n2,5\n3', 'v bigdecimal', { header: true })).rows).toEqual([['2.5'], ['3']]);
  });

  it('lets the other columns settle 1.234 and 1,234, where their mark is the likely one', async () => {
    const columns = 'a bigdecimal, b bigdecimal';
    expect((await readText('1.234;2,50', columns)).rows).toEqual([['1234', '2.50']]);
    expect((await readText('"1,234",2.50', columns)).rows).toEqual([['1234', '2.50']]);
    await expect(readText('1.234,"2,50"', columns)).rejects.toMatchObject(failure('ambiguous_value', '1234'));
  });
});

describe('faults', () => {
  it.each([
    ['a,b\n1,"open\n3,z', {}, 'malformed_file', 2, 'never closed'],
    ['a,b\n1,"open\n3,"z"\n', {}, 'malformed_file', 2, 'closing quote'],
    ['a,b\n1,x\\n', { escape: '\\' }, 'malformed_file', 2, 'ESCAPE'],
    ['a,b\r\n1,"x\r\ny"\r\n\r\nz,1', {}, 'invalid_value', 5, "'z'"],
    ['a;b\n1;x', { delimiter: ',' }, 'header_mismatch', 1, 'DELIMITER'],
    ['t\na,b\n1,x', { header: 1 }, 'header_mismatch', 1, 'HEADER'],
    [Buffer.concat([Buffer.from('a,b\n1,Zoë\n2,'), Buffer.of(0xe9, 10)]), {}, 'invalid_encoding', 3, 'UTF-8'],
    [`a,b\n1,${'x'.repeat(50)}`, { limits: { fieldLength: 40 } }, 'limit_exceeded', 2, 'fieldLength'],
    [`a,b\n1,"${'x\n'.repeat(500)}`, { limits: { lineLength: 400 } }, 'limit_exceeded', 2, 'closing quote'],
    ['<html><table><tr><td>a', {}, 'wrong_format', undefined, 'HTML'],
    ['[{"a":1,"b":2}]', {}, 'wrong_format', undefined, 'JSONTABLE'],
  ])('names the fault of %j', async (contents, clauses, code, line, word) => {
    const error = await readText(contents, 'a integer, b string', { header: true, ...clauses }).catch(
      (thrown) => thrown,
    );
    expect(error).toMatchObject(failure(code, 'a.csv', word));
    expect(error.place.line).toBe(line);
  });

  it('reads a field of many lines and megabytes', async () => {
    const long = 'line\n'.repeat(300_000);
    expect((await readText(`1,"${long}"\n2,y`, AB, { delimiter: ',' })).rows).toEqual([
      ['1', long],
      ['2', 'y'],
    ]);
  });
});

describe('properties', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 5000 }), { minLength: 1, maxLength: 3 });
  const value = fc.option(fc.string({ unit: fc.constantFrom(...'ab ,;|\t"\'\\\né東😀') }));

  it('reads back what was written, for any chunking', () => {
    const file = fc.record({
      rows: fc.array(fc.tuple(fc.integer(), value, value), { minLength: 1 }),
      copies: fc.constantFrom(1, 1, 1, 1, 1, 300),
      delimiter: fc.constantFrom(',', ';', '\t', '|'),
      lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
      store: fc.constantFrom(Buffer.from, gzipSync, (text) => Buffer.from(`\ufeff${text}`, 'utf16le')),
    });
    const property = fc.asyncProperty(file, sizes, async ({ rows, copies, delimiter, lineEnd, store }, chunks) => {
      const all = Array(copies).fill(rows).flat();
      const field = (cell) =>
        cell === null || /^[-\w]+$/.test(cell) ? (cell ?? '') : `"${cell.replaceAll('"', '""')}"`;
      const text = [['n', 'a', 'b'], ...all].map((row) => row.map(field).join(delimiter) + lineEnd).join('');
      const read = await readText(lobOf(store(text), { sizes: chunks }), 'n integer, a string, b string', {
        header: true,
      });
      expect(JSON.stringify(read.rows)).toBe(JSON.stringify(all));
    });
    return fc.assert(property, { seed: 3, numRuns: 100 });
  });

  it('splits text without quotes as csv-parse does', () => {
    const property = fc.asyncProperty(
      fc.string({ unit: fc.constantFrom(...'ab ,,\n'), size: 'medium' }),
      async (text) => {
        const records = parse(text, { relax_column_count: true, skip_empty_lines: true });
        expect((await readText(text, AB, { noTrim: true })).rows).toEqual(records.map(([a, b = null]) => [a, b]));
      },
    );
    return fc.assert(property, { seed: 4, numRuns: 100 });
  });

  const noise = fc.oneof(
    fc.uint8Array({ size: 'medium' }),
    fc.string({
      unit: fc.constantFrom(...'ab12,,;\t""\\ \n\n\r.-/:#é\0', 'sep=', '2024-01-05', 'true'),
      size: 'medium',
    }),
    fc
      .tuple(fc.constantFrom('\x1f\x8b\x08', 'PK\x03\x04', '\xff\xfe'), fc.string())
      .map((parts) => Buffer.from(parts.join(''), 'latin1')),
  );
  const isOurs = (error) => void expect(error).toBeInstanceOf(S3RowsError);

  it('answers any input with rows or one of our errors', () => {
    const clauses = fc.constantFrom(
      {},
      { header: true },
      { header: 2, noTrim: true },
      { escape: '\\' },
      { rowDelimiter: '#' },
    );
    const property = fc.asyncProperty(
      noise,
      clauses,
      fc.constantFrom(AB, 'a bigdecimal, b date'),
      (contents, stated, columns) =>
        readText(contents, columns, stated).then(
          ({ rows }) => rows.forEach((row) => expect(row).toHaveLength(2)),
          isOurs,
        ),
    );
    return fc.assert(property, { seed: 5, numRuns: Number(process.env.RUNS ?? 500) });
  });

  it('can read any input that it could infer columns for', () => {
    const property = fc.asyncProperty(noise, async (contents) => {
      const found = await profile(lobOf(contents), contextOf()).catch(isOurs);
      const [spec] = found ? mergeProfiles([found]).specs : [];
      if (!spec) return;
      const rows = (await collect(readTable(lobOf(contents), spec, contextOf()))).flat();
      expect(rows.length).toBeGreaterThanOrEqual(found.rows);
    });
    return fc.assert(property, { seed: 6, numRuns: Number(process.env.RUNS ?? 500) });
  });
});
