// Dates on the proleptic Gregorian calendar, in the years 1 to 9999, with no time zone.

export const MILLIS_A_DAY = 86_400_000;
export const MICROS_A_DAY = 86_400_000_000n;

const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/** A `date` value, or undefined for a day that does not exist. */
export function dateOf(year: number, month: number, day: number): string | undefined {
  const exists = year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return exists ? `${pad(year, 4)}-${pad(month)}-${pad(day)}` : undefined;
}

/** A `time` value, or undefined for a time that does not exist. */
export function timeOf(hour: number, minute: number, second: number): string | undefined {
  const exists = hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second < 60;
  return exists ? `${pad(hour)}:${pad(minute)}:${pad(second)}` : undefined;
}

/** A `timestamp` value. `fraction` is the digits after the second; a timestamp holds the first six. */
export function timestampOf(date: string, time: string, fraction = ''): string {
  const digits = fraction.slice(0, 6).replace(/0+$/, '');
  return digits ? `${date}T${time}.${digits}` : `${date}T${time}`;
}

const twoDigits = (text: string, at: number): number => text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 528;

/** The days from 1970-01-01 to a `date` or `timestamp` value. */
export function epochDay(date: string): number {
  const month = twoDigits(date, 5);
  const year = twoDigits(date, 0) * 100 + twoDigits(date, 2) - (month <= 2 ? 1 : 0);
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + twoDigits(date, 8) - 1;
  return year * 365 + (year >> 2) - Math.floor(year / 100) + Math.floor(year / 400) + dayOfYear - 719_468;
}

/** The `date` value so many days after 1970-01-01, or undefined outside the years 1 to 9999. */
export function dateAt(day: number): string | undefined {
  const date = new Date(day * MILLIS_A_DAY);
  return dateOf(date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate());
}

/** The seconds from midnight to a `time` value. */
export const secondOfDay = (time: string): number =>
  twoDigits(time, 0) * 3600 + twoDigits(time, 3) * 60 + twoDigits(time, 6);

/** The microseconds from 1970-01-01T00:00:00 to a `timestamp` value. */
export function epochMicros(timestamp: string): bigint {
  const micros = secondOfDay(timestamp.slice(11)) * 1e6 + Number(timestamp.slice(20).padEnd(6, '0'));
  return BigInt(epochDay(timestamp)) * MICROS_A_DAY + BigInt(micros);
}

/** The `timestamp` value so many microseconds after 1970, or undefined outside the years 1 to 9999. */
export function timestampAt(micros: bigint): string | undefined {
  const rest = ((micros % MICROS_A_DAY) + MICROS_A_DAY) % MICROS_A_DAY;
  const date = dateAt(Number((micros - rest) / MICROS_A_DAY));
  const second = Math.floor(Number(rest) / 1e6);
  const time = timeOf(Math.floor(second / 3600), Math.floor(second / 60) % 60, second % 60)!;
  return date && timestampOf(date, time, pad(Number(rest) % 1e6, 6));
}
