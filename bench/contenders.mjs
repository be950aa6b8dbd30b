// Starts each contender. One that is not installed gives undefined, and is shown as skipped.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { FOLDER } from './files.mjs';

const execute = promisify(execFile);
const PYTHON = join(FOLDER, '../venv/bin/python');

const pathOf = (name) => fileURLToPath(new URL(`contenders/${name}`, import.meta.url));

async function run(program, script, job) {
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1' };
  const { stdout } = await execute(program, [pathOf(script), JSON.stringify({ runs: 11, ...job })], { env });
  return JSON.parse(stdout);
}

async function installPeers() {
  if (!existsSync(PYTHON)) await execute('python3', ['-m', 'venv', join(FOLDER, '../venv')]);
  await execute(PYTHON, ['-m', 'pip', 'install', '--quiet', '--requirement', pathOf('requirements.txt')]);
  return true;
}

let hasPeers;

async function runPython(script, job) {
  hasPeers ??= installPeers().catch(() => false);
  return (await hasPeers) ? run(PYTHON, script, job) : undefined;
}

export const contenders = {
  s3rows: (job) => run(process.execPath, 's3rows.mjs', { cache: 'none', ...job }),
  rest: (job) => run(process.execPath, 'rest.mjs', job),
  sdk: (job) => run(process.execPath, 'sdk.mjs', { runs: 3, ...job }),
  duckdb: (job) => runPython('duckdb_httpfs.py', job),
  polars: (job) => runPython('polars_s3.py', job),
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
