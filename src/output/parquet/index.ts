// Parquet for results that DuckDB cannot write: those that may not touch the disk, and Spark's.
import type { BulkOptions, Codec, Cursor, DecimalSizes } from '../../core/cursor.js';
import { MAX_DIGITS, sizeOf } from '../../core/decimal.js';
import { jsonText } from '../../core/json.js';
import { isArrayType, type Batch, type Column, type Value } from '../../core/types.js';
import { uniqueNames } from '../../core/unique-names.js';
import { inSize } from '../declared.js';
import { compressorOf } from '../packing.js';
import { blockOf } from './block.js';
import { ParquetWriter, type PageCodec } from './writer.js';

const GROUP_ROWS = 16_384;
const CODEC_NAMES = { snappy: 'SNAPPY', zstd: 'ZSTD', gzip: 'GZIP' } as const;

const isStoredAsJson = ({ type }: Column): boolean => isArrayType(type) || type === 'object';

async function pageCodecOf(codec: Codec): Promise<PageCodec | undefined> {
  return codec === 'none' ? undefined : { name: CODEC_NAMES[codec], compress: await compressorOf(codec) };
}

/** A column's scale is the same in every row, so the file can be declared once each decimal column has shown a value. */
function sizesOf(
  columns: readonly Column[],
  fixed: DecimalSizes,
  rows: Batch,
  isAll: boolean,
): DecimalSizes | undefined {
  const sizes = columns.map(({ type }, index) => {
    if (type === 'biginteger') return { precision: MAX_DIGITS, scale: 0 };
    if (type !== 'bigdecimal') return undefined;
    if (fixed[index]) return fixed[index];
    const sample = rows.find((row) => row[index] !== null)?.[index];
    if (sample === undefined && !isAll) return null;
    return { precision: MAX_DIGITS, scale: sizeOf(String(sample ?? 0)).scale };
  });
  return sizes.every((size) => size !== null) ? sizes : undefined;
}

function storedValue(value: Value, column: Column, size: DecimalSizes[number]): Value {
  if (value === null) return null;
  if (isStoredAsJson(column)) return jsonText(value, column.type);
  return size && column.type === 'bigdecimal' ? inSize(column, value as string, size) : value;
}

/** Arrays become JSON text. */
export async function* write(cursor: Cursor, { codec = 'snappy' }: BulkOptions): AsyncGenerator<Uint8Array> {
  const names = uniqueNames(cursor.columns);
  const columns = cursor.columns.map((column, index): Column => ({
    name: names[index]!,
    type: isStoredAsJson(column) ? 'string' : column.type,
  }));
  const pageCodec = await pageCodecOf(codec);
  const fixed = (await cursor.decimalSizes?.()) ?? [];
  let held: Batch = [];
  let sizes: DecimalSizes | undefined;
  let writer: ParquetWriter | undefined;
  const flush = (isAll: boolean): Uint8Array[] => {
    sizes ??= sizesOf(columns, fixed, held, isAll);
    if (!sizes) return [];
    writer ??= new ParquetWriter(columns, sizes);
    const parts = held.length > 0 ? writer.write(blockOf(held, columns, sizes), pageCodec) : [];
    held = [];
    return isAll ? [...parts, ...writer.end()] : parts;
  };
  for await (const batch of cursor.batches()) {
    for (const row of batch)
      held.push(cursor.columns.map((column, at) => storedValue(row[at] ?? null, column, fixed[at])));
    if (held.length >= GROUP_ROWS) yield* flush(false);
  }
  yield* flush(true);
}
