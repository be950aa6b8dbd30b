// The answers under "as Teiid 16 answers" were recorded from it, with the same roles and file.
import { describe, expect, test } from 'vitest';
import { failureOf, useConnector } from '../support/connector.js';
import { serve } from '../support/service.js';
import { answerOf, model, opener, vdbOf, virtual } from './files.js';

const db = useConnector({
  'p.csv': 'id,name,pay\n1,Ash,10\n2,Elm,20\n3,Oak,30\n',
  'odd.csv': 'id,pay\n1,10\n2,20\n3,secret\n',
});
const open = opener(db);

const DEFINITIONS = virtual(`CREATE VIEW P (id integer, name string, pay integer) AS SELECT t.*
    FROM (EXEC getTextFiles('p.csv')) f, TEXTTABLE(f.file COLUMNS id integer, name string, pay integer HEADER) t;
  CREATE VIEW Total AS SELECT SUM(pay) s FROM P;
  CREATE VIEW Inferred AS SELECT * FROM 'p.csv';
  CREATE VIRTUAL PROCEDURE names() RETURNS TABLE (name string) AS BEGIN SELECT name FROM P; END
  CREATE VIRTUAL FUNCTION twice(x integer) RETURNS integer AS RETURN x * 2;`);
const READ = '<allow-read>true</allow-read>';
const NO_READ = '<allow-read>false</allow-read>';
const where = (condition) => `<condition>${condition}</condition>`;

function role(name, permissions, { attributes = 'any-authenticated="true"', mapped = '' } = {}) {
  const permission = ([resource, inner]) =>
    `<permission><resource-name>${resource}</resource-name>${inner}</permission>`;
  const mapping = mapped && `<mapped-role-name>${mapped}</mapped-role-name>`;
  return `<data-role name="${name}" ${attributes}>${Object.entries(permissions).map(permission).join('')}${mapping}</data-role>`;
}
const textOf = (...roles) => vdbOf(model('files', 'file'), DEFINITIONS, ...roles);
const ALL = [
  [1, 'Ash', 10],
  [2, 'Elm', 20],
  [3, 'Oak', 30],
];

async function expectAnswers(s3, answers, options) {
  const given = {};
  for (const sql of Object.keys(answers)) given[sql] = await answerOf(s3, sql, options);
  expect(given).toEqual(answers);
}

describe('as Teiid 16 answers', () => {
  test.each([
    [
      'a denied column',
      [role('a', { v: READ, 'v.P.pay': NO_READ, files: READ })],
      {
        'SELECT * FROM P': 'forbidden',
        'SELECT id FROM P WHERE pay > 10': 'forbidden',
        'SELECT COUNT(*) FROM P': [[3]],
        'SELECT id FROM P': [[1], [2], [3]],
        'SELECT * FROM Total': [[60n]],
        'SELECT twice(1)': [[2]],
        "EXEC getTextFiles('none*')": 'object_not_found',
        "SELECT Name FROM SYS.Columns WHERE TableName = 'P'": [['id'], ['name']],
      },
    ],
    [
      'single objects',
      [role('a', { 'v.Total': READ, 'v.names': '<allow-execute>true</allow-execute>' })],
      {
        'SELECT COUNT(*) FROM P': 'forbidden',
        'SELECT * FROM Total': [[60n]],
        'EXEC names()': [['Ash'], ['Elm'], ['Oak']],
        'SELECT twice(1)': 'forbidden',
        "EXEC getTextFiles('p.csv')": 'forbidden',
        "SELECT Name FROM SYS.Tables WHERE SchemaName = 'v'": [['Total']],
      },
    ],
    ['any one role', [role('a', { v: READ, 'v.P': NO_READ }), role('b', { v: READ })], { 'SELECT * FROM P': ALL }],
    [
      'execute before read',
      [role('a', { v: READ, 'v.names': '<allow-execute>false</allow-execute>' })],
      { 'EXEC names()': 'forbidden' },
    ],
    [
      'a row filter, inside definitions too',
      [
        role('a', { v: READ, 'v.P': where('id = 1') }),
        role('b', {}, { attributes: 'any-authenticated="true" grant-all="true"' }),
      ],
      { 'SELECT * FROM P': [ALL[0]], 'SELECT * FROM Total': [[10n]], 'EXEC names()': [['Ash']] },
    ],
    [
      'filters of two roles, and masks by their order',
      [
        role('a', { v: READ, 'v.P': where('pay = 10'), 'v.P.pay': `${where('id = 1')}<mask>-1</mask>` }),
        role('b', { 'v.P': where('id = 3'), 'v.P.pay': '<mask order="1">pay + id</mask>' }),
      ],
      { 'SELECT pay FROM P': [[11], [33]], 'SELECT * FROM Total': [[44n]] },
    ],
    [
      "a mask's condition",
      [role('a', { v: READ, 'v.P': where('pay &lt; 30'), 'v.P.pay': `${where('id = 1')}<mask>-1</mask>` })],
      { 'SELECT pay FROM P': [[-1], [20]] },
    ],
    ['no role', [role('a', { v: READ }, { attributes: '' })], { 'SELECT * FROM P': 'forbidden', 'SELECT 1': [[1]] }],
  ])('%s', (_, roles, answers) => expectAnswers(open(textOf(...roles)), answers));

  test.each([
    ['GRANT SELECT ON TABLE v.P TO a', [[10], [20]]],
    ['GRANT ALL PRIVILEGES TO a', [[10], [20]]],
    ['GRANT SELECT ON SCHEMA v TO a; REVOKE SELECT ON COLUMN "v.P.pay" FROM a', 'forbidden'],
    ['GRANT SELECT ON SCHEMA v TO a; GRANT SELECT ON TABLE v.P TO a; REVOKE SELECT ON TABLE v.P FROM a', [[10], [20]]],
    ["GRANT SELECT ON TABLE v.P CONDITION 'id=1' TO a", [[10]]],
    [
      "GRANT SELECT ON TABLE v.P TO a; GRANT ON COLUMN v.P.pay MASK ORDER 1 'null' CONDITION 'id=1' TO a",
      [[null], [null]],
    ],
    ['GRANT SELECT ON TABLE v.P TO a; CREATE POLICY p ON v.P FOR SELECT TO a USING (id = 2)', [[20]]],
  ])('%s', async (grants, answer) => {
    const s3 = open(`CREATE VIRTUAL SCHEMA v; CREATE ROLE a WITH ANY AUTHENTICATED; SET SCHEMA v;
      CREATE VIEW P (id integer, pay integer) AS SELECT 1, 10 UNION ALL SELECT 2, 20; ${grants};`);
    expect(await answerOf(s3, 'SELECT pay FROM P')).toEqual(answer);
  });
});

