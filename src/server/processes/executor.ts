import { defaultCacheFolder } from '../../cache/table-store.js';
import { Admission } from '../../connector/admission.js';
import type { CallOptions, ConnectorOptions } from '../../connector/options.js';
import { settingsOf } from '../../connector/settings.js';
import { abortError, S3RowsError } from '../../core/errors.js';
import { limitError, type Limits } from '../../core/limits.js';
import { asOurError } from '../../engine/failure.js';
import { Gate } from '../../engine/gate.js';
import { createScratch, removeScratch } from '../../engine/scratch.js';
import { filesRead } from '../../vdb/file.js';
import type { Executor } from '../executor.js';
import type { Output } from '../output.js';
import { mayWrite, type InputOf, type OutputOf, type Task, type TaskName } from '../tasks.js';
import type { CopyTidying } from './copy-watch.js';
import { Job, NotBegun } from './job.js';
import { budgetOf, LARGE_BYTES, victimOf } from './memory.js';
import { ProcessPool } from './pool.js';
import { spooled, type SpoolRoom } from './spool.js';

/** The service is not ready when a query would have to wait, and none has ended for so long. */
const STALLED_MILLISECONDS = 2000;

/** So long a wait for a process counts towards the deadline. A longer one is for others' memory, as in a queue. */
const START_MILLISECONDS = 10_000;

/** A task whose processes end so often before they begin it is likely to be the cause. */
const MOST_UNBEGUN = 4;

const CLOSED = new S3RowsError('cancelled', 'The result has been closed.');

/** A statement was ended to make room for others, with this much memory. */
class GaveWay extends S3RowsError {
  constructor(readonly bytes: number) {
    super('too_busy', 'The statements that are running leave no memory for this one. Try again shortly.', {
      limit: 'memoryBytes',
    });
  }
}

/** One caller's task, over all of its tries. */
interface Run {
  readonly task: Task;
  readonly options: Omit<CallOptions, 'signal'>;
  readonly stop: AbortController;
  /** Undoes what the run holds until its rows are ready: its turns and its clock. */
  readonly held: (() => void)[];
  hasTurn: boolean;
}

/** Runs each task in a child process that has no other, so that ending the process ends the task and nothing else. */
export class ProcessExecutor implements Executor {
  readonly #limits: Limits;
  readonly #admission: Admission;
  readonly #pool: ProcessPool;
  readonly #jobs = new Map<Job, Run>();
  /** Large statements that gave way run again one at a time. */
  readonly #turn = new Gate(1);
  readonly #spools: SpoolRoom;
  #scratch: string | undefined;
  #movedAt = 0;
  #lost = 0;

  /** `options` must be plain data, and the service's own connector must have been made from them. */
  constructor(
    options: ConnectorOptions,
    private readonly tidying: CopyTidying,
  ) {
    const { limits, cache, cacheDir = defaultCacheFolder() } = settingsOf(options, process.env);
    this.#limits = limits;
    this.#admission = new Admission(limits);
    this.#pool = new ProcessPool({ options, files: filesRead() }, budgetOf(limits), () => this.#makeRoom());
    this.#spools = {
      freeBytes: limits.scratchBytes,
      folder: () => (this.#scratch ??= createScratch(cache ? cacheDir : undefined)),
      isCrowded: () => this.#pool.waiting > 0,
    };
  }

  /** Resolves once a process can take a task. */
  async start(): Promise<void> {
    this.#pool.giveBack(await this.#pool.take());
  }

