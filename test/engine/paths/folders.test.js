import { describe, expect, test } from 'vitest';
import { useConnector } from '../../support/connector.js';

const db = useConnector({
  'sales/year=2023/shop=K%C3%B6ln/a.csv': 'id,qty\n1,many\n',
  'sales/year=2024/shop=Bonn/a.csv': 'id,qty\n2,5\n',
  'sales/year=2024/shop=K%C3%B6ln/a.csv': 'id,qty\n3,7\n',
  'sales/year=2024/shop=__HIVE_DEFAULT_PARTITION__/a.csv': 'id,qty\n4,9\n',
  'sales/year=2024/shop=Bonn/.a.csv.crc': 'crc',
  'sales/_SUCCESS': '',
  'sales/_temporary/0/a.csv': 'id,qty\n99,99\n',
  'months/y=2023/m=12/a.csv': 'id\n1\n',
  'months/y=2024/m=03/a.csv': 'id\n2\n',
  'months/y=2024/m=10/a.csv': 'id\n3\n',
  'odd/n=1/a.csv': 'id\n1\n',
  'odd/n=2/a.csv': 'id\n2\n',
  'odd/n=none/a.csv': 'id\n3\n',
  'own/year=1/a.csv': 'id,year\n1,2020\n',
  'own/year=2/a.csv': 'id,year\n2,1\n',
  'drift/1.csv': 'n\n1\n',
  'drift/2.csv': 'n\n2.5\n',
  'drift/_notes.csv': 'n\n3\n',
  'export.csv/part-0.csv': 'n\n1\n',
  'lake/_delta_log/00000000000000000000.json': '{"add":{}}\n',
  'lake/part-0.csv': 'n\n1\n',
  'done/_SUCCESS': '',
  'twins/a.csv': 'id,Id\n1,10\n',
  'twins/b.csv': 'Id,id\n20,2\n',
  'twins/a.jsonl': '{"id":1,"Id":10}\n',
  'twins/b.jsonl': '{"Id":20,"id":2}\n',
  'twins/a.xml': '<r><i><id>1</id><Id>10</Id></i></r>',
  'twins/b.xml': '<r><i><Id>20</Id><id>2</id></i></r>',
});

const typesOf = async (sql) => (await db.s3.query(sql)).columns.map(({ name, type }) => `${name} ${type}`);
const codesOf = async (sql) => (await db.s3.query(sql)).warnings.map(({ code }) => code);

async function fetched(sql) {
  const s3 = db.connect({ cache: false });
  let rows;
  const keys = await db.fetchedBy(async () => ({ rows } = await s3.query(sql)));
  return { rows, keys: keys.length };
}

describe('a folder', () => {
  test("is a table of its objects, without the writers' own files, and with its partitions last", async () => {
    expect(await db.rows("SELECT * FROM 'sales/'")).toEqual([
      [1, 'many', 2023, 'Köln'],
      [2, '5', 2024, 'Bonn'],
      [3, '7', 2024, 'Köln'],
      [4, '9', 2024, null],
    ]);
  });

  test('needs no slash, and keeps other names that start with an underscore', async () => {
    expect(await db.rows("SELECT * FROM 'export.csv'")).toEqual([[1]]);
    expect(await db.rows("SELECT * FROM 'drift'")).toEqual([['1.0'], ['2.5'], ['3.0']]);
  });

  test('says why it has nothing to read', async () => {
    expect((await db.failure("SELECT * FROM 'done/'")).message).toContain('_SUCCESS');
    expect((await db.failure("SELECT * FROM 'absent/'")).code).toBe('object_not_found');
  });

  test('of a Delta table is refused, and a glob into it is warned', async () => {
    expect(await db.failure("SELECT * FROM 'lake/'")).toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining('Delta'),
    });
    expect(await codesOf("SELECT * FROM 'lake/*.csv'")).toEqual(['versioned_table']);
  });
});

