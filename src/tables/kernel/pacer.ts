import { lacksKernel, releaseKernel, runKernel, takeKernel, type Plan, type Run, type TextKernel } from './run.js';

/** How a file's bytes are shared between the kernel and the general reader. All are sizes in bytes. */
export interface Pace {
  /** What the general reader takes first. It settles most decisions, and serves a LIMIT. */
  readonly opening: number;
  /** The most that it takes at once. */
  readonly piece: number;
  /** A window is what the kernel is given at once. It gets the smallest after a row that is not plain. */
  readonly firstWindow: number;
  readonly smallestWindow: number;
  readonly largestWindow: number;
  /** A shorter run is not worth a block, and is left to the general reader. */
  readonly shortestRun: number;
  /** What the general reader takes at a row that is not plain. */
  readonly detour: number;
  /** Nothing is lost by looking far ahead. */
  readonly readsToTheEnd?: boolean;
}

const KIB = 1024;

/** For a reader that may be asked for its first rows only. */
export const CAUTIOUS_PACE: Pace = {
  opening: 32 * KIB,
  piece: 32 * KIB,
  firstWindow: 128 * KIB,
  smallestWindow: 64 * KIB,
  largestWindow: 2048 * KIB,
  shortestRun: 16 * KIB,
  detour: 256,
};

/** For one that will read to the end. */
export const EAGER_PACE: Pace = { ...CAUTIOUS_PACE, opening: KIB / 2, firstWindow: 2048 * KIB, readsToTheEnd: true };

/** The most pieces that the general reader takes in a row before the kernel has another try. */
const LONGEST_PAUSE = 64;
/** The most that is kept from the kernel at a file's end. */
const TAIL_BYTES = 16 * KIB;

/** A text as UTF-8. */
export interface KernelFeed {
  /** The number of the next line. */
  readonly line: number;
  /** The next bytes, which stay unread; fewer only at the end. */
  gather(size: number): Promise<readonly Uint8Array[]>;
  skip(bytes: number, lines: number): void;
}

export const sizeOf = (parts: readonly Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);

export function lastBytes(parts: readonly Uint8Array[], length: number): Buffer {
  let before = sizeOf(parts) - length;
  return Buffer.concat(
    parts.map((part) => {
      const rest = part.subarray(Math.max(0, before));
      before -= part.length;
      return rest;
    }),
  );
}

/** Gives the kernel ever more of a file while its rows are plain, and ever less while they are not. */
export class Pacer {
  /** The kernel that holds the last run. */
  #kernel: TextKernel | undefined;
  #window: number;
  /** The bytes that the general reader is to take next, and after the next run that fails. */
  #owed: number;
  #pause: number;

  /** Given the last bytes of the file, `tailOf` says how many of them the general reader has to get. */
  constructor(
    private readonly feed: KernelFeed,
    private readonly pace: Pace = CAUTIOUS_PACE,
    private readonly tailOf: (last: Buffer) => number = () => 0,
  ) {
    this.#window = pace.firstWindow;
    this.#owed = pace.opening;
    this.#pause = this.#firstPause;
  }

  get #firstPause(): number {
    return Math.max(this.pace.opening, this.pace.detour);
  }

  /** Reads the next rows by the kernel, or says how many bytes the general reader should take instead. */
  async next(planOf: () => Plan | undefined): Promise<Run | number> {
    const { feed, pace } = this;
    if (this.#kernel) releaseKernel(this.#kernel);
    this.#kernel = undefined;
    if (this.#owed > 0) return this.#detour();
    const plan = lacksKernel() ? undefined : planOf();
    if (!plan) return this.#backOff();

    const parts = await feed.gather(this.#window + TAIL_BYTES);
    const size = sizeOf(parts);
    const isLast = size < this.#window + TAIL_BYTES;
    const length = Math.min(this.#window, isLast ? size - this.tailOf(lastBytes(parts, TAIL_BYTES)) : size);
    if (length <= pace.shortestRun / 4) return pace.piece;
    this.#kernel = await takeKernel();
    const run = this.#kernel && runKernel(this.#kernel, { parts, length, line: feed.line }, plan);
    if (!run) return this.#backOff();

    this.#window = Math.max(pace.smallestWindow, Math.min(run.bytes * 4, pace.largestWindow));
    if (run.stopped && run.bytes < Math.min(pace.shortestRun, length / 2)) return this.#backOff();
    this.#pause = this.#firstPause;
    // A run that ends near the end of its input has most likely met a row that is cut off, and can go on by itself.
    if (run.stopped && length - run.bytes > pace.shortestRun) this.#owed = pace.detour;
    feed.skip(run.bytes, run.lines);
    return run;
  }

  #detour(): number {
    const size = Math.min(this.#owed, this.pace.piece);
    this.#owed -= size;
    return size;
  }

  #backOff(): number {
    this.#owed = this.#pause;
    this.#pause = Math.min(this.#pause * 2, this.pace.piece * LONGEST_PAUSE);
    return this.#detour();
  }
}
