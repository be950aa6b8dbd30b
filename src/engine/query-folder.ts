// A folder of one statement's files, within the process's scratch folder.
import { readdirSync, rmdirSync, statSync, unlinkSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';

const SMALL_BYTES = 1024 * 1024;

export function bytesIn(folder: string): number {
  const sizeOf = (file: string): number => statSync(join(folder, file), { throwIfNoEntry: false })?.size ?? 0;
  try {
    return readdirSync(folder, { recursive: true, encoding: 'utf8' }).reduce((sum, file) => sum + sizeOf(file), 0);
  } catch {
    // Its maker has removed it, or a part of it.
    return 0;
  }
}

/** Tells whether the folder had only one small file, and is gone. */
function removeIfSmall(folder: string): boolean {
  try {
    const [file, another] = readdirSync(folder).map((name) => join(folder, name));
    if (file === undefined || another !== undefined || statSync(file).size > SMALL_BYTES) return false;
    unlinkSync(file);
    rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}

/** It never fails. A recursive removal takes six trips through the thread pool, which show in the next small query. */
export async function removeFolder(folder: string): Promise<void> {
  await nextTurn();
  if (!removeIfSmall(folder)) await rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
}
