import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createConnector } from '../../../src/index.js';
import { startStore } from '../../support/store.js';

let folder, store, s3;

// One month has more objects than a page of a listing holds.
beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 's3rows-test-'));
  const crowd = Array.from({ length: 1010 }, (_, index) => `y=2023/m=11/${index}.csv`);
  for (const key of ['y=2023/m=10/a.csv', ...crowd, 'y=2023/m=12/a.csv', 'y=2024/m=03/a.csv']) {
    mkdirSync(dirname(join(folder, 't', key)), { recursive: true });
    writeFileSync(join(folder, 't', key), 'id\n1\n');
  }
  store = await startStore({ folder });
  s3 = createConnector({ ...store.options, cache: false });
});

afterAll(async () => {
  await s3.close();
  await store.close();
  rmSync(folder, { recursive: true });
});

test('folders that a condition rules out are not listed', async () => {
  const { rows } = await s3.query("EXPLAIN SELECT id FROM 't/' WHERE y = 2024");
  expect(rows[0][1]).toMatch(/1 of 1 object read, 1 folder skipped before being listed/);
});

test('a folder is ruled out by the type of the whole column, and not by that of its siblings', async () => {
  const { rows } = await s3.query("SELECT m FROM 't/' WHERE m < '9' AND m <> '11'");
  expect(rows.flat()).toEqual(['10', '12', '03']);
});
