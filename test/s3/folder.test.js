import { beforeAll, beforeEach, expect, test } from 'vitest';
import { openFolder } from '../../src/s3/folder.js';
import { useConnector } from '../support/connector.js';
import { openProcedures } from '../support/store.js';

const db = useConnector({ 'few/a=1/x': '1', 'few/a=2/x': '2', 'few/a=2/': '', 'few/top': '3' });

beforeAll(async () => {
  const keys = [1, 2, 3].flatMap((day) => Array.from({ length: 700 }, (_, part) => `many/day=${day}/${part}`));
  for (let at = 0; at < keys.length; at += 50)
    await Promise.all(keys.slice(at, at + 50).map((key) => db.store.put(key, '')));
});
beforeEach(() => db.proxy.resetCounts());

async function keysOf(query) {
  const s3 = openProcedures({ ...db.store.options, endpoint: db.proxy.endpoint });
  const lobs = await openFolder(query, {}, s3.context).finally(s3.close);
  return lobs.map(({ source }) => source.key);
}

test('a folder that fits a page is one request, and its markers are left out', async () => {
  expect(await keysOf({ prefix: 'few/', prune: () => [] })).toEqual(['few/a=1/x', 'few/a=2/x', 'few/top']);
  expect(db.proxy.counts.requests).toBe(1);
  expect(await keysOf({ prefix: 'few/', shallow: true })).toEqual(['few/top']);
});

test('of a larger one, only the folders that are kept are listed', async () => {
  const keys = await keysOf({ prefix: 'many/', prune: (folders) => folders.filter((folder) => folder.includes('=3')) });
  expect([keys.length, keys[0]]).toEqual([700, 'many/day=3/0']);
  expect(await keysOf({ prefix: 'many/', prune: (folders) => folders })).toHaveLength(2100);
});
