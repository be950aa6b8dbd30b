import { abortError, throwIfAborted, type Warning } from '../../../core/errors.js';
import type { Output } from '../../output.js';
import type { RowsHead } from '../statement.js';
import type { Field } from '../types.js';
import { silentClient } from '../wire/connection.js';
import { rowsOfTabbed } from '../wire/tabbed-rows.js';
import { RowSource } from '../wire/row-source.js';
import type { Execution } from './execution.js';

/** A statement's rows, which the client takes at once or in portions. */
export class Result {
  readonly fields: readonly Field[];
  readonly #rows: RowSource;
  #toldWarnings = 0;
  #idleTimer: NodeJS.Timeout | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly output: Output<RowsHead>,
    readonly execution: Execution,
    private readonly idleSeconds: number,
  ) {
    const { fields, isBulk } = output.value;
    this.fields = fields;
    this.#rows = new RowSource(isBulk ? rowsOfTabbed(output.chunks, fields) : output.chunks);
    execution.signal.addEventListener('abort', () => void this.#fail(abortError(execution.signal)));
    this.#awaitClient();
  }

  /** Whether it still holds a file or a process. */
  get isOpen(): boolean {
    return this.#closing === undefined;
  }

  /** Gives `use` up to `most` rows, and tells how many there were. Rows that a failure cut off fail each later read. */
  async read(most: number, use: (rows: Buffer) => Promise<void>): Promise<number> {
    const { signal } = this.execution;
    let total = 0;
    clearTimeout(this.#idleTimer);
    try {
      throwIfAborted(signal);
      while (total < most) {
        const portion = await this.#rows.take(most - total);
        if (!portion) break;
        await use(portion.bytes);
        total += portion.count;
        throwIfAborted(signal);
      }
      if (await this.#rows.hasMore()) this.#awaitClient();
      else await this.close();
      return total;
    } catch (error) {
      const failure = this.execution.fail(error);
      this.execution.cancel(failure);
      throw failure;
    }
  }

  /** Those that it has not given before. */
  newWarnings(): readonly Warning[] {
    const { warnings } = this.output;
    const fresh = warnings.slice(this.#toldWarnings);
    this.#toldWarnings = warnings.length;
    return fresh;
  }

  close(): Promise<void> {
    clearTimeout(this.#idleTimer);
    this.execution.end();
    return (this.#closing ??= this.output.close().catch(() => {}));
  }

  #fail(error: unknown): Promise<void> {
    this.execution.fail(error);
    return this.close();
  }

  #awaitClient(): void {
    const giveUp = (): void => this.execution.cancel(silentClient(this.idleSeconds));
    this.#idleTimer = setTimeout(giveUp, this.idleSeconds * 1000).unref();
  }
}
