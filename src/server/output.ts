// What a task gives, and how a statement's rows become that.
import { createReadStream } from 'node:fs';
import { cursorOf, type BulkFormat, type Cursor } from '../core/cursor.js';
import { S3RowsError, type Warning } from '../core/errors.js';
import type { Column } from '../core/types.js';

export const FILE_CHUNK_BYTES = 1024 * 1024;

/** A value, and then any bytes. Whoever gets it closes it. */
export interface Output<Value = unknown> {
  readonly value: Value;
  readonly chunks: AsyncIterable<Uint8Array>;
  /** The scratch file whose contents the chunks are, if there is one. It can be taken in their place. */
  readonly file?: string;
  /** Complete once the chunks have been read. */
  readonly warnings: readonly Warning[];
  close(): Promise<void>;
}

export interface ResultHead {
  readonly columns: readonly Column[];
  /** The chunks are the rows as the engine wrote them, and have yet to be put into the format that was asked for. */
  readonly isBulk: boolean;
}

type Parts = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array>;

async function* bytesOf(open: () => Parts): AsyncGenerator<Uint8Array> {
  for await (const part of open()) yield typeof part === 'string' ? Buffer.from(part) : part;
}

export const valueOutput = <Value>(value: Value, parts: readonly Uint8Array[] = []): Output<Value> => ({
  value,
  chunks: bytesOf(() => parts),
  warnings: [],
  close: async () => {},
});

async function bulkFileOf(cursor: Cursor, format: BulkFormat): Promise<string | undefined> {
  try {
    return await cursor.bulkFile?.(format);
  } catch (error) {
    if (error instanceof S3RowsError && error.code === 'disk_full') return undefined;
    await cursor.close();
    throw error;
  }
}

/** A cursor's rows in the engine's own file where it can write them as `bulk`, and otherwise as `write` gives them. */
export async function resultOutput(
  cursor: Cursor,
  bulk: BulkFormat | undefined,
  write: () => Parts,
): Promise<Output<ResultHead>> {
  const file = bulk && (await bulkFileOf(cursor, bulk));
  return {
    value: { columns: cursor.columns, isBulk: file !== undefined },
    chunks: bytesOf(file === undefined ? write : () => createReadStream(file, { highWaterMark: FILE_CHUNK_BYTES })),
    file,
    get warnings() {
      return cursor.warnings;
    },
    close: () => cursor.close(),
  };
}

/** A cursor over an output that `isBulk`, for a format's writer. */
export const bulkCursor = ({ value, chunks, warnings }: Output<ResultHead>): Cursor => ({
  ...cursorOf(value.columns, [], warnings),
  bulk: () => chunks,
});
