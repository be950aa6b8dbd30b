import { digitAt, endOf, finishColumn, output, rows, startOf, takeIfEmpty } from './column';

/** The order of a column's dates that end in the year; 0 while it has none. */
const DAY_FIRST: u32 = 1;
const MONTH_FIRST: u32 = 2;
const MICROS_A_SECOND: i64 = 1_000_000;
const MICROS_A_DAY: i64 = 86_400_000_000;
const NOT_A_NUMBER: u32 = 100_000;
const NOT_A_DAY: i32 = i32.MIN_VALUE;

const DASH: u32 = 45;
const DOT: u32 = 46;
const COLON: u32 = 58;

/** What the last scan found: days from 1970, microseconds from midnight, and minutes ahead of UTC. */
let days: i32 = 0;
let micros: i64 = 0;
let offset: i32 = 0;

function twoDigits(at: usize): u32 {
  const tens = digitAt(at);
  const ones = digitAt(at + 1);
  return tens > 9 || ones > 9 ? NOT_A_NUMBER : tens * 10 + ones;
}

function fourDigits(at: usize): u32 {
  return inline.always(twoDigits(at)) * 100 + inline.always(twoDigits(at + 2));
}

/** 1 or 2: the length of a number that may lack its leading zero. */
function lengthAt(at: usize): usize {
  return digitAt(at + 1) <= 9 ? 2 : 1;
}

function shortNumber(at: usize): u32 {
  return lengthAt(at) === 2 ? twoDigits(at) : digitAt(at) > 9 ? NOT_A_NUMBER : digitAt(at);
}

function epochDay(year: u32, month: u32, day: u32): i32 {
  if (year - 1 >= 9999 || month - 1 >= 12 || day - 1 >= 31) return NOT_A_DAY;
  if (day > 28) {
    const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
    if (day > (month === 2 ? 28 + <u32>isLeap : 30 + ((month + (month >> 3)) & 1))) return NOT_A_DAY;
  }
  const years = year - <u32>(month <= 2);
  const dayOfYear = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
  return <i32>(years * 365 + years / 4 - years / 100 + years / 400 + dayOfYear) - 719_468;
}

function isSeparator(byte: u32): bool {
  return byte - DASH < 3;
}

/** Scans `2024-01-05`, or `5/1/2024` in the given order, with `-`, `.` or `/`. Returns its end, or 0. */
function scanDay(at: usize, order: u32): usize {
  const year = inline.always(fourDigits(at));
  if (year < NOT_A_NUMBER) {
    const separator = load<u8>(at, 4);
    if (!isSeparator(separator) || load<u8>(at, 7) !== separator) return 0;
    days = inline.always(epochDay(year, inline.always(twoDigits(at + 5)), inline.always(twoDigits(at + 8))));
    return days === NOT_A_DAY ? 0 : at + 10;
  }
  const middle = at + lengthAt(at) + 1;
  const last = middle + lengthAt(middle) + 1;
  const separator = load<u8>(middle - 1);
  if (!isSeparator(separator) || load<u8>(last - 1) !== separator) return 0;
  if (order === DAY_FIRST) days = epochDay(fourDigits(last), shortNumber(middle), shortNumber(at));
  else if (order === MONTH_FIRST) days = epochDay(fourDigits(last), shortNumber(at), shortNumber(middle));
  else return 0;
  return days === NOT_A_DAY ? 0 : last + 4;
}

function setClock(hour: u32, minute: u32, second: u32): bool {
  micros = <i64>(hour * 3600 + minute * 60 + second) * MICROS_A_SECOND;
  return hour < 24 && minute < 60 && second < 60;
}

