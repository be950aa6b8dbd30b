import { makeFolderIn } from '../cache/new-folder.js';
import type { TableStore } from '../cache/table-store.js';
import { throwIfAborted } from '../core/errors.js';
import { limitError } from '../core/limits.js';
import type { Lob } from '../core/lob.js';
import { hasRanges, readRange } from '../core/ranges.js';
import type { StatementContext } from './context.js';
import { Gate } from './gate.js';
import { bytesIn, removeFolder } from './query-folder.js';
import { WORKERS, type JobOptions, type ReaderPool } from './read/pool.js';
import type { ResultOf, Sink, Task } from './read/protocol.js';
import { isSmall } from './read/sizes.js';

/** What all the statements of an engine share. */
export interface Facilities {
  readonly scratch: string;
  readonly pool: ReaderPool;
  readonly cache?: TableStore;
}

/** Files that were made from an object, now or for an earlier query. */
export interface Entry<Meta> {
  readonly folder: string;
  readonly meta: Meta;
  readonly hit: boolean;
}

export interface EntryRequest<Meta> {
  /** All that the entry depends on, besides the object's version. */
  readonly variant: object;
  /** Whether the cache is asked, and whether a miss is added to it. */
  readonly cache: 'keep' | 'peek' | 'bypass';
  /** Whether a cached entry will do. One that will not is replaced, and `fill` is told of it. */
  accepts?(meta: Meta): boolean;
  fill(folder: string, replaced?: Meta): Promise<Meta>;
}

/** The files, leases and connections that one statement holds until its cursor is closed. */
export class Workspace {
  /** What was read and how, for EXPLAIN. */
  readonly notes: string[] = [];
  /** An object that is being split holds several splits in memory. */
  readonly splitting = new Gate(2);
  readonly #cleanups: (() => unknown)[] = [];
  readonly #computing = new Gate(WORKERS);
  /** A job that pulls its input also waits for the store, so more of those run at once. */
  readonly #pulling = new Gate(Math.max(4, WORKERS));
  readonly #folders: string[] = [];
  #segmentFolder: string | undefined;
  #segmentBytes = 0;
  #sinkCount = 0;
  #closed = false;

  constructor(
    readonly facilities: Facilities,
    readonly context: StatementContext,
  ) {}

  /** Registers what to do at the end; at once, for work that finishes after a failure has closed the workspace. */
  defer(cleanup: () => unknown): void {
    if (this.#closed) void cleanup();
    else this.#cleanups.push(cleanup);
  }

  newFolder(): string {
    const folder = this.#makeFolder();
    this.#folders.push(folder);
    return folder;
  }

  /** Refuses the statement if its files have outgrown their limit. */
  checkScratch(): void {
    const { limits } = this.context.session;
    const bytes = this.#folders.reduce((sum, folder) => sum + bytesIn(folder), this.#segmentBytes);
    if (bytes > limits.scratchBytes) throw limitError(limits, 'scratchBytes', 'Holding the rows of the query');
  }

  /** Where one read writes its rows. */
  sinkIn(folder: string): Sink {
    const mostBytes = this.context.session.limits.scratchBytes - this.#segmentBytes;
    return { kind: 'files', folder, prefix: `${++this.#sinkCount}-`, mostBytes };
  }

  /** Runs a task in a worker. A small input is fetched first, so that no worker waits on the store for it. */
  async read<Given extends Task>(
    lob: Lob,
    task: Given,
    { chunks, onBatch }: Pick<JobOptions, 'chunks' | 'onBatch'> = {},
  ): Promise<ResultOf<Given>> {
    const { signal, onProgress } = this.context;
    if (!chunks && isSmall(lob)) chunks = [await this.#whole(lob)];
    const options = { signal, onProgress, onBatch, chunks };
    const gate = chunks ? this.#computing : this.#pulling;
    const result = await gate.pass(signal, () => this.facilities.pool.run(lob, task, options));
    if ('bytes' in result) this.#segmentBytes += result.bytes;
    if (this.#segmentBytes > this.context.session.limits.scratchBytes) this.checkScratch();
    return result;
  }

  /** What `fill` makes of an object, from the cache if it is there. Uncached entries share one folder. */
  async entry<Meta>(lob: Lob, request: EntryRequest<Meta>): Promise<Entry<Meta>> {
    const cached = await this.#cached(lob, request);
    if (cached) return cached;
    const folder = (this.#segmentFolder ??= this.#makeFolder());
    return { folder, meta: await request.fill(folder), hit: false };
  }

  /** Whether a folder that `fill` was given belongs to its entry alone. */
  isOwnFolder(folder: string): boolean {
    return folder !== this.#segmentFolder;
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const cleanup of this.#cleanups.splice(0).reverse()) await cleanup();
  }

  /** In memory of its own, since a message would carry the whole of a pooled buffer. */
  async #whole(lob: Lob): Promise<Uint8Array> {
    const { signal } = this.context;
    return hasRanges(lob) ? readRange(lob, [0, Infinity], signal) : new Uint8Array(await lob.bytes(signal));
  }

  #makeFolder(): string {
    throwIfAborted(this.context.signal);
    const folder = makeFolderIn(this.facilities.scratch, 'query-');
    // Nobody waits for this. What is left at the end goes with the scratch folder.
    this.defer(() => void removeFolder(folder));
    return folder;
  }

  async #cached<Meta>(lob: Lob, request: EntryRequest<Meta>): Promise<Entry<Meta> | undefined> {
    const { cache } = this.facilities;
    const { origin, confidential, encoding } = lob.source;
    if (!cache || !origin || confidential || request.cache === 'bypass') return undefined;
    const { signal, session } = this.context;
    const { fileColumns, fieldLength, lineLength, xmlDepth, entityLength, unzippedBytes, documentBytes } =
      session.limits;
    const limits = [fileColumns, fieldLength, lineLength, xmlDepth, entityLength, unzippedBytes, documentBytes];
    const variant = JSON.stringify({ ...request.variant, encoding, limits });
    const lease =
      request.cache === 'keep'
        ? await cache.acquire(origin, variant, request.fill, signal, request.accepts)
        : await cache.peek(origin, variant, signal, request.accepts);
    if (lease) this.defer(() => lease.release());
    return lease;
  }
}
