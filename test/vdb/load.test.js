import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { backendOf } from '../../src/connector.js';
import { failureOf, useConnector } from '../support/connector.js';
import { startStore } from '../support/store.js';
import { opener, vdbOf, virtual } from './files.js';

const db = useConnector({
  'a.csv': 'id,name\n1,Ash\n2,Elm\n',
  'expenses.xlsx': readFileSync('examples/data/expenses.xlsx'),
});
afterEach(() => vi.unstubAllEnvs());

const PEOPLE =
  "SELECT t.* FROM (EXEC getTextFile('a.csv')) f, TEXTTABLE(f.file COLUMNS id integer, name string HEADER) t";
const S3_MODEL = '<model name="s3"><source name="s" translator-name="amazon-s3"/></model>';
const open = opener(db);
const rowsOf = async (s3, sql) => (await s3.query(sql)).rows;
const ONLY_THE_FILE = { bucket: undefined, endpoint: undefined, accesskey: undefined, secretkey: undefined };

describe('sources', () => {
  const translator = (name, { options }) =>
    `<translator name="${name}" type="amazon-s3">${Object.entries(options)
      .map(([key, value]) => `<property name="${key[0].toUpperCase()}${key.slice(1)}" value="${value}"/>`)
      .join('')}</translator>`;
  const model = (name) =>
    `<model name="${name}"><source name="${name}" translator-name="${name}-s3" connection-jndi-name="java:/amazon-s3"/></model>`;

  test('each have their own store, and are named when a name could mean either', async () => {
    const other = await startStore({ bucket: 'other-bucket' });
    await other.put('a.csv', 'id,name\n9,Oak\n');
    const view = `CREATE VIEW Everyone AS ${PEOPLE.replace('EXEC ', 'EXEC one.')} UNION ALL ${PEOPLE.replace('EXEC ', 'EXEC two.')}`;
    const s3 = open(
      vdbOf(model('one'), model('two'), virtual(view), translator('one-s3', db.store), translator('two-s3', other)),
      ONLY_THE_FILE,
    );
    expect(await rowsOf(s3, 'SELECT id FROM v.Everyone')).toEqual([[1], [2], [9]]);
    expect(await rowsOf(s3, 'SELECT Key FROM two.Bucket')).toEqual([['a.csv']]);
    expect([
      (await s3.getFile({ name: 'a.csv' })).size,
      (await s3.getFile({ name: 'a.csv' }, { source: 'two' })).size,
    ]).toEqual([20n, 14n]);
    expect((await failureOf(s3.query('SELECT * FROM Bucket'))).message).toContain('one.Bucket or two.Bucket');
    await other.close();
  });

  test('take placeholders from the environment, and give way to it and to options', async () => {
    vi.stubEnv('MY_BUCKET', db.store.bucket);
    const text = (bucket) => vdbOf(model('one'), translator('one-s3', { options: { ...db.store.options, bucket } }));
    const works = async (s3) => (await s3.getFile({ name: 'a.csv' }).catch(({ code }) => ({ size: code }))).size;
    for (const bucket of ['${env.MY_BUCKET}', '${MY_BUCKET}', `\${UNSET:${db.store.bucket}}`])
      expect(await works(open(text(bucket), ONLY_THE_FILE))).toBe(20n);
    expect(await works(open(text('no-such-bucket'), ONLY_THE_FILE))).toBe('bucket_not_found');
    expect(await works(open(text('no-such-bucket')))).toBe(20n);
    vi.stubEnv('S3ROWS_BUCKET', db.store.bucket);
    expect(await works(open(text('no-such-bucket'), ONLY_THE_FILE))).toBe(20n);
  });

  test('can be declared in DDL', async () => {
    const options = Object.entries(db.store.options).map(([name, value]) => `${name} '${value}'`);
    const s3 = open(
      `CREATE DATABASE shop VERSION '1'; USE DATABASE shop VERSION '1';
       CREATE FOREIGN DATA WRAPPER mine TYPE "amazon-s3" OPTIONS (${options});
       CREATE SERVER store FOREIGN DATA WRAPPER mine; CREATE SCHEMA files SERVER store; CREATE VIRTUAL SCHEMA sales;
       IMPORT FOREIGN SCHEMA public FROM SERVER store INTO files; SET SCHEMA sales; CREATE VIEW People AS ${PEOPLE};`,
      ONLY_THE_FILE,
    );
    expect(await rowsOf(s3, 'SELECT COUNT(*) FROM sales.People')).toEqual([[2]]);
    expect(await rowsOf(s3, 'SELECT VDBName, Name, IsPhysical FROM SYS.Schemas')).toEqual([
      ['shop', 'files', true],
      ['shop', 'sales', false],
      ['shop', 'SYS', true],
    ]);
  });
});

