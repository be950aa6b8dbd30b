import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { backendOf, createConnector } from '../../dist/src/connector.js';
import { answerOf, job, report } from './timed.mjs';

// `cache` is none, fill (emptied before each run) or warm.
const cacheDir = mkdtempSync(join(tmpdir(), 's3rows-bench-'));
const s3 = createConnector({ ...job.store, cacheDir, cache: job.cache !== 'none' });
const backend = backendOf(s3);
await report(
  async () => answerOf((await s3.query(job.sql)).rows),
  () => (job.cache === 'fill' ? backend.listCache().then(() => backend.clearCache()) : backend.listCache()),
);
await s3.close();
rmSync(cacheDir, { recursive: true });
