// Each line of like-duckdb.sql gives DuckDB's rows, when DuckDB sorts nulls as we do.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { useConnector } from '../support/connector.js';
import { SHOP } from './shop.js';

const db = useConnector(SHOP);
const database = await DuckDBInstance.create(':memory:', { threads: '1' });
const duckdb = await database.connect();
afterAll(() => database.closeSync());

beforeAll(async () => {
  for (const [name, text] of Object.entries(SHOP)) db.file(name, text);
  const parquet = join(db.folder, 'events.parquet');
  await duckdb.run(`SET file_search_path = '${db.folder}'; COPY (FROM 'events.jsonl') TO '${parquet}'`);
  await duckdb.run("SET default_null_order = 'nulls_first_on_asc_last_on_desc'");
  await db.store.put('events.parquet', readFileSync(parquet));
});

/** A value without the marks of its type: the two differ in their integers, decimals and midnights. */
function plain(value) {
  if (value === null) return null;
  if (Array.isArray(value)) return value.map(plain);
  const text = String(value);
  if (/^-?[\d.]+$/.test(text)) return Number(Number(text).toPrecision(9));
  return text.replace(/(?<=^\d{4}-\d\d-\d\d)T/, ' ').replace(/ 00:00:00$/, '');
}

function linesOf(sql, rows) {
  const lines = rows.map((row) => JSON.stringify(plain(row)));
  return /order by[^)]*$/.test(sql) ? lines : lines.sort();
}

const queries = readFileSync(new URL('like-duckdb.sql', import.meta.url), 'utf8')
  .trimEnd()
  .split('\n');

test.each(queries)('%s', async (sql) => {
  const expected = (await duckdb.runAndReadAll(sql)).getRowsJson();
  expect(linesOf(sql, await db.rows(sql))).toEqual(linesOf(sql, expected));
});
