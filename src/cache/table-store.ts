import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { S3RowsError, throwIfAborted } from '../core/errors.js';
import type { LobOrigin } from '../core/lob.js';
import { unlessAborted } from '../s3/cancellation.js';
import { Inventory, type CacheSettings } from './inventory.js';
import type { Lease, LocalTable } from './local-table.js';
import { currentVersion, objectId, tableId, type ObjectName, type TableName } from './manifest.js';

export type { Lease };

/** A cached table. */
export interface CacheListing extends ObjectName {
  readonly etag: string;
  /** The reader's options, as JSON. */
  readonly variant: string;
  readonly bytes: number;
  /** ISO 8601, in UTC. */
  readonly lastUsed: string;
}

export interface CacheStatistics {
  readonly hits: number;
  readonly misses: number;
  readonly evictions: number;
  readonly entries: number;
  readonly bytes: number;
}

/** A table that is being made. */
interface Filling {
  readonly name: TableName;
  readonly table: Promise<LocalTable>;
  /** Its object was changed or cleared meanwhile, so it is used but not kept. */
  stale: boolean;
}

/** The platform's place for a user's caches. */
export function defaultCacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, 's3rows');
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 's3rows', 'Cache');
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache', 's3rows');
}

function nameOf({ endpoint, bucket, key, etag, version: revision }: LobOrigin, variant: string): TableName {
  return { endpoint, bucket, key, etag, revision, variant, version: currentVersion() };
}

/** A fault of the object's own, which every reader of it would meet. */
const isInTheData = (error: unknown): boolean => error instanceof S3RowsError && error.status === 422;

/**
 * Parsed tables by object version and reader options. Nobody gets a table before `origin.confirm()` has shown that
 * their own credentials may read that version. Trouble with the cache's folder only ever makes a miss.
 */
export class TableStore {
  readonly #inventory: Inventory;
  readonly #fillings = new Map<string, Filling>();
  #hits = 0;
  #misses = 0;
  #closed = false;

  constructor(settings: CacheSettings) {
    this.#inventory = new Inventory(settings);
  }

