// Unpacks Debian's or Ubuntu's Ceph packages into the project's .cache folder. The machine's own packages stay as they are.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../.cache/ceph', import.meta.url));
const ROOT = join(CACHE, 'root');
/** The three daemons, `radosgw-admin` and `ceph`, and the plugins that the daemons load. */
const PACKAGES = ['ceph-mon', 'ceph-osd', 'radosgw', 'ceph-common', 'ceph-base', 'librados2'];

const run = (command, args, cwd) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 2] });

function checkApt() {
  const { error, status } = spawnSync('apt-cache', ['show', ...PACKAGES], { stdio: 'ignore' });
  if (error) throw new Error('Ceph is installed from apt, so these tests need Debian or Ubuntu.');
  if (status === 0) return;
  if (process.getuid() !== 0) throw new Error('apt does not know the Ceph packages. Run apt-get update first.');
  run('apt-get', ['update', '--quiet']);
}

/** What apt would add to this machine. A package that it would only upgrade is there already. */
function missingPackages() {
  const plan = run('apt-get', ['install', '--simulate', '--no-install-recommends', ...PACKAGES]);
  return [...plan.matchAll(/^Inst (\S+) \(/gm)].map(([, name]) => name);
}

/** The folder under which Ceph's files lie as they would under `/`. */
export function installCeph() {
  if (existsSync(ROOT)) return ROOT;
  checkApt();
  console.error(`Installing Ceph into ${ROOT}. This happens once.`);
  mkdirSync(CACHE, { recursive: true });
  const staging = mkdtempSync(join(CACHE, 'staging-'));
  try {
    const names = new Set([...PACKAGES, ...missingPackages()]);
    // apt's own user may not write to this folder.
    run('apt-get', ['download', '--option', `APT::Sandbox::User=${userInfo().username}`, ...names], staging);
    for (const archive of readdirSync(staging)) run('dpkg-deb', ['--extract', archive, 'root'], staging);
    // Renamed when complete, so that an interrupted install is never taken for a finished one.
    renameSync(join(staging, 'root'), ROOT);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return ROOT;
}
