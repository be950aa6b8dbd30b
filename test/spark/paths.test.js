// Folders, globs and READ, and the odd lines that our own readers take.
import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { clientFor } from '../../localstack/seed.mjs';
import { expectEqual, onDuckDB, onSpark, parquetOf, put, store } from './engines.js';

const [duckdb, spark] = [onDuckDB(), onSpark()];
afterAll(() => Promise.all([duckdb.close(), spark.close()]));

/** More lines than the head of a file has, so that only the executors see those after them. */
const many = (line, count = 4000) => Array.from({ length: count }, (_, index) => `${line(index + 1)}\n`).join('');

const SALES = 'id,day,price,note,flag,late\n' + many((n) => `${n},2024-02-${10 + (n % 20)},${n % 90}.5,lot ${n},N,`);
const EVENTS = many((n) =>
  JSON.stringify({ id: n, at: '2024-01-02T03:04:05Z', who: { name: `é"${n}`, age: n % 90 }, tags: ['a', null] }),
);
const TYPED = `
  SELECT n::TINYINT a, n::UTINYINT b, n::UINTEGER c, n::UBIGINT d, (n / 3)::FLOAT e, IF(n = 2, 'nan', n / 7)::DOUBLE f,
    (n * 1.25)::DECIMAL(9,3) g, 'é' || n h, '\\xFF'::BLOB i, DATE '1500-01-01' + n::INT j, n = 1 k,
    TIMESTAMP '2024-01-02 03:04:05.25' l, TIMESTAMP_NS '2024-01-02 03:04:05.123456' m, [n, NULL] o,
    IF(n = 3, NULL, {name: 'a"' || n, price: 1.50, seen: [DATE '2024-01-02'], none: NULL::INT}) who, MAP {n: 0.5::DOUBLE} q
  FROM range(1, 4) t(n)`;

/** Enough small objects for Spark to list their folder, and to give several to one task. */
const SMALL = {
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`day=${n}/a.csv`, `id,note\n${n},a\n-${n}0,"b, é"\n`])),
  'day=7/marked.csv': '\ufeffid,note\r\n7,a\r\n\r\n70,"two\r\nlines"\r\n',
  'day=7/open.csv': 'id,note\n71,no line end',
  'day=8/packed.csv.gz': gzipSync('id,note\n8,a\nx,bad\n80,b\n'),
};
const under = (folder, objects) => Object.entries(objects).map(([key, body]) => [`paths/${folder}/${key}`, body]);
const FOLDERS = Object.fromEntries([
  ...under('small', { ...SMALL, 'day=9/broken.txt.gz': 'not gzip', 'day=9/notes.txt': 'id,note\n9,a\n' }),
  ...under('streamed', { ...SMALL, '_spark_metadata/0': 'v1\n' }),
  ...under('hidden', { ...SMALL, '_late/a.csv': 'id,note\n9,a\n' }),
  ...under('odd', { ...SMALL, 'a b+%41é[1]#?&=;.csv': 'id,note\n9,a\n' }),
  ...under('latin', { ...SMALL, 'day=9/a.csv': Buffer.from('id,note\n9,\xe9\n', 'latin1') }),
]);
const declared = (folder, more = '') =>
  `SELECT f.name, t.* FROM (EXEC getTextFiles(pattern=>'paths/${folder}/**.csv*'${more})) f,
    TEXTTABLE(f.file COLUMNS n FOR ORDINALITY, id integer, note string, problem FOR ERRORS HEADER) t`;

/** Values at the edges of the expression for the usual lines. */
const EDGES = [
  ['0', '-0', '00', '07', '-7', '+7', '999999999', '2147483647', '2147483648', '', ' 7', '"7"', '7.0', '-'],
  ['2023-02-28', '2023-02-29', '2024-02-29', '2023-04-31', '2023-12-31', '2023-00-10', '2023-01-00', '2023-01-20'],
  ['1.5', '1.', '.5', '-0.5', '1.505', '01.5', '1e2', ''],
  ['a', '"a"', '""', '"="', '="07"', 'a"b', ' ', '"a,b"', '\\'],
];
const edgeLines = EDGES.flatMap((values, at) =>
  values.map((value) => `${['1', '2023-01-01', '1.25', 'a'].with(at, value)}\n`),
);

async function smallParquet() {
  const entries = [];
  for (let day = 0; day < 12; day++) {
    const file = await parquetOf(`SELECT ${day} * 1000 - n AS id FROM range(300) t(n)`);
    entries.push([`paths/packed/day=${day}/a.parquet`, file]);
  }
  return Object.fromEntries(entries);
}

