import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { machine, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { freePort } from '../localstack/localstack.mjs';
import { makeCertificate } from './certificate.mjs';
import { configurationOf } from './configuration.mjs';
import { installCeph } from './install.mjs';

const START_SECONDS = 180;

/** The store's users. `other` has no rights in the buckets of `test`. */
const USERS = ['test', 'other'];

/** Ceph's programs, run from `root` on the configuration in `folder`. */
class Programs {
  #daemons = [];

  constructor(root, folder) {
    const triplet = `${machine()}-linux-gnu`;
    this.root = root;
    this.libraries = join(root, 'usr/lib', triplet);
    this.env = {
      ...process.env,
      CEPH_CONF: join(folder, 'ceph.conf'),
      LD_LIBRARY_PATH: [this.libraries, join(this.libraries, 'ceph'), join(root, 'lib', triplet)].join(':'),
    };
  }

  run(name, ...args) {
    return promisify(execFile)(join(this.root, 'usr/bin', name), args, {
      env: this.env,
      timeout: START_SECONDS * 1000,
    });
  }

  start(name, ...args) {
    const options = { env: this.env, stdio: ['ignore', 'ignore', 'ignore'] };
    this.#daemons.push(spawn(join(this.root, 'usr/bin', name), ['--foreground', ...args], options));
  }

  /** The path of a daemon that has ended. */
  get ended() {
    return this.#daemons.find(({ exitCode, signalCode }) => exitCode !== null || signalCode !== null)?.spawnfile;
  }

  /** Their data is thrown away, so there is nothing for them to finish. */
  kill() {
    for (const daemon of this.#daemons) daemon.kill('SIGKILL');
  }
}

/** The `ceph` command is a Python script, whose modules are built for the system's own Python. */
function registerStore({ root, env }) {
  const options = { env: { ...env, PYTHONPATH: join(root, 'usr/lib/python3/dist-packages') } };
  const args = [join(root, 'usr/bin/ceph'), `--connect-timeout=${START_SECONDS}`, 'osd', 'create'];
  return promisify(execFile)('/usr/bin/python3', args, options);
}

async function launch(programs) {
  await programs.run('ceph-mon', '--id=only', '--mkfs');
  programs.start('ceph-mon', '--id=only');
  await registerStore(programs);
  await programs.run('ceph-osd', '--id=0', '--mkfs');
  programs.start('ceph-osd', '--id=0');
  for (const user of USERS) {
    const keys = [`--access-key=${user}`, `--secret-key=${user}`];
    await programs.run('radosgw-admin', 'user', 'create', `--uid=${user}`, `--display-name=${user}`, ...keys);
  }
  programs.start('radosgw', '--name=client.gateway');
}

async function waitUntilReady(endpoint, ca, programs) {
  const deadline = Date.now() + START_SECONDS * 1000;
  while (Date.now() < deadline && !programs.ended) {
    const [reply] = await once(get(endpoint, { ca, agent: false }), 'response').catch(() => []);
    if (reply?.resume().statusCode === 200) return;
    await sleep(200);
  }
  throw new Error(`Ceph did not start at ${endpoint}: ${programs.ended ?? 'the time'} has ended.`);
}

/**
 * Runs Ceph with its S3 gateway on 127.0.0.1, over HTTPS, in memory and without Docker. It checks signatures and really
 * encrypts. Resolves to `{endpoint, certFile, close}`. Each user's name is also its access key and its secret.
 */
export async function startCeph({ port = 0 } = {}) {
  const root = installCeph();
  const folder = mkdtempSync(join(tmpdir(), 's3rows-ceph-'));
  const programs = new Programs(root, folder);
  function close() {
    process.off('exit', close);
    programs.kill();
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
  process.on('exit', close);
  try {
    const ports = { gateway: await freePort(port), monitor: await freePort() };
    const certificate = makeCertificate(folder);
    for (const name of ['mon', 'osd', 'gateway']) mkdirSync(join(folder, name));
    writeFileSync(
      programs.env.CEPH_CONF,
      configurationOf({ folder, libraries: programs.libraries, ports, certificate }),
    );
    await launch(programs);
    const endpoint = `https://127.0.0.1:${ports.gateway}`;
    await waitUntilReady(endpoint, readFileSync(certificate.certFile), programs);
    return { endpoint, certFile: certificate.certFile, close };
  } catch (error) {
    close();
    throw error;
  }
}
