import type { Cursor } from '../../core/cursor.js';
import { MAX_DIGITS, sizeOf, type DecimalSize } from '../../core/decimal.js';
import { jsonText } from '../../core/json.js';
import { isArrayType, type Batch, type Column } from '../../core/types.js';
import { uniqueNames } from '../../core/unique-names.js';
import { blockOf } from './block.js';
import { ParquetWriter } from './writer.js';

/** A column's scale is the same in every row, so the file can be declared once each decimal column has shown a value. */
function sizesOf(columns: readonly Column[], rows: Batch, isAll: boolean): (DecimalSize | undefined)[] | undefined {
  const samples = columns.map(({ type }, index) => {
    if (type === 'bigdecimal') return rows.find((row) => row[index] !== null)?.[index] ?? (isAll ? 0 : null);
    return type === 'biginteger' ? 0 : undefined;
  });
  if (samples.includes(null)) return undefined;
  return samples.map((sample) =>
    sample === undefined ? undefined : { precision: MAX_DIGITS, scale: sizeOf(String(sample)).scale },
  );
}

/** For results that may not touch the disk, where DuckDB would write the file. Arrays become JSON text. */
export async function* write(cursor: Cursor): AsyncGenerator<Uint8Array> {
  const names = uniqueNames(cursor.columns);
  const asJson = cursor.columns.map(({ type }) => isArrayType(type) || type === 'object');
  const columns = cursor.columns.map(({ type }, index): Column => ({
    name: names[index]!,
    type: asJson[index] ? 'string' : type,
  }));
  let held: Batch = [];
  let sizes: ReturnType<typeof sizesOf>;
  let writer: ParquetWriter | undefined;
  const flush = (isAll: boolean): Uint8Array[] => {
    sizes ??= sizesOf(columns, held, isAll);
    if (!sizes) return [];
    writer ??= new ParquetWriter(columns, sizes);
    const parts = held.length > 0 ? writer.write(blockOf(held, columns, sizes)) : [];
    held = [];
    return isAll ? [...parts, ...writer.end()] : parts;
  };
  for await (const batch of cursor.batches()) {
    for (const row of batch)
      held.push(
        row.map((value, index) =>
          asJson[index] && value !== null ? jsonText(value, cursor.columns[index]!.type) : value,
        ),
      );
    if (held.length >= 16_384) yield* flush(false);
  }
  yield* flush(true);
}
