import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { isAbandoned, own } from './scratch-owner.js';

const HOST = hostname().replace(/\W/g, '_');

/** This process's folders, each with what gives it up. */
const open = new Map<string, () => void>();

export const scratchFolders = (): string[] => [...open.keys()];

/** Removes the folders that killed processes have left. */
async function sweep(parent: string): Promise<void> {
  const remove = async (name: string): Promise<void> => {
    const [, pid, host] = /^s3rows-(\d+)-(\w*)-\w{6}$/.exec(name) ?? [];
    const folder = join(parent, name);
    if (pid === undefined || open.has(folder)) return;
    if (await isAbandoned(folder, { pid: Number(pid), isThisHost: host === HOST }))
      await rm(folder, { recursive: true, force: true });
  };
  await Promise.allSettled((await readdir(parent)).map(remove));
}

function removeAll(): void {
  for (const folder of open.keys()) removeScratch(folder);
}

function create(parent: string): string {
  mkdirSync(parent, { recursive: true, mode: 0o700 });
  const folder = realpathSync(mkdtempSync(join(parent, `s3rows-${process.pid}-${HOST}-`)));
  sweep(parent).catch(() => undefined);
  if (open.size === 0) process.on('exit', removeAll);
  open.set(folder, own(folder));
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
  open.get(folder)?.();
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  open.delete(folder);
  if (open.size === 0) process.off('exit', removeAll);
}
