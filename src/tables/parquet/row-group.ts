// The wanted chunks of one row group, and how they become a block or batches.
import type { ColumnMetaData, RowGroup } from 'hyparquet';
import type { AnyColumn, EncodedColumn } from '../../core/block.js';
import { throwIfAborted } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import { readRange } from '../../core/ranges.js';
import type { Part } from '../format.js';
import type { ReadContext } from '../specs.js';
import { blockReader, valuesReader, type ChunkSource, type ColumnReader, type WantedColumn } from './column-reader.js';
import { declarationOf, encodedColumn } from './encoded.js';
import { columnError, ColumnFault } from './errors.js';
import { pagesOf, rangeOf } from './pages.js';
import type { Leaf } from './schema.js';

/** A row group goes on as one block if its decoded columns take at most so much memory. */
const BLOCK_BYTES = 128 * 1024 * 1024;
/** The memory of a decoded value, beside its text. */
const VALUE_BYTES = 48;
/** Any other row group is decoded in slices of about so many values, or bytes. */
const SLICE_VALUES = 65_536;
const SLICE_BYTES = 8 * 1024 * 1024;

/** The description of a leaf's chunk, checked against the file and the row group. */
export function chunkOf(group: RowGroup, leaf: Leaf, fileBytes: number): ColumnMetaData {
  const { meta_data: chunk, file_path: path, crypto_metadata: encryption } = group.columns[leaf.index] ?? {};
  if (encryption) throw new ColumnFault('unsupported', "uses Parquet's own encryption, which s3rows does not read.");
  if (path) throw new ColumnFault('unsupported', `lies in another file, ${path}. Query the data files themselves.`);
  if (chunk?.type !== leaf.physical) throw new Error('a row group lacks it');
  if (chunk.codec === 'LZO') throw new ColumnFault('unsupported', 'is packed with LZO, which s3rows does not read.');
  const [start, end] = rangeOf(chunk);
  if (!(start < end && end <= fileBytes)) throw new Error('its pages are said to lie outside the file');
  if (leaf.repetition === 0 && chunk.num_values !== group.num_rows) {
    throw new Error(`it has ${chunk.num_values} rows in a row group of ${group.num_rows}`);
  }
  return chunk;
}

export interface Chunk {
  readonly column: WantedColumn;
  readonly metadata: ColumnMetaData;
  /** Left out while, or because, the chunk is not fetched whole. */
  bytes?: Buffer;
}

export interface GroupPlan {
  readonly rows: number;
  readonly chunks: ReadonlyMap<Leaf, Chunk>;
}

export interface GroupRequest {
  readonly lob: Lob;
  readonly columns: readonly WantedColumn[];
  readonly stored: boolean;
  readonly context: ReadContext;
}

function sourceOf({ chunks }: GroupPlan, { lob, context }: GroupRequest): ChunkSource {
  return {
    context,
    open(leaf) {
      const { metadata, bytes = Buffer.alloc(0) } = chunks.get(leaf) as Chunk;
      const pages = pagesOf(rangeOf(metadata), bytes, (range) => readRange(lob, range, context.signal));
      return { chunk: metadata, pages };
    },
  };
}

/** The columns that the engine may decode. */
function encodedColumns({ chunks }: GroupPlan, key: string | undefined): Map<WantedColumn, EncodedColumn> {
  const encoded = new Map<WantedColumn, EncodedColumn>();
  for (const [leaf, { column, metadata, bytes }] of chunks) {
    const declaration = column.field === leaf && declarationOf(leaf, column.type, metadata);
    try {
      const whole = bytes && declaration && encodedColumn(leaf, metadata, bytes, declaration);
      if (whole) encoded.set(column, whole);
    } catch (error) {
      throw columnError(key, column.name, error);
    }
  }
  return encoded;
}

function decodedBytes(chunks: readonly Chunk[]): number {
  const sizes = chunks.map(
    ({ metadata }) => metadata.total_uncompressed_size + metadata.num_values * BigInt(VALUE_BYTES),
  );
  return Number(sizes.reduce((sum, size) => sum + size, 0n));
}

/** Reads the next rows of every column. The readers start when they are first asked. */
function readerOfAll<T>(
  { lob, columns, context }: GroupRequest,
  open: (column: WantedColumn) => ColumnReader<T>,
): ColumnReader<T[]> {
  const readers: ColumnReader<T>[] = [];
  const read = async (column: WantedColumn, index: number, rows: number): Promise<T> => {
    try {
      return await (readers[index] ??= open(column))(rows);
    } catch (error) {
      throw columnError(lob.source.key, column.name, error);
    }
  };
  return (rows) => {
    throwIfAborted(context.signal);
    return Promise.all(columns.map((column, index) => read(column, index, rows)));
  };
}

function* slicesOf({ rows, chunks }: GroupPlan): Generator<number> {
  const bytesARow = decodedBytes([...chunks.values()]) / rows;
  const length = Math.ceil(Math.min(SLICE_VALUES / Math.max(1, chunks.size), SLICE_BYTES / Math.max(1, bytesARow)));
  for (let done = 0; done < rows; done += length) yield Math.min(length, rows - done);
}

export async function* readGroup(plan: GroupPlan, request: GroupRequest): AsyncGenerator<Part> {
  const source = sourceOf(plan, request);
  if (!request.stored) {
    const read = readerOfAll(request, (column) => valuesReader(column, source));
    for (const rows of slicesOf(plan)) {
      const columns = await read(rows);
      yield Array.from({ length: rows }, (_, row) => columns.map((values) => values[row] ?? null));
    }
    return;
  }
  const encoded = encodedColumns(plan, request.lob.source.key);
  if (decodedBytes([...plan.chunks.values()].filter(({ column }) => !encoded.has(column))) > BLOCK_BYTES)
    encoded.clear();
  const read = readerOfAll<AnyColumn>(request, (column) => {
    const whole = encoded.get(column);
    return whole ? async () => whole : blockReader(column, source);
  });
  for (const rows of encoded.size > 0 ? [plan.rows] : slicesOf(plan)) yield { rows, columns: await read(rows) };
}
