// Installs LocalStack from PyPI into the project's .cache folder, once for each version of requirements.txt.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** LocalStack 4.14's code needs this version, though its metadata allows older ones. */
const PYTHON = '3.13';
const REQUIREMENTS = fileURLToPath(new URL('requirements.txt', import.meta.url));
const CACHE = fileURLToPath(new URL('../.cache/localstack', import.meta.url));

/** What a command prints, or undefined if it is missing or fails. */
function outputOf(command, ...args) {
  const { status, stdout } = spawnSync(command, args, {
    encoding: 'utf8',
    env: { ...process.env, PYENV_VERSION: PYTHON },
  });
  return status === 0 ? stdout.trim() : undefined;
}

/** The interpreter behind a command, if it has the right version and can make a virtual environment. */
function usable(command) {
  const check = `import ensurepip, sys; assert sys.version.startswith('${PYTHON}.'); print(sys.executable)`;
  return command && outputOf(command, '-c', check);
}

function fromPyenv() {
  const prefix = outputOf('pyenv', 'prefix') ?? outputOf(join(homedir(), '.pyenv/bin/pyenv'), 'prefix');
  return prefix && usable(join(prefix, 'bin/python'));
}

function fromUv() {
  const find = () => usable(outputOf('uv', 'python', 'find', PYTHON));
  return find() ?? (outputOf('uv', 'python', 'install', PYTHON) === undefined ? undefined : find());
}

/** Only as root, which is how containers and CI run. */
function fromApt() {
  const name = `python${PYTHON}-venv`;
  if (process.getuid?.() !== 0 || !outputOf('apt-cache', 'search', '--names-only', `^${name}$`)) return undefined;
  console.error(`Installing ${name} with apt-get.`);
  outputOf('apt-get', 'install', '--yes', name);
  return usable(`python${PYTHON}`);
}

function findPython() {
  const python = usable(`python${PYTHON}`) ?? usable('python3') ?? fromPyenv() ?? fromUv() ?? fromApt();
  if (python) return python;
  throw new Error(
    `LocalStack needs Python ${PYTHON} with its venv module, and none was found. Install it or uv, ` +
      'or start localstack/compose.yaml with Docker and set S3ROWS_TEST_ENDPOINT=http://127.0.0.1:4566.',
  );
}

/** The path of a Python that has LocalStack. */
export function installLocalStack() {
  const folder = join(CACHE, createHash('sha256').update(readFileSync(REQUIREMENTS)).digest('hex').slice(0, 12));
  const pythonIn = (environment) => join(environment, 'bin/python');
  if (existsSync(pythonIn(folder))) return pythonIn(folder);
  const python = findPython();
  console.error(`Installing LocalStack into ${folder}. This happens once.`);
  mkdirSync(CACHE, { recursive: true });
  // Renamed when complete, so that an interrupted install is never taken for a finished one.
  const staging = mkdtempSync(`${folder}-`);
  const run = (command, ...args) => execFileSync(command, args, { stdio: ['ignore', 2, 2] });
  try {
    run(python, '-m', 'venv', staging);
    run(pythonIn(staging), '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', REQUIREMENTS);
    if (!existsSync(pythonIn(folder))) {
      rmSync(folder, { recursive: true, force: true });
      renameSync(staging, folder);
    }
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return pythonIn(folder);
}
