// What passes between the main thread, which talks to the store, and a worker, which parses.
import type { DecimalSize } from '../../core/decimal.js';
import type { ErrorCode, ErrorPlace, Warning } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import type { LobSource } from '../../core/lob.js';
import type { Batch } from '../../core/types.js';
import type { Profile } from '../../tables/infer/index.js';
import type { TableSpec } from '../../tables/specs.js';

/** A Parquet file of a table's rows. All its decimals of one column have one scale. */
export interface Segment {
  readonly file: string;
  readonly sizes: readonly (DecimalSize | undefined)[];
}

/** How a read went. */
export interface Outcome {
  readonly rows: number;
  /** It stopped at `maxRows`, so there may be more. */
  readonly cutShort: boolean;
  readonly warnings: readonly Warning[];
  readonly reader: string;
  readonly why: string;
}

export type Task =
  | { readonly kind: 'store'; readonly spec: TableSpec; readonly folder: string; readonly maxRows: number }
  | { readonly kind: 'rows'; readonly spec: TableSpec; readonly maxRows: number }
  | { readonly kind: 'profile'; readonly sheet?: string | number };

export interface Results {
  readonly store: Outcome & { readonly segments: readonly Segment[] };
  readonly rows: Outcome;
  readonly profile: Profile;
}

export interface Job {
  readonly task: Task;
  readonly limits: Limits;
  readonly source: Omit<LobSource, 'open' | 'text' | 'origin'>;
  /** The whole of a small input. A large one is pulled. */
  readonly bytes?: Uint8Array;
}

export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly place: ErrorPlace;
}

/** A reader may open its input more than once; `read` tells the openings apart. */
export type ToWorker = { readonly job: Job } | { readonly read: number; readonly chunks: readonly Uint8Array[] };

export type FromWorker =
  | { readonly kind: 'pull'; readonly read: number; readonly bytes: number }
  | { readonly kind: 'close'; readonly read: number }
  | { readonly kind: 'batch'; readonly batch: Batch }
  | { readonly kind: 'done'; readonly result: Results[Task['kind']] }
  | { readonly kind: 'failed'; readonly failure: Failure };
