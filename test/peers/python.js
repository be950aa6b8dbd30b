// A Python with the packages of requirements.txt, installed once under .cache. S3ROWS_TEST_PYTHON names another.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const execute = promisify(execFile);
const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

export async function installPython() {
  if (process.env.S3ROWS_TEST_PYTHON) return process.env.S3ROWS_TEST_PYTHON;
  const python = pathOf('../../.cache/peers/bin/python');
  if (!existsSync(python)) await execute('python3', ['-m', 'venv', pathOf('../../.cache/peers')]);
  await execute(python, ['-m', 'pip', 'install', '--quiet', '--requirement', pathOf('requirements.txt')]);
  return python;
}

/** Runs peers.py, and gives what it prints. */
export async function runPeers(python, ...args) {
  const { stdout } = await execute(python, ['-B', pathOf('peers.py'), ...args], { maxBuffer: 1 << 26 });
  return JSON.parse(stdout);
}
