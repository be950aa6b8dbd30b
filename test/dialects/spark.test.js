// The SQL that is written for Spark. EXPLAIN of a query that reads nothing needs no server.
import { afterAll, expect, test } from 'vitest';
import { string } from '../../src/dialects/spark/text.js';
import { createConnector } from '../../src/index.js';

const spark = createConnector({ engine: 'spark', sparkUrl: 'sc://127.0.0.1:1', cache: false });
afterAll(() => spark.close());

const sqlOf = async (query) => (await spark.query(`EXPLAIN ${query}`)).rows.at(-1)[1];
const ROWS = "(VALUES (1, 'a'), (2, 'b'))";
const FROM = `FROM (SELECT 1 AS n, 'a' AS s UNION ALL SELECT 2, 'b') t`;

test.each([
  ["it's", String.raw`'it\'s'`],
  ["\\' OR 1=1 --", String.raw`'\\\' OR 1=1 --'`],
  ['a\nb\0', String.raw`'a\u000ab\u0000'`],
  ['{0} {x} é', String.raw`'\u007b0} {x} é'`],
])('the text %j stays text', (text, literal) => expect(string(text)).toBe(literal));

test.each([
  ['integers divide towards zero', `SELECT n / 2 ${FROM}`, /CAST\(c\d+ div 2 AS INT\)/],
  ['a time is text', "SELECT {t '10:30:00'}", /CAST\('10:30:00' AS STRING\)/],
  [
    'a backslash in LIKE is a backslash',
    `SELECT s LIKE 'a\\%' ${FROM}`,
    /LIKE replace\('a\\\\%', '\\\\', '\\\\\\\\'\)/,
  ],
  [
    'the parts of UNION ALL keep their order',
    'SELECT 1 UNION ALL SELECT 2',
    /0 AS (o\d+).* UNION ALL .*1 AS \1.* ORDER BY \1/,
  ],
  [
    'the rows of VALUES keep their order',
    `SELECT * FROM ${ROWS} AS v`,
    /inline\(array\(named_struct\(.*'o\d+', 0\).*'o\d+', 1\).* ORDER BY/,
  ],
  [
    'ALL is decided by the least and the greatest',
    `SELECT n > ALL (SELECT 1) ${FROM}`,
    /array\(min\(c\d+\), max\(c\d+\).*forall\(/,
  ],
  [
    'ARRAY_AGG keeps nulls and its order',
    `SELECT ARRAY_AGG(n ORDER BY s DESC) ${FROM}`,
    /array_sort\(collect_list\(named_struct\('v'/,
  ],
  [
    'FILTER becomes IF',
    `SELECT COUNT(*) FILTER (WHERE n > 1) OVER () ${FROM}`,
    /COUNT\(IF\(\(c\d+ > 1\), 1, NULL\)\) OVER/,
  ],
  [
    'a ROLLUP of no rows has a total',
    `SELECT n, COUNT(*) ${FROM} GROUP BY ROLLUP(n)`,
    /LIMIT 1\) HAVING count\(\*\) = 0/,
  ],
  [
    'a call with no SQL is computed ahead from constants',
    "SELECT PARSEDATE('9 Feb 2024', 'd MMM yyyy')",
    /CAST\('2024-02-09' AS DATE\)/,
  ],
])('%s', async (_, query, pattern) => expect(await sqlOf(query)).toMatch(pattern));

test('the order of a view does not bring its rows to one task', async () => {
  expect(await sqlOf(`SELECT n FROM (SELECT n ${FROM} WHERE n > 0) v`)).not.toContain('row_number');
});
