import type { DecimalSize } from './decimal.js';
import type { Warning } from './errors.js';
import { Lob } from './lob.js';
import type { Batch, Column, Value } from './types.js';

/**
 * What the engine can write faster than JavaScript can. `json` is one JSON array a line, each ended by a comma.
 * `tabbed` is CSV with tabs and the engine's own notations, in which text and bytes (as `\x00ff`) are always quoted.
 */
export type BulkFormat = 'csv' | 'ndjson' | 'json' | 'parquet' | 'tabbed';

/** How Parquet's pages are compressed. */
export type Codec = 'snappy' | 'zstd' | 'gzip' | 'none';

export interface BulkOptions {
  /** Left out, Snappy. */
  readonly codec?: Codec;
  /** For CSV: one character that no number, date or base64 has. Left out, a comma. */
  readonly delimiter?: string;
  /** In CSV of one column, a null is `""`, since readers pass over a blank line. */
  readonly noBlankLines?: boolean;
  /** In JSON Lines, a decimal is a number and a `json` value is nested, as other programs write them. */
  readonly nativeJson?: boolean;
}

/** By column. */
export type DecimalSizes = readonly (DecimalSize | undefined)[];

/** A statement's result, ready to be read once. Whoever opens it closes it. */
export interface Cursor {
  readonly columns: readonly Column[];
  /** Complete once the rows have been read. */
  readonly warnings: readonly Warning[];
  /** The rows. The iteration ends normally only after the last one. A procedure's `file` stays a `Lob`. */
  batches(): AsyncIterable<Batch>;
  /** The rows already written in a format, or undefined when `batches` has to be used. */
  bulk?(format: BulkFormat, options?: BulkOptions): AsyncIterable<Uint8Array> | undefined;
  /** The scratch file that `bulk` would read, once it is written. The caller may move it away. */
  bulkFile?(format: BulkFormat): Promise<string> | undefined;
  /** The types in which a file holds the decimals, where they are fixed. It is asked before `batches`. */
  decimalSizes?(): Promise<DecimalSizes>;
  /** Reads a LOB of these rows whole, within the limits. */
  contents?(lob: Lob): Promise<string | Uint8Array>;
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

/** The same rows with each LOB read, a row at a time. */
export function withContents(cursor: Cursor): Cursor {
  const { columns } = cursor;
  if (!cursor.contents) return cursor;
  const read = async (value: Value): Promise<Value> => (value instanceof Lob ? cursor.contents!(value) : value);
  return {
    columns,
    get warnings() {
      return cursor.warnings;
    },
    async *batches() {
      for await (const batch of cursor.batches()) {
        if (!batch.some((row) => row.some((value) => value instanceof Lob))) yield batch;
        else for (const row of batch) yield [await Promise.all(row.map(read))];
      }
    },
    bulk: (format, options) => cursor.bulk?.(format, options),
    decimalSizes: async () => cursor.decimalSizes?.() ?? [],
    close: () => cursor.close(),
  };
}
