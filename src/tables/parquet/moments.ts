// Parquet's dates, times and timestamps. One that is adjusted to UTC is read as its time in UTC.
import type { TimeUnit } from 'hyparquet';
import { dateAt, MICROS_A_DAY, timestampAt } from '../../core/calendar.js';
import { ColumnFault } from './errors.js';

export const NANOS_IN: Readonly<Record<TimeUnit, bigint>> = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const NANOS_A_DAY = MICROS_A_DAY * 1000n;
const NANOS_A_SECOND = 1_000_000_000n;
export const JULIAN_DAY_OF_1970 = 2_440_588n;

/** The years 1 to 9999, counted from 1970. */
export const DAYS = { least: -719_162n, most: 2_932_896n };
export const MICROSECONDS = { least: DAYS.least * MICROS_A_DAY, most: (DAYS.most + 1n) * MICROS_A_DAY - 1n };

/** Hears of a value whose last digits our type does not hold. */
export type OnFractionDropped = (kept: string, text: () => string) => void;

const outOfRange = (what: string, stored: number | bigint): ColumnFault =>
  new ColumnFault('invalid_value', `has ${what} outside the range of the years 1 to 9999.`, String(stored));

export function dateText(day: number): string {
  const date = dateAt(day);
  if (!date) throw outOfRange('a date', day);
  return date;
}

/** An INT96 is the Julian day, above the nanoseconds of that day. */
export const int96Nanos = (stored: bigint): bigint =>
  ((stored >> 64n) - JULIAN_DAY_OF_1970) * NANOS_A_DAY + BigInt.asIntN(64, stored);

/** Rounded down, so that the digits that stay are the same before 1970 too. */
export function floorMicros(nanos: bigint): bigint {
  const micros = nanos / 1000n;
  return micros * 1000n > nanos ? micros - 1n : micros;
}

/** ISO text, with up to nine digits after the second. */
export function exactTimestampText(nanos: bigint): string {
  const fraction = ((nanos % NANOS_A_SECOND) + NANOS_A_SECOND) % NANOS_A_SECOND;
  const second = timestampAt((nanos - fraction) / 1000n);
  if (!second) throw outOfRange('a timestamp', nanos);
  return fraction === 0n ? second : `${second}.${String(fraction).padStart(9, '0').replace(/0+$/, '')}`;
}

export function timestampMicros(nanos: bigint, onDropped: OnFractionDropped): bigint {
  const micros = floorMicros(nanos);
  if (micros < MICROSECONDS.least || micros > MICROSECONDS.most) throw outOfRange('a timestamp', nanos);
  if (micros * 1000n !== nanos) onDropped('six digits after the second', () => exactTimestampText(nanos));
  return micros;
}

export function exactTimeText(nanos: bigint): string {
  if (nanos < 0n || nanos >= NANOS_A_DAY) {
    throw new ColumnFault('invalid_value', 'has a time outside the range of 00:00:00 to 23:59:59.', String(nanos));
  }
  return exactTimestampText(nanos).slice(11);
}

export function timeText(nanos: bigint, onDropped: OnFractionDropped): string {
  const exact = exactTimeText(nanos);
  if (exact.length > 8) onDropped('whole seconds', () => exact);
  return exact.slice(0, 8);
}

/** Months, days and milliseconds, as `1 year 2 months 3 days 04:05:06.5`. */
export function intervalText(bytes: Buffer): string {
  const months = bytes.readUInt32LE(0);
  const millis = bytes.readUInt32LE(8);
  const counts = { year: Math.floor(months / 12), month: months % 12, day: bytes.readUInt32LE(4) };
  const parts = Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([unit, count]) => `${count} ${unit}${count === 1 ? '' : 's'}`);
  const hours = String(Math.floor(millis / 3_600_000)).padStart(2, '0');
  const clock = hours + exactTimeText(BigInt(millis % 3_600_000) * NANOS_IN.MILLIS).slice(2);
  return (millis > 0 || parts.length === 0 ? [...parts, clock] : parts).join(' ');
}