beforeAll(async () =>
  put({
    ...FOLDERS,
    ...(await smallParquet()),
    'paths/latin1/1.csv': Buffer.from('id,note\n1,\xe9\x80\n', 'latin1'),
    'paths/latin1/2.csv': Buffer.from('id,note\n2,\xff\n', 'latin1'),
    'paths/edges.csv': `id,day,price,note\n${many((n) => `${n},2023-01-01,1.25,a`)}${edgeLines.join('')}`,
    'paths/sales/year=2023/shop=a%2Fb/1.csv': `${SALES}5000000000,2024-03-01 10:00:00,1.125,"x, ""y""",yes,7\n`,
    'paths/sales/year=2024/shop=c/2.csv.gz': gzipSync('Note;ID\r\n"two\r\nlines";1\r\n\r\nNote;ID\r\n x ;NA\r\n'),
    'paths/sales/year=2025/shop=c/3.csv': Buffer.from([0xff, 0xfe, 0, 1, 2, 3]),
    'paths/sales/_SUCCESS': '',
    'paths/german.csv': `day;price\n${many((n) => `${(n % 28) + 1}.01.2024;${n},25`)}01.02.2024;1.234,5\n\nSource: our own books\n`,
    'paths/bad.csv': `${SALES}x,2024-02-30,1.5,a,N,\n7,2024-01-01\n8,2024-01-01,1.5,a,N,,more\n`,
    'paths/events/1.jsonl': `${EVENTS}{"id":1.50,"new":true,"who":null}\n\n`,
    'paths/events/2.jsonl': '{"id": 7, "extra": "\\u00e9"}\n{"id": 8}\n',
    'paths/broken.jsonl': `${EVENTS}{"id":\n`,
    'paths/typed.parquet': await parquetOf(TYPED),
    'paths/parts/day=2024-01-01/a.parquet': await parquetOf('SELECT 1::INT id, 1.5::DECIMAL(4,1) price'),
    'paths/parts/day=2024-01-02/b.parquet': await parquetOf("SELECT 0.125::DECIMAL(9,3) Price, 2::BIGINT id, 'x' note"),
    'paths/clock.parquet': await parquetOf("SELECT 1 id, TIME '01:02:03' clock"),
    'paths/a.xml': '<r><i>1</i><i>2</i></r>',
    'paths/percent.csv': `id,price\n${many((n) => `${n},$${n}.50`, 21_000)}`,
  }),
);

const DECLARED = "(EXEC getTextFile('paths/bad.csv')) f, TEXTTABLE(f.file COLUMNS id integer, day date";

test.each([
  "SELECT *, _key FROM 'paths/sales/' WHERE year < 2025 AND (id > 3998 OR shop = 'c')",
  "SELECT SUM(price), MAX(day), COUNT(*) FROM 'paths/german.csv'",
  "SELECT * FROM READ('paths/bad.csv', types=>'id integer, day date', errors=>'problem') WHERE id > 3999 OR problem IS NOT NULL",
  `SELECT t.* FROM ${DECLARED}, n FOR ORDINALITY, problem FOR ERRORS HEADER) t WHERE n > 3999`,
  "SELECT *, who.age + 1, tags[1] FROM 'paths/events/*.jsonl' WHERE id < 8",
  "SELECT id, problem FROM READ('paths/broken.jsonl', errors=>'problem') WHERE id < 2 OR id IS NULL",
  "SELECT *, who.price, who.seen[1] FROM 'paths/typed.parquet'",
  "SELECT a FROM 'paths/typed.parquet' WHERE f > 100",
  "SELECT * FROM 'paths/parts/'",
  "SELECT * FROM 'paths/packed/' WHERE day <> 3",
  "SELECT COUNT(*) FROM 'paths/packed/'",
  "SELECT COUNT(*), MAX(id) FROM 'paths/parts/' WHERE day > '2030-01-01'",
  "SELECT COUNT(*) FROM 'paths/clock.parquet'",
  "DESCRIBE 'paths/sales/year=2023/'",
  ...['small', 'streamed', 'hidden', 'odd'].map((folder) => declared(folder)),
  declared('latin1', ", encoding=>'windows-1252'"),
  "SELECT *, _key FROM 'paths/small/' WHERE day < 9",
  `SELECT t.* FROM (EXEC getTextFile('paths/edges.csv')) f, TEXTTABLE(f.file COLUMNS
    n FOR ORDINALITY, id integer, day date, price bigdecimal, note string, problem FOR ERRORS HEADER) t WHERE n > 3999`,
])('equal: %s', (sql) => expectEqual(duckdb, spark, sql));

test('equal: documents under keys that a URI has to escape', async () => {
  const marks = [...'!"#$%&\'()*+,;<=>?@[\\]^`{|}~ \u00a0\u3000é😀', '%20', '%zz'];
  await put(Object.fromEntries(marks.map((mark, n) => [`paths/marks/a${mark}b.xml`, `<r><i>${n}</i></r>`])));
  const rows = "XMLTABLE('/r/i' PASSING XMLPARSE(DOCUMENT f.file) COLUMNS n integer PATH '.')";
  await expectEqual(duckdb, spark, `SELECT f.name, t.n FROM (EXEC getTextFiles('paths/marks/*')) f, ${rows} t`);
});

test('equal: small objects at the top of a bucket', async () => {
  const bucket = `top-${randomUUID()}`;
  const client = clientFor(store);
  await client.send(new CreateBucketCommand({ Bucket: bucket })).finally(() => client.destroy());
  for (let n = 0; n < 9; n++) await duckdb.saveFile({ bucket, name: `${n}.csv`, contents: `id\n${n}\n` });
  await expectEqual(duckdb, spark, `SELECT * FROM 's3://${bucket}/*.csv'`);
});

test.each([
  [`SELECT COUNT(*) FROM ${DECLARED} HEADER) t`, { code: 'invalid_value', place: { line: 4002, value: 'x' } }],
  ["SELECT MAX(id) FROM READ('paths/bad.csv', sample=>10)", { code: 'invalid_value', place: { line: 4002 } }],
  ["SELECT MAX(id) FROM 'paths/broken.jsonl'", { code: 'malformed_file' }],
])('a bad row is an error: %s', async (sql, failure) => {
  await expect(spark.query(sql)).rejects.toMatchObject(failure);
});

test.each([
  ["SELECT * FROM 'paths/clock.parquet'", /column clock of paths.clock.parquet, which has Parquet's type time/],
  [declared('latin'), /paths.latin.day=9.a.csv/],
  ["SELECT * FROM 'paths/a.xml'", /READ of the format xml.*XMLTABLE/],
  ["SELECT SUM(price) FROM 'paths/percent.csv'", /more than 20000 lines .* of paths.percent.csv/],
])('refused: %s', async (sql, message) => {
  await expect(spark.query(sql)).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringMatching(message),
  });
});
