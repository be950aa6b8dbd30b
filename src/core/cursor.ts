import type { Warning } from './errors.js';
import type { Batch, Column } from './types.js';

/** What the engine can write faster than JavaScript can. `json` is one JSON array a line, each ended by a comma. */
export type BulkFormat = 'csv' | 'ndjson' | 'json' | 'parquet';

/** A statement's result, ready to be read once. Whoever opens it closes it. */
export interface Cursor {
  readonly columns: readonly Column[];
  /** Complete once the rows have been read. */
  readonly warnings: readonly Warning[];
  /** The rows. The iteration ends normally only after the last one. A procedure's `file` stays a `Lob`. */
  batches(): AsyncIterable<Batch>;
  /** The rows already written in a format, or undefined when `batches` has to be used. */
  bulk?(format: BulkFormat): AsyncIterable<Uint8Array> | undefined;
  close(): Promise<void>;
}

/** A cursor over rows in memory. */
export function cursorOf(columns: readonly Column[], rows: Batch, warnings: readonly Warning[] = []): Cursor {
  return {
    columns,
    warnings,
    async *batches() {
      if (rows.length > 0) yield rows;
    },
    close: async () => {},
  };
}
