import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { arrayTable, textTable } from '../../src/index.js';
import { csvOf, useConnector } from '../support/connector.js';
import { failure } from './reading.js';

const VENDOR =
  'id,qty,due\n1,5,2024-01-05\n2,five,2024-02-30\n3,8\n4,1,2024-01-06,x\n5,"6,2024-01-07\n6,"7",2024-01-08\n';
const many = (from) => Array.from({ length: 20_000 }, (_, at) => `${from + at},${at % 9},2024-01-05\n`).join('');

const fixture = useConnector({
  'vendor.csv': VENDOR,
  'large.csv': `id,qty,due\n${many(0)}20000,five,2024-01-05\n20001,"1,2024-01-05\n20002,"1",2024-01-05\n${many(20_003)}`,
  'markers.csv': 'id,qty\n1,n/a\n2,-\n',
  'stock.txt': '  1bolt\n  xnut\n',
  'cut.csv': 'id,qty,due\n1,5,"2024',
  'cut.csv.gz': gzipSync(VENDOR).subarray(0, -9),
});

const COLUMNS = 'id integer, qty integer, due date, problem FOR ERRORS HEADER';
const faultsIn = (json) => JSON.parse(json)?.map(({ code, line, column, value }) => [code, line, column, value]);
const read = (key) => `READ('${key}', types=>'qty integer, due date', errors=>'problem') t`;

describe.each([
  ['TEXTTABLE', (key) => csvOf(key, COLUMNS)],
  ['READ', read],
])('%s', (_, from) => {
  it('keeps what fits of each bad row, and lists its faults', async () => {
    const { rows, warnings } = await fixture.s3.query(`SELECT t.* FROM ${from('vendor.csv')}`);
    expect(rows.map((row) => [...row.slice(0, 3), faultsIn(row[3])])).toEqual([
      [1, 5, '2024-01-05', undefined],
      [
        2,
        null,
        null,
        [
          ['invalid_value', 3, 'qty', 'five'],
          ['invalid_value', 3, 'due', '2024-02-30'],
        ],
      ],
      [3, 8, null, [['short_row', 4, undefined, undefined]]],
      [4, 1, '2024-01-06', [['long_row', 5, undefined, 'x']]],
      [null, null, null, [['malformed_file', 6, undefined, '5,"6,2024-01-07']]],
      [6, 7, '2024-01-08', undefined],
    ]);
    expect(warnings).toMatchObject([{ code: 'bad_rows', detail: expect.stringContaining('4 bad rows') }]);
  });

  it('finds the bad rows of a file that the kernel reads', async () => {
    const rows = await fixture.rows(`SELECT problem FROM ${from('large.csv')} WHERE problem IS NOT NULL`);
    expect(rows.map(([json]) => faultsIn(json)[0].slice(0, 2))).toEqual([
      ['invalid_value', 20_002],
      ['malformed_file', 20_003],
    ]);
    expect(await fixture.rows(`SELECT COUNT(*) FROM ${from('large.csv')}`)).toEqual([[40_003]]);
  });

  it.each([
    ['cut.csv', 'never closed'],
    ['cut.csv.gz', 'cut short'],
  ])('still refuses %s', async (key, words) =>
    expect(await fixture.failure(`SELECT t.* FROM ${from(key)}`)).toMatchObject(failure('malformed_file', words)),
  );
});

it('takes a word for null as one in a column that READ declares, unless nulls lists others', async () => {
  const sql = (options) =>
    `SELECT id, qty FROM READ('markers.csv', types=>'qty integer', errors=>'bad'${options}) WHERE bad IS NULL`;
  expect(await fixture.s3.query(sql(''))).toMatchObject({
    rows: [[1, null]],
    warnings: [{ code: 'null_marker' }, { code: 'bad_rows' }],
  });
  expect(await fixture.rows(sql(", nulls=>'-'"))).toEqual([[2, null]]);
});

it('lists the faults of fixed-width text', async () => {
  const from = csvOf('stock.txt', 'id integer WIDTH 3, bad FOR ERRORS, part string WIDTH 4');
  const rows = await fixture.rows(`SELECT t.* FROM ${from}`);
  expect(rows.map(([id, bad, part]) => [id, faultsIn(bad), part])).toEqual([
    [1, undefined, 'bolt'],
    [null, [['invalid_value', 2, 'id', 'x']], 'nut'],
  ]);
});

it('lists the faults of ARRAYTABLE', async () => {
  const sql = "SELECT * FROM ARRAYTABLE(ROWS (('1', 'a'), ('x', 'b')) COLUMNS n integer, bad FOR ERRORS, s string) t";
  const rows = await fixture.rows(sql);
  expect(rows.map(([n, bad, s]) => [n, JSON.parse(bad), s])).toMatchObject([
    [1, null, 'a'],
    [null, [{ code: 'invalid_value', column: 'n', value: 'x' }], 'b'],
  ]);
});

it.each([
  ['textTable', (columns) => textTable('1\nx\n', { columns })],
  ['arrayTable', (columns) => arrayTable([['1'], ['x']], { rows: true, columns })],
])('lists the faults of %s', async (_, open) => {
  const table = open({ n: 'integer', bad: { errors: true } });
  const rows = await table.toArray();
  expect(rows.map(({ n, bad }) => [n, faultsIn(bad)])).toEqual([
    [1, undefined],
    [null, [['invalid_value', 2, 'n', 'x']]],
  ]);
  expect(table.warnings).toMatchObject([{ code: 'bad_rows' }]);
  await expect(open({ n: 'integer' }).toArray()).rejects.toMatchObject(failure('invalid_value', 'FOR ERRORS'));
});
