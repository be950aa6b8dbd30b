import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createConnector } from '../src/index.js';
import { environmentOf, run } from './support/command.js';
import { startStore } from './support/store.js';

let store, s3, folder;

beforeAll(async () => {
  store = await startStore({ bucket: 'demo', folder: 'examples/data' });
  s3 = createConnector({ ...store.options, cache: false, vdb: 'examples/sales-vdb.xml' });
  // Inside the package, where `s3rows` names the package itself.
  mkdirSync('.cache', { recursive: true });
  folder = mkdtempSync('.cache/examples-');
});

afterAll(async () => {
  await s3.close();
  await store.close();
  rmSync(folder, { recursive: true });
});

const FIRST_ROWS = {
  'array.sql': [1001, 'Bolt M8', '0.35'],
  'csv.sql': [1001, '0.35', '2024-01-05'],
  'excel.sql': ['2024-04-15', 'Köln', '1850.0'],
  'fixed-width.sql': [1, 'Bolt M8', 120],
  'json-lines.sql': ['Köln', 19n],
  'json.sql': [9007199254740993n, 'Bolt M8', 40],
  'many-objects.sql': ['deliveries/2024-01.csv', 205n],
  'parquet.sql': ['Old Town', 40090n],
  'xml.sql': [1001, '01067', '1250.50'],
};

test.each(readdirSync('examples/queries'))('examples/queries/%s', async (name) => {
  expect((await s3.query(readFileSync(join('examples/queries', name), 'utf8'))).rows[0]).toEqual(FIRST_ROWS[name]);
});

test.each(readdirSync('examples/data', { recursive: true }).filter((key) => /\.(?!txt)\w+$/.test(key)))(
  'the query that describe gives for %s reads the same rows',
  async (key) => {
    const { sql, columns } = await s3.describe(key);
    const [explicit, inferred] = [await s3.query(sql), await s3.query(`SELECT * FROM '${key}'`)];
    expect([explicit.columns, explicit.rows]).toEqual([columns, inferred.rows]);
  },
);

describe.each([
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
])('%s', (page) => {
  const text = readFileSync(page, 'utf8');
  const blocks = (language) =>
    [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map((match) => match[1]);

  test('links to files that exist', () => {
    const targets = [...text.replace(/`[^`]*`/g, '').matchAll(/\]\((?!http|#)([^)#]+)/g)].map((match) =>
      join(page, '..', match[1]),
    );
    expect(targets.filter((target) => !existsSync(target))).toEqual([]);
  });

  test.each(blocks('sql'))('runs %j', async (block) => {
    for (const sql of block.split(/;\n+(?=\S)/)) {
      const { columns, rows } = await s3.query(sql);
      expect(columns.length === 0 || rows.length > 0).toBe(true);
    }
  });

  test.each(blocks('js'))('runs %j', async (block) => {
    const file = join(folder, 'example.mjs');
    // A page's later examples use the connector of its first.
    const opening = block.includes('createConnector')
      ? ''
      : "import { createConnector } from 's3rows';\nconst s3 = createConnector();\n";
    writeFileSync(file, opening + block);
    const env = { ...environmentOf(store.options), S3ROWS_CACHE_DIR: join(folder, 'cache') };
    expect(await run([], { program: [process.execPath, file], env })).toMatchObject({ code: 0, stderr: '' });
  });
});
