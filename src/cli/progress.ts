import { canRedraw, harmless } from './terminal.js';

interface Step {
  readonly key: string;
  readonly bytes: number;
  readonly size?: number;
}

const QUIET_MILLISECONDS = 500;
const FRAME_MILLISECONDS = 100;
const BAR_WIDTH = 20;

const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

function lineOf({ key, bytes, size }: Step): string {
  const name = harmless(key).replace(/\s/g, ' ');
  if (!size) return `${megabytes(bytes)}  ${name}`;
  const share = Math.min(1, bytes / size);
  const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `${bar} ${Math.floor(share * 100)}%  ${megabytes(bytes)} of ${megabytes(size)}  ${name}`;
}

/** One line on a terminal that shows how far a transfer or a scan is. Work that ends quickly shows none. */
export class ProgressBar {
  readonly #terminal: NodeJS.WriteStream;
  #nextFrame?: number;
  #shown = false;

  constructor(terminal: NodeJS.WriteStream) {
    this.#terminal = terminal;
  }

  update(step: Step): void {
    const now = Date.now();
    this.#nextFrame ??= now + QUIET_MILLISECONDS;
    if (now < this.#nextFrame || !canRedraw(this.#terminal)) return;
    this.#nextFrame = now + FRAME_MILLISECONDS;
    this.#shown = true;
    this.#terminal.write(`\r${lineOf(step).slice(0, (this.#terminal.columns || 80) - 1)}\x1b[K`);
  }

  /** Passes chunks on, and shows how many bytes have passed. */
  async *follow(chunks: AsyncIterable<Uint8Array>, key: string, size?: number): AsyncGenerator<Uint8Array> {
    let bytes = 0;
    for await (const chunk of chunks) {
      this.update({ key, bytes: (bytes += chunk.length), size });
      yield chunk;
    }
  }

  clear(): void {
    if (this.#shown) this.#terminal.write('\r\x1b[K');
    this.#shown = false;
    this.#nextFrame = undefined;
  }
}
