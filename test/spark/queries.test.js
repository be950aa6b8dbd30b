// Where Spark's own meaning differs from ours, and files in each form that its SQL has to read.
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compare, onDuckDB, onSpark, put } from './engines.js';

const [duckdb, spark] = [onDuckDB(), onSpark()];
afterAll(() => Promise.all([duckdb.close(), spark.close()]));

beforeAll(() =>
  put({
    'forms/glob/a b+[1]%é.csv': 'id,name\n1,x\n2,y\n',
    'forms/glob/b.csv': '\ufeffName;extra;ID\r\n" z ";0;3\r\n;;\r\n',
    'forms/glob/c.csv': '',
    'forms/glob/d.csv.gz': gzipSync('title\n\nid,name\n4,w,more\n'),
    'forms/formats.csv': '31.01.2024;1.234,50;9:05\n01.02.2024;-0,125;23:59\n',
    'forms/a.jsonl': '{"a":1.50,"b":["x",null],"c":{"d":"\\u00e9\\""}}\n\n{"a":"2e-3","b":null,"c":{"d":true}}\n',
    'forms/a.xml':
      '<?xml version="1.0"?>\r\n<!-- <g> --><r><g k="a&amp;>b"><i>1 &lt; &#233;&#x1F600;</i><x><i>no</i></x><i><![CDATA[<i>&]]></i></g><g k="2"><i/></g></r>',
    'forms/readings.csv': 'n;d;s\n1,234;01/02/2024;1.2.2024 9:05\n-2,5;01/13/2024;13.2.2024\n',
    'forms/doubt.csv': '01/02/2024\n',
    'forms/latin.csv': Buffer.from('Zo\xeb,\x80 5\n', 'latin1'),
    'forms/_hidden.csv': '1\n',
  }),
);

const NUMBERS = '(SELECT 3 AS n UNION ALL SELECT NULL UNION ALL SELECT 1 UNION ALL SELECT 3) t';
const over = (key, table) => `SELECT t.* FROM (EXEC getTextFile('forms/${key}')) f, ${table} t`;

test.each([
  `SELECT n, n IN (SELECT 1 UNION ALL SELECT NULL), n NOT IN (SELECT 1), n > ALL (SELECT 1 UNION SELECT 2), n < ANY (SELECT 2 UNION ALL SELECT NULL), n = ALL (SELECT 1 WHERE 1 = 0) FROM ${NUMBERS}`,
  `SELECT ARRAY_AGG(n), ARRAY_AGG(DISTINCT n), STRING_AGG(CAST(n AS string), '+' ORDER BY n DESC), ARRAY_AGG(n) FILTER (WHERE n > 9), AVG(n) FROM ${NUMBERS}`,
  `SELECT n, ROW_NUMBER() OVER (), LAG(n) OVER (), COUNT(*) FILTER (WHERE n = 3) OVER (), LAST_VALUE(n) OVER () FROM ${NUMBERS}`,
  `SELECT n, COUNT(*) FROM ${NUMBERS} WHERE n > 9 GROUP BY ROLLUP(n)`,
  `SELECT DISTINCT n FROM (SELECT n FROM ${NUMBERS} ORDER BY n DESC LIMIT 3) u`,
  `SELECT ${['integer', 'byte', 'bigdecimal', 'double', 'boolean', 'date', 'time', 'timestamp'].map((type) => `TRY_CAST(s AS ${type})`)}
    FROM (VALUES (' 300'), ('1.25'), ('2024-02-30'), ('2024-02-29'), ('2024-02-29T23:30:00-02:00'), ('10:30'), ('n/a'), (''), (NULL)) t(s)`,
  `SELECT TRY_CAST(n * 100 AS byte), STRFTIME({d '2024-02-28'} + n, '%d/%m'), 'abcd'[n:-2], ARRAY_CONTAINS((1, 2), n * 0.5) FROM ${NUMBERS}`,
  `SELECT n FROM ${NUMBERS} EXCEPT SELECT 1`,
  `SELECT CAST(10 AS bigdecimal) / n, CAST(-2.50 AS bigdecimal) / (n * 123456789) FROM ${NUMBERS}`,
  "SELECT s LIKE 'a\\%', s LIKE 'a!\\!b' ESCAPE '!', s SIMILAR TO 'a_(b|c)', s || '${java:x} {0} ''' FROM (SELECT 'a\\b' AS s) t",
  "SELECT f.name, t.* FROM (EXEC getTextFiles('forms/glob/*')) f, TEXTTABLE(f.file COLUMNS n FOR ORDINALITY, id integer, name string HEADER) t",
  "SELECT f.name, LENGTH(CAST(f.file AS string)) FROM (EXEC getTextFiles('forms/glob/*.csv')) f",
  over(
    'formats.csv',
    "TEXTTABLE(f.file COLUMNS d date FORMAT 'dd.MM.yyyy', n bigdecimal FORMAT '#.##0,00', c time FORMAT 'H:mm' DELIMITER ';')",
  ),
  over(
    'a.jsonl',
    "JSONTABLE(f.file, '$[*]' COLUMNS a bigdecimal, written string PATH '@.a', b string[], d string PATH '@.c.d')",
  ),
  over(
    'a.xml',
    "XMLTABLE('/r/g/i' PASSING XMLPARSE(DOCUMENT f.file) COLUMNS k string PATH '../@k', v string PATH '.')",
  ),
  over('readings.csv', 'TEXTTABLE(f.file COLUMNS n bigdecimal, d date, s timestamp HEADER)'),
  "SELECT t.* FROM (EXEC getTextFile(name=>'forms/latin.csv', encoding=>'Cp1252')) f, TEXTTABLE(f.file COLUMNS a string, b string) t",
  "SELECT TOKENIZE(s, ','), PARSEDATE(d, 'dd/MM/yyyy'), PARSEBIGDECIMAL(p, '#,##0.00') FROM (SELECT ',a,,,b,c' AS s, '31/01/2024' AS d, '1,234.50' AS p) t",
])('equal: %s', async (sql) => {
  const outcome = await compare(duckdb, spark, sql);
  expect(outcome.duckdb.message).toBeUndefined();
  expect(outcome.verdict === 'equal' ? undefined : JSON.stringify(outcome)).toBeUndefined();
});

test.each([
  [over('_hidden.csv', 'TEXTTABLE(f.file COLUMNS n integer)'), /_hidden.csv: Hadoop hides/],
  [over('doubt.csv', 'TEXTTABLE(f.file COLUMNS d date)'), /'01.02.2024' in column d \(line 1 .* FORMAT/],
])('refused: %s', async (sql, message) => {
  await expect(spark.query(sql)).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringMatching(message),
  });
});
