// What a chunk's statistics say of its values, in a form that `<` orders as SQL does.
import type { ColumnMetaData } from 'hyparquet';
import { epochDay, epochMicros } from '../../core/calendar.js';
import { isFloating, isNumeric, type DataType, type Value } from '../../core/types.js';
import { floorMicros, NANOS_IN } from './moments.js';
import type { Leaf } from './schema.js';

/** A number; days or microseconds from 1970; or text as a character for each of its bytes. */
export type Rank = number | bigint | string;

/** No value is outside them. They need not be values themselves, and they say nothing of NaN. */
export interface Bounds {
  readonly least: Rank;
  readonly most: Rank;
}

/** hyparquet gives a decimal's statistics as doubles, so they are moved apart by more than that rounding. */
const DECIMAL_MARGIN = 1e-12;

function rankOfStatistic(statistic: unknown, { meaning, element }: Leaf, side: -1 | 1): Rank | undefined {
  if (statistic instanceof Uint8Array) {
    return meaning.kind === 'text' ? Buffer.from(statistic).toString('latin1') : undefined;
  }
  if (typeof statistic === 'boolean') return Number(statistic);
  if (typeof statistic !== 'bigint' && (typeof statistic !== 'number' || Number.isNaN(statistic))) return undefined;
  if (meaning.kind === 'timestamp') return floorMicros(BigInt(statistic) * NANOS_IN[meaning.unit]);
  if (meaning.kind === 'decimal' && element.converted_type === 'DECIMAL') {
    return Number(statistic) + side * Math.abs(Number(statistic)) * DECIMAL_MARGIN;
  }
  return ['integer', 'unsigned', 'float', 'double', 'date'].includes(meaning.kind) ? statistic : undefined;
}

export function boundsOf(leaf: Leaf, { statistics = {} }: ColumnMetaData): Bounds | undefined {
  // The older pair of statistics compares bytes and unsigned numbers as if they had a sign.
  const older = leaf.physical.endsWith('BYTE_ARRAY') || leaf.meaning.kind === 'unsigned' ? {} : statistics;
  const least = rankOfStatistic(statistics.min_value ?? older.min, leaf, -1);
  const most = rankOfStatistic(statistics.max_value ?? older.max, leaf, 1);
  return least !== undefined && most !== undefined && least <= most ? { least, most } : undefined;
}

/** A value of `type` as a rank that can be compared with a leaf's bounds, if the leaf keeps its order in that type. */
export function rankOf(value: Value, type: DataType, { meaning }: Leaf): Rank | undefined {
  if (isNumeric(type) && isNumeric(meaning.type)) {
    const isRounded = type === 'float' ? meaning.type !== 'float' : isFloating(meaning.type) && !isFloating(type);
    if (isRounded || Number.isNaN(value)) return undefined;
    if (type === 'float') return Math.fround(value as number);
    if (typeof value !== 'string') return value as number | bigint;
    // A fraction that a double rounds to a whole number would then compare as equal to it.
    return meaning.kind === 'decimal' || /^-?\d{1,11}(?:\.\d{1,4})?$/.test(value) ? Number(value) : undefined;
  }
  if (type !== meaning.type) return undefined;
  if (type === 'boolean') return Number(value);
  if (type === 'date') return epochDay(value as string);
  if (type === 'timestamp') return epochMicros(value as string);
  // From U+D800 on, UTF-8 and UTF-16 disagree about the order.
  const isOrdered = type === 'string' && !/[\ud800-\uffff]/.test(value as string);
  return isOrdered ? Buffer.from(value as string).toString('latin1') : undefined;
}
