import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { S3RowsError } from '../../src/index.js';
import { failureOf, useConnector } from '../support/connector.js';

const db = useConnector({ 'a.csv': 'id,name\n1,x\n2,y\n' });

describe('a faulty statement', () => {
  test('is shown with its line, column and the text around', async () => {
    const error = await db.failure('SELECT 1,\n  2 +\n  FROM t');
    expect(error.code).toBe('syntax_error');
    expect(error.place).toEqual({ line: 3, column: 3, offset: 18 });
    expect(error.message).toBe('Line 3, column 3: Expected a value, but found FROM.\n    FROM t\n    ^');
  });

  test.each([
    ["SELECT nme FROM 'a.csv'", 'unknown_name', 'Did you mean name?'],
    ["SELECT y.id FROM 'a.csv' x", 'unknown_name', 'Did you mean x?'],
    ['SELECT * FROM Buckit', 'unknown_name', 'Did you mean Bucket?'],
    ['SELECT * FROM sales.csv', 'unknown_name', "FROM 'sales.csv'"],
    ["SELECT UCAS('a')", 'unknown_name', 'Did you mean UCASE?'],
    ['SELECT CAST(1 AS integr)', 'unknown_name', 'Did you mean integer?'],
    ["EXEC getFile(nam=>'a')", 'invalid_argument', 'Did you mean name?'],
    ["EXEC getFile('a', name=>'b')", 'invalid_argument', 'given twice'],
    ["SELECT id FROM 'a.csv' a, 'a.csv' b", 'ambiguous_name', 'id'],
    ["SELECT 1 FROM 'a.csv' a, 'a.csv' a", 'ambiguous_name', 'Two tables'],
    ["SELECT id FROM 'a.csv' WHERE name > id", 'type_mismatch', 'Cannot compare string with integer'],
    ["SELECT id FROM 'a.csv' WHERE id = 'x'", 'invalid_value', "'x' to integer"],
    ["SELECT name, COUNT(*) FROM 'a.csv'", 'invalid_query', 'name must be in GROUP BY'],
    ["SELECT SUM(name) FROM 'a.csv'", 'type_mismatch', 'SUM takes a number'],
    ["SELECT DISTINCT id FROM 'a.csv' ORDER BY name", 'invalid_query', 'With DISTINCT'],
    ['SELECT ROW_NUMBER()', 'invalid_query', 'needs OVER'],
    ['SELECT 1 LIMIT -1', 'invalid_query', 'LIMIT'],
    ["SELECT (SELECT id FROM 'a.csv')", 'evaluation_failed', 'more than one row'],
    ["SELECT * FROM (EXEC deleteFile('a.csv')) d", 'invalid_query', 'statement of its own'],
    ['DELETE FROM Bucket', 'unsupported', 'DELETE'],
    ['SELECT 1; SELECT 2', 'unsupported', 'second statement'],
    ["SELECT 'open", 'syntax_error', 'never closed'],
    ['SELECT ?', 'invalid_argument', '1 ? parameters'],
    ["SELECT CAST('<a' AS xml)", 'malformed_file', 'XML'],
  ])('%s', async (sql, code, words) => {
    expect(await db.failure(sql)).toMatchObject({ code, message: expect.stringContaining(words) });
  });
});

describe('a secret in SQL', () => {
  const SECRET = 'wJalrXUtnFEMI0K7MDENG';
  test.each([
    `EXEC getFile(name=>'a', accesskey=>'a', secretkey=>'${SECRET}' oops)`,
    `EXEC getFile(name=>'a', secretkey=>'${SECRET})`,
    `EXEC getFile(name=>'a, secretkey=>'${SECRET}')`,
    `EXEC getFile(name=>'a', secretkey=>${SECRET})`,
    `EXEC getFile(name=>'a', secretkey=>"${SECRET}")`,
    `EXEC getFile(name=>'a', secretkey '${SECRET}')`,
    `EXEC getFile(name=>'a', secretky=>'${SECRET}')`,
    `EXEC getFile('a', 'b', 'r', NULL, 'id', '${SECRET}' oops)`,
    `EXEC getFil('a', 'b', 'r', NULL, 'id', '${SECRET}',,)`,
    `EXEC getFile('a', secretkey=>'${SECRET}', encryptionkey=>'${SECRET}', stream=>3 4)`,
    `EXEC getFile(name=>'a', encryption=>'AES256', encryptionkey=>'${SECRET}')`,
    `SELECT AES_ENCRYPT('a', '${SECRET}', 1)`,
    `SELECT AES_DECRYPT(X'00', TO_BYTES('${SECRET}', 'UTF-8')) oops oops`,
    `SELECT AES_ENCRYPT('a', CAST('${SECRET}' AS integer))`,
    `SELECT AES_ENCRYPT('a', ${SECRET})`,
    `SELECT AES_ENCRYPT('a, '${SECRET}')`,
    `SELECT * FROM READ('a.csv', password=>'${SECRET}')`,
    `SELECT * FROM READ('a.csv', token = '${SECRET}')`,
    `SELECT * FROM READ('a.csv', secret := '${SECRET}')`,
    `COPY (SELECT 1) TO 'b.csv' (ENCRYPTIONKEY '${SECRET}' oops)`,
  ])('stays out of the error of %s', async (sql) => {
    const error = await db.failure(sql);
    expect(JSON.stringify([error.message, error.place, error.stack])).not.toContain(SECRET.slice(4, 12));
  });
});

