import { beforeAll, expect, test } from 'vitest';
import { installJdbc, pathOf } from './install.js';
import { useService } from './rig.js';

const classPath = installJdbc();
const service = useService();
const RUNS = [1, 2, 3, 4, 5, 6, 7];
let seen;

beforeAll(async () => {
  // The driver adds the machine's zone to a date or a timestamp, which must not shift it.
  const properties = ['-Duser.timezone=Asia/Kolkata', '-Dfile.encoding=UTF-8'];
  const { stdout, stderr } = await service.run('java', [...properties, '-cp', classPath, pathOf('Jdbc.java')]);
  expect(stderr).toBe('');
  seen = Object.fromEntries([...stdout.matchAll(/^(.+?): (.*)$/gm)].map(([, name, value]) => [name, value]));
});

test('DatabaseMetaData lists the views and their columns', () => {
  expect(seen).toMatchObject({
    catalogs: 'shop',
    schemas: 'SYS|information_schema|pg_catalog|s3|sales',
    views: 'sales People The staff|sales every_type null|sales inferred null',
    escaped: 'every_type',
    columns: 'id int4 NO|name varchar YES|born date YES|pay numeric YES',
    inferred: 'id 4|name 12|born 91|pay 2',
    ...{ keys: '', references: '', indexes: '', procedures: '', functions: '' },
    types: expect.stringContaining('|numeric|'),
    valid: 'true sales',
  });
});

test('every type is right, as text and as binary', () => {
  const expected = [
    ...['VARCHAR it\'s, "é"', 'CHAR x', 'BIT true', 'SMALLINT -128', 'SMALLINT 32767', 'INTEGER -2147483648'],
    ...['BIGINT 9223372036854775807', 'NUMERIC 123456789012345678901234567890', 'REAL 0.1', 'DOUBLE 1.5E-7'],
    ...[
      'NUMERIC -12345678901234567890.0012300',
      'DATE 1999-12-31',
      'TIME 23:59:58',
      'TIMESTAMP 2024-02-29 10:30:00.25',
    ],
    ...['VARCHAR long', 'SQLXML <a>1</a>', 'OTHER {"a":[1,null]}', 'BINARY 00ff', 'BINARY 5c27'],
    ...['ARRAY [1, null, 3]', 'ARRAY [a b, , NULL, q"]', 'INTEGER null'],
  ];
  expect(RUNS.map((run) => seen[`run ${run}`].split('|'))).toEqual(RUNS.map(() => expected));
});

test('after an error it runs a query with parameters, and fetches in portions', () => {
  expect(seen).toMatchObject({ error: '42703', described: 'varchar date', portions: '1|2|3' });
  expect(RUNS.map((run) => seen[`parameters ${run}`])).toEqual(RUNS.map(() => 'Elm'));
});