  /**
   * The cached table, or else the one that `fill` makes. Calls that miss at the same time share one `fill`.
   *
   * @param variant The reader's options, as JSON.
   * @param fill Writes files into a folder, with no subfolders. What it returns must survive JSON and name the files
   *   without the folder, which differs from process to process.
   * @param accepts Whether a cached table will do. One that will not is replaced, and `fill` is told what it held.
   */
  async acquire<Meta>(
    origin: LobOrigin,
    variant: string,
    fill: (folder: string, replaced?: Meta) => Promise<Meta>,
    signal?: AbortSignal,
    accepts?: (meta: Meta) => boolean,
  ): Promise<Lease<Meta>> {
    const name = nameOf(origin, variant);
    const id = tableId(name);
    let replaced: Meta | undefined;
    for (;;) {
      throwIfAborted(signal);
      const busy = this.#fillings.get(id);
      const table = await (busy ? this.#share(busy, origin, !accepts, signal) : this.#inventory.find(name, id));
      if (table && (accepts?.(table.meta as Meta) ?? true)) return this.#hit(table, origin, signal);
      replaced = (table?.meta as Meta | undefined) ?? replaced;
      table?.letGo();
      if (busy || this.#fillings.has(id) || this.#inventory.forgetIfReplaced(name, id)) continue;
      return this.#miss(name, origin, (folder) => fill(folder, replaced), signal);
    }
  }

  /** The cached table, if there is one that will do. It does not wait for one that is being made. */
  async peek<Meta>(
    origin: LobOrigin,
    variant: string,
    signal?: AbortSignal,
    accepts?: (meta: Meta) => boolean,
  ): Promise<Lease<Meta> | undefined> {
    throwIfAborted(signal);
    const name = nameOf(origin, variant);
    const table = await this.#inventory.find(name, tableId(name));
    if (table && (accepts?.(table.meta as Meta) ?? true)) return this.#hit(table, origin, signal);
    table?.letGo();
    return undefined;
  }

  /** Drops every table of an object. */
  async invalidate(object: ObjectName): Promise<void> {
    const id = objectId(object);
    for (const [table, filling] of this.#fillings) filling.stale ||= table.startsWith(id);
    this.#inventory.dropObject(object);
  }

  /** The tables whose object's key starts with `prefix`, by key. */
  async list(prefix?: string): Promise<CacheListing[]> {
    await this.#inventory.settle();
    await this.#inventory.survey();
    return this.#inventory.index
      .under(prefix)
      .map(({ name: { endpoint, bucket, key, etag, variant }, bytes, usedAt }) => {
        return { endpoint, bucket, key, etag, variant, bytes, lastUsed: new Date(usedAt).toISOString() };
      })
      .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
  }

  /** Drops the tables whose object's key starts with `prefix`, and tells how many there were. */
  async clear(prefix = ''): Promise<number> {
    for (const filling of this.#fillings.values()) filling.stale ||= filling.name.key.startsWith(prefix);
    await this.#inventory.survey();
    const count = this.#inventory.dropPrefix(prefix);
    await this.#inventory.settle();
    return count;
  }

  /** The counts are this process's. `entries` and `bytes` are of the folder as last seen; a call has it seen again. */
  statistics(): CacheStatistics {
    if (!this.#closed) this.#inventory.surveyIfDue();
    const { evictions, index } = this.#inventory;
    return { hits: this.#hits, misses: this.#misses, evictions, entries: index.count, bytes: index.bytes };
  }

  /** Waits until new tables are on disk. Leases stay good until they are released. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#inventory.settle();
    this.#inventory.vacate();
    await this.#inventory.settle();
  }

  /** Another call's table, or undefined when that call failed for reasons of its own, such as other columns. */
  async #share(
    filling: Filling,
    origin: LobOrigin,
    readsAlike: boolean,
    signal?: AbortSignal,
  ): Promise<LocalTable | undefined> {
    try {
      const table = await unlessAborted(filling.table, signal);
      return table.gone ? undefined : table.hold();
    } catch (error) {
      if (!readsAlike || !isInTheData(error)) return undefined;
      // The error quotes the object.
      await origin.confirm(signal);
      throw error;
    }
  }

  async #hit<Meta>(table: LocalTable, origin: LobOrigin, signal?: AbortSignal): Promise<Lease<Meta>> {
    const lease = await confirmed(table.lease<Meta>(true), origin, signal);
    this.#hits++;
    return lease;
  }

  async #miss<Meta>(
    name: TableName,
    origin: LobOrigin,
    fill: (folder: string) => Promise<Meta>,
    signal?: AbortSignal,
  ): Promise<Lease<Meta>> {
    this.#misses++;
    const id = tableId(name);
    const filling = { name, table: this.#make(fill), stale: false };
    this.#fillings.set(id, filling);
    let table: LocalTable;
    try {
      table = await filling.table;
    } finally {
      this.#fillings.delete(id);
    }
    // The checksums wait for the lease's release, so that they take no time from the query.
    const publish = filling.stale || this.#closed ? undefined : this.#inventory.keep(name, table);
    return confirmed(table.lease<Meta>(false, publish), origin, signal);
  }

  async #make(fill: (folder: string) => Promise<unknown>): Promise<LocalTable> {
    const table = this.#inventory.newTable();
    try {
      table.seal(await fill(table.folder));
      return table;
    } catch (error) {
      table.letGo();
      throw error;
    }
  }
}

async function confirmed<Meta>(lease: Lease<Meta>, origin: LobOrigin, signal?: AbortSignal): Promise<Lease<Meta>> {
  try {
    await origin.confirm(signal);
    throwIfAborted(signal);
    return lease;
  } catch (error) {
    lease.release();
    throw error;
  }
}
