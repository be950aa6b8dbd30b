// What passes between the main thread, which talks to the store, and a worker, which parses.
import type { DecimalSize } from '../../core/decimal.js';
import type { ErrorCode, ErrorPlace } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import type { LobSource } from '../../core/lob.js';
import type { ByteRange } from '../../core/ranges.js';
import type { Batch } from '../../core/types.js';
import type { LayoutOptions, Proof, ScanRequest, Spec } from '../../tables/format.js';
import type { Profile, ProfileRequest, ReadWarning } from '../../tables/infer/index.js';
import type { TableSpec } from '../../tables/specs.js';

/** A Parquet file of a table's rows. All its decimals of one column have one scale. */
export interface Segment {
  readonly file: string;
  readonly sizes: readonly (DecimalSize | undefined)[];
  /** The indexes of the array columns that it holds as Parquet's own lists, and not as text. */
  readonly lists?: readonly number[];
}

/** Where rows go: into files whose names start with `prefix`, to the main thread as batches, or nowhere. */
export type Sink =
  | { readonly kind: 'files'; readonly folder: string; readonly prefix: string; readonly mostBytes: number }
  | { readonly kind: 'batches' | 'none' };

/** How a read went. */
export interface Outcome {
  readonly rows: number;
  /** It stopped at the rows wanted, so there may be more. */
  readonly cutShort: boolean;
  readonly segments: readonly Segment[];
  /** The size of the segments. */
  readonly bytes: number;
  readonly warnings: readonly ReadWarning[];
  readonly badRows: number;
  readonly proof: Proof;
  readonly reader: string;
  readonly why: string;
}

/** Whether a whole read says no more than a read of some of its rows would. */
export const isQuiet = ({ warnings, badRows }: Pick<Outcome, 'warnings' | 'badRows'>): boolean =>
  warnings.length === 0 && badRows === 0;

export type RowTask = { readonly sink: Sink } & (
  | { readonly kind: 'table'; readonly spec: TableSpec; readonly rows?: number }
  | {
      readonly kind: 'scan';
      readonly format: string;
      readonly request: ScanRequest<Spec> & { readonly layout: Profile };
      /** The layout is only presumed. Unless the object takes it over under these options, it counts as outgrown. */
      readonly presumed?: LayoutOptions;
    }
);

export type Task = RowTask | { readonly kind: 'layout'; readonly request: ProfileRequest };

export type ResultOf<Given extends Task> = Given extends RowTask ? Outcome : Profile[];

export interface Job {
  readonly task: Task;
  readonly limits: Limits;
  readonly source: Omit<LobSource, 'open' | 'text' | 'origin' | 'ranges'>;
  readonly hasRanges: boolean;
  /** The whole input, when it has been fetched. Otherwise it is pulled. */
  readonly chunks?: readonly Uint8Array[];
}

export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly place: ErrorPlace;
}

/** A reader may open its input more than once; `read` tells the openings apart. */
export type ToWorker = { readonly job: Job } | { readonly read: number; readonly chunks: readonly Uint8Array[] };

/** What a worker asks of its input: the next bytes of the whole or of a range, all of a range, or to end a read. */
export type InputRequest =
  | { readonly kind: 'pull'; readonly read: number; readonly bytes: number; readonly range?: ByteRange }
  | { readonly kind: 'range'; readonly read: number; readonly range: ByteRange }
  | { readonly kind: 'close'; readonly read: number };

export type FromWorker =
  | InputRequest
  | { readonly kind: 'batch'; readonly batch: Batch }
  | { readonly kind: 'done'; readonly result: Outcome | Profile[] }
  | { readonly kind: 'failed'; readonly failure: Failure };