describe('limits', () => {
  test.each([
    ['parentheses', `SELECT ${'('.repeat(100_000)}1${')'.repeat(100_000)}`],
    ['parentheses that are never closed', `SELECT * FROM ${'('.repeat(1_000_000)}`],
    ['subqueries', `${'SELECT * FROM ('.repeat(5000)}SELECT 1${') x'.repeat(5000)}`],
    ['operators', `SELECT 1${' + 1'.repeat(100_000)}`],
    ['NOT', `SELECT ${'NOT '.repeat(100_000)}true`],
  ])('refuse too many %s', async (_, sql) => {
    expect((await db.failure(sql)).place.limit).toBe('sqlDepth');
  });

  test('refuse a statement that is too long, or that doubles at each level', async () => {
    const small = db.connect({ limits: { sqlLength: 20 } });
    expect((await failureOf(small.query(`SELECT '${'x'.repeat(20)}'`))).place.limit).toBe('sqlLength');
    expect((await db.failure(`${'SELECT *, * FROM ('.repeat(40)}SELECT 1${') x'.repeat(40)}`)).code).toBe(
      'limit_exceeded',
    );
  });

  test('leave room for what people and their tools write', async () => {
    const many = (count, item) => Array.from({ length: count }, (_, index) => item(index));
    expect(await db.rows(`SELECT id FROM 'a.csv' WHERE id IN (${many(20_000, (n) => n + 2)})`)).toEqual([[2]]);
    expect(await db.rows(`SELECT id FROM 'a.csv' WHERE ${many(2000, (n) => `id = ${n + 2}`).join(' OR ')}`)).toEqual([
      [2],
    ]);
    expect(await db.rows(`SELECT ${many(300, () => 'id').join(' + ')} FROM 'a.csv'`)).toEqual([[300], [600]]);
    expect(await db.rows(`SELECT id${' / 1'.repeat(40)} FROM 'a.csv'`)).toEqual([[1], [2]]);
    expect(await db.rows(many(300, (n) => `SELECT ${n}`).join(' UNION ALL '))).toEqual(many(300, (n) => [n]));
    const doubling = many(30, (n) => `t${n + 1} AS (SELECT a.n FROM t${n} a JOIN t${n} b ON a.n = b.n)`);
    expect(await db.rows(`WITH t0 AS (SELECT 7 AS n), ${doubling} SELECT n FROM t30`)).toEqual([[7]]);
  });
});

test('any edit of a statement gives rows or one of our errors', async () => {
  const statements = [
    "SELECT id , SUM ( id * 1.5 ) OVER ( ORDER BY name ) FROM 'a.csv' x WHERE name LIKE 'x%' OR id IN ( 1 , 2 ) ORDER BY 1 DESC LIMIT 2",
    "SELECT t . a , COUNT ( * ) FROM TEXTTABLE ( '1,2' COLUMNS a integer , b string ) t GROUP BY t . a HAVING MAX ( b ) > '1'",
    'WITH w ( n ) AS ( SELECT 1 UNION ALL SELECT n + 1 FROM w WHERE n = 1 ) SELECT CASE n WHEN 1 THEN ( 1 , 2 ) [ 1 ] END FROM w',
    "SELECT CAST ( x . a AS double ) / 2 , ( SELECT MIN ( id ) FROM 'a.csv' ) FROM ARRAYTABLE ( ( 1 , 'b' ) COLUMNS a long ) x",
  ].map((sql) => sql.split(' '));
  const word = fc.oneof(
    fc.constantFrom(...statements.flat(), 'NULL', 'DISTINCT', "{d '2024-01-01'}", "X'00'", ''),
    fc.string({ maxLength: 2 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), word), { minLength: 1, maxLength: 2 });
  const quick = db.connect({ limits: { querySeconds: 1 } });
  const property = fc.asyncProperty(fc.constantFrom(...statements), edits, async (words, changes) => {
    const edited = changes.reduce((all, [at, text]) => all.with(at % all.length, text), words);
    const outcome = await quick.query(edited.join(' ')).catch((error) => error);
    expect(outcome instanceof S3RowsError ? outcome.status < 500 || outcome.message : Array.isArray(outcome.rows)).toBe(
      true,
    );
  });
  await fc.assert(property, { seed: 20, numRuns: Number(process.env.PROPERTY_RUNS ?? 1500) });
});
