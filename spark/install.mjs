// Installs Spark from PyPI, and its S3 jars from Maven Central, into the project's .cache folder, once.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const VERSION = '4.0.1';
const POM = fileURLToPath(new URL('pom.xml', import.meta.url));
const CACHE = fileURLToPath(new URL('../.cache/spark', import.meta.url));

async function run(command, ...args) {
  const child = spawn(command, args, { stdio: ['ignore', 2, 2] });
  const [outcome] = await once(child, 'exit').catch((error) => [error]);
  if (outcome === 0) return;
  const message = `${command} failed. Installing Spark needs Java 17 or 21, Maven, and Python with pip.`;
  throw new Error(message, { cause: outcome });
}

/** The folder in the archive is Spark's own. Having pip build a wheel of it would take minutes. */
async function fetchSpark(staging) {
  await run('python3', '-m', 'pip', 'download', '-q', '--no-deps', '-d', staging, `pyspark==${VERSION}`);
  const folder = `pyspark-${VERSION}`;
  const wanted = ['jars', 'bin'].map((name) => `${folder}/deps/${name}`);
  await run(
    'tar',
    '-xzf',
    join(staging, `${folder}.tar.gz`),
    '-C',
    join(staging, 'home'),
    '--strip-components=2',
    ...wanted,
  );
}

/** The folder to give as SPARK_HOME. */
export async function installSpark() {
  const home = join(CACHE, VERSION);
  if (existsSync(home)) return home;
  console.error(`Installing Spark into ${home}. This happens once, and takes 1 GB.`);
  mkdirSync(CACHE, { recursive: true });
  // Renamed when complete, so that an interrupted install is never taken for a finished one.
  const staging = mkdtempSync(`${home}-`);
  const unpacked = join(staging, 'home');
  const jars = join(unpacked, 'jars');
  try {
    mkdirSync(jars, { recursive: true });
    // Without it, Spark's scripts look for a build of its sources.
    writeFileSync(join(unpacked, 'RELEASE'), VERSION);
    const maven = run('mvn', '-q', '-B', '-f', POM, 'dependency:copy-dependencies', `-DoutputDirectory=${jars}`);
    const failure = (await Promise.allSettled([fetchSpark(staging), maven])).find(({ reason }) => reason);
    if (failure) throw failure.reason;
    renameSync(unpacked, home);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return home;
}
