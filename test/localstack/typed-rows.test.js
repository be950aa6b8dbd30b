import { randomBytes, randomUUID } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startLocalStack } from '../../localstack/localstack.mjs';
import { createConnector } from '../../src/index.js';
import { environmentOf, run } from '../support/command.js';
import { expectProblem, serve } from '../support/service.js';

const CSV = 'id,item,price,sold\n1,"nails, 2 in",0.10,2024-01-05\n2,café,12.50,2024-02-29\n';
const ROWS = [
  [1, 'nails, 2 in', '0.10', '2024-01-05'],
  [2, 'café', '12.50', '2024-02-29'],
];
const SSE_C = { encryption: 'AES256', encryptionkey: randomBytes(32).toString('base64') };
const select = (args) =>
  `SELECT t.* FROM (EXEC getTextFile(${args})) f,
   TEXTTABLE(f.file COLUMNS id integer, item string, price bigdecimal, sold date HEADER) t`;

let localStack, cacheDir;
beforeAll(async () => {
  localStack = await startLocalStack({ bucket: `rows-${randomUUID()}` });
  cacheDir = mkdtempSync(join(tmpdir(), 's3rows-localstack-cache-'));
}, 600_000);
afterAll(async () => {
  await localStack.close();
  rmSync(cacheDir, { recursive: true });
});

const filesInCache = () =>
  readdirSync(cacheDir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());

describe('a CSV saved with SSE-C comes back as typed rows, and is not cached', () => {
  test('through REST', async () => {
    const service = await serve({ ...localStack.options, cache: true, cacheDir });
    const saved = await service.post('/v1/procedures/saveFile', { name: 'rest.csv', contents: CSV, ...SSE_C });
    expect(saved.status).toBe(200);
    const sql = select("name=>'rest.csv', encryption=>'AES-256', encryptionkey=>?");
    const query = (key) => service.post('/v1/query', { sql, params: [key] });
    const { columns, rows } = await (await query(SSE_C.encryptionkey)).json();
    expect(columns.map(({ type }) => type)).toEqual(['integer', 'string', 'bigdecimal', 'date']);
    expect(rows).toEqual(ROWS);
    await expectProblem(query('x'.repeat(32)), 403, 'encryption_key_wrong');
    await expectProblem(service.post('/v1/query', { sql: select("'rest.csv'") }), 400, 'encryption_key_missing');
    await service.close();
    expect(filesInCache()).toEqual([]);
  });

  test('through the module', async () => {
    const s3 = createConnector({ ...localStack.options, ...SSE_C, cacheDir });
    await s3.saveFile({ name: 'module.csv', contents: CSV });
    const rows = [];
    for await (const row of s3.stream(select("'module.csv'"))) rows.push(Object.values(row));
    await s3.close();
    expect(rows).toEqual(ROWS);
    expect(filesInCache()).toEqual([]);
  });

  test('through the command', async () => {
    const plain = { ...environmentOf(localStack.options), S3ROWS_CACHE_DIR: cacheDir };
    const env = { ...plain, ...environmentOf(SSE_C) };
    expect(await run(['put', '-', 'command.csv'], { env, input: CSV })).toMatchObject({ code: 0 });
    const query = ['query', select("'command.csv'"), '--format', 'json'];
    expect(JSON.parse((await run(query, { env })).stdout).rows).toEqual(ROWS);
    expect(await run(query, { env: plain })).toMatchObject({ code: 1, stderr: expect.stringContaining('SSE-C') });
    expect(filesInCache()).toEqual([]);
  });
});
