import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { removeFolder, type LocalTable } from './local-table.js';
import { MANIFEST_FILE, checksumOf, isDigest, manifestText, readManifest, tableId } from './manifest.js';
import type { Manifest, TableName } from './manifest.js';

const TEMPORARY = /^tmp-[\da-f-]{36}$/;
/** A temporary folder that is this old belongs to a process that died. */
const ABANDONED_MILLISECONDS = 3_600_000;

/** Other processes change the folder at any time, so a call that fails only means that the entry is not there. */
function attempt<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}

async function linkOrCopy(from: string, to: string): Promise<void> {
  try {
    fs.linkSync(from, to);
  } catch {
    await copyFile(from, to);
  }
}

/**
 * The entries on disk, which any number of processes share without a lock: `OBJECT/TABLE/` holds a manifest and the
 * files. An entry appears and disappears by one rename. Calls on metadata are synchronous, since they take
 * microseconds and the thread pool may be busy with queries.
 */
export class SharedFolder {
  readonly #root: string;
  readonly #remove: (folder: string) => void;

  constructor(folder: string, remove: (folder: string) => void) {
    this.#root = join(folder, 's3rows-tables');
    this.#remove = remove;
  }

  /** Whether the folder is there and this user's alone. Whoever else could write to it could forge rows. */
  isPrivate(): boolean {
    const stats = attempt(() => fs.lstatSync(this.#root, { throwIfNoEntry: false }));
    if (!stats?.isDirectory()) return false;
    return !process.getuid || (stats.uid === process.getuid() && (stats.mode & 0o022) === 0);
  }

  manifest(id: string): Manifest | undefined {
    return readManifest(this.#root, id);
  }

  /** When an entry was last used, if it is there. */
  usedAt(id: string): number | undefined {
    return attempt(() => fs.statSync(join(this.#root, id), { throwIfNoEntry: false })?.mtimeMs);
  }

  /** Records a use, and tells whether the entry is still there. */
  touch(id: string, time: number): boolean {
    attempt(() => fs.utimesSync(join(this.#root, id), time / 1000, time / 1000));
    return this.usedAt(id) !== undefined;
  }

  /** Links an entry's files into `table`, and tells whether they are all there and undamaged. */
  async load(id: string, table: LocalTable): Promise<boolean> {
    const manifest = this.manifest(id);
    if (!manifest) return false;
    try {
      for (const { name } of manifest.files) await linkOrCopy(join(this.#root, id, name), join(table.folder, name));
      table.seal(manifest.meta);
      for (const { name, size } of table.files) {
        const { checksum } = manifest.files.find((file) => file.name === name)!;
        if ((await checksumOf(join(table.folder, name), size)) !== checksum) return false;
      }
      return table.isUntouched();
    } catch {
      return false;
    }
  }

  /** Makes `table` an entry if it is still `wanted` once it is ready, and tells whether there now is one. */
  async publish(name: TableName, table: LocalTable, wanted: () => boolean): Promise<boolean> {
    const staging = this.#temporary();
    const id = tableId(name);
    try {
      fs.mkdirSync(this.#root, { recursive: true, mode: 0o700 });
      if (!this.isPrivate()) return false;
      fs.mkdirSync(staging, { mode: 0o700 });
      const files = [];
      for (const { name: file, size } of table.files) {
        fs.chmodSync(join(table.folder, file), 0o600);
        await linkOrCopy(join(table.folder, file), join(staging, file));
        files.push({ name: file, size, checksum: await checksumOf(join(staging, file), size) });
      }
      const text = manifestText({ ...name, files, meta: table.meta });
      fs.writeFileSync(join(staging, MANIFEST_FILE), text, { mode: 0o600, flag: 'wx' });
      if (wanted() && table.isUntouched()) {
        fs.mkdirSync(dirname(join(this.#root, id)), { recursive: true, mode: 0o700 });
        fs.renameSync(staging, join(this.#root, id));
        return true;
      }
    } catch {
      // The disk is full, the folder is read-only, or another process was first.
    }
    await removeFolder(staging);
    return wanted() && this.manifest(id) !== undefined;
  }

  /** Removes an entry, or by an object's id all of its entries. */
  remove(id: string): void {
    const path = join(this.#root, id);
    if (!fs.existsSync(path) || !this.isPrivate()) return;
    attempt(() => {
      const doomed = this.#temporary();
      fs.renameSync(path, doomed);
      this.#remove(doomed);
      if (dirname(path) !== this.#root) fs.rmdirSync(dirname(path));
    });
  }

  /** The ids of the entries. On its way it removes what crashed processes left, and passes over what is not ours. */
  *ids(): Generator<string> {
    const namesIn = (path: string): string[] => attempt(() => fs.readdirSync(path)) ?? [];
    for (const name of this.isPrivate() ? namesIn(this.#root) : []) {
      const path = join(this.#root, name);
      if (isDigest(name)) {
        const tables = namesIn(path);
        if (tables.length === 0) attempt(() => fs.rmdirSync(path));
        yield* tables.filter(isDigest).map((table) => join(name, table));
      } else if (TEMPORARY.test(name) && (this.usedAt(name) ?? Infinity) < Date.now() - ABANDONED_MILLISECONDS) {
        this.#remove(path);
      }
    }
  }

  #temporary(): string {
    return join(this.#root, `tmp-${randomUUID()}`);
  }
}
