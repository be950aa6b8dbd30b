// Reads one column of one row group, some rows at a time.
import { presenceOf, type BlockColumn } from '../../core/block.js';
import { quoted } from '../../core/errors.js';
import type { Value } from '../../core/types.js';
import { fileName } from '../input/file-name.js';
import type { ColumnSpec, ReadContext } from '../specs.js';
import { Assembler } from './assemble.js';
import { LeafReader } from './leaf-reader.js';
import { timestampMicros, type OnFractionDropped } from './moments.js';
import type { PageDecoder } from './page-decoder.js';
import type { Page } from './pages.js';
import type { Field, Leaf } from './schema.js';
import { nanosConverter, type Converter } from './values.js';

/** A column of the request, and its field in the file. */
export interface WantedColumn extends ColumnSpec {
  readonly field: Field;
  /** Its type comes from READ's option `types`. */
  readonly isGiven?: boolean;
  readonly onDropped: OnFractionDropped;
}

export interface ChunkSource {
  open(leaf: Leaf): { readonly decoder: PageDecoder; readonly pages: AsyncIterator<Page, void> };
}

export type ColumnReader<T> = (rows: number) => Promise<T>;

/** Warns once for a column. */
export function fractionWarner(column: string, key: string | undefined, context: ReadContext): OnFractionDropped {
  let hasWarned = false;
  return (kept, text) => {
    if (hasWarned) return;
    hasWarned = true;
    const finding = `Column ${column} of ${fileName(key)} keeps ${kept}, so ${quoted(text())} is cut short.`;
    const detail = `${finding} To keep every digit, read it as string with READ's option types.`;
    const warning = { code: 'fraction_dropped', detail, column };
    context.warn(warning);
  };
}

function leafReader(leaf: Leaf, convert: Converter, source: ChunkSource): LeafReader {
  return new LeafReader({ convert, ...source.open(leaf) });
}

export function valuesReader({ field, type, onDropped }: WantedColumn, source: ChunkSource): ColumnReader<Value[]> {
  const { cursors, next } = new Assembler(field, type, onDropped);
  const leaves = cursors.map((cursor) => ({ cursor, reader: leafReader(cursor.leaf, cursor.convert, source) }));
  return async (rows) => {
    for (const { cursor, reader } of leaves) {
      cursor.entries = await reader.read(rows);
      cursor.at = 0;
      if (field.kind === 'leaf') return cursor.entries.values;
    }
    const values: Value[] = [];
    while (values.length < rows) values.push(next());
    if (cursors.some(({ at, entries }) => at !== entries.values.length)) throw new Error('its fields are out of step');
    return values;
  };
}

/** As {@link valuesReader}, but timestamps do not pass through text. */
export function blockReader(column: WantedColumn, source: ChunkSource): ColumnReader<Value[] | BlockColumn> {
  const { field, type, onDropped } = column;
  if (field.kind !== 'leaf' || field.meaning.type !== type || type !== 'timestamp') return valuesReader(column, source);
  const nanosOf = nanosConverter(field.meaning);
  const reader = leafReader(field, (stored) => timestampMicros(nanosOf(stored), onDropped), source);
  return async (rows) => {
    const { values } = await reader.read(rows);
    const micros = BigInt64Array.from(values.filter((value) => value !== null) as bigint[]);
    return { values: new Uint8Array(micros.buffer), present: presenceOf(values) };
  };
}
