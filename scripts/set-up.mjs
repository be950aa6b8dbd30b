// Installs and builds whatever is missing or stale, so that `npm start`, `npm test` and `npm pack` work in a fresh clone.
// `--rebuild` builds in any case. `--prepare` is npm's own call, which also comes at the end of every install.
import { spawnSync } from 'node:child_process';
import { areDeclarationsStale, isBuildStale, isInstallStale, lacksBuildTools } from './freshness.mjs';

const isPrepare = process.argv.includes('--prepare');

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (lacksBuildTools() || (!isPrepare && isInstallStale())) {
  // The flags of an outer `npm pack --dry-run` or `npm install --global` come down through the environment.
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund --dry-run=false --global=false');
}
if (isPrepare || process.argv.includes('--rebuild') || isBuildStale() || areDeclarationsStale()) {
  run('node scripts/build.mjs');
}