describe('definitions', () => {
  const DDL = `CREATE VIEW Early (n long, label string NOT NULL OPTIONS (ANNOTATION 'shown')) AS SELECT id, shout(name) FROM People;
    CREATE VIEW People AS ${PEOPLE};
    CREATE VIEW Inferred AS SELECT * FROM 'a.csv';
    CREATE VIRTUAL FUNCTION shout(s string) RETURNS string AS BEGIN RETURN UCASE(s) || '!'; END;
    CREATE VIRTUAL FUNCTION nothing(x double) RETURNS double AS RETURN x - x;
    CREATE VIRTUAL FUNCTION sizeOf(k string) RETURNS long AS RETURN (SELECT size FROM (EXEC getFile(k)) f);
    CREATE VIRTUAL PROCEDURE named(IN who string NOT NULL, least integer DEFAULT 1) RETURNS TABLE (id long) AS
      BEGIN SELECT id FROM People WHERE name = named.who AND id >= least; END;
    CREATE PROCEDURE keep(k string) AS EXEC saveFile(k, contents=>'kept')`;

  test('call one another, in any order', async () => {
    const s3 = open(DDL);
    expect(await rowsOf(s3, 'SELECT * FROM Early')).toEqual([
      [1n, 'ASH!'],
      [2n, 'ELM!'],
    ]);
    expect(await rowsOf(s3, 'SELECT nothing(RAND()) FROM Inferred')).toEqual([[0], [0]]);
    expect(await rowsOf(s3, "SELECT sizeOf(LCASE(LEFT(name, 1)) || '.csv') FROM People WHERE id = 1")).toEqual([[20n]]);
    expect(await rowsOf(s3, 'SELECT n.id FROM Inferred i, TABLE(EXEC named(i.name, least=>2)) n')).toEqual([[2n]]);
    expect((await failureOf(s3.query('EXEC named()'))).message).toContain('needs the argument who');
    await s3.query("EXEC keep('kept.txt')");
    expect(await db.store.text('kept.txt')).toBe('kept');
    const cursor = await backendOf(s3).call('named', { who: 'Ash' });
    for await (const batch of cursor.batches()) expect(batch).toEqual([[1n]]);
    await cursor.close();
  });

  test('may give an array as an object, for ARRAYTABLE', async () => {
    const s3 = open(`CREATE VIRTUAL SCHEMA source; SET SCHEMA source;
      CREATE VIRTUAL PROCEDURE invokeMDX(q string) RETURNS TABLE (tuple object) AS SELECT (q, 2.50)`);
    const sql =
      "select x.* from (call source.invokeMDX('q')) r, arraytable(r.tuple COLUMNS first string, second bigdecimal) x";
    expect(await rowsOf(s3, sql)).toEqual([['q', '2.50']]);
  });

  test('are listed in SYS', async () => {
    const s3 = open(DDL);
    expect(await rowsOf(s3, 'SELECT Name, Type FROM SYS.Tables WHERE NOT IsSystem')).toEqual([
      ['Bucket', 'Table'],
      ['Early', 'View'],
      ['People', 'View'],
      ['Inferred', 'View'],
    ]);
    expect(
      await rowsOf(
        s3,
        "SELECT Name, DataType, NullType, Description FROM Columns WHERE TableName IN ('Early', 'People')",
      ),
    ).toEqual([
      ['n', 'long', 'Nullable', null],
      ['label', 'string', 'No Nulls', 'shown'],
      ['id', 'integer', 'Nullable', null],
      ['name', 'string', 'Nullable', null],
    ]);
    expect(
      await rowsOf(s3, "SELECT Name, ReturnsResults FROM SYS.Procedures WHERE SchemaName = 'views' OR Name = 'list'"),
    ).toEqual([
      ['list', true],
      ['named', true],
      ['keep', false],
    ]);
  });

  test("include Teiid's Excel tables", async () => {
    const table = `SET NAMESPACE 'http://www.teiid.org/translator/excel/2014' AS teiid_excel;
      CREATE FOREIGN TABLE Spent (ROW_ID integer OPTIONS (SEARCHABLE 'All_Except_Like', "teiid_excel:CELL_NUMBER" 'ROW_ID'),
        depot string OPTIONS ("teiid_excel:CELL_NUMBER" '2'), CONSTRAINT PK0 PRIMARY KEY(ROW_ID))
      OPTIONS ("NAMEINSOURCE" 'Q1', "teiid_excel:FILE" 'expenses.xlsx', "teiid_excel:FIRST_DATA_ROW_NUMBER" '4')`;
    const s3 = open(
      vdbOf(
        S3_MODEL,
        `<model name="x"><source name="x" translator-name="excel"/><metadata type="DDL">${table}</metadata></model>`,
      ),
    );
    const direct = await rowsOf(
      s3,
      "SELECT t.* FROM (EXEC getFile('expenses.xlsx')) f, EXCELTABLE(f.file COLUMNS r FOR ROW_ID, depot string HEADER) t",
    );
    expect([direct[0][0], await rowsOf(s3, 'SELECT * FROM Spent')]).toEqual([4, direct]);
  });
});

