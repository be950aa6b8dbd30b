import type { CompressionCodec, Encoding, ParquetType } from 'hyparquet';
import type { DecimalSize } from './decimal.js';
import type { Value } from './types.js';

/**
 * A column of a block, laid out as Parquet's PLAIN encoding so that it is stored without another pass.
 *
 * | Type | Each value that is not null, little-endian |
 * |---|---|
 * | byte, short, integer; date as days from 1970 | 4 bytes |
 * | long; time and timestamp as microseconds; bigdecimal and biginteger unscaled, up to 18 digits | 8 bytes |
 * | bigdecimal and biginteger unscaled, over 18 digits | 16 bytes, big-endian |
 * | float; double | 4 bytes; 8 bytes |
 * | boolean | 1 bit, lowest first |
 * | text as UTF-8; bytes | the length in 4 bytes, then the bytes |
 */
export interface BlockColumn {
  readonly values: Uint8Array;
  /** A bit for each row, lowest first, that is 0 for null. Left out when nothing is null. */
  readonly present?: Uint8Array;
  /** For bigdecimal and biginteger: the least room for the block's values. All are held at this scale. */
  readonly size?: DecimalSize;
  /** When set, `values` holds `count` distinct values, and `codes` has a byte for each row that is not null. */
  readonly dictionary?: { readonly count: number; readonly codes: Uint8Array };
}

/** How a Parquet file holds the values of a column. */
export interface StoredForm {
  readonly physical: ParquetType;
  /** The bytes of a FIXED_LEN_BYTE_ARRAY. */
  readonly length?: number;
  /** For a timestamp. */
  readonly unit?: 'MILLIS' | 'MICROS';
  /** No value is null. */
  readonly required?: boolean;
  /** The values are the items of lists. */
  readonly list?: { readonly required: boolean };
}

/** A column chunk of a Parquet file, which is stored as it is for the SQL engine to decode. */
export interface EncodedColumn {
  readonly pages: Uint8Array;
  readonly stored: StoredForm;
  readonly codec: CompressionCodec;
  readonly encodings: readonly Encoding[];
  /** The length of the first page, if that is a dictionary; else 0. */
  readonly dictionaryBytes: number;
  readonly unpackedBytes: number;
  /** The values, nulls and empty lists of its pages. */
  readonly entries: number;
  /** For a decimal: its scale, and room enough for the values. */
  readonly size?: DecimalSize;
}

/** Plain values, one for each row, are laid out when they are stored. */
export type AnyColumn = BlockColumn | EncodedColumn | Value[];

/** Rows by column. A reader may reuse the memory as soon as it is asked for more. */
export interface Block<Column extends AnyColumn = AnyColumn> {
  readonly rows: number;
  readonly columns: readonly Column[];
}

/** A bit for each index, lowest first. */
export function packBits(length: number, isSet: (index: number) => boolean): Uint8Array {
  const packed = new Uint8Array(Math.ceil(length / 8));
  for (let index = 0; index < length; index++) if (isSet(index)) packed[index >> 3]! |= 1 << (index & 7);
  return packed;
}

/** {@link BlockColumn.present} for these values. */
export const presenceOf = (values: readonly Value[]): Uint8Array | undefined =>
  values.includes(null) ? packBits(values.length, (row) => values[row] !== null) : undefined;
