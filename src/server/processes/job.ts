import { createReadStream, openSync, rmSync } from 'node:fs';
import { Readable } from 'node:stream';
import type { CallOptions } from '../../connector/options.js';
import { S3RowsError, type Warning } from '../../core/errors.js';
import type { JournalEntry } from '../../engine/copy/journal.js';
import { FILE_CHUNK_BYTES } from '../output.js';
import type { Task } from '../tasks.js';
import { CopyWatch, type CopyTidying } from './copy-watch.js';
import { errorOf, failureOf, type FromChild } from './protocol.js';
import type { ProcessListener, StatementProcess } from './statement-process.js';

/** How long a cancelled task has to stop by itself, which saves its process. */
const GRACE_MILLISECONDS = 750;

/** The same for a write, which has to reach the store to abort its upload. */
const CLEANING_MILLISECONDS = 8000;

/** How long the caller of a stopped COPY waits to hear what has become of its objects. */
const OUTCOME_MILLISECONDS = 1500;

const BUFFERED_BYTES = 1024 * 1024;

/** The process ended before it had said that it began the task, which another can therefore take. */
export class NotBegun extends S3RowsError {}

export interface JobEvents {
  /** Only handing over the rows remains. */
  onReady(): void;
  /** The process is free for another task, or has ended. */
  onEnd(): void;
  readonly tidying: CopyTidying;
}

/** One task in one process. */
export class Job implements ProcessListener {
  /** Resolves once there are rows to read, or the task has ended. */
  readonly answered: Promise<void>;
  value: unknown;
  warnings: readonly Warning[] = [];
  isAnswered = false;
  /** What comes by the pipe, and the file that may come in its place. */
  readonly #bytes: Readable;
  #file: Readable | undefined;
  #answer!: { resolve(): void; reject(error: Error): void };
  #stage: 'sent' | 'begun' | 'ready' | 'ended' = 'sent';
  #failure: Error | undefined;
  #killer: NodeJS.Timeout | undefined;
  /** Set once the task shows itself to be a COPY. */
  #copy: CopyWatch | undefined;
  readonly #onProgress: CallOptions['onProgress'];

  constructor(
    readonly process: StatementProcess,
    task: Task,
    { onProgress, ...options }: Omit<CallOptions, 'signal'>,
    private readonly events: JobEvents,
  ) {
    process.channel.send({ kind: 'task', task, options, progress: onProgress !== undefined });
    this.#onProgress = onProgress;
    process.listener = this;
    this.answered = new Promise((resolve, reject) => (this.#answer = { resolve, reject }));
    this.#bytes = new Readable({ highWaterMark: BUFFERED_BYTES, read: () => this.#resume() }).on('error', () => {});
  }

  /** The process is no longer needed, though bytes may remain to be read. */
  get hasEnded(): boolean {
    return this.#stage === 'ended';
  }

  /** The iteration ends normally only after the last byte. */
  get chunks(): AsyncIterable<Uint8Array> {
    return this.#file ?? this.#bytes;
  }

  /** Fails the task at once. Its process is killed unless the task stops soon. */
  cancel(reason: Error): void {
    if (!this.#stop(reason) || this.#stage === 'ended') return;
    // Cancelling cannot undo a COPY that is deleting the old objects.
    if (this.#copy?.isCommitted && !this.isAnswered) return;
    this.process.channel.send({ kind: 'cancel', reason: failureOf(reason) });
    this.#killAfter(GRACE_MILLISECONDS);
  }

  kill(reason: Error): void {
    this.#stop(reason);
    this.process.kill();
  }

  onBytes(bytes: Buffer): void {
    if (this.#failure) return;
    const hasRoom = this.#bytes.push(bytes);
    if (!hasRoom) this.process.channel.pipe.pause();
    if (!hasRoom || this.#stage === 'ready') this.#resolve();
  }

  onMessage(message: FromChild): void {
    if (message.kind === 'begun' || message.kind === 'ready') this.#stage = message.kind;
    if (message.kind === 'ready') this.events.onReady();
    else if (message.kind === 'value') this.value = message.value;
    else if (message.kind === 'file') this.#takeFile(message.path);
    else if (message.kind === 'warnings') this.warnings = message.warnings;
    else if (message.kind === 'progress') this.#onProgress?.(message.progress);
    else if (message.kind === 'journal') this.#note(message.entry);
    else if (message.kind === 'cleaning') this.#killAfter(CLEANING_MILLISECONDS);
    else if (message.kind === 'ended') {
      this.process.cache = message.cache;
      const failure = message.failure && errorOf(message.failure);
      this.#end(failure && (this.#copy?.failed(failure) ?? failure));
    }
  }

  onExit(how: string): void {
    if (this.#copy) return void this.#copy.lost(how).then((failure) => this.#end(failure));
    const message = `The process that ran the statement ended with ${how}. Other statements were not affected. A write may or may not have been made.`;
    const Failure = this.#stage === 'sent' ? NotBegun : S3RowsError;
    this.#end(new Failure('engine_failed', message));
  }

  #note(entry: JournalEntry): void {
    this.#copy ??= new CopyWatch(this.events.tidying);
    this.#copy.note(entry);
    this.process.channel.send({ kind: 'noted' });
  }

  /** Fails the task, but gives a COPY a moment to tidy up first. Tells whether this is the first reason. */
  #stop(reason: Error): boolean {
    const copy = this.#copy;
    if (!copy || this.isAnswered || this.#failure) return this.#fail(reason);
    if (copy.reason) return false;
    copy.reason = reason;
    setTimeout(() => this.isAnswered || this.#fail(copy.unfinished(reason)), OUTCOME_MILLISECONDS).unref();
    return true;
  }

  /** With its name gone, the file lasts for just as long as it is read. */
  #takeFile(path: string): void {
    try {
      const options = { fd: openSync(path, 'r'), highWaterMark: FILE_CHUNK_BYTES };
      this.#file = createReadStream(path, options).on('error', () => {});
      if (this.#failure) this.#file.destroy();
      rmSync(path);
    } catch (error) {
      this.#fail(error as Error);
    }
  }

  #end(failure: Error | undefined): void {
    if (failure) this.#fail(failure);
    else if (!this.#failure) this.#bytes.push(null);
    this.#resolve();
    this.#resume();
    this.#stage = 'ended';
    clearTimeout(this.#killer);
    this.process.listener = undefined;
    this.events.onEnd();
  }

  #resolve(): void {
    if (this.#failure) return;
    this.isAnswered = true;
    this.#answer.resolve();
  }

  /** Tells whether this is the first failure, which is the one that counts. */
  #fail(reason: Error): boolean {
    if (this.#failure) return false;
    this.#failure = reason;
    this.#answer.reject(reason);
    this.#bytes.destroy(reason);
    this.#file?.destroy(reason);
    this.#resume();
    return true;
  }

  #resume(): void {
    if (this.#stage !== 'ended') this.process.channel.pipe.resume();
  }

  #killAfter(milliseconds: number): void {
    clearTimeout(this.#killer);
    this.#killer = setTimeout(() => this.process.kill(), milliseconds);
  }
}
