import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';

const HOST = hostname().replace(/\W/g, '_');
const open = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Removes the folders that killed processes of this host have left. */
async function sweep(parent: string): Promise<void> {
  for (const name of await readdir(parent)) {
    const [, pid, host] = /^s3rows-(\d+)-(\w*)-\w{6}$/.exec(name) ?? [];
    if (host === HOST && !isRunning(Number(pid))) await rm(join(parent, name), { recursive: true, force: true });
  }
}

function removeAll(): void {
  for (const folder of open) removeScratch(folder);
}

function create(parent: string): string {
  mkdirSync(parent, { recursive: true, mode: 0o700 });
  const folder = realpathSync(mkdtempSync(join(parent, `s3rows-${process.pid}-${HOST}-`)));
  sweep(parent).catch(() => undefined);
  if (open.size === 0) process.on('exit', removeAll);
  open.add(folder);
  return folder;
}

/** A private folder, the only one that DuckDB may use. Beside the cache, tables move in and out of it as hard links. */
export function createScratch(cacheFolder: string | undefined): string {
  try {
    // DuckDB would read these characters of a path as a glob.
    if (cacheFolder !== undefined && !/[*?[]/.test(cacheFolder)) return create(join(cacheFolder, 'scratch'));
  } catch {
    // A cache folder that cannot be written only means that nothing is cached.
  }
  return create(tmpdir());
}

export function removeScratch(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  open.delete(folder);
  if (open.size === 0) process.off('exit', removeAll);
}
