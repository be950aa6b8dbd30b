import type { Value } from '../../core/types.js';

/** What an entry costs beside its text, in bytes. */
const ENTRY_BYTES = 120;

interface Results {
  readonly values: Value[];
  /** How many of them the current run has used. */
  used: number;
  run: number;
}

const keyOf = (site: number, values: readonly Value[]): string =>
  site + JSON.stringify(values, (_, value: unknown) => (typeof value === 'bigint' ? `${value}` : value));

/** The results of users' functions, so that SQL which is run again for a wider decimal calls none of them again. */
export class Replay {
  readonly #results = new Map<string, Results>();
  #run = 0;
  #bytes = 0;

  constructor(private readonly mostBytes: number) {}

  /** The same SQL is about to run again. */
  rewind(): void {
    this.#run++;
  }

  clear(): void {
    this.#results.clear();
    this.#bytes = 0;
  }

  /** The next result that an earlier run got for these arguments, or else a new one. */
  resultOf(site: number, args: readonly Value[], compute: () => Value): Value {
    const key = keyOf(site, args);
    const results = this.#results.get(key) ?? { values: [], used: 0, run: this.#run };
    if (results.run !== this.#run) Object.assign(results, { used: 0, run: this.#run });
    if (results.used < results.values.length) return results.values[results.used++] ?? null;
    const value = compute();
    if (this.#bytes > this.mostBytes) return value;
    this.#bytes += ENTRY_BYTES + key.length + String(value).length;
    results.used = results.values.push(value);
    this.#results.set(key, results);
    return value;
  }
}
