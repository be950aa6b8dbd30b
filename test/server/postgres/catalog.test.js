import { describe, expect, test } from 'vitest';
import { failureOf } from '../../support/connector.js';
import { TOKENS, VDB } from '../../support/postgres-data.js';
import { usePostgres } from './client.js';

const pg = usePostgres((db) => [{ vdb: db.file('vdb.xml', VDB), endpoint: db.proxy.endpoint }, { tokens: TOKENS }]);
const as = (name) => pg.service.client({ password: `${name}-token` });

const COLUMNS = "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema <> 'SYS'";

describe('the catalog', () => {
  test('shows a caller only what their data roles allow', async () => {
    const guest = await as('guest');
    expect(await guest.rows(COLUMNS)).toEqual(['id', 'name', 'born'].map((name) => ['People', name]));
    expect(await guest.rows('SELECT relname FROM pg_class WHERE pg_table_is_visible(oid)')).toEqual([['People']]);
    expect(await guest.rows("SELECT to_regclass('inferred'), to_regnamespace('s3'), current_user")).toEqual([
      [null, null, 'guest'],
    ]);
    expect((await failureOf(guest.query('SELECT pay FROM People'))).code).toBe('42501');
    expect(await (await as('loader')).rows(COLUMNS)).toEqual(
      expect.arrayContaining([
        ['People', 'pay'],
        ['inferred', 'pay'],
      ]),
    );
  });

  test('reads objects only for the views whose columns are asked for', async () => {
    const client = await as('loader');
    const count = (name) => client.rows(`SELECT count(*)::int FROM pg_attribute WHERE attrelid = '${name}'::regclass`);
    expect(await pg.db.fetchedBy(async () => expect(await count('sales.People')).toEqual([[4]]))).toEqual([]);
    expect(await pg.db.fetchedBy(async () => expect(await count('inferred')).toEqual([[4]]))).toEqual(['people.csv']);
  });

  test("answers as PostgreSQL's SQL does", async () => {
    const [row] = await (
      await as('loader')
    ).rows(
      `SELECT current_database(), 7 / 2, 'a_b' LIKE 'a\\_b' AS escaped, 'abc' ~ 'b' AS partial, $1::regtype, 23 = ANY('{1,23}') AS listed,
        (SELECT typinput::text FROM pg_catalog.pg_type WHERE oid = 1007), pg_catalog.col_description('people'::regclass, 2)`,
      ['int4'],
    );
    expect(row).toEqual(['shop', 3, true, true, 'integer', true, 'array_in', 'As they sign']);
  });

  test.each([
    ["SELECT format('%I.%s %L', 'A', 'b', 'c'), current_schema", ['"A".b \'c\'', 'sales']],
    ['SELECT current_user, current_date <= current_timestamp', ['loader', true]],
    ["SELECT s[i] FROM pg_user, generate_series(2, 2) AS i, string_to_array('a,b', ',') AS s", ['b']],
    ['SELECT count(*)::int FROM shop.information_schema.views', [3]],
    ['SELECT COUNT(*) FROM "shop".sales.People', [3]],
  ])('takes what tools write: %s', async (sql, row) => {
    expect(await (await as('loader')).rows(sql)).toEqual([row]);
  });

  test.each([
    ["SELECT * FROM pg_class, read_text('package.json')", '42883'],
    ["SELECT * FROM pg_class, 'package.json'", '42P01'],
    ['SELECT * FROM pg_class, duckdb_settings()', '42883'],
    ['SELECT * FROM pg_class, People', '42P01'],
    ['WITH c AS (SELECT * FROM pg_class) DELETE FROM pg_class', '42601'],
    ['SELECT nothing FROM pg_class', '42703'],
  ])('reaches nothing else: %s', async (sql, code) => {
    expect((await failureOf((await as('loader')).query(sql))).code).toBe(code);
  });

  test('leaves a query of data to the engine, whatever its names', async () => {
    const sql = "SELECT name AS version, 'pg_catalog.pg_class' AS pg_class FROM People WHERE ID = 1";
    const guest = await as('guest');
    expect(await guest.rows(sql)).toEqual([['Ash', 'pg_catalog.pg_class']]);
    expect(await guest.rows('SELECT MAX(pg_index) FROM (SELECT id AS pg_index FROM People) AS p')).toEqual([[3]]);
  });
});
