import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { TableStore } from '../cache/table-store.js';
import { throwIfAborted } from '../core/errors.js';
import type { Lob } from '../core/lob.js';
import type { StatementContext } from './context.js';
import { Gate } from './gate.js';
import { isSmall, type JobOptions, type ReaderPool } from './read/pool.js';
import type { Results, Task } from './read/protocol.js';

/** What all the statements of an engine share. */
export interface Facilities {
  readonly scratch: string;
  readonly pool: ReaderPool;
  readonly cache?: TableStore;
}

/** Files that were made from an object, now or for an earlier query. */
export interface Made<Meta> {
  readonly folder: string;
  readonly meta: Meta;
  readonly hit: boolean;
}

/** The files, leases and connections that one statement holds until its cursor is closed. */
export class Workspace {
  /** What was read and how, for EXPLAIN. */
  readonly notes: string[] = [];
  readonly #cleanups: (() => unknown)[] = [];
  /** One statement's large objects leave workers for the others. */
  readonly #largeReads = new Gate(Math.max(2, availableParallelism() - 1));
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
    throwIfAborted(this.context.signal);
    const folder = mkdtempSync(join(this.facilities.scratch, 'query-'));
    // Nobody waits for this. What is left at the end goes with the scratch folder.
    this.defer(() => void rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined));
    return folder;
  }

  read<Kind extends Task['kind']>(
    lob: Lob,
    task: Task & { kind: Kind },
    onBatch?: JobOptions['onBatch'],
  ): Promise<Results[Kind]> {
    const { signal, onProgress } = this.context;
    const run = (): Promise<Results[Kind]> =>
      this.facilities.pool.run<Kind>(lob, task, { signal, onProgress, onBatch });
    return isSmall(lob) ? run() : this.#largeReads.pass(signal, run);
  }

  /**
   * What `fill` makes of an object, from the cache if it is there. `options` is all else that the result depends on.
   * Without `keep`, a miss is not added to the cache.
   */
  async made<Meta>(
    lob: Lob,
    options: object,
    fill: (folder: string) => Promise<Meta>,
    keep = true,
  ): Promise<Made<Meta>> {
    const { cache } = this.facilities;
    const { origin, confidential, encoding } = lob.source;
    if (cache && origin && !confidential) {
      const { signal, session } = this.context;
      const { fieldLength, lineLength, xmlDepth, entityLength, unzippedBytes, documentBytes } = session.limits;
      const variant = JSON.stringify({
        ...options,
        encoding,
        limits: [fieldLength, lineLength, xmlDepth, entityLength, unzippedBytes, documentBytes],
      });
      const lease = await (keep
        ? cache.acquire(origin, variant, fill, signal)
        : cache.peek<Meta>(origin, variant, signal));
      if (lease) {
        this.defer(() => lease.release());
        return lease;
      }
    }
    const folder = this.newFolder();
    return { folder, meta: await fill(folder), hit: false };
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const cleanup of this.#cleanups.splice(0).reverse()) await cleanup();
  }
}
