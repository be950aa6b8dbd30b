import type { DecimalSize } from './decimal.js';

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

/** Rows by column. A reader may reuse the memory as soon as it is asked for more. */
export interface Block {
  readonly rows: number;
  readonly columns: readonly BlockColumn[];
}
