import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { isBlank } from '../../../src/tables/cells/index.js';
import { openWorkbook } from '../../../src/tables/excel/open.js';
import { openWithSheetJs } from '../../../src/tables/excel/sheetjs.js';
import { outcome, readDeclared, readInferred, runs, warning } from '../document/tables.js';
import { collect, contextOf, failure, lobOf } from '../reading.js';
import { shown, workbookOf, XLSX, xlsxAround } from './workbooks.js';

const FORMATS = ['xlsx', 'xls', 'xlsb', 'ods'];
const TABLE = [
  ['id', 'name'],
  [1, 'Zoë'],
  [2, 'Björn'],
];
const ROWS = TABLE.slice(1);
const read = (file, columns, clauses) => readDeclared(file, { kind: 'excel', columns, ...clauses });
const rowsOf = async (...table) => (await read(...table)).rows;
const columnOf = async (cells, type, options) =>
  (await rowsOf(workbookOf({ S: cells.map((cell) => [cell]) }, options), `v ${type}`)).flat();

afterEach(() => vi.unstubAllEnvs());

describe.each([...FORMATS, 'xlml'])('EXCELTABLE on .%s', (bookType) => {
  it('finds the header below a title, on the sheet that is asked for', async () => {
    const file = workbookOf({ Notes: [['x']], 'Q1 Sales': [['Report'], [], ...TABLE] }, { bookType });
    for (const sheet of [2, 'q1 sales'])
      expect(await rowsOf(file, 'id integer; name string', { sheet, header: true })).toEqual(ROWS);
  });

  it.each(['UTC', 'America/New_York', 'Asia/Kolkata'])('reads dates and times the same in %s', async (zone) => {
    vi.stubEnv('TZ', zone);
    const cells = [shown(45_361 + 2.5 / 24, 'm/d/yyyy\\ hh:mm:ss'), shown(61, 'm/d/yyyy'), shown(0.4375, 'hh:mm:ss')];
    expect(await columnOf(cells, 'string', { bookType })).toEqual(['2024-03-10T02:30:00', '1900-03-01', '10:30:00']);
  });

  it('counts days from 1904 where the workbook says so', async () => {
    expect(await columnOf([shown(43_830, 'm/d/yyyy')], 'date', { bookType, from1904: true })).toEqual(['2024-01-01']);
  });

  it('never gives a part of the rows for a file that is cut short', async () => {
    const rows = Array.from({ length: 300 }, (_, id) => [id, `name ${id}`]);
    const file = workbookOf({ S: rows }, { bookType });
    for (const share of [0.3, 0.6, 0.8, 0.9, 0.95, 0.99]) {
      const result = await outcome(() => rowsOf(file.subarray(0, file.length * share), 'id integer; name string'));
      expect(result).toEqual(result.code ? failure('malformed_file') : rows);
    }
  });

  it('answers a damaged file with rows or an error of ours', async () => {
    const file = workbookOf({ S: TABLE }, { bookType });
    const property = fc.asyncProperty(fc.nat(file.length - 1), fc.nat(255), async (at, byte) => {
      const result = await outcome(() => read(Buffer.from(file).fill(byte, at, at + 1), 'id string'));
      expect(result.rows ?? result.code).toBeDefined();
    });
    await fc.assert(property, runs(30));
  });
});

