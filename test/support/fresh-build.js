// Tests import src/, but worker threads, child processes and the command load dist/. This keeps the two the same.
import { execFileSync } from 'node:child_process';
import { isBuildStale } from '../../scripts/freshness.mjs';

function buildIfStale() {
  if (isBuildStale()) execFileSync(process.execPath, ['scripts/build.mjs', '--quick'], { stdio: 'inherit' });
}

export default function setUp(project) {
  buildIfStale();
  project.onTestsRerun(buildIfStale);
}
