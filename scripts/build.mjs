// Builds dist/. `--quick` leaves out the type declarations, which take most of the time.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { BUILD_STAMP } from './freshness.mjs';

const startedAt = new Date();
const quick = process.argv.includes('--quick');
const node = (...args) => execFileSync(process.execPath, args, { stdio: 'inherit' });

if (!quick) rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: ['src/**/*.ts', 'procedures/**/*.ts'],
  outdir: 'dist',
  outbase: '.',
  format: 'esm',
  target: 'node20',
  sourcemap: true,
  logLevel: 'warning',
});
chmodSync('dist/src/cli/main.js', 0o755);
await import('./build-kernel.mjs');
await import('./build-console.mjs');
if (!quick) node('node_modules/typescript/bin/tsc', '--emitDeclarationOnly');
writeFileSync(BUILD_STAMP, '');
utimesSync(BUILD_STAMP, startedAt, startedAt);
