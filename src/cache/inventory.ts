import { setImmediate as nextTurn } from 'node:timers/promises';
import { LocalTable, removeFolder } from './local-table.js';
import { objectId, tableId, type ObjectName, type TableName } from './manifest.js';
import { SharedFolder } from './shared-folder.js';
import { TableIndex, type Entry } from './table-index.js';

export interface CacheSettings {
  /** The folder that outlives the process. */
  readonly folder: string;
  /** This process's private folder. On the same file system as `folder`, nothing is copied. */
  readonly scratch: string;
  readonly maxBytes: number;
}

/** What an entry's folders and manifest are reckoned to take. */
const ENTRY_OVERHEAD = 4096;
/** Bounds the index's memory and the time of a survey. */
const MAX_ENTRIES = 20_000;
/** Surveys take at most one part in this many of the time. */
const SURVEY_SPACING = 20;

const bytesOf = (files: readonly { readonly size: number }[]): number =>
  files.reduce((sum, { size }) => sum + size, ENTRY_OVERHEAD);

/** Finer than `Date.now`, so that uses in one millisecond keep their order. */
const now = (): number => performance.timeOrigin + performance.now();

/** Keeps the index, the shared folder and the scratch folder in step, and under the size cap. */
export class Inventory {
  readonly index = new TableIndex();
  evictions = 0;
  readonly #settings: CacheSettings;
  readonly #shared: SharedFolder;
  readonly #unpublished = new Set<Entry>();
  readonly #removals = new Set<Promise<unknown>>();
  /** Publications and surveys, one at a time. */
  #chores: Promise<void> = Promise.resolve();
  #surveyDue = 0;
  #grown = false;

  constructor(settings: CacheSettings) {
    this.#settings = settings;
    this.#shared = new SharedFolder(settings.folder, this.#remove);
  }

  readonly #remove = (folder: string): void => {
    const removal: Promise<unknown> = removeFolder(folder).then(() => this.#removals.delete(removal));
    this.#removals.add(removal);
  };

