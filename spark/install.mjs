// Installs Spark from PyPI, and its S3 jars from Maven Central, into the project's .cache folder, once.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const VERSION = '4.0.1';
const POM = fileURLToPath(new URL('pom.xml', import.meta.url));
const CACHE = fileURLToPath(new URL('../.cache/spark', import.meta.url));

function run(command, ...args) {
  try {
    execFileSync(command, args, { stdio: ['ignore', 2, 2] });
  } catch (cause) {
    throw new Error(`${command} failed. Installing Spark needs Java 17 or 21, Maven, and Python with pip.`, { cause });
  }
}

/** The folder to give as SPARK_HOME. */
export function installSpark() {
  const home = join(CACHE, VERSION);
  if (existsSync(home)) return home;
  console.error(`Installing Spark into ${home}. This happens once, and takes 1 GB.`);
  mkdirSync(CACHE, { recursive: true });
  // Renamed when complete, so that an interrupted install is never taken for a finished one.
  const staging = mkdtempSync(`${home}-`);
  const unpacked = join(staging, 'pyspark');
  try {
    run('python3', '-m', 'pip', 'install', '-q', '--no-deps', '--no-compile', '-t', staging, `pyspark==${VERSION}`);
    run('mvn', '-q', '-B', '-f', POM, 'dependency:copy-dependencies', `-DoutputDirectory=${join(unpacked, 'jars')}`);
    renameSync(unpacked, home);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return home;
}
