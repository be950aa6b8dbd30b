import type { Member } from './commands.js';

/** Members that failed lately, each to be passed over for a while. */
export class Absentees {
  readonly #until = new Map<string, number>();

  constructor(private readonly milliseconds: number) {}

  add({ id }: Member): void {
    const now = performance.now();
    for (const [other, until] of this.#until) if (until <= now) this.#until.delete(other);
    this.#until.set(id, now + this.milliseconds);
  }

  has({ id }: Member): boolean {
    return performance.now() < (this.#until.get(id) ?? -Infinity);
  }
}
