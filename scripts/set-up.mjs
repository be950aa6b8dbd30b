// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work in a fresh clone.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const SOURCES = ['src', 'procedures', 'kernel', 'console', 'scripts'];

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// npm writes its own record a moment before or after the lockfile.
const installedAt = changedAt('node_modules/.package-lock.json') + 5000;
if (installedAt < changedAt('package-lock.json') || !changedAt('node_modules/typescript')) {
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
}
const builtAt = changedAt('dist/src/index.d.ts');
if (process.argv.includes('--rebuild') || SOURCES.flatMap(filesIn).some((file) => changedAt(file) > builtAt)) {
  run('node scripts/build.mjs');
}
