// What the service and a statement process say to each other.
import type { CacheStatistics } from '../../cache/table-store.js';
import type { CallOptions, ConnectorOptions } from '../../connector/options.js';
import { S3RowsError, type ErrorCode, type ErrorPlace, type Warning } from '../../core/errors.js';
import type { Progress } from '../../engine/context.js';
import type { JournalEntry } from '../../engine/copy/journal.js';
import { framesOf } from '../frames.js';
import type { Task } from '../tasks.js';

/** The child's descriptors of its two pipes: one for its main thread, and one for its watchdog. */
export const CHANNEL_FD = 3;
export const WATCHDOG_FD = 4;

/** What a process makes its connector from. It holds secrets, and so goes by the pipe and not by the command line. */
export interface Setup {
  readonly options: ConnectorOptions;
  /** The configuration files as the service read them. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export type ToChild =
  | ({ readonly kind: 'setup' } & Setup)
  | {
      readonly kind: 'task';
      readonly task: Task;
      readonly options: Omit<CallOptions, 'signal'>;
      readonly progress: boolean;
    }
  | { readonly kind: 'cancel'; readonly reason: Failure }
  /** The oldest journal entry that waits has been noted. */
  | { readonly kind: 'noted' }
  | { readonly kind: 'close' };

export type FromChild =
  | { readonly kind: 'started'; readonly scratch: readonly string[] }
  /** Before this, the task has changed nothing. */
  | { readonly kind: 'begun' }
  /** Only handing over the rows remains. */
  | { readonly kind: 'ready' }
  | { readonly kind: 'value'; readonly value: unknown }
  /** The bytes are those of this file, which is now the service's to remove. */
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'warnings'; readonly warnings: readonly Warning[] }
  | { readonly kind: 'progress'; readonly progress: Progress }
  /** A COPY takes this step once it is noted. */
  | { readonly kind: 'journal'; readonly entry: JournalEntry }
  /** The cancelled task may have an upload to abort. */
  | { readonly kind: 'cleaning' }
  | { readonly kind: 'ended'; readonly failure?: Failure; readonly cache?: CacheStatistics };

/** Of an error that is not ours only the frames are sent, since its message may hold a secret. */
export interface Failure {
  readonly ours?: { readonly code: ErrorCode; readonly message: string; readonly place: ErrorPlace };
  readonly frames: readonly string[];
}

export function failureOf(error: unknown): Failure {
  const frames = framesOf(error).slice(1);
  if (!(error instanceof S3RowsError)) return { frames };
  return { ours: { code: error.code, message: error.message, place: error.place }, frames };
}

export function errorOf({ ours, frames }: Failure): Error {
  const error = ours ? new S3RowsError(ours.code, ours.message, ours.place) : new Error('A statement process failed.');
  error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n    at ');
  return error;
}