  newTable(): LocalTable {
    return new LocalTable(this.#settings.scratch, this.#remove);
  }

  /** A table's verified files, held for the caller. A damaged entry is removed, and is a miss. */
  async find(name: TableName, id: string): Promise<LocalTable | undefined> {
    const entry = this.index.get(name, id) ?? (this.#shared.isPrivate() ? this.#discover(id) : undefined);
    if (!entry) return undefined;
    entry.usedAt = now();
    if (entry.published && !this.#shared.touch(id, entry.usedAt)) this.#forget(entry);
    else if (entry.local?.isUntouched()) return entry.local.hold();
    else await (entry.loading ??= this.#load(entry).finally(() => (entry.loading = undefined)));
    return entry.local?.hold();
  }

  /** Forgets this process's copy of a table when another process has put a different one in its place. */
  forgetIfReplaced(name: TableName, id: string): boolean {
    const entry = this.index.get(name, id);
    const manifest = entry?.published && entry.local ? this.#shared.manifest(id) : undefined;
    if (!entry || !manifest || JSON.stringify(manifest.meta) === JSON.stringify(entry.local?.meta)) return false;
    this.#forget(entry);
    return true;
  }

  /** Takes in a new table if it fits. Returns what starts its publication, which `settle` also does. */
  keep(name: TableName, table: LocalTable): (() => void) | undefined {
    const [id, bytes] = [tableId(name), bytesOf(table.files)];
    const isOutdated = (other: TableName): boolean => other.etag !== name.etag || other.revision !== name.revision;
    for (const other of this.index.of(name)) if (other.id === id || isOutdated(other.name)) this.#drop(other);
    if (bytes > this.#settings.maxBytes) return undefined;
    const entry = this.index.add({ id, name, bytes, usedAt: now(), published: false, local: table.hold() });
    this.#unpublished.add(entry);
    this.#evict();
    return () => this.#publish(entry);
  }

  dropObject(object: ObjectName): void {
    for (const entry of this.index.of(object)) this.#forget(entry);
    this.#shared.remove(objectId(object));
  }

  dropPrefix(prefix: string): number {
    const entries = this.index.deleteUnder(prefix);
    for (const entry of entries) this.#drop(entry);
    return entries.length;
  }

  /** Lets go of every table in the scratch folder. */
  vacate(): void {
    for (const entry of this.index.under()) this.#forget(entry);
  }

  /** Reads what other processes have added and removed. */
  survey(): Promise<void> {
    return this.#chore(() => this.#survey());
  }

  /** Starts a survey in the background, unless the last one was too recent for its cost. */
  surveyIfDue(): void {
    if (now() < this.#surveyDue) return;
    this.#surveyDue = Infinity;
    void this.survey();
  }

  /** Resolves when all that is pending has been published or removed. */
  async settle(): Promise<void> {
    for (const entry of this.#unpublished) this.#publish(entry);
    await this.#chore(async () => (this.#grown ? this.#survey() : undefined));
    await Promise.all(this.#removals);
  }

  #chore(work: () => Promise<void>): Promise<void> {
    const done = this.#chores.then(work);
    this.#chores = done.catch(() => {});
    return done;
  }

  #discover(id: string): Entry | undefined {
    const usedAt = this.#shared.usedAt(id);
    if (usedAt === undefined) return undefined;
    const manifest = this.#shared.manifest(id);
    if (!manifest) return void this.#shared.remove(id);
    const { endpoint, bucket, key, etag, revision, variant, version, files } = manifest;
    const name = { endpoint, bucket, key, etag, revision, variant, version };
    return this.index.get(name, id) ?? this.index.add({ id, name, bytes: bytesOf(files), usedAt, published: true });
  }

  async #load(entry: Entry): Promise<void> {
    this.#unload(entry);
    const table = this.newTable();
    if (!(await this.#shared.load(entry.id, table))) this.#drop(entry);
    if (this.index.has(entry)) entry.local = table;
    else table.letGo();
  }

  #publish(entry: Entry): void {
    if (!this.#unpublished.delete(entry)) return;
    void this.#chore(async () => {
      // The query that made the table answers first.
      await nextTurn();
      const table = entry.local?.hold();
      if (!table) return;
      entry.published = await this.#shared.publish(entry.name, table, () => entry.local === table);
      table.letGo();
      if (!entry.published) return this.#forget(entry);
      this.#shared.touch(entry.id, entry.usedAt);
      this.#grown = true;
      this.surveyIfDue();
    });
  }

  async #survey(): Promise<void> {
    const started = now();
    const missing = new Map(this.index.under().map((entry) => [entry.id, entry]));
    let seen = 0;
    for (const id of this.#shared.ids()) {
      const entry = missing.get(id) ?? this.#discover(id);
      if (entry) entry.usedAt = Math.max(entry.usedAt, this.#shared.usedAt(id) ?? 0);
      missing.delete(id);
      if (++seen % 100 === 0) await nextTurn();
    }
    for (const entry of missing.values()) if (entry.published) this.#forget(entry);
    if (this.#grown) this.#evict();
    this.#grown = false;
    this.#surveyDue = now() + (now() - started) * SURVEY_SPACING;
  }

  /** Drops the least recently used. Among many entries it drops a few more, so as not to sort for each new one. */
  #evict(): void {
    const isOver = (): boolean => this.index.bytes > this.#settings.maxBytes || this.index.count > MAX_ENTRIES;
    if (!isOver()) return;
    const entries = this.index.under().sort((a, b) => a.usedAt - b.usedAt);
    for (let dropped = 0; isOver() || dropped < Math.floor(entries.length / 100); dropped++) {
      this.#drop(entries[dropped]!);
      this.evictions++;
    }
  }

  #unload(entry: Entry): void {
    entry.local?.letGo();
    entry.local = undefined;
  }

  #forget(entry: Entry): void {
    if (this.index.has(entry)) this.index.delete(entry);
    this.#unpublished.delete(entry);
    this.#unload(entry);
  }

  #drop(entry: Entry): void {
    this.#forget(entry);
    this.#shared.remove(entry.id);
  }
}
