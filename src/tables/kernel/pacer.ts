import { releaseKernel, runKernel, takeKernel, type Plan, type Run, type TextKernel } from './run.js';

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
export const EAGER_PACE: Pace = { ...CAUTIOUS_PACE, opening: KIB / 2, firstWindow: 512 * KIB };

/** The most pieces that the general reader takes in a row before the kernel has another try. */
const LONGEST_PAUSE = 64;
/** The most that the lines which are kept from the kernel at a file's end may take. */
const TAIL_BYTES = 16 * KIB;

/** A text as UTF-8. */
export interface KernelFeed {
  /** The next bytes, which stay unread; fewer only at the end. */
  gather(size: number): Promise<readonly Uint8Array[]>;
  skip(bytes: number, lines: number): void;
}

const sizeOf = (parts: readonly Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);

/** The bytes of the last so many lines that have a letter or a digit in them. */
function tailLength(parts: readonly Uint8Array[], lines: number): number {
  let length = 0;
  let isFilled = false;
  for (const part of parts.toReversed()) {
    for (let at = part.length - 1; at >= 0; at--, length++) {
      const byte = part[at]!;
      if ((byte === 0x0a || byte === 0x0d) && isFilled) [lines, isFilled] = [lines - 1, false];
      if (lines === 0 || length === TAIL_BYTES) return length;
      isFilled ||= byte >= 0x30 && byte !== 0x3b && byte !== 0x7c;
    }
  }
  return length;
}

/** Gives the kernel ever more of a file while its rows are plain, and ever less while they are not. */
export class Pacer {
  /** The kernel was wanted and could not be loaded. */
  lacksKernel = false;
  /** The kernel that holds the last run. */
  #kernel: TextKernel | undefined;
  #window: number;
  /** The bytes that the general reader is to take next, and after the next run that fails. */
  #owed: number;
  #pause: number;

  /** The general reader also gets the file's last `tailLines`. */
  constructor(
    private readonly feed: KernelFeed,
    private readonly pace: Pace = CAUTIOUS_PACE,
    private readonly tailLines = 0,
  ) {
    this.#window = pace.firstWindow;
    this.#owed = pace.opening;
    this.#pause = pace.opening;
  }

  /** Reads the next rows by the kernel, or says how many bytes the general reader should take instead. */
  async next(planOf: () => Plan | undefined): Promise<Run | number> {
    const { feed, pace } = this;
    if (this.#kernel) releaseKernel(this.#kernel);
    this.#kernel = undefined;
    if (this.#owed > 0) return this.#detour();
    const plan = this.lacksKernel ? undefined : planOf();
    if (!plan) return this.#backOff();

    const parts = await feed.gather(this.#window + TAIL_BYTES);
    const size = sizeOf(parts);
    const isLast = size < this.#window + TAIL_BYTES;
    const length = Math.min(this.#window, isLast ? size - tailLength(parts, this.tailLines) : size);
    if (length <= pace.shortestRun / 4) return pace.piece;
    this.#kernel = await takeKernel();
    this.lacksKernel = !this.#kernel;
    const run = this.#kernel && runKernel(this.#kernel, parts, length, plan);
    if (!run) return this.#backOff();

    this.#window = Math.max(pace.smallestWindow, Math.min(run.bytes * 4, pace.largestWindow));
    if (run.stopped && run.bytes < Math.min(pace.shortestRun, length / 2)) return this.#backOff();
    this.#pause = pace.opening;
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
