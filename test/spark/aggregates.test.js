// Aggregates and clauses whose SQL for Spark is not DuckDB's.
import { afterAll, expect, test } from 'vitest';
import { compare, onDuckDB, onSpark } from './engines.js';

const [duckdb, spark] = [onDuckDB(), onSpark()];
afterAll(() => Promise.all([duckdb.close(), spark.close()]));

const ROWS = `(VALUES (1, 'a', 3, 1.50, DATE '2024-01-05'), (2, 'b', NULL, 0.25, DATE '2024-01-08'),
  (3, 'a', 1, NULL, DATE '2024-02-01'), (4, NULL, 3, 7.00, NULL), (5, 'b', 8, 2.25, DATE '2024-01-06')) t(id, s, n, m, d)`;

test.each([
  `SELECT MEDIAN(n), MEDIAN(m), MEDIAN(d), MEDIAN(s), QUANTILE_CONT(m, 0.9), QUANTILE_DISC(n, [0.0, 0.25, 1.0]) FROM ${ROWS}`,
  `SELECT s, FIRST(n), LAST(n), ANY_VALUE(m), MAX_BY(id, n), MIN_BY(id, d), MODE(n), COUNT_IF(n > 1) FROM ${ROWS} GROUP BY ALL`,
  `SELECT ROUND(CORR(n, m), 9), CORR(n, 1), ROUND(REGR_SLOPE(n, id) FILTER (WHERE id > 1), 9), ROUND(REGR_R2(n, id), 9), COVAR_POP(n, id), BIT_OR(n) FROM ${ROWS}`,
  `SELECT STRING_AGG(s, '') OVER w, MEDIAN(n) OVER w, MAX_BY(id, m) OVER w, FIRST(s) OVER w, LAG(n IGNORE NULLS) OVER w FROM ${ROWS} WINDOW w AS (ORDER BY id DESC)`,
  `SELECT SUM(n) OVER (ORDER BY d RANGE INTERVAL 2 DAYS PRECEDING), SUM(n) OVER (ORDER BY m RANGE 0.75 PRECEDING) FROM ${ROWS}`,
  `SELECT SUM(id) OVER (ORDER BY n RANGE 1.5 PRECEDING), SUM(n) OVER (ORDER BY d RANGE 2 PRECEDING) FROM ${ROWS}`,
  `SELECT s, n, SUM(m), GROUPING(s, n) FROM ${ROWS} GROUP BY CUBE(s, n)`,
  `SELECT s, COUNT(*) FROM ${ROWS} WHERE id > 9 GROUP BY GROUPING SETS (s, ())`,
  `SELECT DISTINCT ON (s) s, (m / 3)::decimal(9, 2) FROM ${ROWS} QUALIFY RANK() OVER (ORDER BY id) > 1 ORDER BY s, id DESC`,
  `SELECT * FROM (SELECT s, n, m FROM ${ROWS}) u PIVOT (SUM(m) FOR s IN ('a', 'b')) UNPIVOT (v FOR k IN (a, b))`,
  `SELECT id, i, x FROM ${ROWS}, UNNEST([n, id]) WITH ORDINALITY u(x, i)`,
  "SELECT * FROM GENERATE_SERIES(DATE '2024-01-01', DATE '2024-03-01', INTERVAL 1 MONTH), RANGE(2)",
  `SELECT SUM(6 / (n - 3)) FILTER (WHERE n <> 3) FROM ${ROWS}`,
  `SUMMARIZE SELECT * FROM ${ROWS}`,
])('equal: %s', async (sql) => {
  const outcome = await compare(duckdb, spark, sql);
  expect(outcome.duckdb.message).toBeUndefined();
  expect(outcome.verdict === 'equal' ? undefined : JSON.stringify(outcome)).toBeUndefined();
});

test.each([
  `SELECT SUM(n) OVER (ORDER BY n GROUPS 1 PRECEDING) FROM ${ROWS}`,
  `SELECT SUM(n) OVER (ORDER BY n ROWS 1 PRECEDING EXCLUDE CURRENT ROW) FROM ${ROWS}`,
])('refused: %s', async (sql) => expect((await compare(duckdb, spark, sql)).verdict).toBe('refused'));
