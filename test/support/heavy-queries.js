// Statements that cost far more than their length suggests. Each gives its `rows`, or one of its `refusals`.
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const TEXT_ROWS = 500_000;

export const HEAVY_OBJECTS = {
  'heavy/one-name.csv': `${times(20_000, () => 'abc').join(',')}\n${times(20_000, () => 1).join(',')}\n`,
  'heavy/text.csv': `s\n${times(TEXT_ROWS, (n) => `lot ${n} bay\n`).join('')}`,
  'heavy/tree.xml': `<r>${'<a/>'.repeat(3000)}</r>`,
};

const STEP = 'CASE WHEN n > 9 THEN n - 1 ELSE n END';
const chain = times(14, (n) => `, s${n + 1} AS (SELECT ${STEP} AS n FROM s${n})`).join('');

const heavy = (name, sql, rows, refusals = []) => ({ name, sql, rows, refusals: ['query_timeout', ...refusals] });

export const HEAVY_QUERIES = [
  heavy('a LIKE that backtracks', "SELECT REPEAT('a',200) LIKE '%a_%a_%a_%a_%a_%a_%a_%a_%b'", [[false]]),
  heavy('a text of ten gigabytes', "SELECT LENGTH(REPLACE(REPEAT('x',100000),'x',REPEAT('y',100000)))", undefined, [
    'limit_exceeded',
  ]),
  heavy('chained WITH steps', `WITH s0 AS (SELECT 30 AS n)${chain} SELECT n FROM s14 WHERE n > 0`, [[16]]),
  heavy('nested scalar subqueries', `SELECT ${'(SELECT '.repeat(12)}1${')'.repeat(12)}`, [[1]]),
  heavy('a header that repeats one name', "SELECT COUNT(*) FROM 'heavy/one-name.csv'", [[1]]),
  heavy(
    'a regular expression over many rows',
    "SELECT COUNT(*) FROM 'heavy/text.csv' WHERE REGEXP_REPLACE(s, '(?<=t )\\d+', '#') = 'lot # bay'",
    [[TEXT_ROWS]],
  ),
  heavy(
    'a slow XMLTABLE',
    `SELECT t.n FROM (EXEC getTextFile('heavy/tree.xml')) f, XMLTABLE('/r' PASSING XMLPARSE(DOCUMENT f.file)
      COLUMNS n long PATH 'count(for $x in a, $y in a, $z in a[$x is $y] return 1)') t`,
    [[9_000_000]],
  ),
  heavy(
    'an endless recursion',
    'WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n FROM r) SELECT MAX(n) FROM r',
    undefined,
    ['limit_exceeded'],
  ),
];