test.each([
  [vdbOf(S3_MODEL, '<data-roll name="r"/>'), 3, '<data-roll> in <vdb> is not supported'],
  [vdbOf(S3_MODEL, '<import-vdb name="r" version="1"/>'), 3, '<import-vdb>'],
  [vdbOf(S3_MODEL, '<model name="m">'), 4, 'malformed'],
  [vdbOf(S3_MODEL, S3_MODEL), 3, 'defined twice'],
  [vdbOf('<model name="m"><source name="m" translator-name="amazon-s4"/></model>'), 2, 'mean amazon-s3?'],
  [
    vdbOf(S3_MODEL, '<translator name="t" type="amazon-s3">\n<property name="buckit" value="b"/></translator>'),
    4,
    'Did you mean bucket?',
  ],
  [
    vdbOf(
      S3_MODEL,
      '<translator name="t" type="amazon-s3">\n<property name="bucket" value="${env.UNSET}"/></translator>',
    ),
    4,
    'UNSET is not set',
  ],
  [vdbOf(S3_MODEL, virtual('\nCREATE VIEW a AS\nSELECT nope')), 5, 'no column nope'],
  ['CREATE VIEW a AS SELECT 1;\nCREATE VIEW b AS SELEC 1', 2, 'Expected SELECT'],
  ['\nCREATE VIEW a (x integer, y integer) AS SELECT 1', 2, 'declares 2 columns'],
  ['CREATE VIEW a AS SELECT * FROM b;\nCREATE VIEW b AS SELECT * FROM a', 2, 'in terms of itself'],
  ['CREATE VIEW a (x integer OPTIONS (SELECTABLE false)) AS SELECT 1', 1, 'SELECTABLE is not supported'],
  ['CREATE TRIGGER ON a INSTEAD OF INSERT AS FOR EACH ROW BEGIN END', 1, 'CREATE TRIGGER'],
  ['CREATE PROCEDURE p() AS BEGIN SELECT 1;\nSELECT 2; END', 2, 'more than one statement'],
  ['CREATE FOREIGN TABLE t (a integer)', 1, 'teiid_excel:FILE'],
  ["\nCREATE VIEW a AS SELECT * FROM XMLTABLE('/[' PASSING XMLPARSE(DOCUMENT '<a/>')) x", 2, 'In a:'],
])('a bad file fails at the start: %j', async (text, line, words) => {
  const { message } = await failureOf((async () => open(text).ready())());
  expect(message).toMatch(new RegExp(`test(-vdb\\.xml|\\.ddl), line ${line}\\b`));
  expect(message).toContain(words);
});
