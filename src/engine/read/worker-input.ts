// A job's input as a worker sees it.
import { Lob, type LobRanges } from '../../core/lob.js';
import type { ByteRange } from '../../core/ranges.js';
import type { InputRequest, Job } from './protocol.js';

const LARGEST_PULL = 1024 * 1024;
const PULLS_AHEAD = 4;

/** Until a reader has taken this much, nothing is fetched ahead for it: it may need only the first rows. */
const EAGER_FROM = { rows: 512 * 1024, layout: 2 * 1024 * 1024 };

type Chunks = readonly Uint8Array[];

function heldRanges(chunks: Chunks): LobRanges {
  function* within(start: number, end: number): Generator<Uint8Array> {
    let at = 0;
    for (const chunk of chunks) {
      const part = chunk.subarray(Math.max(0, start - at), Math.max(0, end - at));
      at += chunk.length;
      if (part.length > 0) yield part;
    }
  }
  return {
    async fill(into, start) {
      let filled = 0;
      for (const part of within(start, start + into.length)) {
        into.set(part, filled);
        filled += part.length;
      }
    },
    async *stream(start, end) {
      yield* within(start, end);
    },
  };
}

/** Gets bytes from the main thread. */
export class WorkerInput {
  readonly #waiting = new Map<number, ((chunks: Chunks) => void)[]>();
  #readCount = 0;

  constructor(private readonly post: (request: InputRequest) => void) {}

  receive(read: number, chunks: Chunks): void {
    this.#waiting.get(read)?.shift()?.(chunks);
  }

  lobOf({ source, chunks, hasRanges, task }: Job): Lob {
    if (chunks) {
      const ranges = heldRanges(chunks);
      return new Lob({ ...source, ranges: hasRanges ? ranges : undefined, open: () => ranges.stream(0, Infinity) });
    }
    const ranges: LobRanges = {
      fill: (into, start) => this.#fill(into, start),
      stream: (start, end) => this.#pulled(0, [start, end]),
    };
    const eagerFrom = task.kind === 'layout' ? EAGER_FROM.layout : EAGER_FROM.rows;
    return new Lob({ ...source, ranges: hasRanges ? ranges : undefined, open: () => this.#pulled(eagerFrom) });
  }

  #ask(request: InputRequest): Promise<Chunks> {
    const answers = this.#waiting.get(request.read) ?? [];
    this.#waiting.set(request.read, answers);
    this.post(request);
    return new Promise((resolve) => answers.push(resolve));
  }

  async #fill(into: Uint8Array, start: number): Promise<void> {
    const read = ++this.#readCount;
    const [bytes = []] = await this.#ask({ kind: 'range', read, range: [start, start + into.length] });
    this.#waiting.delete(read);
    into.set(bytes);
  }

  async *#pulled(eagerFrom: number, range?: ByteRange): AsyncGenerator<Uint8Array> {
    const read = ++this.#readCount;
    const asked: Promise<Chunks>[] = [];
    try {
      for (let taken = 0; ;) {
        const isEager = taken >= eagerFrom;
        while (asked.length < (isEager ? PULLS_AHEAD : 1))
          asked.push(this.#ask({ kind: 'pull', read, bytes: isEager ? LARGEST_PULL : 1, range }));
        const chunks = await asked.shift()!;
        if (chunks.length === 0) return;
        for (const chunk of chunks) {
          taken += chunk.length;
          yield chunk;
        }
      }
    } finally {
      this.#waiting.delete(read);
      this.post({ kind: 'close', read });
    }
  }
}
