import { expect, it } from 'vitest';
import { readGrid } from '../../../src/tables/grid/read.js';
import { collect, columnsOf, contextOf, failure } from '../reading.js';

async function read(sheet, columns, clauses) {
  const context = contextOf();
  async function* open() {
    for (const [index, cells] of sheet.entries()) yield [{ line: index + 1, cells }];
  }
  const source = { key: 'a.xlsx', open, cellAt: (line, index) => `${'ABC'[index]}${line}` };
  const rows = (await collect(readGrid(source, { columns: columnsOf(columns), ...clauses }, context))).flat();
  return { rows, warnings: context.warnings.map(({ code }) => code) };
}

const SHEET = [['Report'], [], ['b', 'a'], ['units', 'kg'], ['x', '1'], [null, ' '], ['y', '2']];
const ROWS = [
  [1, 'x'],
  [2, 'y'],
];

it('finds the header below a title, and leaves out empty and skipped rows', async () => {
  expect(await read(SHEET, 'a integer, b string', { header: true, skip: 4 })).toEqual({
    rows: ROWS,
    warnings: ['title_rows'],
  });
  expect(await read(SHEET, 'a integer, b string', { header: 3, skip: 4 })).toEqual({ rows: ROWS, warnings: [] });
});

it('numbers rows by their place in the table and in the sheet', async () => {
  const columns = [
    { name: 'n', type: 'integer', ordinality: true },
    { name: 'id', type: 'integer', rowNumber: true },
    { name: 'b', type: 'string' },
  ];
  expect((await read(SHEET, columns, { skip: 4 })).rows).toEqual([
    [1, 5, 'x'],
    [2, 7, 'y'],
  ]);
});

it('names the cell in the sheet, not the place of the column', () =>
  expect(read(SHEET, 'a integer', { header: true })).rejects.toMatchObject(failure('invalid_value', 'B4', 'kg')));

it.each([
  [['Unit Price'], 'unit_price'],
  [['unit-price'], 'unitPrice'],
  [['Anne\u0301e\u00a0'], 'année'],
  [['Weight（kg）'], 'weight(kg)'],
  [['#id'], 'id'],
])('matches the header %j to %s', async (header, name) => {
  expect(await read([header, ['1']], [{ name, type: 'integer' }], { header: true })).toEqual({
    rows: [[1]],
    warnings: [],
  });
});

it('prefers the exact name, and gives its cell to no other column', async () => {
  expect(
    (
      await read(
        [
          ['A', 'a'],
          ['1', '2'],
        ],
        'a integer',
        { header: true },
      )
    ).rows,
  ).toEqual([[2]]);
  expect(await read([['ab'], ['1']], 'ab integer, a_b integer', { header: true })).toEqual({
    rows: [[1, null]],
    warnings: ['missing_column'],
  });
});

it('takes no row of data for the header because it holds a name', () =>
  expect(
    read(
      [
        ['k', 'v'],
        ['x', '1'],
        ['Total', '1'],
      ],
      'total string',
      { header: true },
    ),
  ).rejects.toMatchObject(failure('header_mismatch', "'k', 'v'")));

it('refuses a name that the header has twice', () =>
  expect(
    read(
      [
        ['n', 'n'],
        ['5', '6'],
      ],
      'n integer',
      { header: true },
    ),
  ).rejects.toMatchObject(failure('header_mismatch', 'POSITION')));
