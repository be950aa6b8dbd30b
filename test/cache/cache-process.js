// One of several processes on one cache folder. It fails at the first table that is not the one it asked for.
import { deepEqual } from 'node:assert/strict';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { TableStore } from '../../src/cache/table-store.js';

const [folder, scratch, seed] = process.argv.slice(2);
const store = new TableStore({ folder, scratch, maxBytes: 250_000 });
const FILES = ['first', 'second'];
let state = Number(seed);
const random = (below) => (state = (state * 48271) % 2147483647) % below;

for (let round = 0; round < 200; round++) {
  const origin = { endpoint: 'e', bucket: 'b', key: `k${random(6)}`, etag: `v${random(2)}`, confirm: async () => {} };
  const contents = (file) => Buffer.alloc(25_000, origin.key + origin.etag + file);
  const lease = await store.acquire(origin, '{}', async (into) => {
    for (const file of FILES) await writeFile(join(into, file), contents(file));
    return [origin.key, origin.etag];
  });
  if (random(20) === 0) await store.clear();
  if (random(20) === 0) await store.invalidate(origin);
  deepEqual(lease.meta, [origin.key, origin.etag]);
  for (const file of FILES) deepEqual(await readFile(join(lease.folder, file)), contents(file));
  lease.release();
}
console.log(JSON.stringify(store.statistics()));
await store.close();
