// Files as the first release wrote or read them. They are never changed: every release must open them.
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { QueryResults } from '../src/index.js';
import { environmentOf, run } from './support/command.js';
import { startStore } from './support/store.js';

const FOLDER = 'test/data/version-1';

test('a configuration file and its VDB file open', async () => {
  const store = await startStore({ folder: 'examples/data' });
  onTestFinished(() => store.close());
  const sql = "SELECT b.*, gross(10), ENV('stage'), (SELECT MIN(ROW_ID) FROM Spent) FROM (EXEC below(6)) b";
  const args = ['query', '--config', `${FOLDER}/s3rows.json`, '--format', 'csv', sql];
  const { stdout, stderr } = await run(args, { env: environmentOf(store.options) });
  expect(stdout.trim().split(/\r?\n/)[1], stderr).toBe('fiveé&,12.0,test,4');
});

test('serialized results open', () => {
  const { rows, warnings } = QueryResults.fromJSON(readFileSync(`${FOLDER}/results.json`, 'utf8'));
  const numbers = [-(2n ** 63n), 10n ** 30n, '-0.50', [NaN, -0, 0.1, null]];
  const others = [false, '2024-01-05', '2024-01-05T10:30:00.25', Buffer.from([0, 255]), [1, '1', 2n ** 60n], 'é'];
  expect([rows, warnings]).toEqual([[[...numbers, ...others]], [{ code: 'c', detail: 'd' }]]);
});
