// The wanted chunks of one row group, and how they become a block or batches.
import type { ColumnMetaData, RowGroup } from 'hyparquet';
import type { AnyColumn, Block, BlockColumn, EncodedColumn } from '../../core/block.js';
import { throwIfAborted } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import { readRange } from '../../core/ranges.js';
import type { Batch } from '../../core/types.js';
import type { Part } from '../format.js';
import type { ReadContext } from '../specs.js';
import { blockReader, valuesReader, type ChunkSource, type ColumnReader, type WantedColumn } from './column-reader.js';
import { declarationOf, encodedColumn } from './encoded.js';
import { columnError, ColumnFault } from './errors.js';
import { PageDecoder } from './page-decoder.js';
import { pagesOf, rangeOf } from './pages.js';
import type { Leaf } from './schema.js';
import { wideningOf, type Widening } from './widen.js';
import { widenedColumn } from './widened-column.js';

/** A row group goes on as one block if its decoded columns take at most so much memory. */
const BLOCK_BYTES = 128 * 1024 * 1024;
/** The memory of a decoded value, beside its text. */
const VALUE_BYTES = 48;
const WIDENED_BYTES = 12;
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
    open(leaf) {
      const { metadata, bytes = Buffer.alloc(0) } = chunks.get(leaf) as Chunk;
      const pages = pagesOf(rangeOf(metadata), bytes, (range) => readRange(lob, range, context.signal));
      return { decoder: new PageDecoder(leaf, metadata.codec, context.limits), pages };
    },
  };
}

/** The columns for which `make` gives something, from their one chunk. */
function wholeColumns(
  chunks: Iterable<[Leaf, Chunk]>,
  key: string | undefined,
  make: (leaf: Leaf, chunk: Required<Chunk>) => AnyColumn | undefined,
): Map<WantedColumn, AnyColumn> {
  const columns = new Map<WantedColumn, AnyColumn>();
  for (const [leaf, { column, metadata, bytes }] of chunks) {
    try {
      const whole = bytes && make(leaf, { column, metadata, bytes });
      if (whole) columns.set(column, whole);
    } catch (error) {
      throw columnError(key, column.name, error);
    }
  }
  return columns;
}

/** The chunk as it is, if the engine may decode it. */
function encoded(leaf: Leaf, { column, metadata, bytes }: Required<Chunk>): EncodedColumn | undefined {
  const declaration = declarationOf(column.field, column.type, metadata);
  return declaration && encodedColumn(leaf, metadata, bytes, declaration);
}

function widened(leaf: Leaf, chunk: Required<Chunk>, source: ChunkSource): BlockColumn | undefined {
  const { column, metadata, bytes } = chunk;
  const widening = wideningFor(leaf, column);
  return widening && widenedColumn(bytes, Number(metadata.num_values), source.open(leaf).decoder, widening);
}

const wideningFor = (leaf: Leaf, { field, type, onDropped }: WantedColumn): Widening | undefined =>
  field === leaf ? wideningOf(leaf, type, onDropped) : undefined;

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

async function* batchesOf(plan: GroupPlan, request: GroupRequest): AsyncGenerator<Batch> {
  const source = sourceOf(plan, request);
  const read = readerOfAll(request, (column) => valuesReader(column, source));
  for (const rows of slicesOf(plan)) {
    const columns = await read(rows);
    yield Array.from({ length: rows }, (_, row) => columns.map((values) => values[row] ?? null));
  }
}

/** The columns that need no value made for each row. A block has all of a row group or none, so they may be none. */
function quickColumns(
  plan: GroupPlan,
  passed: Map<WantedColumn, AnyColumn>,
  source: ChunkSource,
  key: string | undefined,
): Map<WantedColumn, AnyColumn> {
  const rest = [...plan.chunks].filter(([, { column }]) => !passed.has(column));
  const slow = rest.filter(([leaf, { column }]) => !wideningFor(leaf, column)).map(([, chunk]) => chunk);
  const widenedBytes = (rest.length - slow.length) * plan.rows * WIDENED_BYTES;
  if (decodedBytes(slow) + widenedBytes > BLOCK_BYTES) return new Map();
  return new Map([...passed, ...wholeColumns(rest, key, (leaf, chunk) => widened(leaf, chunk, source))]);
}

async function* blocksOf(plan: GroupPlan, request: GroupRequest): AsyncGenerator<Block> {
  const { key } = request.lob.source;
  const passed = wholeColumns(plan.chunks, key, encoded);
  const source = sourceOf(plan, request);
  const quick = quickColumns(plan, passed, source, key);
  const read = readerOfAll<AnyColumn>(request, (column) => {
    const whole = quick.get(column);
    return whole ? async () => whole : blockReader(column, source);
  });
  for (const rows of quick.size > 0 ? [plan.rows] : slicesOf(plan)) yield { rows, columns: await read(rows) };
}

export const readGroup = (plan: GroupPlan, request: GroupRequest): AsyncGenerator<Part> =>
  request.stored ? blocksOf(plan, request) : batchesOf(plan, request);
