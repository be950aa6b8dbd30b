// Whole numbers and timestamps that a block holds in another width or unit than the file. They are common: pandas
// writes nanoseconds, Spark INT96, and Polars unsigned counts. Each is converted as 32-bit words, with no object.
import type { DecimalSize } from '../../core/decimal.js';
import type { DataType } from '../../core/types.js';
import { DAYS, JULIAN_DAY_OF_1970, timestampMicros, type OnFractionDropped } from './moments.js';
import type { Leaf } from './schema.js';

export interface Widening {
  /** The bytes of a value in the file, and its words in the block. */
  readonly bytes: number;
  readonly words: number;
  readonly size?: DecimalSize;
  /** Writes the value at byte `from` to the words from `to` on. */
  convert(stored: DataView, from: number, block: Int32Array, to: number): void;
}

const WORD = 2 ** 32;
const MICROS_A_DAY = 86_400_000_000;
/** A day's microseconds, split so that the product of either half with a count of days is exact in a double. */
const DAY_HIGH = Math.floor(MICROS_A_DAY / WORD);
const DAY_LOW = MICROS_A_DAY % WORD;
const [FIRST_DAY, LAST_DAY, JULIAN_EPOCH] = [Number(DAYS.least), Number(DAYS.most), Number(JULIAN_DAY_OF_1970)];

const SIGNED: Widening = {
  bytes: 4,
  words: 2,
  convert(stored, from, block, to) {
    const value = stored.getInt32(from, true);
    block[to] = value;
    block[to + 1] = value >> 31;
  },
};

const UNSIGNED: Widening = {
  bytes: 4,
  words: 2,
  convert(stored, from, block, to) {
    block[to] = stored.getInt32(from, true);
    block[to + 1] = 0;
  },
};

/** To 16 bytes, big-endian. */
const UNSIGNED_LONG: Widening = {
  bytes: 8,
  words: 4,
  size: { precision: 20, scale: 0 },
  convert(stored, from, block, to) {
    block[to + 2] = stored.getInt32(from + 4, false);
    block[to + 3] = stored.getInt32(from, false);
  },
};

/** Every long of nanoseconds lies within our years. */
function fromNanos(onDropped: OnFractionDropped): Widening {
  let hasDropped = false;
  function convert(stored: DataView, from: number, block: Int32Array, to: number): void {
    const high = stored.getInt32(from + 4, true);
    const highMicros = Math.floor(high / 1000);
    const rest = (high - highMicros * 1000) * WORD + stored.getUint32(from, true);
    const lowMicros = Math.floor(rest / 1000);
    block[to] = lowMicros;
    block[to + 1] = highMicros;
    if (hasDropped || lowMicros * 1000 === rest) return;
    hasDropped = true;
    timestampMicros(stored.getBigInt64(from, true), onDropped);
  }
  return { bytes: 8, words: 2, convert };
}

function fromInt96(onDropped: OnFractionDropped): Widening {
  let hasDropped = false;
  function convertExactly(stored: DataView, from: number, day: number, block: Int32Array, to: number): void {
    const nanos = BigInt(day) * BigInt(MICROS_A_DAY) * 1000n + stored.getBigInt64(from, true);
    const micros = timestampMicros(nanos, onDropped);
    hasDropped ||= micros * 1000n !== nanos;
    block[to] = Number(BigInt.asIntN(32, micros));
    block[to + 1] = Number(micros >> 32n);
  }
  function convert(stored: DataView, from: number, block: Int32Array, to: number): void {
    const day = stored.getInt32(from + 8, true) - JULIAN_EPOCH;
    const nanos = stored.getInt32(from + 4, true) * WORD + stored.getUint32(from, true);
    const micros = Math.floor(nanos / 1000);
    const isUsual = day >= FIRST_DAY && day <= LAST_DAY && micros >= 0 && micros < MICROS_A_DAY;
    if (!isUsual || (!hasDropped && micros * 1000 !== nanos)) return convertExactly(stored, from, day, block, to);
    const low = day * DAY_LOW + micros;
    const carry = Math.floor(low / WORD);
    block[to] = low - carry * WORD;
    block[to + 1] = day * DAY_HIGH + carry;
  }
  return { bytes: 12, words: 2, convert };
}

/** How a leaf's values become those of a type, if that is one of these cases. */
export function wideningOf(
  { meaning, physical }: Leaf,
  type: DataType,
  onDropped: OnFractionDropped,
): Widening | undefined {
  if (type === 'long' && physical === 'INT32' && meaning.kind === 'integer') return SIGNED;
  if (type !== meaning.type) return undefined;
  if (meaning.kind === 'unsigned') return physical === 'INT32' ? UNSIGNED : UNSIGNED_LONG;
  if (meaning.kind === 'int96') return fromInt96(onDropped);
  return meaning.kind === 'timestamp' && meaning.unit === 'NANOS' ? fromNanos(onDropped) : undefined;
}
