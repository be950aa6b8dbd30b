// One object of a path: its first bytes, held so that none is fetched twice, and its layouts.
import { discard } from '../../core/discard.js';
import { Lob } from '../../core/lob.js';
import { hasRanges, holding, readRange, streamRange, type Extent } from '../../core/ranges.js';
import { formatByTail } from '../../tables/formats.js';
import type { Profile, ProfileRequest } from '../../tables/infer/index.js';
import type { JobOptions } from '../read/pool.js';
import type { ResultOf, Task } from '../read/protocol.js';
import { isSmall, isWorthCaching, SPLIT_BYTES } from '../read/sizes.js';
import type { EntryRequest, Workspace } from '../workspace.js';

const HEAD_BYTES = 128 * 1024;
const TAIL_BYTES = 64 * 1024;
/** What is fetched after the head, before a reader is taken to want everything. */
const SECOND_BYTES = 1024 * 1024;

/** A LOB that serves `held` from memory, and goes on gradually, since its reader may soon have enough. */
function holdingGradually(lob: Lob, held: Extent): Lob {
  const whole = holding(lob, held);
  async function* open(signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    yield await readRange(whole, [0, HEAD_BYTES], signal);
    const second = await readRange(whole, [HEAD_BYTES, HEAD_BYTES + SECOND_BYTES], signal);
    if (second.length > 0) yield second;
    yield* streamRange(whole, [HEAD_BYTES + SECOND_BYTES, Infinity], signal);
  }
  return new Lob({ ...whole.source, open });
}

export class PathObject {
  #held: Promise<Extent> | undefined;
  #bytes: Uint8Array | undefined;
  #users = 0;

  constructor(
    readonly workspace: Workspace,
    readonly lob: Lob,
    /** How many objects are read with it, and whether each is read to its end. */
    private readonly company: { readonly count: number; readonly toTheEnd: boolean },
  ) {}

  get key(): string {
    return this.lob.source.key ?? '';
  }

  get size(): number {
    return this.lob.source.size ?? Infinity;
  }

  get heldBytes(): number {
    return this.#bytes?.length ?? 0;
  }

  get cache(): EntryRequest<unknown>['cache'] {
    return this.workspace.facilities.cache && isWorthCaching(this.lob, this.company.count) ? 'keep' : 'bypass';
  }

  /** Its first request fetches all of it. */
  get isFetchedWhole(): boolean {
    if (isSmall(this.lob)) return true;
    return this.company.toTheEnd && this.size < SPLIT_BYTES * 1.5 && !formatByTail(this.key);
  }

  /** Its held bytes stay until the work is done. */
  async use<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#users++;
    const result = await work();
    // After a failure, a part of the work may still be under way.
    this.#users--;
    return result;
  }

  release(): void {
    if (this.#bytes && this.#users === 0) discard(this.#bytes);
    this.#held = undefined;
    this.#bytes = undefined;
  }

  /** The object, with what has been fetched of it in memory. A listed object tells its content's encoding only then. */
  async opened(): Promise<Lob> {
    return hasRanges(this.lob) ? holdingGradually(this.lob, await this.#hold()) : this.lob;
  }

  /** Fetches the first bytes, ahead of their use. */
  async prefetch(): Promise<void> {
    if (hasRanges(this.lob)) await this.#hold();
  }

  async run<Given extends Task>(task: Given, onBatch?: JobOptions['onBatch']): Promise<ResultOf<Given>> {
    if (!this.isFetchedWhole || !hasRanges(this.lob))
      return this.workspace.read(await this.opened(), task, { onBatch });
    const { bytes } = await this.#hold();
    return this.workspace.read(this.lob, task, { onBatch, chunks: [new Uint8Array(bytes)] });
  }

  /** `like` may come late: the object is fetched meanwhile. */
  async profiles(request: ProfileRequest, like?: Promise<Profile | undefined>): Promise<Profile[]> {
    const fill = async (): Promise<Profile[]> => {
      await this.prefetch();
      return this.run({ kind: 'layout', request: { ...request, like: await like } });
    };
    if (this.cache === 'bypass') return fill();
    const variant = { layout: request, like: (await like)?.spec };
    return (await this.workspace.entry(this.lob, { variant, cache: this.cache, fill })).meta;
  }

  #hold(): Promise<Extent> {
    return (this.#held ??= this.#fetch());
  }

  async #fetch(): Promise<Extent> {
    const { signal } = this.workspace.context;
    const isTail = !this.isFetchedWhole && formatByTail(this.key) !== undefined;
    const start = isTail ? this.size - TAIL_BYTES : 0;
    const end = this.isFetchedWhole || isTail ? this.size : HEAD_BYTES;
    const bytes = await readRange(this.lob, [start, end], signal);
    this.#bytes = bytes;
    return { start, bytes };
  }
}
