import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, describe } from 'vitest';
import { compareWithOurs, tableStatements } from './comparison.js';

const database = await DuckDBInstance.create(':memory:');
const connection = await database.connect();
await connection.run(tableStatements().join(';'));
afterAll(() => database.closeSync());

describe('translations run on DuckDB', () => {
  const run = async (sql) =>
    (await connection.runAndReadAll(sql)).getRows().map(([value]) => value?.toString() ?? null);
  compareWithOurs('DUCKDB', run);
});