describe('a mapped role', () => {
  const text = textOf(
    role('everyone', {
      v: READ,
      'v.P.pay': "<mask>CASE WHEN hasRole('Pay') THEN pay END</mask>",
      'v.Inferred': where('name = USER()'),
    }),
    role('Pay', {}, { attributes: '', mapped: 'payroll' }),
    role('write', {}),
  );
  const as = (name, ...roles) => ({ caller: { name, roles: ['read', ...roles] } });

  test('is held by its callers alone', async () => {
    const s3 = open(text);
    await expectAnswers(s3, { 'SELECT * FROM Total': [[60n]], 'SELECT id FROM Inferred': [[2]] }, as('Elm', 'payroll'));
    await expectAnswers(s3, { 'SELECT * FROM Total': [[null]], "SELECT HASROLE('write')": [[false]] }, as('Ash'));
  });

  test('leaves no way round the views', async () => {
    const s3 = open(text);
    const refused = [
      "SELECT * FROM 'p.csv'",
      "SELECT * FROM READ('*.csv', header=>0)",
      "DESCRIBE 'p.csv'",
      "SELECT * FROM P WHERE EXISTS (SELECT 1 FROM 'p.csv')",
      "EXEC s3.getFile('p.csv')",
      'SELECT * FROM Bucket',
      "COPY (SELECT 1 AS a) TO 'p.csv'",
    ];
    await expectAnswers(s3, Object.fromEntries(refused.map((sql) => [sql, 'forbidden'])), as('Ash', 'write'));
    for (const call of [
      s3.getFile({ name: 'p.csv' }),
      s3.list(),
      s3.describe('p.csv'),
      s3.getFile({ name: 'p.csv' }, { source: 'files' }),
    ])
      expect((await failureOf(call)).code).toBe('forbidden');
    // The other rows' names would be in the error of the cast.
    const { message } = await failureOf(
      s3.query('SELECT id FROM Inferred WHERE CAST(name AS integer) = 1', [], as('Oak')),
    );
    expect(message).toContain('Oak');
  });

  test("comes from the service's token", async () => {
    const tokens = [{ name: 'Elm', roles: ['read', 'payroll'], token: 'a-token-of-payroll' }];
    const service = await serve({ ...db.store.options, cache: false, vdb: db.file('roles-vdb.xml', text) }, { tokens });
    const headers = { authorization: 'Bearer a-token-of-payroll', 'content-type': 'application/json' };
    const body = JSON.stringify({ sql: 'SELECT * FROM Total' });
    const total = await fetch(`${service.url}/v1/query`, { method: 'POST', headers, body });
    const others = await Promise.all(
      ['/p.csv', ''].map((key) => fetch(`${service.url}/v1/objects${key}`, { headers })),
    );
    expect([(await total.json()).rows, others.map(({ status }) => status)]).toEqual([[[60]], [403, 403]]);
    await service.close();
  });
});

test.each([
  [{ 'v.names': where('1 = 0') }, 'enforced only on a view, and v.names is not one'],
  [{ 's3.Bucket': where('1 = 0') }, 's3.Bucket is not one'],
  [{ 'v.Totl': where('1 = 0') }, 'Did you mean v.Total?'],
  [{ 'v.P.pay': where('1 = 0') }, 'v.P.pay is not one'],
  [{ 'v.P': '<mask>null</mask>' }, 'only on a column of a view'],
  [{ 'v.P.wage': '<mask>null</mask>' }, 'The mask is for wage'],
  [{ 'v.P': where('wage = 0') }, 'no column wage'],
  [{ 'files.getTextFiles.size': NO_READ }, 'not those of getTextFiles'],
])('what is not enforced refuses the file: %j', (permissions, words) => {
  expect(() => open(textOf(role('a', permissions)))).toThrow(words);
});

test('a cell that a filter hides is quoted in no warning and no error', async () => {
  const views = virtual(`CREATE VIEW Odd AS SELECT * FROM 'odd.csv';
    CREATE VIEW Typed AS SELECT * FROM READ('odd.csv', types=>'pay integer');`);
  const confined = role('a', { 'v.Odd': READ + where('id = 1'), 'v.Typed': READ + where('id = 1') });
  const s3 = await open(vdbOf(model('files', 'file'), views, confined));
  const { rows, warnings } = await s3.query('SELECT * FROM Odd');
  const error = await failureOf(s3.query('SELECT * FROM Typed'));
  expect([rows, warnings[0].code, error.code]).toEqual([[[1, '10']], 'mixed_column', 'invalid_value']);
  expect(JSON.stringify([warnings, error.message, error.place])).not.toContain('secret');
  expect((await failureOf(s3.query('EXPLAIN SELECT * FROM Odd'))).code).toBe('forbidden');
});
