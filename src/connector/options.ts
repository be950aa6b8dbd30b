import type { Caller } from '../core/caller.js';
import type { Limits } from '../core/limits.js';
import type { Progress } from '../engine/context.js';
import type { JournalEntry } from '../engine/copy/journal.js';
import type { UserFunction } from '../functions/user-function.js';
import type { SourceOptions } from '../s3/source.js';

/** The settings of a connector. Each one left out comes from the environment, then the VDB file, then the AWS SDK. */
export interface ConnectorOptions extends SourceOptions {
  /** The path of a VDB file: Teiid's XML, or `.ddl`. */
  readonly vdb?: string;
  /** `false` keeps no parsed tables. */
  readonly cache?: boolean;
  readonly cacheDir?: string;
  readonly engine?: 'duckdb' | 'spark';
  /** The Spark Connect server, such as `sc://localhost:15002`. */
  readonly sparkUrl?: string;
  readonly limits?: Partial<Limits>;
  /** Refuses every save and delete. */
  readonly readOnly?: boolean;
  /** The only buckets that calls may name. */
  readonly allowedBuckets?: readonly string[];
  /** The base URLs under which a call's own `endpoint` may be. Left out, the library takes any and the service none. */
  readonly allowedEndpoints?: readonly string[];
  /** What `ENV` can read. */
  readonly properties?: Readonly<Record<string, string>>;
  readonly functions?: readonly UserFunction[];
  /** Paths of modules whose default export is a user-defined function or a list of them. */
  readonly functionModules?: readonly string[];
  /** The path of a `function.xml` for `translate`. */
  readonly functionXml?: string;
  /** @internal Lets a quoted path name a local file or, as `-`, standard input. For the command alone. */
  readonly localFiles?: boolean;
}

/** What every call takes. */
export interface CallOptions {
  readonly signal?: AbortSignal;
  /** Whose rights the call has; by default, all rights. */
  readonly caller?: Caller;
  /** For a procedure's method: the VDB file's model to call it on; by default, the first. */
  readonly source?: string;
  /** What `COMMANDPAYLOAD` returns. */
  readonly payload?: string | Readonly<Record<string, string>>;
  /** @internal The call comes over the network: its `endpoint` must be in `allowedEndpoints`. */
  readonly remote?: boolean;
  /** Told as a query reads a large object, and as COPY writes one. `bytes` is how far that object is. */
  readonly onProgress?: (progress: Progress) => void;
  /** @internal Awaited before each step that a COPY takes in the store. */
  readonly onJournal?: (entry: JournalEntry) => Promise<void>;
}
