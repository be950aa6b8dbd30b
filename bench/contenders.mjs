// Starts each contender. One that is not installed gives undefined, and is shown as skipped.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { FOLDER } from './files.mjs';

const execute = promisify(execFile);
const PYTHON = join(FOLDER, '../venv/bin/python');
const DUCKDB = ['duckdb', 'duckdb-extension-httpfs'].map((name) => `${name}==1.5.5`);

async function run(program, script, job) {
  const path = fileURLToPath(new URL(`contenders/${script}`, import.meta.url));
  const { stdout } = await execute(program, [path, JSON.stringify({ runs: 11, ...job })]);
  return JSON.parse(stdout);
}

async function installDuckdb() {
  if (!existsSync(PYTHON)) await execute('python3', ['-m', 'venv', join(FOLDER, '../venv')]);
  await execute(PYTHON, ['-m', 'pip', 'install', '--quiet', ...DUCKDB]);
  return true;
}

let hasDuckdb;

export const contenders = {
  s3rows: (job) => run(process.execPath, 's3rows.mjs', { cache: 'none', ...job }),
  rest: (job) => run(process.execPath, 'rest.mjs', job),
  sdk: (job) => run(process.execPath, 'sdk.mjs', { runs: 3, ...job }),
  duckdb: async (job) =>
    (await (hasDuckdb ??= installDuckdb().catch(() => false))) ? run(PYTHON, 'duckdb_httpfs.py', job) : undefined,
  async teiid(job) {
    const command = process.env.S3ROWS_BENCH_TEIID;
    return command
      ? {
          ...(await run(process.execPath, 'teiid.mjs', { runs: 3, ...job, command, folder: FOLDER })),
          megabytes: undefined,
        }
      : undefined;
  },
};