describe('partition columns', () => {
  test('are hidden from * in a glob', async () => {
    expect(await typesOf("SELECT * FROM 'sales/*/*/*.csv'")).toEqual(['id integer', 'qty string']);
    expect(await db.rows("SELECT shop FROM 'sales/*/*/*.csv' WHERE id = 2")).toEqual([['Bonn']]);
  });

  test('are in * when asked for', async () => {
    const sql = "SELECT * FROM read_csv('odd/*/*.csv', hive_partitioning=true, compression='auto', sample_size=-1)";
    expect(await typesOf(sql)).toEqual(['id integer', 'n string']);
    expect(await typesOf("SELECT * FROM READ('odd/', partitions=>false)")).toEqual(['id integer']);
  });

  test("yield in a glob to a file's own column, also in a condition", async () => {
    expect(await db.rows("SELECT id FROM 'own/*/*.csv' WHERE year = 1")).toEqual([[2]]);
    expect(await db.rows("SELECT id, year, year_2 FROM 'own/' WHERE year = 1")).toEqual([[1, 1, 2020]]);
  });

  test.each([
    ["SELECT id FROM 'sales/' WHERE year = 2024 AND shop = 'Bonn'", [2]],
    ["SELECT id FROM 'sales/' WHERE shop IS NULL OR year - 1 = 2022", [1, 4]],
    ["SELECT id FROM 'sales/**' WHERE UCASE(shop) LIKE 'K%'", [1, 3]],
    ["WITH s AS (SELECT id, year AS y FROM 'sales/') SELECT id FROM s WHERE y < 2024", [1]],
    ["SELECT id FROM (SELECT * FROM 'sales/') s WHERE s.year IN (2022, 2023)", [1]],
    ["SELECT s.id FROM (VALUES (1)) v(one) LEFT JOIN 'sales/' s ON s.shop = 'Bonn'", [2]],
    ["SELECT id FROM 'months/' WHERE m = 3", [2]],
    ["SELECT id FROM 'months/' WHERE m = '03'", [2]],
    ["SELECT id FROM 'months/y=2023/' WHERE m IN ('03', '12')", [1]],
    ["SELECT id FROM (SELECT * FROM 'months/') t WHERE m BETWEEN 9 AND 11 OR m IN (1, 3)", [2, 3]],
  ])('prune %s', async (sql, ids) => {
    expect(await fetched(sql)).toEqual({ rows: ids.map((id) => [id]), keys: ids.length });
  });

  test.each([
    ["SELECT id FROM 'sales/' WHERE year = 2023 OR id = 4", [[1], [4]]],
    ["SELECT id FROM (SELECT * FROM 'sales/' LIMIT 2) s WHERE year = 2024", [[2]]],
    ["SELECT n FROM (SELECT year, COUNT(*) OVER () AS n FROM 'sales/') s WHERE year = 2023", [[4]]],
    ["SELECT id FROM 'sales/' WHERE year = 2024 QUALIFY ROW_NUMBER() OVER (ORDER BY id) = 1", [[2]]],
    ["SELECT id FROM (SELECT * FROM 'sales/' QUALIFY ROW_NUMBER() OVER (ORDER BY id) = 1) s WHERE year = 2024", []],
    ["SELECT id FROM (SELECT DISTINCT ON (shop) id, year FROM 'sales/') s WHERE year = 2024", [[2], [4]]],
    ["SELECT id FROM (SELECT * EXCLUDE (year), id + 2020 AS year FROM 'sales/') s WHERE year = 2023", [[3]]],
    ["SELECT COUNT(*) FROM 'sales/' s LEFT JOIN (VALUES (1)) v(one) ON s.year = 2023", [[4]]],
    ["SELECT one FROM (VALUES (1)) v(one) LEFT JOIN 'sales/' s ON s.id = one WHERE s.shop IS NULL", []],
    ["SELECT year FROM (SELECT year FROM 'sales/' GROUP BY ROLLUP (year)) s WHERE year IS NULL", [[null]]],
    ["SELECT (SELECT COUNT(*) FROM 'sales/') FROM 'sales/' WHERE year = 2023", [[4]]],
    ["SELECT id FROM 'sales/' WHERE year = 1999", []],
  ])('change no answer of %s', async (sql, rows) => {
    expect(await db.rows(sql)).toEqual(rows);
  });

  test('name the folder that makes them text', async () => {
    expect((await db.s3.query("SELECT n FROM 'odd/'")).warnings[0].detail).toContain('a folder n=none');
    expect((await db.rows("SELECT n FROM READ('odd/', nulls=>'none')")).flat()).toEqual([1, 2, null]);
  });

  test('remove objects for the types too', async () => {
    expect(await typesOf("SELECT qty FROM 'sales/' WHERE year = 2024")).toEqual(['qty integer']);
  });
});

test('a list of paths is read in its order, and pruned', async () => {
  const paths = ['sales/year=2024/shop=Bonn/a.csv', 'sales/year=2023/*/*'];
  expect(await db.rows('SELECT id, year FROM READ(?)', [paths])).toEqual([
    [2, 2024],
    [1, 2023],
  ]);
  expect(await db.rows('SELECT qty FROM READ(?) WHERE year = 2024', [paths])).toEqual([[5]]);
  expect(await db.rows("SELECT * FROM read_csv(['drift/1.csv', 'drift/1.csv'])")).toEqual([[1], [1]]);
  expect((await db.failure("SELECT * FROM READ(['drift/1.csv', 's3://other/1.csv'])")).code).toBe('invalid_argument');
});

test('a condition on _key spares the rows of the other objects, whose types count', async () => {
  expect(await db.rows("SELECT n FROM 'drift/' WHERE _key = 'drift/1.csv'")).toEqual([['1.0']]);
});

test.each(['csv', 'jsonl', 'xml'])('names that differ only in case keep their values in %s', async (format) => {
  expect(await db.rows(`SELECT * FROM 'twins/*.${format}'`)).toEqual([
    [1, 10],
    [2, 20],
  ]);
});

test('EXPLAIN names what is skipped', async () => {
  const [[, detail]] = await db.rows("EXPLAIN SELECT id FROM 'sales/' WHERE year = 2024 AND _key LIKE '%Bonn%'");
  expect(detail).toMatch(/1 of 4 objects read, 1 skipped by their partitions, 2 skipped by _key/);
  expect(detail).toContain('1 of 2 columns read (id), 1 skipped (qty)');
});