  async run<Name extends TaskName>(name: Name, input: InputOf<Name>, given: CallOptions): Promise<OutputOf<Name>> {
    const { signal, ...options } = given;
    const run: Run = { task: { name, input }, options, stop: new AbortController(), held: [], hasTurn: false };
    const follow = (): void => run.stop.abort(signal && abortError(signal));
    const finish = (): void => {
      signal?.removeEventListener('abort', follow);
      this.#release(run);
    };
    if (signal?.aborted) follow();
    signal?.addEventListener('abort', follow);
    try {
      run.held.push(await this.#admission.enter(run.stop.signal));
      return this.#outputOf(await this.#answered(run), finish) as OutputOf<Name>;
    } catch (error) {
      finish();
      throw error;
    }
  }

  isFull(): boolean {
    return this.#pool.isFull || this.#admission.gate.isFull;
  }

  async checkReady(): Promise<void> {
    const { failure } = this.#pool;
    if (failure) throw failure;
    if (this.isFull() && performance.now() - this.#movedAt > STALLED_MILLISECONDS)
      throw new S3RowsError('not_ready', 'Long statements take all the room, so a new query would have to wait.');
  }

  statistics(): ReturnType<Executor['statistics']> {
    const { gate } = this.#admission;
    const { waiting, cache, live, bytes } = this.#pool;
    return {
      running: gate.running - waiting,
      waiting: gate.waiting + waiting,
      cache,
      processes: { count: live.length, bytes, lost: this.#lost },
    };
  }

  async close(): Promise<void> {
    const closing = this.#pool.close();
    for (const job of this.#jobs.keys()) job.cancel(new S3RowsError('shutting_down', 'The service is stopping.'));
    await closing;
    if (this.#scratch) removeScratch(this.#scratch);
  }

  async #answered(run: Run): Promise<Job> {
    const admittedAt = performance.now();
    let unbegun = 0;
    for (let isFirst = true; ; isFirst = false) {
      const job = await this.#begin(run);
      const waited = Math.min(START_MILLISECONDS, performance.now() - admittedAt);
      if (isFirst) run.held.push(this.#admission.startClock((reason) => run.stop.abort(reason), waited));
      try {
        await job.answered;
        return job;
      } catch (error) {
        if (error instanceof NotBegun && ++unbegun < MOST_UNBEGUN) continue;
        if (!(error instanceof GaveWay) || mayWrite(run.task)) throw error;
        if (error.bytes < LARGE_BYTES || run.hasTurn) continue;
        run.held.push(await this.#turn.enter(run.stop.signal));
        run.hasTurn = true;
      }
    }
  }

  async #begin(run: Run): Promise<Job> {
    const { signal } = run.stop;
    const process = await this.#pool.take(signal);
    const cancel = (): void => job.cancel(abortError(signal));
    const onEnd = (): void => {
      this.#jobs.delete(job);
      this.#movedAt = performance.now();
      if (job.isAnswered) this.#release(run);
      if (process.isEnding) this.#lost++;
      else this.#pool.giveBack(process);
    };
    let job: Job;
    try {
      job = new Job(process, run.task, run.options, {
        onReady: () => this.#release(run),
        onEnd,
        tidying: this.tidying,
      });
    } catch (error) {
      // Parameters can nest too deeply to be sent.
      this.#pool.giveBack(process);
      throw asOurError(error);
    }
    this.#jobs.set(job, run);
    this.#movedAt = performance.now();
    if (signal.aborted) cancel();
    signal.addEventListener('abort', cancel);
    return job;
  }

  #release({ held }: Run): void {
    for (const undo of held.splice(0)) undo();
  }

  #outputOf(job: Job, finish: () => void): Output {
    const spool = job.hasEnded ? undefined : spooled(job.chunks[Symbol.asyncIterator](), this.#spools);
    return {
      value: job.value,
      chunks: spool?.chunks ?? job.chunks,
      get warnings() {
        return job.warnings;
      },
      async close() {
        job.cancel(CLOSED);
        finish();
        await spool?.close();
      },
    };
  }

  #makeRoom(): void {
    const claims = [...this.#jobs]
      .filter(([job]) => !job.process.isEnding)
      .map(([job, { hasTurn }]) => ({ job, bytes: job.process.bytes, canWait: !job.isAnswered, hasTurn }));
    const { victim, isToBlame } = victimOf(claims, budgetOf(this.#limits)) ?? {};
    victim?.job.kill(isToBlame ? limitError(this.#limits, 'memoryBytes', 'The statement') : new GaveWay(victim.bytes));
  }
}
