import type { Cursor } from '../core/cursor.js';
import type { Warning } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import type { Column } from '../core/types.js';
import type { CacheListing, CacheStatistics } from '../cache/table-store.js';
import type { ReadOptions } from '../engine/paths/options.js';
import type { JournalEntry } from '../engine/copy/journal.js';
import type { Outline } from '../engine/engine.js';
import type { FunctionDefinition } from '../functions/definition.js';
import type { UserFunction } from '../functions/user-function.js';
import type { Procedure } from '../s3/procedure.js';
import type { CallOptions } from './options.js';
import type { Outlook } from './subject.js';

/** What an object holds. */
export interface Description {
  readonly key: string;
  readonly format: string;
  /** A workbook's sheets. */
  readonly sheets?: readonly string[];
  readonly columns: readonly Column[];
  /** A query that spells out the columns and how to read them. */
  readonly sql: string;
  readonly warnings: readonly Warning[];
}

export interface OpenOptions extends CallOptions {
  /** Told, perhaps more than once, that the work is done and only handing over the rows remains. */
  readonly onReady?: () => void;
}

/** What the service and the command use of a connector, beside its public methods. Not exported from the package. */
export interface Backend {
  readonly limits: Limits;
  readonly procedures: readonly Procedure[];
  /** Loads the VDB file and function modules, and fails if they are bad. Every other call waits for it too. */
  ready(): Promise<void>;
  /** What is amiss in the VDB file, though it loads. Complete once `ready` has resolved. */
  warnings(): readonly Warning[];
  /** Starts the SQL engine ahead of the first query. */
  warmUp(): Promise<void>;
  /** Runs a statement. Any failure of the statement comes from here or before the first row. */
  open(sql: string, params?: readonly unknown[], options?: OpenOptions): Promise<Cursor>;
  /** Calls a procedure; its name and those of its arguments are in any letter case. */
  call(name: string, args: Readonly<Record<string, unknown>>, options?: OpenOptions): Promise<Cursor>;
  /** `path` is a key, a glob, a folder or an `s3://bucket/key` URL, as in a quoted path. */
  describe(path: string, options?: CallOptions & ReadOptions): Promise<Description>;
  translate(sql: string, dialect: string): Promise<{ readonly sql: string; readonly warnings: readonly Warning[] }>;
  /** The catalog's functions and the user's own. */
  functions(): Promise<readonly FunctionDefinition[]>;
  /** A statement's columns and parameters. It is not run, but a quoted path is read for its types. */
  prepare(sql: string, params?: readonly unknown[], options?: CallOptions): Promise<Outline>;
  /** What the first steps of `prepare` tell, with no request to a store. */
  outlookOf(sql: string, params?: readonly unknown[], options?: CallOptions): Outlook;
  /** Makes a function callable in later statements. */
  registerFunction(userFunction: UserFunction): void;
  /** A procedure's own rows, for the library's methods. */
  invoke(
    procedure: Procedure<Procedure['parameters'], unknown>,
    args: Readonly<Record<string, unknown>>,
    options?: CallOptions,
  ): Promise<{ readonly rows: readonly unknown[]; readonly warnings: readonly Warning[] }>;
  /** Undoes or finishes a COPY whose process has ended. Gives sentences on what remains. */
  recoverCopy(journal: readonly JournalEntry[]): Promise<readonly string[]>;
  listCache(prefix?: string): Promise<readonly CacheListing[]>;
  /** Drops the entries whose key starts with `prefix`, and tells how many there were. */
  clearCache(prefix?: string): Promise<number>;
  statistics(): { readonly running: number; readonly waiting: number; readonly cache: CacheStatistics };
  close(): Promise<void>;
}