/** Scans `9:30` or `09:30:00`, with up to six digits of a second. Returns its end, or 0. */
function scanClock(at: usize, end: usize): usize {
  const hour = shortNumber(at);
  at += lengthAt(at);
  if (load<u8>(at) !== COLON) return 0;
  const hasSeconds = at + 3 < end && load<u8>(at, 3) === COLON;
  if (!setClock(hour, twoDigits(at + 1), hasSeconds ? twoDigits(at + 4) : 0)) return 0;
  at += hasSeconds ? 6 : 3;
  if (!hasSeconds || at + 1 >= end || load<u8>(at) !== DOT || digitAt(at + 1) > 9) return at;
  let unit: u32 = 100_000;
  for (at++; at < end && digitAt(at) <= 9; at++, unit /= 10) {
    if (unit === 0 && digitAt(at) !== 0) return 0;
    micros += digitAt(at) * unit;
  }
  return at;
}

/** Scans nothing, `Z` or `+02:00`, which has to end the cell. */
function scanZone(at: usize, end: usize): bool {
  const sign = load<u8>(at);
  if (at === end || (at + 1 === end && sign === 90)) return true;
  if (at + 6 !== end || (sign !== 43 && sign !== DASH) || load<u8>(at, 3) !== COLON) return false;
  const hours = twoDigits(at + 1);
  const minutes = twoDigits(at + 4);
  offset = <i32>(hours * 60 + minutes) * (sign === DASH ? -1 : 1);
  // On the calendar's first and last day, UTC may fall outside it.
  return hours < 18 && minutes < 60 && days > -719_162 && days < 2_932_896;
}

function scanMoment(start: usize, end: usize, order: u32, allowsClock: bool): bool {
  const dayEnd = inline.always(scanDay(start, order));
  if (dayEnd === end) return true;
  if (dayEnd === 0 || dayEnd > end || !allowsClock || (load<u8>(dayEnd) !== 32 && load<u8>(dayEnd) !== 84))
    return false;
  const clockEnd = scanClock(dayEnd + 1, end);
  return clockEnd !== 0 && clockEnd <= end && scanZone(clockEnd, end);
}

const PARTS = memory.data(32);

/** A template has a byte for each of a cell's: 1 to 6 for a digit of the year, month, day, hour, minute or second. */
function scanTemplate(at: usize, template: usize, length: usize): bool {
  v128.store(PARTS, i32x4.splat(0));
  v128.store(PARTS, i32x4.splat(0), 16);
  for (let index: usize = 0; index < length; index++) {
    const wanted = <usize>load<u8>(template + index);
    if (wanted > 6 ? load<u8>(at + index) !== wanted : digitAt(at + index) > 9) return false;
    if (wanted <= 6) store<u32>(PARTS + wanted * 4, load<u32>(PARTS + wanted * 4) * 10 + digitAt(at + index));
  }
  days = epochDay(load<u32>(PARTS, 4), load<u32>(PARTS, 8), load<u32>(PARTS, 12));
  return days !== NOT_A_DAY && setClock(load<u32>(PARTS, 16), load<u32>(PARTS, 20), load<u32>(PARTS, 24));
}

/** Dates or timestamps, by a template when its `length` is not 0. A date's time of day has to be midnight. */
export function convertMoments(isDate: bool, order: u32, allowsClock: bool, template: usize, length: usize): u32 {
  let to = output;
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    const start = startOf(row);
    const end = endOf(row);
    micros = 0;
    offset = 0;
    const isPlain =
      length === 0
        ? inline.always(scanMoment(start, end, order, allowsClock))
        : end - start === length && scanTemplate(start, template, length);
    if (!isPlain || (isDate && micros !== 0)) return row;
    if (isDate) store<i32>(to, days);
    else store<i64>(to, <i64>days * MICROS_A_DAY + micros - <i64>offset * 60 * MICROS_A_SECOND);
    to += isDate ? 4 : 8;
  }
  return finishColumn(to);
}

export function convertTimes(): u32 {
  let to = output;
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    const start = startOf(row);
    const end = endOf(row);
    if (scanClock(start, end) !== end || micros % MICROS_A_SECOND !== 0) return row;
    store<i64>(to, micros);
    to += 8;
  }
  return finishColumn(to);
}
