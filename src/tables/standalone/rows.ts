import { throwIfAborted, type Warning } from '../../core/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../../core/limits.js';
import type { Batch, Value } from '../../core/types.js';
import type { ReadContext } from '../specs.js';

/** What every table function takes besides its own clauses. */
export interface TableOptions {
  readonly signal?: AbortSignal;
  readonly limits?: Partial<Limits>;
  /** Hears each warning as it comes up. */
  readonly onWarning?: (warning: Warning) => void;
}

/** A table function's rows. Nothing is read, and nothing fails, until they are iterated. */
export interface TableRows<Row> extends AsyncIterable<Row> {
  /** All the rows, in memory. */
  toArray(): Promise<Row[]>;
  /** What the latest iteration has worked out or passed over so far. */
  readonly warnings: readonly Warning[];
}

/** Checks a table function's options, and starts its read. */
export type TableOpener = (context: ReadContext) => Promise<{
  readonly columns: readonly { readonly name: string }[];
  readonly batches: AsyncIterable<Batch> | Iterable<Batch>;
}>;

/** Row objects from a reader's batches. */
export function tableRows<Row>(options: TableOptions | undefined, open: TableOpener): TableRows<Row> {
  const warnings: Warning[] = [];

  async function* objects(): AsyncGenerator<Row[]> {
    const { signal, limits, onWarning } = options ?? {};
    warnings.length = 0;
    const warn = ({ code, detail }: Warning): void => {
      const warning = { code, detail };
      warnings.push(warning);
      onWarning?.(warning);
    };
    const stated = Object.entries(limits ?? {}).filter(([, value]) => value !== undefined);
    const { columns, batches } = await open({
      limits: { ...DEFAULT_LIMITS, ...Object.fromEntries(stated) },
      signal,
      warn,
    });
    const names = columns.map(({ name }) => name);
    // Copying a row that has all its keys makes even a column named __proto__ an ordinary property.
    const empty: Record<string, Value> = Object.fromEntries(names.map((name) => [name, null]));
    for await (const batch of batches) {
      throwIfAborted(signal);
      yield batch.map((values) => {
        const row = { ...empty };
        for (let index = 0; index < names.length; index++) row[names[index]!] = values[index]!;
        return row as Row;
      });
    }
  }

  return {
    warnings,
    async *[Symbol.asyncIterator]() {
      for await (const rows of objects()) for (const row of rows) yield row;
    },
    async toArray() {
      const all: Row[] = [];
      for await (const rows of objects()) for (const row of rows) all.push(row);
      return all;
    },
  };
}
