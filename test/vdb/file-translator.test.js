// The answers for paths are those of Teiid 16 over a folder of the same files, in the order of the keys.
import { expect, test } from 'vitest';
import { failureOf, useConnector } from '../support/connector.js';
import { answerOf, model, opener, translator, vdbOf, virtual } from './files.js';

const db = useConnector({
  'drop/p.csv': 'id,name\n1,Ash\n2,Elm\n',
  'drop/sub/a.txt': 'a\n',
  'drop/sub/b.txt': 'b\n',
  'drop/sub/deep/q?.txt': 'q',
  'drop/sub/deep/qq.txt': 'q',
  'drop/latin.txt': Buffer.from([0xa4]),
  'dropped.txt': 'beside the folder',
});
const open = opener(db);
const withFiles = (values, inner, ...rest) =>
  open(
    vdbOf(model('files', 'mine', inner), translator('mine', 'file', { ParentDirectory: '/drop', ...values }), ...rest),
  );

test.each([
  ["'p.csv'", ['p.csv']],
  ["pathAndPattern=>'p.csv'", ['p.csv']],
  ["'sub'", ['a.txt', 'b.txt']],
  ["'sub/'", ['a.txt', 'b.txt']],
  ["'sub/*.txt'", ['a.txt', 'b.txt']],
  ["'*/*.txt'", ['a.txt', 'b.txt']],
  ["'/sub/a.txt'", ['a.txt']],
  ["'./sub/a.txt'", ['a.txt']],
  ["'sub/../p.csv'", ['p.csv']],
  ["'sub/deep/q?*'", ['q?.txt']],
  ["''", ['latin.txt', 'p.csv']],
  ['null', ['latin.txt', 'p.csv']],
  ["'*.none'", 'object_not_found'],
  ["'none.txt'", 'object_not_found'],
  ["'../dropped.txt'", 'forbidden'],
  ["'sub/../../dropped.txt'", 'forbidden'],
  ["'/etc/hostname'", 'object_not_found'],
])('getTextFiles(%s) gives %j', async (argument, expected) => {
  const answer = await answerOf(withFiles(), `SELECT filePath FROM (EXEC getTextFiles(${argument})) f`);
  expect(Array.isArray(answer) ? answer.flat() : answer).toEqual(expected);
});

test("has Teiid's columns, and feeds a table function", async () => {
  const view = `CREATE VIEW P (id integer NOT NULL AUTO_INCREMENT, name string(20), PRIMARY KEY (id)) AS
    SELECT t.* FROM (EXEC files.getTextFiles('*.csv')) f, TEXTTABLE(f.file COLUMNS id integer, name string HEADER) t`;
  const s3 = withFiles({}, '', virtual(view));
  expect(await answerOf(s3, 'SELECT name FROM P')).toEqual([['Ash'], ['Elm']]);
  const { columns, rows } = await s3.query("EXEC getFiles('sub/a.txt')");
  expect(columns.map(({ name, type }) => `${name} ${type}`).join(', ')).toBe(
    'file blob, filePath string, lastModified timestamp, created timestamp, size long',
  );
  expect([rows[0][1], rows[0][4]]).toEqual(['a.txt', 2n]);
});

test('saves and deletes inside its folder', async () => {
  const s3 = withFiles();
  await s3.query("EXEC saveFile(filePath=>'out/new.txt', file=>CAST('kept' AS clob))");
  expect(await db.store.text('drop/out/new.txt')).toBe('kept');
  expect(await answerOf(s3, "EXEC saveFile('../new.txt', 'x')")).toBe('forbidden');
  expect(await answerOf(s3, "EXEC deleteFile('out/new.txt')")).toEqual([]);
  expect(await answerOf(s3, "EXEC deleteFile('out/new.txt')")).toBe('object_not_found');
  const reader = { caller: { name: 'reader', roles: ['read'] } };
  expect(await answerOf(s3, "EXEC saveFile('x.txt', 'x')", reader)).toBe('forbidden');
});

test('takes Encoding and ExceptionIfFileNotFound', async () => {
  const s3 = withFiles({ Encoding: 'ISO-8859-15', ExceptionIfFileNotFound: 'false' });
  expect(await answerOf(s3, "SELECT CAST(file AS string) FROM (EXEC getTextFiles('latin.txt')) f")).toEqual([['€']]);
  const { rows, warnings } = await s3.query("EXEC getTextFiles('none*')");
  expect([rows, warnings]).toEqual([[], [{ code: 'no_files', detail: "No object matches 'drop/none*'." }]]);
});

test('keeps the names of a procedure that the file declares', async () => {
  const declared = (columns) =>
    `<metadata type="DDL">CREATE FOREIGN PROCEDURE getTextFiles (IN pathAndExt string(4000) NOT NULL)
     RETURNS TABLE (${columns}) OPTIONS (UPDATECOUNT '1')</metadata>`;
  const s3 = withFiles({}, declared('file clob, filePath string(4000)'));
  expect(await answerOf(s3, "EXEC files.getTextFiles(pathAndExt=>'sub/a.txt')")).toEqual([['a\n', 'a.txt']]);
  expect(() => withFiles({}, declared('filePath string, file clob'))).toThrow('It cannot give filePath');
});

test('reads the whole bucket from a DDL file with no ParentDirectory, beside quoted paths', async () => {
  const s3 = open(`CREATE DATABASE shop OPTIONS (ANNOTATION 'A shop'); USE DATABASE shop;
    CREATE SERVER site FOREIGN DATA WRAPPER file; CREATE SCHEMA stock SERVER site;
    IMPORT FOREIGN SCHEMA any_name FROM SERVER site INTO stock OPTIONS ("importer.useFullSchemaName" 'false');`);
  expect(await answerOf(s3, "SELECT filePath FROM (EXEC getTextFiles('*.txt')) f")).toEqual([['dropped.txt']]);
  expect(await answerOf(s3, "SELECT COUNT(*) FROM 'drop/p.csv'")).toEqual([[2]]);
});

test('refuses a misspelt property', async () => {
  const { message } = await failureOf((async () => withFiles({ ParentDirectroy: 'x' }))());
  expect(message).toContain('Did you mean ParentDirectory?');
});
