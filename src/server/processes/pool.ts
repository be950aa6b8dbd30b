import type { CacheStatistics } from '../../cache/table-store.js';
import { abortError, messageOf, S3RowsError, throwIfAborted } from '../../core/errors.js';
import { ownBytes, PROCESS_BYTES } from './memory.js';
import type { Setup } from './protocol.js';
import { StatementProcess } from './statement-process.js';

/** One for a query and one for the next, so that a lone query never shares its cores with a process that is starting. */
const KEPT = 2;
const IDLE_MILLISECONDS = 60_000;

/** When no process has come free for so long, all who wait get a new one. Otherwise one starts at a time. */
const STUCK_MILLISECONDS = 250;

/** No process is started once this part of the memory is taken. */
const FULL = 0.9;

/** After so many failed starts in a row, queries are refused, and a start is tried once a second. */
const FAILED_STARTS = 3;
const RETRY_MILLISECONDS = 1000;

interface Idle {
  readonly process: StatementProcess;
  /** When it came free. */
  readonly since: number;
}

interface Waiter {
  resolve(process: StatementProcess): void;
  reject(error: Error): void;
}

/** The statement processes: it starts them as they are needed and memory allows, and lends each to one task at a time. */
export class ProcessPool {
  readonly #all = new Set<StatementProcess>();
  readonly #starting = new Set<StatementProcess>();
  /** The last is the warmest, and is taken first. */
  #idle: Idle[] = [];
  readonly #waiters = new Set<Waiter>();
  /** The counts of the processes that have ended. */
  readonly #pastCounts = { hits: 0, misses: 0, evictions: 0 };
  readonly #ticker = setInterval(() => this.#tend(), STUCK_MILLISECONDS / 2).unref();
  #lastCache: CacheStatistics | undefined;
  #movedAt = 0;
  #failedStarts = { count: 0, at: 0, message: '' };
  #isClosed = false;

  constructor(
    private readonly setup: Setup,
    private readonly budget: number,
    /** Told when the processes have more memory than the budget, and none of them is idle. */
    private readonly onShortage: () => void,
  ) {}

  get waiting(): number {
    return this.#waiters.size;
  }

