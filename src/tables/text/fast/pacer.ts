import type { LineFeed } from '../line-feed.js';
import { PIECE_BYTES } from '../records.js';
import { Kernel, type Plan, type Run } from './kernel.js';
import { loadKernel } from './wasm.js';

/** How a file's bytes are shared between the kernel and the general reader. */
export interface Pace {
  /** What the general reader takes first. It settles most decisions, serves a LIMIT, and is all of a small file. */
  readonly opening: number;
  /** The kernel's first and largest helping. */
  readonly firstWindow: number;
  readonly largestWindow: number;
  /** A shorter run is not worth a block, and is left to the general reader. */
  readonly shortestRun: number;
  /** What the general reader takes at a row that is not plain, and at the end of the file. */
  readonly detour: number;
}

const USUAL_PACE: Pace = {
  opening: PIECE_BYTES,
  firstWindow: 128 * 1024,
  largestWindow: 4 * 1024 * 1024,
  shortestRun: 16 * 1024,
  detour: 256,
};

/** The most pieces that the general reader takes in a row before the kernel has another try. */
const LONGEST_PAUSE = 64;

/** Gives the kernel ever more of a file while its rows are plain, and ever less while they are not. */
export class Pacer {
  /** The kernel was wanted and could not be loaded. */
  lacksKernel = false;
  #kernel: Promise<Kernel | undefined> | undefined;
  #window: number;
  #failures = 0;
  /** The sizes of the pieces that the general reader is to take next. */
  #detours: number[];

  constructor(
    private readonly feed: LineFeed,
    private readonly pace: Pace = USUAL_PACE,
  ) {
    this.#window = pace.firstWindow;
    this.#detours = [pace.opening];
  }

  /** Reads the next lines by the kernel, or says how many bytes the general reader should take instead. */
  async next(planOf: () => Plan | undefined): Promise<Run | number> {
    const { feed, pace } = this;
    const plan = this.#detours.length === 0 ? planOf() : undefined;
    if (!plan) return this.#detours.pop() ?? pace.opening;
    const parts = await feed.gather(this.#window);
    const size = parts.reduce((sum, part) => sum + part.length, 0);
    const isLast = size < this.#window;
    const length = isLast ? size - pace.detour : size;
    if (length <= pace.shortestRun) return pace.opening;
    const kernel = await (this.#kernel ??= loadKernel().then((wasm) => wasm && new Kernel(wasm)));
    this.lacksKernel = !kernel;
    const run = kernel?.run(parts, length, plan);
    if (!run || run.bytes < pace.shortestRun) {
      this.#window = pace.firstWindow;
      this.#detours = new Array<number>(Math.min(2 ** this.#failures++, LONGEST_PAUSE) - 1).fill(pace.opening);
      return pace.opening;
    }
    this.#failures = 0;
    this.#window = Math.max(pace.firstWindow, Math.min(run.bytes * 4, pace.largestWindow));
    // A run that ends near the end of its input has most likely met a row that is cut off, and can go on by itself.
    if (run.stopped && length - run.bytes > pace.shortestRun) this.#detours = [pace.detour];
    feed.skip(run.bytes, run.lines);
    return run;
  }
}
