import { unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { useConnector } from '../../support/connector.js';
import { warning } from '../document/tables.js';
import { shown, workbookOf, xlsxAround } from './workbooks.js';

const fixture = useConnector();
let folders = 0;

/** Stores workbooks in a folder of their own, and runs SQL in which `@` stands for their glob. */
async function query(sql, ...files) {
  const folder = `f${++folders}`;
  for (const [index, file] of files.entries()) await fixture.store.put(`${folder}/${index}.xlsx`, file);
  return fixture.s3.query(sql.replaceAll('@', `'${folder}/*.xlsx'`));
}

const sheetOf = (...rows) => workbookOf({ S: rows });
const NOT_AVAILABLE = { t: 'e', v: 0x2a };
const typesOf = ({ columns }) => columns.map(({ name, type }) => `${name} ${type}`);

describe("READ's option sheet", () => {
  const sheets = {
    Jan: [['n'], [1]],
    Empty: [],
    Secret: [['n'], [2]],
    Feb: [
      ['n', 'x'],
      [3.5, 'a'],
    ],
  };
  const BOOK = workbookOf(sheets, { hidden: ['Secret'] });

  it.each([
    ["'feb'", [['Feb', '3.5']]],
    ['3', [['Secret', 2]]],
    [
      "'*'",
      [
        ['Jan', '1.0'],
        ['Feb', '3.5'],
      ],
    ],
  ])('takes %s', async (sheet, rows) => {
    const result = await query(`SELECT _sheet, n FROM READ(@, sheet=>${sheet})`, BOOK);
    expect(result).toMatchObject({ rows, warnings: [] });
  });

  it('is what the warning of other sheets advises, and leaves _sheet out of *', async () => {
    const { warnings } = await query('SELECT * FROM @', BOOK);
    expect(warnings).toEqual([warning('other_sheets', "sheet=>'*'", 'Feb')]);
    expect(typesOf(await query("SELECT * FROM READ(@, sheet=>'*')", BOOK))).toEqual(['n bigdecimal', 'x string']);
  });

  it('leaves out a cover sheet, and names the sheet in a warning', async () => {
    const book = workbookOf({ Cover: [['Report']], Data: [['Sales'], [], ['a', 'b'], [1, 2], [3, 4]] });
    const result = await query("SELECT * FROM READ(@, sheet=>'*')", book);
    expect(typesOf(result)).toEqual(['a integer', 'b integer']);
    expect(result.warnings).toContainEqual(warning('title_rows', "In the sheet 'Data'"));
  });

  it('names the sheets that there are', async () => {
    await expect(query("SELECT * FROM READ(@, sheet=>'Mar')", BOOK)).rejects.toThrow(/no sheet 'Mar'.*'Feb'/);
  });

  it('puts the sheet before the cell of a bad row', async () => {
    const sql = "SELECT bad FROM READ(@, sheet=>'*', types=>'n integer', errors=>'bad') WHERE bad IS NOT NULL";
    const { rows } = await query(sql, BOOK);
    expect(rows.map(([bad]) => JSON.parse(bad))).toMatchObject([[{ cell: 'Feb!A2', column: 'n', value: '3.5' }]]);
  });
});

describe("READ's other options", () => {
  const BOOK = sheetOf(['old', 'names'], ['id', 'due'], [1, '05/01/24'], ['-', '06/01/24']);

  it('place the header, and give types and nulls', async () => {
    const options = "header=>2, nulls=>('-'), types=>'due date FORMAT ''dd/MM/yy'''";
    expect(await query(`SELECT id, due FROM READ(@, ${options})`, BOOK)).toMatchObject({
      rows: [
        [1, '2024-01-05'],
        [null, '2024-01-06'],
      ],
      warnings: [],
    });
  });

  it('read a sheet with no header', async () => {
    expect((await query('SELECT column2 FROM READ(@, header=>0)', BOOK)).rows).toHaveLength(4);
  });
});

describe('a sheet that is longer than its head', () => {
  const ROWS = Array.from({ length: 1500 }, (_, id) => [id, `item ${id % 7}`, shown(45_000 + id, 'yyyy-mm-dd')]);
  const HEADER = ['id', 'name', 'day'];
  const bookOf = (middle, ...last) => sheetOf(HEADER, ...ROWS.slice(0, 1200), middle, ...ROWS.slice(1200), ...last);

  it('is typed by all its rows, and gains a column that starts late', async () => {
    const result = await query('SELECT * FROM @', bookOf([0.5, 'x', shown(45_000.5, 'yyyy-mm-dd hh:mm'), true]));
    expect(typesOf(result)).toEqual(['id bigdecimal', 'name string', 'day timestamp', 'column4 boolean']);
    expect(result.rows[1200]).toEqual(['0.5', 'x', '2023-03-15T12:00:00', true]);
  });

  it('skips a repeated header, and warns of a total above a note', async () => {
    const book = bookOf(HEADER, [null, 'Total', ROWS[0][2]], [], ['Source: the depot']);
    const { rows, warnings } = await query('SELECT COUNT(*), MAX(id) FROM @', book);
    expect(rows).toEqual([[1501, 1499]]);
    expect(warnings.map(({ code }) => code).sort()).toEqual(['footnotes', 'repeated_header', 'total_row']);
  });

  it('reads an error cell as null, and warns only of a column that is used', async () => {
    const book = bookOf([NOT_AVAILABLE, 'x', ROWS[0][2]]);
    const used = await query('SELECT COUNT(id), COUNT(*) FROM @', book);
    expect(used).toMatchObject({ rows: [[1500, 1501]], warnings: [{ detail: expect.stringContaining('#N/A') }] });
    expect(await query('SELECT COUNT(name) FROM @', book)).toMatchObject({ rows: [[1501]], warnings: [] });
  });

  it('keeps to a sample', async () => {
    const book = bookOf(['many', 'x']);
    expect(typesOf(await query('SELECT name, day FROM READ(@, sample=>5)', book))).toEqual(['name string', 'day date']);
    await expect(query('SELECT SUM(id) FROM READ(@, sample=>5)', book)).rejects.toThrow('A1202');
  });
});

it('keeps names that differ only in case apart across workbooks', async () => {
  const { rows } = await query('SELECT * FROM @', sheetOf(['id', 'Id'], [1, 2]), sheetOf(['Id', 'id'], [4, 3]));
  expect(rows).toEqual([
    [1, 2],
    [3, 4],
  ]);
});

it('names the sheet that is damaged', async () => {
  const book = xlsxAround('<row><c><v>1</v></c></row><row><c></row>');
  await expect(query('SELECT * FROM @', book)).rejects.toThrow("the sheet 'S'");
});

it('refuses a sheet with more columns than fileColumns', async () => {
  await fixture.store.put('wide.xlsx', sheetOf(['a', 'b', 'c'], [1, 2, 3]));
  await expect(fixture.connect({ limits: { fileColumns: 2 } }).query("SELECT a FROM 'wide.xlsx'")).rejects.toThrow(
    'fileColumns',
  );
});

it('fetches only the parts that it reads of a large workbook', async () => {
  const parts = unzipSync(sheetOf(['n'], [1], [2]));
  const picture = [new Uint8Array(25 * 1024 * 1024), { level: 0 }];
  await fixture.store.put('pictures.xlsx', Buffer.from(zipSync({ ...parts, 'xl/media/1.png': picture })));
  const before = fixture.proxy.requests.length;
  expect(await fixture.rows("SELECT SUM(n) FROM 'pictures.xlsx'")).toEqual([[3n]]);
  const ranges = fixture.proxy.requests.slice(before).map(({ headers }) => /=(\d+)-(\d+)/.exec(headers.range));
  expect(ranges.reduce((sum, [, from, to]) => sum + (to - from), 0)).toBeLessThan(4 * 1024 * 1024);
});
