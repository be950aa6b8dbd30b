// The tables and rows with a header are those that Teiid 16 imports from the same workbook.
import { expect, test } from 'vitest';
import { backendOf } from '../../src/connector.js';
import { failureOf, useConnector } from '../support/connector.js';
import { shown, workbookOf } from '../tables/excel/workbooks.js';
import { answerOf, model, opener, properties, translator, vdbOf, virtual } from './files.js';

const BOOK = workbookOf({
  Trees: [
    ['Name', 'Height m', 'Planted', 'Alive', null, 'Note'],
    ['Ash', 12, shown(43835, 'yyyy-mm-dd'), true, null, 'x'],
    ['Elm', 7.5, shown(44233, 'yyyy-mm-dd'), false, null, 'y'],
  ],
  'My.Sheet 2': [
    [null, 'k', 'v.w'],
    [null, 'a'],
    [null, 'b', 3],
  ],
  Empty: [],
});
const db = useConnector({ 'books/book.xlsx': BOOK, 'plain.xlsx': workbookOf({ S: [[], ['a', 1], ['b', 2]] }) });
const open = opener(db);
const importing = (values, ...rest) => {
  const named = Object.entries(values).map(([name, value]) => [`importer.${name}`, value]);
  return open(vdbOf(model('x', 'excel', properties(Object.fromEntries(named))), ...rest));
};
const COLUMNS = "SELECT TableName || '|' || Name || '|' || DataType FROM SYS.Columns WHERE SchemaName = 'x'";

test('each sheet with rows is a table, named by its header', async () => {
  const s3 = importing({ ExcelFileName: 'books/book.xlsx', headerRowNumber: 1 });
  expect((await answerOf(s3, COLUMNS)).flat()).toEqual([
    ...['ROW_ID|integer', 'Name|string', 'Height m|double', 'Planted|timestamp', 'Alive|boolean'].map(
      (c) => `Trees|${c}`,
    ),
    ...['ROW_ID|integer', 'k|string', 'v_w|double'].map((column) => `My.Sheet 2|${column}`),
  ]);
  expect(await answerOf(s3, 'SELECT * FROM Trees')).toEqual([
    [2, 'Ash', 12, '2020-01-05T00:00:00', true],
    [3, 'Elm', 7.5, '2021-02-06T00:00:00', false],
  ]);
  expect(await answerOf(s3, 'SELECT * FROM "My.Sheet 2"')).toEqual([
    [2, 'a', null],
    [3, 'b', 3],
  ]);
  expect(backendOf(s3).warnings()).toEqual([{ code: 'columns_left_out', detail: expect.stringContaining("'Note'") }]);
});

test('the data row and empty header cells can be set', async () => {
  const s3 = importing({
    excelFileName: 'books/*.xlsx',
    headerRowNumber: 1,
    dataRowNumber: 3,
    ignoreEmptyHeaderCells: true,
  });
  expect(await answerOf(s3, 'SELECT * FROM Trees')).toEqual([[3, 'Elm', 7.5, '2021-02-06T00:00:00', false, 'y']]);
});

test('without a header the columns are numbered', async () => {
  expect(await answerOf(importing({ excelFileName: 'plain.xlsx' }), 'SELECT ROW_ID, column1, column2 FROM S')).toEqual([
    [2, 'a', 1],
    [3, 'b', 2],
  ]);
});

test('the workbook is looked for in ParentDirectory', async () => {
  const importer = properties({ 'importer.excelFileName': 'book.xlsx', 'importer.headerRowNumber': 1 });
  const s3 = open(vdbOf(model('x', 'mine', importer), translator('mine', 'excel', { ParentDirectory: 'books' })));
  expect(await answerOf(s3, 'SELECT Name FROM Trees')).toEqual([['Ash'], ['Elm']]);
});

test('a workbook that is missing at the start fails by name until it is stored', async () => {
  const s3 = importing(
    { excelFileName: 'late.xlsx', headerRowNumber: 1 },
    virtual('CREATE VIEW T AS SELECT Name FROM x.Trees'),
  );
  expect((await failureOf(s3.query('SELECT * FROM T'))).message).toContain('takes its tables from late.xlsx');
  await s3.saveFile({ name: 'late.xlsx', contents: BOOK });
  expect(await answerOf(s3, 'SELECT * FROM T')).toEqual([['Ash'], ['Elm']]);
  expect(
    backendOf(s3)
      .warnings()
      .map(({ code }) => code),
  ).toEqual(['columns_left_out']);
});

test('a view that does not fit the tables fails at the start, or leaves a late workbook out', async () => {
  const view = virtual('CREATE VIEW T AS SELECT Nope FROM x.Trees; CREATE VIEW One AS SELECT 1');
  const early = importing({ excelFileName: 'books/book.xlsx', headerRowNumber: 1 }, view);
  expect((await failureOf(early.ready())).message).toContain('no column Nope');
  const late = importing({ excelFileName: 'later.xlsx', headerRowNumber: 1 }, view);
  await late.saveFile({ name: 'later.xlsx', contents: BOOK });
  expect((await failureOf(late.query('SELECT * FROM x.Trees'))).message).toContain('no column Nope');
  expect(await answerOf(late, 'SELECT * FROM One')).toEqual([[1]]);
});

test('a misspelt importer property is refused', () => {
  expect(() => importing({ excelFileName: 'a.xlsx', headerRowNumbr: 1 })).toThrow('importer.headerRowNumber?');
});
