import { expect, test } from 'vitest';
import { sqltranslate } from '../../../src/index.js';

function translated(sql, dialect) {
  const named = [];
  const onWarning = ({ code, detail }) => named.push(`${code} ${detail.split(' stays')[0]}`);
  return [sqltranslate(sql, dialect, { onWarning }), ...named];
}

test.each([
  ['SELECT (a::int) FROM t', '::'],
  ['SELECT a ^ 2 FROM t', '^ as a power'],
  ["SELECT a->>'b' FROM t", '-> or ->>'],
  ['SELECT a FROM t QUALIFY RANK() OVER (ORDER BY a) = 1', 'QUALIFY'],
  ['SELECT a, RANK() OVER (ORDER BY a) AS r FROM t QUALIFY r <= 2', 'QUALIFY'],
  ['SELECT DISTINCT ON (a) b FROM t', 'DISTINCT ON'],
  ['SELECT a, COUNT(*) FROM t GROUP BY /* every */ ALL', 'GROUP BY ALL'],
  ['SELECT * REPLACE (1 AS a, 2 AS b, 3 AS c) FROM t', '* REPLACE or * RENAME'],
  ['SELECT 1 AS a UNION ALL BY NAME SELECT 2 AS b', 'UNION BY NAME'],
  ['FROM t', 'FROM before SELECT'],
])('%s stays as written, and is named where the database lacks it', (sql, form) => {
  expect(translated(sql, 'DUCKDB')).toEqual([sql]);
  expect(translated(sql, 'DB2')).toEqual([sql, `not_translated ${form}`]);
});

test('names and text are not taken for forms', () => {
  const sql = `SELECT qualify, ' :: ', " ILIKE " FROM t WHERE qualify = 1`;
  expect(translated(sql, 'DB2')).toEqual([sql]);
});

test('a call keeps its meaning beside the newer operators', () => {
  expect(translated("SELECT ADDDAYS(d::date, n->>'a'), MOD(a, b)::text", 'POSTGRES')).toMatchInlineSnapshot(`
    [
      "SELECT (d::date)+(n->>'a')*INTERVAL '1' DAY, MOD(a, b)::text",
    ]
  `);
  expect(translated('SELECT * REPLACE (1 AS a, 2 AS b, 3 AS c)', 'TERADATA')[0]).not.toContain('OREPLACE');
});
