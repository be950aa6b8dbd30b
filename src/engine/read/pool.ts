import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { abortError, S3RowsError, throwIfAborted } from '../../core/errors.js';
import { limitError, type Limits } from '../../core/limits.js';
import type { Lob } from '../../core/lob.js';
import { packageFile } from '../../core/package-files.js';
import { hasRanges } from '../../core/ranges.js';
import type { Batch } from '../../core/types.js';
import type { Progress } from '../context.js';
import { Gate } from '../gate.js';
import { Feed } from './feed.js';
import type { FromWorker, Job, ResultOf, Task, ToWorker } from './protocol.js';

/** The jobs that compute at once. */
export const WORKERS = Math.max(2, availableParallelism());

/** A job that has run this long no longer counts, so that slow ones keep no other waiting. */
const TURN_MILLISECONDS = 250;

const IDLE_MILLISECONDS = 30_000;

export interface JobOptions {
  readonly signal: AbortSignal;
  /** The whole input, whose memory the worker takes over. Without it the worker pulls from the LOB. */
  readonly chunks?: readonly Uint8Array[];
  onProgress?(progress: Progress): void;
  onBatch?(batch: Batch): void;
}

/** The worker threads that run readers. Each statement bounds its own jobs, and so the number of threads. */
export class ReaderPool {
  readonly #idle = new Map<Worker, NodeJS.Timeout>();
  readonly #turns = new Gate(WORKERS + 2);
  #closed = false;

  constructor(private readonly limits: Limits) {}

  async run<Given extends Task>(lob: Lob, task: Given, options: JobOptions): Promise<ResultOf<Given>> {
    const { type, key, size, encoding, contentType, contentEncoding, readOnce, confidential } = lob.source;
    const source = { type, key, size, encoding, contentType, contentEncoding, readOnce, confidential };
    const job = { task, limits: this.limits, source, hasRanges: hasRanges(lob), chunks: options.chunks };
    const leave = await this.#turns.enter(options.signal);
    const turn = setTimeout(leave, TURN_MILLISECONDS);
    try {
      return (await this.#work(lob, job, options)) as ResultOf<Given>;
    } finally {
      clearTimeout(turn);
      leave();
    }
  }

  warmUp(): void {
    this.#rest(this.#take());
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#idle.keys()].map((worker) => this.#retire(worker)));
  }

  #take(): Worker {
    const worker = [...this.#idle.keys()].at(-1) ?? this.#start();
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
    worker.ref();
    return worker;
  }

  #start(): Worker {
    const resourceLimits = {
      maxOldGenerationSizeMb: Math.max(64, (2 * this.limits.memoryBytes) / 2 ** 20),
      stackSizeMb: 8,
    };
    const worker = new Worker(packageFile('dist/src/engine/read/worker.js'), { execArgv: [], resourceLimits });
    return worker.on('error', () => void this.#retire(worker));
  }

  #rest(worker: Worker): void {
    if (this.#closed) return void this.#retire(worker);
    const spare = this.#idle.size > 0;
    this.#idle.set(worker, setTimeout(() => spare && this.#retire(worker), IDLE_MILLISECONDS).unref());
    worker.unref();
  }

  async #retire(worker: Worker): Promise<void> {
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
    await worker.terminate();
  }

  async #work(lob: Lob, job: Job, options: JobOptions): Promise<unknown> {
    const { signal, onBatch } = options;
    throwIfAborted(signal);
    const worker = this.#take();
    let finished = false;
    let fail!: (error: unknown) => void;
    let listen!: (message: FromWorker) => void;
    const send = (message: ToWorker, moved: readonly Uint8Array[]): void =>
      worker.postMessage(
        message,
        moved.map(({ buffer }) => buffer as ArrayBuffer),
      );
    const feed = new Feed(lob, (read, chunks) => send({ read, chunks }, chunks), options.onProgress);
    const abort = (): void => fail(abortError(signal));
    const crash = (error: NodeJS.ErrnoException): void =>
      fail(
        error.code === 'ERR_WORKER_OUT_OF_MEMORY'
          ? limitError(this.limits, 'memoryBytes', `Reading ${job.source.key ?? 'the input'}`)
          : error,
      );
    try {
      return await new Promise((resolve, reject) => {
        fail = reject;
        listen = (message) => {
          finished ||= message.kind === 'done' || message.kind === 'failed';
          if (message.kind === 'done') resolve(message.result);
          else if (message.kind === 'failed')
            reject(new S3RowsError(message.failure.code, message.failure.message, message.failure.place));
          else if (message.kind === 'batch') (async () => onBatch?.(message.batch))().catch(reject);
          else feed.serve(message).catch(reject);
        };
        worker.on('message', listen).on('error', crash);
        signal.addEventListener('abort', abort);
        send({ job }, job.chunks ?? []);
      });
    } finally {
      signal.removeEventListener('abort', abort);
      worker.off('message', listen).off('error', crash);
      feed.close();
      // Only ending the thread stops a reader that is in the middle of its work.
      if (finished) this.#rest(worker);
      else await this.#retire(worker);
    }
  }
}
