// The Dockerfile's step that drops packages, run on the lock file alone, since the tests have no Docker engine.
import { execSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const ownFile = (name) => new URL(`../../${name}`, import.meta.url);
const packagesIn = (file) => JSON.parse(readFileSync(file, 'utf8')).packages;

test("the image keeps Spark's packages at their locked versions, and no tool", () => {
  const folder = mkdtempSync(join(tmpdir(), 's3rows-image-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ['package.json', 'package-lock.json']) copyFileSync(ownFile(name), join(folder, name));
  const [, step] = /^RUN (.*npm prune.*)$/m.exec(readFileSync(ownFile('Dockerfile'), 'utf8'));
  execSync(step, {
    cwd: folder,
    env: { ...process.env, npm_config_package_lock_only: 'true', npm_config_audit: 'false' },
  });

  const [before, after] = [ownFile('package-lock.json'), join(folder, 'package-lock.json')].map(packagesIn);
  for (const name of ['@grpc/grpc-js', 'protobufjs', '@duckdb/node-api']) {
    const path = `node_modules/${name}`;
    expect([after[path].version, after[path].dev]).toEqual([before[path].version, undefined]);
  }
  expect(['vitest', 'typescript', 'esbuild'].filter((name) => after[`node_modules/${name}`])).toEqual([]);
});