describe('EXCELTABLE', () => {
  it.each([
    [0.1 + 0.2, 'bigdecimal', '0.3'],
    [1 / 3, 'double', 1 / 3],
    [123456789012, 'string', '123456789012'],
    [shown(1234, '00000'), 'string', '01234'],
    [shown(12.5, '#,##0.00 "days"'), 'double', 12.5],
    [shown(12.5, '0.0 h'), 'double', 12.5],
    [shown(12.5, '[Red]0.00E+00'), 'double', 12.5],
    [shown(59, 'd-mmm'), 'date', '1900-02-28'],
    [shown(45_292.999_988_425_9, '[$-409]m/d/yy h:mm AM/PM;@'), 'timestamp', '2024-01-01T23:59:59'],
    [shown(45_292 + 0.25 / 86_400, 'yyyy-mm-dd hh:mm:ss.000'), 'timestamp', '2024-01-01T00:00:00.25'],
    [shown(1.125, '[h]:mm'), 'string', '27:00:00'],
    [45_292, 'date', '2024-01-01'],
    [20_240_101, 'date', '2024-01-01'],
    [0.5, 'time', '12:00:00'],
    [' 1.234,5 ', 'double', 1234.5],
    [true, 'boolean', true],
    [{ t: 'n', v: 42, f: '6*7' }, 'integer', 42],
  ])('reads %j as %s', async (cell, type, value) => {
    expect(await columnOf([cell], type)).toEqual([value]);
  });

  it.each([
    [{ t: 'e', v: 7 }, 'string', '#DIV/0!'],
    [{ t: 'n', f: '6*7' }, 'integer', 'no saved value'],
    [shown(60, 'yyyy-mm-dd'), 'date', 'no such day'],
    [2.5, 'integer', '2.5'],
    [2024, 'date', 'not a date'],
  ])('refuses %j as %s, with its address', async (cell, type, words) => {
    const file = workbookOf({ S: [[], [null, null, cell]] });
    await expect(read(file, `v ${type}`, { range: 'C1' })).rejects.toMatchObject({
      ...failure('invalid_value', words),
      place: { cell: 'C2' },
    });
  });

  it('passes over an error in a cell that no column reads', async () => {
    expect(await rowsOf(workbookOf({ S: [[1, { t: 'e', v: 42 }]] }), 'v integer')).toEqual([[1]]);
  });

  const placed = workbookOf({ S: [['Title'], [], ...[...TABLE, [], ['Total']].map((row) => [null, ...row])] });

  it.each(['B3:C5', '$b$3:$c$5', '3:5'])('keeps to the range %s', async (range) => {
    expect(await rowsOf(placed, 'id integer; name string', { range, header: 1 })).toEqual(ROWS);
  });

  it('reads cells by position, with their row numbers', async () => {
    const columns = [
      { name: 'row', type: 'integer', rowNumber: true },
      { name: 'v', type: 'string', position: 2 },
    ];
    expect(await rowsOf(placed, columns, { skip: 3 })).toEqual([
      [4, '1'],
      [5, '2'],
      [7, 'Total'],
    ]);
  });

  it('starts a table without a header at its first column', async () => {
    const file = workbookOf({ S: ROWS.map((row) => [null, ...row]) });
    expect(await read(file, 'id integer; name string')).toEqual({
      rows: ROWS,
      warnings: [warning('empty_columns', 'column B')],
    });
    expect(await rowsOf(file, 'a string; id integer; name string')).toEqual(ROWS.map((row) => [null, ...row]));
  });

  it.each([{ range: 'C5:B3' }, { range: 'S!A1:B2' }, { range: 'B' }, { sheet: 0 }])(
    'refuses %j before reading',
    async (clauses) => {
      await expect(read('', 'v string', clauses)).rejects.toMatchObject({ code: 'invalid_query' });
    },
  );

  it('takes the first visible sheet, and names the others when that one does not fit', async () => {
    const file = workbookOf({ Old: [[0]], Notes: [['Read me']], Data: TABLE }, { hidden: ['Old'] });
    expect(await rowsOf(file, 'v string')).toEqual([['Read me']]);
    await expect(read(file, 'id integer', { header: true })).rejects.toMatchObject(
      failure('header_mismatch', "'Data'"),
    );
    await expect(read(file, 'id integer', { sheet: 'Date' })).rejects.toMatchObject(
      failure('unknown_name', 'Did you mean Data?'),
    );
    expect((await read(workbookOf({ Empty: [], Data: TABLE }), 'v string')).warnings).toEqual([
      warning('other_sheets', "'Data'"),
    ]);
  });

  it('reads the forms of cells that other programs write', async () => {
    const strings =
      '<sst><si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si><si><t>a_x000D_b</t></si></sst>';
    const cells =
      '<c t="s"><v>0</v></c><c t="s"><v>1</v></c><x:c t="inlineStr"><x:is><x:t>in</x:t></x:is></x:c><c r="E1" t="d"><v>2024-01-05T10:30:00Z</v></c><c><v>12345678901234567890</v></c>';
    const file = xlsxAround(`<row>${cells}</row>`, { 'xl/sharedStrings.xml': strings });
    expect(await rowsOf(file, 'a string; b string; c string; d string; e timestamp; f biginteger')).toEqual([
      ['東京', 'a\rb', 'in', null, '2024-01-05T10:30:00', 12345678901234567890n],
    ]);
  });

  it.each([
    ['CSV', 'id;name\n1;Zoë\n2;Björn\n'],
    [
      'HTML',
      Buffer.from(
        '<html><body><table><tr><th>id</th><th>name</th></tr><tr><td>1</td><td>Zoë</td></tr><tr><td>2</td><td>Björn</td></tr></table></body></html>',
        'latin1',
      ),
    ],
    ["Excel 2003's XML", workbookOf({ S: TABLE }, { bookType: 'xlml' })],
  ])('reads %s named .xls', async (_, file) => {
    expect(await rowsOf(file, 'id integer; name string', { header: true, key: 'a.xls' })).toEqual(ROWS);
  });

  it('reads the entities, spans and open tags of HTML', async () => {
    const html =
      '<h1>T</h1><TABLE><tr><td rowspan=2>007<td colspan="2">A &amp; B&eacute;&#233;&yuml; < 3<td>x<br>\n <b>y</b>' +
      '<tr><td>&nbsp;<!-- <td> --><td>1,5<script>"<td>"</script><td></table>';
    expect(await rowsOf(html, 'a string; b string; c double; d string')).toEqual([
      ['007', 'A & Bééÿ < 3', null, 'x\ny'],
      [null, null, 1.5, null],
    ]);
    const rare = '<table><tr><td title="a>b">&alpha; &Ccaron; &#150;</td></tr></table>';
    expect(await rowsOf(rare, 'a string')).toEqual([['α Č –']]);
    await expect(read(html.slice(0, -8), 'a string')).rejects.toMatchObject({ code: 'malformed_file' });
  });

  describe('OpenDocument as LibreOffice writes it', () => {
    const odsAround = (rows, manifest = '<manifest/>') => {
      const styles =
        '<automatic-styles><style name="off"><table-properties display="false"/></style></automatic-styles>';
      const sheets = `<table name="Old" style-name="off"/><table name="S">${rows}</table>`;
      const content = `<document-content>${styles}<body><spreadsheet>${sheets}</spreadsheet></body></document-content>`;
      return zipSync({ 'content.xml': strToU8(content), 'META-INF/manifest.xml': strToU8(manifest) });
    };
    const cellOf = async (cell) => (await rowsOf(odsAround(`<table-row>${cell}</table-row>`), 'v string'))[0][0];

    it.each([
      ['<table-cell date-value="1850-01-05"><p>05.01.50</p></table-cell>', '1850-01-05'],
      ['<table-cell time-value="PT27H30M00S"/>', '27:30:00'],
      ['<table-cell value="0.5"><p>50%</p></table-cell>', '0.5'],
      [
        '<table-cell><annotation><p>note</p></annotation><p>a<s c="2"/>b</p><p><span>c</span></p></table-cell>',
        'a  b\nc',
      ],
    ])('reads %s', async (cell, value) => {
      expect(await cellOf(cell)).toBe(value);
    });

    it.each([
      ['<table-cell formula="of:=1/0" value="0"><p>#DIV/0!</p></table-cell>', '#DIV/0!'],
      ['<table-cell formula="of:=1+1"/>', 'no saved value'],
      ['<table-cell value="1" number-columns-repeated="99999"/>', 'too many cells'],
    ])('refuses %s', async (cell, words) => {
      await expect(cellOf(cell)).rejects.toThrow(words);
    });

    it('repeats rows and cells, and passes over the empty rest of the sheet', async () => {
      const cells = '<table-cell value="3" number-columns-repeated="2"/><covered-table-cell/><table-cell value="4"/>';
      const rest =
        '<table-row number-rows-repeated="1048570"><table-cell number-columns-repeated="16384"/></table-row>';
      const file = odsAround(`<table-row number-rows-repeated="2">${cells}</table-row>${rest}`);
      expect(await rowsOf(file, 'a integer; b integer; c integer; d integer')).toEqual(Array(2).fill([3, 3, null, 4]));
    });

    it('names a password', async () => {
      await expect(read(odsAround('', '<manifest><encryption-data/></manifest>'), 'v string')).rejects.toThrow(
        'password',
      );
    });
  });

  it('names what is not a workbook, or has a password', async () => {
    const locked = XLSX.CFB.utils.cfb_new();
    for (const name of ['EncryptionInfo', 'EncryptedPackage']) XLSX.CFB.utils.cfb_add(locked, name, Buffer.alloc(16));
    for (const [file, words] of [
      [XLSX.CFB.write(locked, { type: 'buffer' }), 'password'],
      ['<html><body>Access denied</body></html>', 'HTML page'],
      ['[{"a": 1}]', 'JSONTABLE'],
      ['%PDF-1.7', 'a PDF document, not a workbook'],
      ['', 'empty'],
    ]) {
      await expect(read(file, 'v string')).rejects.toMatchObject(failure('wrong_format', words));
    }
  });

  it('keeps to the limits on unpacking, and holds no sheet of an .xlsx whole', async () => {
    const file = xlsxAround('<row><c><v>1</v></c></row>'.repeat(20_000));
    expect(await rowsOf(file, 'v integer', { limits: { documentBytes: 10_000 } })).toHaveLength(20_000);
    await expect(read(file, 'v integer', { limits: { unzippedBytes: 100_000 } })).rejects.toMatchObject({
      place: { limit: 'unzippedBytes' },
    });
    const xlsb = workbookOf({ S: Array(6000).fill([1]) }, { bookType: 'xlsb', compression: true });
    await expect(read(xlsb, 'v integer', { limits: { documentBytes: 100_000 } })).rejects.toMatchObject({
      place: { limit: 'documentBytes' },
    });
  });

  it.each(['xlsx', 'ods'])('streams the cells that the xlsx package reads from .%s', async (bookType) => {
    const formats = ['General', '0.00', '000', 'm/d/yy', 'h:mm', 'm/d/yy\\ h:mm', '[h]:mm:ss', 'dd/mm/yyyy', '0%', '@'];
    const number = fc.oneof(
      fc.integer({ min: -5, max: 50_000 }),
      fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((n) => n + 0),
    );
    const cell = fc.oneof(
      fc.constantFrom(null, null, true, false, { t: 'e', v: 42 }, { t: 's', v: 'x', f: 'A1' }),
      fc.string({ unit: fc.constantFrom(...'a <>&"é東😀', 'b\nc', 'b\tc'), maxLength: 5 }).map((text) => `a${text}z`),
      fc.tuple(number, fc.constantFrom(...formats)).map(([value, format]) => shown(value, format)),
    );
    const filled = async ([sheet]) =>
      (await collect(sheet.rows()))
        .flat()
        .flatMap(({ line, cells }) => cells.flatMap((value, index) => (isBlank(value) ? [] : [[line, index, value]])));
    const sheets = fc.array(fc.array(cell, { maxLength: 5 }), { maxLength: 6 });
    const property = fc.asyncProperty(sheets, fc.boolean(), fc.boolean(), async (rows, bookSST, from1904) => {
      const file = workbookOf({ S: rows }, { bookType, bookSST, from1904 });
      expect(await filled(await openWorkbook(lobOf(file), contextOf()))).toEqual(
        await filled(openWithSheetJs(file, 'a', contextOf())),
      );
    });
    await fc.assert(property, runs(50));
  });
});

describe('inferred workbooks', () => {
  it('reads the first visible sheet with data, and names those passed over', async () => {
    const file = workbookOf(
      {
        Empty: [],
        Q1: [
          ['on', 'zip'],
          [shown(45_292, 'm/d/yy'), shown(1234, '00000')],
        ],
        Q2: TABLE,
        Old: TABLE,
      },
      { hidden: ['Old'] },
    );
    expect(await readInferred('a.xlsx', file)).toEqual({
      columns: ['on date', 'zip string'],
      rows: [['2024-01-01', '01234']],
      warnings: [warning('other_sheets', "'Q1'", "another: 'Q2'.")],
    });
  });

  it.each([...FORMATS, 'xlml', 'fods'])('reads %s', async (bookType) => {
    expect(await readInferred('a', workbookOf({ S: TABLE }, { bookType }))).toEqual({
      columns: ['id integer', 'name string'],
      rows: ROWS,
      warnings: [],
    });
  });
});
