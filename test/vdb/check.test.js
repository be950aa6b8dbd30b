import { expect, test } from 'vitest';
import { backendOf } from '../../src/connector.js';
import { environmentOf, run } from '../support/command.js';
import { failureOf, useConnector } from '../support/connector.js';
import { answerOf, model, opener, properties, translator, vdbOf, virtual } from './files.js';

const db = useConnector({ 'a.csv': 'id\n1\n' });
const open = opener(db);

const MIXED = vdbOf(
  properties({ UseConnectorMetadata: 'cached', '{http://teiid.org/rest}auto-generate': 'true', lib: 'x' }),
  model(
    'Accounts',
    'my-h2',
    `${properties({ 'importer.useFullSchemaName': 'false' })}<metadata type="DDL">
     CREATE FOREIGN TABLE Places (at geometry) OPTIONS (UPDATABLE TRUE); ALTER TABLE Places OPTIONS (ADD x 'y');</metadata>`,
  ),
  virtual(`SET NAMESPACE 'http://teiid.org/rest' AS REST;
    CREATE VIEW Kept (id integer AUTO_INCREMENT) OPTIONS (MATERIALIZED 'TRUE', UPDATABLE 'TRUE', "teiid_rel:MATVIEW_TTL" 1000,
      MATERIALIZED_TABLE 'Accounts.kept') AS SELECT id FROM 'a.csv';
    CREATE VIEW Joined AS SELECT * FROM Accounts.Product;
    CREATE VIEW Above AS SELECT * FROM Joined;
    CREATE VIEW Bare AS SELECT * FROM Customer;
    CREATE VIRTUAL FUNCTION greet(s string) RETURNS string OPTIONS (JAVA_CLASS 'a.B', JAVA_METHOD 'greet');
    CREATE VIRTUAL PROCEDURE one() RETURNS TABLE (n integer) OPTIONS ("REST:METHOD" 'GET', "REST:URI" 'one') AS SELECT 1`),
  translator('my-h2', 'h2', { SupportsNativeQueries: 'true' }),
);

test('options that change no result load, and a materialized view gives current rows', async () => {
  const s3 = open(MIXED);
  expect([await answerOf(s3, 'SELECT * FROM Kept'), await answerOf(s3, 'EXEC one()')]).toEqual([[[1]], [[1]]]);
  await s3.saveFile({ name: 'a.csv', contents: 'id\n2\n' });
  expect(await answerOf(s3, 'SELECT * FROM Kept')).toEqual([[2]]);
});

test('a source that we lack is a warning, and fails by name when it is used', async () => {
  const s3 = open(MIXED);
  await s3.ready();
  const warned = backendOf(s3)
    .warnings()
    .map(({ detail }) => /line \d+[^:]*: (\w+ \w+ \w+)/.exec(detail)[1]);
  expect(warned).toEqual([
    'The function greet',
    'The model Accounts',
    'Joined fails when',
    'Above fails when',
    'Bare fails when',
  ]);
  for (const sql of ['SELECT * FROM Above', 'SELECT * FROM Bare', 'SELECT * FROM Places', "EXEC Accounts.native('x')"])
    expect((await failureOf(s3.query(sql))).message).toMatch(/cannot be used.*translator h2/);
  expect((await failureOf(s3.query("SELECT greet('x')"))).message).toContain('no body in SQL');
  s3.registerFunction({ name: 'greet', parameters: ['string'], returns: 'string', evaluate: (name) => `Hi ${name}` });
  expect(await answerOf(s3, "SELECT greet('x')")).toEqual([['Hi x']]);
});

test('an imported VDB and a DDL file are found beside the file', async () => {
  db.file('more.ddl', 'CREATE VIEW Two AS SELECT 2 AS n');
  db.file(
    'base-vdb.ddl',
    `CREATE DATABASE base; CREATE VIRTUAL SCHEMA b; IMPORT FROM REPOSITORY "DDL-FILE" INTO b OPTIONS ("ddl-file" 'more.ddl');`,
  );
  const s3 = open(
    vdbOf('<import-vdb name="base" version="1"/>', virtual('CREATE VIEW Three AS SELECT n + 1 FROM b.Two')),
  );
  expect(await answerOf(s3, 'SELECT * FROM Three')).toEqual([[3]]);
  expect(await answerOf(s3, 'SELECT DISTINCT VDBName FROM SYS.Schemas')).toEqual([['test']]);
});

test('a store property on a model is refused, since it would be passed over', () => {
  expect(() => open(vdbOf(model('s3', 'amazon-s3', properties({ bucket: 'other' }))))).toThrow(
    'belongs to a translator',
  );
});

test('s3rows check lists every fault and warning with its line', async () => {
  const text = vdbOf(
    model('db', 'oracle'),
    model('s3', 'mine'),
    translator('mine', 'amazon-s3', { buckit: 'b' }),
    virtual(`
      CREATE VIEW a AS SELECT nope;
      CREATE PROCEDURE p() AS BEGIN SELECT 1; SELECT 2; END
      CREATE VIEW b AS SELECT * FROM (EXEC p()) x;
      CREATE VIEW c AS SELECT * FROM XMLTABLE('/[' PASSING XMLPARSE(DOCUMENT '<a/>')) x;
      CREATE VIEW d (x integr) AS SELECT 1;
      CREATE VIEW e AS SELECT * FROM a;`),
  );
  const env = environmentOf(db.store.options);
  const { code, stdout, stderr } = await run(['check', db.file('bad-vdb.xml', text)], { env });
  const found = [...stdout.matchAll(/^(error|warning): .*?, line (\d+)/gm)].map(([, kind, line]) => `${kind} ${line}`);
  expect(found).toEqual(['warning 2', 'error 4', 'error 6', 'error 7', 'warning 8', 'error 9', 'error 10']);
  expect([code, stderr]).toEqual([expect.toBeOneOf([1, 2]), expect.stringContaining('5 errors and 2 warnings')]);
  const good = await run(['check', 'examples/sales-vdb.xml'], { env });
  expect([good.code, good.stdout]).toEqual([0, 'examples/sales-vdb.xml loads, with 0 warnings.\n']);
});
