// Installs the clients from PyPI and Maven Central into the project's .cache folder, once for each version of a list.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const CACHE = pathOf('../../.cache/postgres');

const run = (command, ...args) => execFileSync(command, args, { stdio: ['ignore', 2, 2] });

function installed(list, install) {
  const folder = join(CACHE, createHash('sha256').update(readFileSync(list)).digest('hex').slice(0, 12));
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  // Renamed when complete, so that an interrupted install is never taken for a finished one.
  const staging = mkdtempSync(`${folder}-`);
  try {
    install(staging);
    renameSync(staging, folder);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return folder;
}

/** The path of a Python that has the drivers. It needs Python 3.11 or later. */
export function installPython() {
  const list = pathOf('requirements.txt');
  const folder = installed(list, (staging) => {
    run('python3', '-m', 'venv', staging);
    run(join(staging, 'bin/python'), '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', list);
  });
  return join(folder, 'bin/python');
}

/** The class path of the JDBC driver. */
export function installJdbc() {
  const pom = pathOf('pom.xml');
  const copy = (staging) =>
    run('mvn', '-q', '-B', '-f', pom, 'dependency:copy-dependencies', `-DoutputDirectory=${staging}`);
  return join(installed(pom, copy), '*');
}
