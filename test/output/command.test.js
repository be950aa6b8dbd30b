import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { decompress } from 'fzstd';
import { expect, test } from 'vitest';
import { environmentOf, run } from '../support/command.js';
import { useConnector } from '../support/connector.js';

const db = useConnector();

test.concurrent.each([
  ['a.jsonl.zst', decompress, '{"a":1.5,"b":"x"}\n'],
  ['a.TSV.gz', gunzipSync, 'a\tb\n1.5\tx\n'],
  ['a.unknown', (bytes) => bytes, 'a,b\n1.5,x\n'],
])('--output %s is written as its name says', async (name, unpack, text) => {
  const file = join(db.folder, name);
  const env = environmentOf({ ...db.store.options, cache_dir: join(db.folder, 'cache') });
  expect(await run(['query', `SELECT 1.5 AS a, 'x' AS b`, '--output', file], { env })).toMatchObject({ code: 0 });
  expect(Buffer.from(unpack(readFileSync(file))).toString()).toBe(text);
});