  /** Those that are not on their way out. */
  get live(): StatementProcess[] {
    return [...this.#all].filter(({ isEnding }) => !isEnding);
  }

  get bytes(): number {
    return this.live.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Why no query can run, if processes fail to start and none is left. */
  get failure(): S3RowsError | undefined {
    const { count, message } = this.#failedStarts;
    if (count < FAILED_STARTS || this.live.some((process) => !this.#starting.has(process))) return undefined;
    return new S3RowsError('not_ready', `No process can be started to run statements. ${message}`);
  }

  /** Whether a task that came now would have to wait for another's end. */
  get isFull(): boolean {
    return this.#idle.length === 0 && this.#starting.size <= this.waiting && !this.#hasRoom();
  }

  get cache(): CacheStatistics {
    const total = (name: 'hits' | 'misses' | 'evictions'): number =>
      [...this.#all].reduce((sum, { cache }) => sum + (cache?.[name] ?? 0), this.#pastCounts[name]);
    const { entries = 0, bytes = 0 } = this.#lastCache ?? {};
    return { hits: total('hits'), misses: total('misses'), evictions: total('evictions'), entries, bytes };
  }

  async take(signal?: AbortSignal): Promise<StatementProcess> {
    throwIfAborted(signal);
    if (this.#isClosed) throw new S3RowsError('shutting_down', 'The service is stopping. Try again shortly.');
    let waiter!: Waiter;
    const taken = new Promise<StatementProcess>((resolve, reject) => (waiter = { resolve, reject }));
    const giveUp = (): void => void (signal && this.#waiters.delete(waiter) && waiter.reject(abortError(signal)));
    if (this.#waiters.size === 0) this.#movedAt = performance.now();
    this.#waiters.add(waiter);
    signal?.addEventListener('abort', giveUp);
    this.#tend();
    return taken.finally(() => signal?.removeEventListener('abort', giveUp));
  }

  giveBack(process: StatementProcess): void {
    this.#lastCache = process.cache ?? this.#lastCache;
    this.#movedAt = performance.now();
    process.reclaimCores();
    // The allocator may keep what a large query took, and the next query would be blamed for it.
    if (this.#isClosed || process.bytes > this.budget / 2) process.close();
    else this.#idle.push({ process, since: this.#movedAt });
    this.#tend();
  }

  /** Ends the idle processes, and the others as they are given back. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#ticker);
    this.#refuse(new S3RowsError('shutting_down', 'The service is stopping. Try again shortly.'));
    for (const process of this.#starting) process.kill();
    for (const { process } of this.#idle.splice(0)) process.close();
    await Promise.all([...this.#all].map(({ gone }) => gone));
  }

  #tend(): void {
    if (this.#isClosed) return;
    this.#idle = this.#idle.filter(({ process }) => !process.isEnding);
    for (const waiter of this.#waiters) {
      const warmest = this.#idle.pop();
      if (!warmest) break;
      this.#waiters.delete(waiter);
      waiter.resolve(warmest.process);
    }
    const { failure } = this;
    if (failure) this.#refuse(failure);
    for (let wanted = this.#wanted(); wanted > 0 && this.#hasRoom(); wanted--) void this.#start();
    if (this.waiting > 0 && this.#starting.size > 0 && this.#isStuck()) this.#clearTheWay();
    this.#retireIdle();
  }

  #isStuck(): boolean {
    return performance.now() - this.#movedAt > STUCK_MILLISECONDS;
  }

  /** Beside statements that fill the cores, a process would take several seconds to start. */
  #clearTheWay(): void {
    for (const process of this.live) if (!this.#starting.has(process)) process.yieldCores();
  }

  /** One that could not get its priority back is replaced, even if it is among the last. */
  #retireIdle(): void {
    const isDue = ({ process, since }: Idle): boolean =>
      performance.now() - since > IDLE_MILLISECONDS && (this.#idle.length > KEPT || process.isYielding);
    const index = this.#idle.findIndex(isDue);
    if (index >= 0) this.#idle.splice(index, 1)[0]?.process.close();
  }

  /** How many processes to start now: one for each who waits, and one to spare. */
  #wanted(): number {
    const starting = this.#starting.size;
    const lacking = Math.max(this.waiting + 1 - this.#idle.length - starting, KEPT - this.live.length);
    const { count, at } = this.#failedStarts;
    if (count >= FAILED_STARTS && performance.now() - at < RETRY_MILLISECONDS) return 0;
    return count === 0 && this.#isStuck() ? lacking : Math.min(lacking, 1 - starting);
  }

  #hasRoom(): boolean {
    const reckoned = this.live.reduce((sum, { bytes }) => sum + Math.max(bytes, PROCESS_BYTES), PROCESS_BYTES);
    return reckoned + ownBytes(this.budget) <= this.budget * FULL;
  }

  async #start(): Promise<void> {
    let process: StatementProcess | undefined;
    try {
      process = this.#spawn();
      await process.started;
      this.#failedStarts.count = 0;
      this.#movedAt = performance.now();
      this.#idle.unshift({ process, since: this.#movedAt });
    } catch (error) {
      process?.kill();
      this.#failedStarts = { count: this.#failedStarts.count + 1, at: performance.now(), message: messageOf(error) };
    }
    if (!process) return;
    this.#starting.delete(process);
    this.#tend();
  }

  #spawn(): StatementProcess {
    const process = new StatementProcess(this.setup, () => this.#checkMemory());
    this.#all.add(process);
    this.#starting.add(process);
    void process.gone.then(() => {
      for (const name of ['hits', 'misses', 'evictions'] as const) this.#pastCounts[name] += process.cache?.[name] ?? 0;
      this.#all.delete(process);
    });
    return process;
  }

  #checkMemory(): void {
    while (this.bytes + ownBytes(this.budget) > this.budget) {
      const coldest = this.#idle.shift();
      if (!coldest) return this.onShortage();
      coldest.process.kill();
    }
  }

  #refuse(error: Error): void {
    for (const waiter of this.#waiters) waiter.reject(error);
    this.#waiters.clear();
  }
}
