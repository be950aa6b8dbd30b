import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { read, utils } from 'xlsx';
import { write } from '../../src/output/xlsx.js';

const columnsOf = (...types) => types.map((type, index) => ({ name: `c${index}`, type }));
const bytesOf = (columns, ...batches) => buffer(write({ columns, batches: () => batches }));
const sheetOf = async (columns, ...batches) => read(await bytesOf(columns, ...batches)).Sheets.Result;
const cellOf = async (type, value) => (await sheetOf(columnsOf(type), [[value]])).A2;

describe('xlsx output', () => {
  test.each(['=1+1', '007', '  padded ', 'a<b>&"c"', 'two\nlines', 'bell\x07', '_x0041_', '😀'])(
    'the text %j stays that text',
    async (text) => {
      const { t, v, f } = await cellOf('string', text);
      expect({ t, v, f }).toEqual({ t: 's', v: text, f: undefined });
    },
  );

  test.each([
    ['integer', -7, 'n', '-7'],
    ['long', 999999999999999n, 'n', '999999999999999'],
    ['long', 9007199254740993n, 's', '9007199254740993'],
    ['bigdecimal', '12.50', 'n', '12.50'],
    ['bigdecimal', '0.1234567890123456789', 's', '0.1234567890123456789'],
    ['double', 0.25, 'n', '0.25'],
    ['double', -Infinity, 's', '-Infinity'],
    ['boolean', false, 'b', 'FALSE'],
    ['date', '2024-02-29', 'n', '2024-02-29'],
    ['date', '1900-03-01', 'n', '1900-03-01'],
    ['date', '1899-12-31', 's', '1899-12-31'],
    ['time', '10:30:59', 'n', '10:30:59'],
    ['timestamp', '2024-01-05T10:30:00.25', 'n', '2024-01-05 10:30:00'],
    ['varbinary', Uint8Array.of(1, 2, 3), 's', 'AQID'],
    ['integer[]', [1, null], 's', '[1, null]'],
  ])('a %s %s is a cell of kind %s that shows %s', async (type, value, t, w) => {
    expect(await cellOf(type, value)).toMatchObject({ t, w });
  });

  test('has a header, gaps for nulls, and the rows of all batches past column Z', async () => {
    const columns = columnsOf(...Array(28).fill('integer'));
    const rows = Array.from({ length: 3000 }, (_, row) =>
      columns.map((_, index) => (index === 1 ? null : row + index)),
    );
    const sheet = await sheetOf(columns, rows.slice(0, 1), [], rows.slice(1));
    expect(utils.sheet_to_json(sheet, { header: 1, defval: null })).toEqual([columns.map(({ name }) => name), ...rows]);
  });

  test('an empty result is its header', async () => {
    expect(utils.sheet_to_json(await sheetOf(columnsOf('date')), { header: 1 })).toEqual([['c0']]);
  });

  test.each([
    ['32,767 characters', columnsOf('string'), [['x'.repeat(32_768)]]],
    ['1,048,576 rows', columnsOf('integer'), Array(1_048_576).fill([1])],
    ['16,384 columns', columnsOf(...Array(16_385).fill('integer')), []],
  ])('refuses more than %s', async (limit, columns, rows) => {
    await expect(bytesOf(columns, rows)).rejects.toMatchObject({
      code: 'limit_exceeded',
      message: expect.stringContaining(limit),
    });
  });
});
