import { readdirSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { S3RowsError, messageOf } from '../core/errors.js';
import { makeFolderIn } from './new-folder.js';

/** A table's files, which stay whole until `release`. Holders only read them, and `meta` too. */
export interface Lease<Meta> {
  readonly folder: string;
  readonly meta: Meta;
  /** Whether it was made by another call. */
  readonly hit: boolean;
  release(): void;
}

/** Removing is best effort: what stays behind is swept later. */
export const removeFolder = (folder: string): Promise<void> =>
  rm(folder, { recursive: true, force: true }).catch(() => {});

function makeFolder(scratch: string): string {
  try {
    return makeFolderIn(scratch, 'table-');
  } catch (error) {
    const full = ['ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '');
    const message = `A table cannot be written (${messageOf(error)}). Free some space, or set S3ROWS_CACHE_DIR to another folder.`;
    throw new S3RowsError(full ? 'disk_full' : 'internal', message, {}, { cause: error });
  }
}

function stampOf(path: string): { readonly size: number; readonly mtimeMs: number } {
  const { size, mtimeMs } = statSync(path);
  return { size, mtimeMs };
}

/** A table in this process's scratch folder, where no other process removes it. It goes with its last holder. */
export class LocalTable {
  readonly folder: string;
  meta: unknown;
  /** The files as they were when `seal` was called. */
  files: readonly ({ readonly name: string } & ReturnType<typeof stampOf>)[] = [];
  readonly #remove: (folder: string) => void;
  #holders = 1;

  /** The caller is its first holder. */
  constructor(scratch: string, remove: (folder: string) => void) {
    this.folder = makeFolder(scratch);
    this.#remove = remove;
  }

  get gone(): boolean {
    return this.#holders === 0;
  }

  /** Records that the folder is complete. */
  seal(meta: unknown): void {
    this.meta = meta;
    this.files = readdirSync(this.folder).map((name) => ({ name, ...stampOf(join(this.folder, name)) }));
  }

  /** The files are hard links, so a write to the cache's copy shows here. */
  isUntouched(): boolean {
    try {
      return this.files.every(({ name, size, mtimeMs }) => {
        const now = stampOf(join(this.folder, name));
        return now.size === size && now.mtimeMs === mtimeMs;
      });
    } catch {
      return false;
    }
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  letGo(): void {
    if (--this.#holders === 0) this.#remove(this.folder);
  }

  /** Hands the caller's hold over to a lease, which may be released more than once. */
  lease<Meta>(hit: boolean, released?: () => void): Lease<Meta> {
    let held = true;
    const release = (): void => {
      if (!held) return;
      held = false;
      released?.();
      this.letGo();
    };
    return { folder: this.folder, meta: this.meta as Meta, hit, release };
  }
}
