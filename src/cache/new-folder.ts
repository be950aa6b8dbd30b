import { mkdirSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';

/** A new folder in the process's scratch folder, with a name that starts with `prefix`. */
export function makeFolderIn(scratch: string, prefix: string): string {
  const path = join(scratch, prefix);
  try {
    return mkdtempSync(path);
  } catch {
    // The scratch folder goes with the cache's, which anyone may delete.
    mkdirSync(scratch, { recursive: true, mode: 0o700 });
    return mkdtempSync(path);
  }
}
