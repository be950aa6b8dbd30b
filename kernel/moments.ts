import { digitAt, endOf, finishColumn, output, rows, startOf, takeIfEmpty } from './column';
import { isTallying, tally } from './forms';
import { SPACE } from './lines';

/** The order of a column's dates that end in the year; 0 while it has none. */
const DAY_FIRST: u32 = 1;
const MONTH_FIRST: u32 = 2;
const MICROS_A_SECOND: i64 = 1_000_000;
const MICROS_A_DAY: i64 = 86_400_000_000;
const NOT_A_NUMBER: u32 = 100_000;
const NOT_A_DAY: i32 = i32.MIN_VALUE;

const LONGEST: usize = 64;

const PLUS: u32 = 43;
const DASH: u32 = 45;
const DOT: u32 = 46;
const COLON: u32 = 58;
const LETTER_T: u32 = 84;
const LETTER_Z: u32 = 90;
// Words, the first letter lowest.
const WORD_AM: u32 = 0x6d61;
const WORD_PM: u32 = 0x6d70;
const WORD_UTC: u32 = 0x435455;
const WORD_GMT: u32 = 0x544d47;
/** UTF-16, as all strings are here. */
const MONTHS = 'janfebmaraprmayjunjulaugsepoctnovdec';

// The bits of a moment's form.
const WITH_CLOCK: u32 = 1;
/** Its day is above 12, and so shows the order. */
const ORDERED: u32 = 2;
/** It is another day in the other order. The next two bits tell its separator. */
const DOUBTFUL: u32 = 4;

/** What the last scan found: days from 1970, microseconds from midnight, and minutes ahead of UTC. */
let days: i32 = 0;
let micros: i64 = 0;
let offset: i32 = 0;
let form: u32 = 0;
/** Digits of a second beyond the sixth may be left out. */
let dropsFraction = false;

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

/** The number of the month whose first three letters are at `at`, or 0. */
function namedMonth(at: usize): u32 {
  const letters = v128.or(i16x8.extend_low_i8x16_u(v128.load(at)), i16x8.splat(32));
  for (let month: u32 = 0; month < 12; month++) {
    const name = v128.load(changetype<usize>(MONTHS) + month * 6);
    if ((i16x8.bitmask(i16x8.eq(letters, name)) & 7) === 7) return month + 1;
  }
  return 0;
}

/** Scans `5-Jan-2024`, with `-`, `/` or spaces, whose month is at `middle`. Returns its end, or 0. */
function scanNamedDay(at: usize, middle: usize): usize {
  const separator = <u32>load<u8>(middle - 1);
  const isUsual = separator === SPACE || (isSeparator(separator) && separator !== DOT);
  if (!isUsual || <u32>load<u8>(middle, 3) !== separator) return 0;
  days = epochDay(fourDigits(middle + 4), namedMonth(middle), shortNumber(at));
  return days === NOT_A_DAY ? 0 : middle + 8;
}

/** Scans a day that ends in its year: `5/1/2024` in the given order, or one with a month's name. */
function scanYearLast(at: usize, order: u32): usize {
  const middle = at + lengthAt(at) + 1;
  if (digitAt(middle) > 9) return scanNamedDay(at, middle);
  const last = middle + lengthAt(middle) + 1;
  const separator = <u32>load<u8>(middle - 1);
  if (!isSeparator(separator) || <u32>load<u8>(last - 1) !== separator) return 0;
  if (order !== DAY_FIRST && order !== MONTH_FIRST) return 0;
  const day = shortNumber(order === DAY_FIRST ? at : middle);
  const month = shortNumber(order === DAY_FIRST ? middle : at);
  if (day > 12) form = ORDERED;
  else if (day !== month) form = DOUBTFUL | ((separator - DASH) << 3);
  days = epochDay(fourDigits(last), month, day);
  return days === NOT_A_DAY ? 0 : last + 4;
}

/** Scans a day such as `2024-01-05`, with `-`, `.` or `/`. Returns its end, or 0. */
function scanDay(at: usize, order: u32): usize {
  const year = inline.always(fourDigits(at));
  if (year >= NOT_A_NUMBER) return scanYearLast(at, order);
  const separator = load<u8>(at, 4);
  if (!isSeparator(separator) || load<u8>(at, 7) !== separator) return 0;
  days = inline.always(epochDay(year, inline.always(twoDigits(at + 5)), inline.always(twoDigits(at + 8))));
  return days === NOT_A_DAY ? 0 : at + 10;
}

function setClock(hour: u32, minute: u32, second: u32): bool {
  micros = <i64>(hour * 3600 + minute * 60 + second) * MICROS_A_SECOND;
  return hour < 24 && minute < 60 && second < 60;
}

/** Scans the digits after the second's point. Returns their end, or 0. */
function scanFraction(at: usize, end: usize): usize {
  for (let unit: u32 = 100_000; at < end && digitAt(at) <= 9; at++, unit /= 10) {
    if (unit === 0 && digitAt(at) !== 0 && !dropsFraction) return 0;
    micros += digitAt(at) * unit;
  }
  return at;
}

/** Scans `AM` or `PM`, if one follows. Returns the clock's end, or 0. */
function scanHalfOfDay(at: usize, end: usize, hour: u32): usize {
  const first = at + <usize>(load<u8>(at) === SPACE);
  const word = (<u32>load<u16>(first)) | 0x2020;
  if (first + 2 > end || (word !== WORD_AM && word !== WORD_PM)) return at;
  const shift = i32(word === WORD_PM) - i32(hour === 12);
  micros += <i64>shift * (MICROS_A_DAY / 2);
  return hour - 1 < 12 ? first + 2 : 0;
}

/** Scans `9:30`, `09:30:00.25` or `9:30 PM`. Returns its end, or 0. */
function scanClock(at: usize, end: usize): usize {
  const hour = shortNumber(at);
  at += lengthAt(at);
  if (load<u8>(at) !== COLON) return 0;
  const hasSeconds = at + 3 < end && load<u8>(at, 3) === COLON;
  if (!setClock(hour, twoDigits(at + 1), hasSeconds ? twoDigits(at + 4) : 0)) return 0;
  at += hasSeconds ? 6 : 3;
  if (hasSeconds && at + 1 < end && load<u8>(at) === DOT && digitAt(at + 1) <= 9) at = scanFraction(at + 1, end);
  return at === 0 || at + 2 > end ? at : scanHalfOfDay(at, end, hour);
}

/** Scans nothing, `Z`, `UTC`, `+02`, `+0200` or `+02:00`, which has to end the cell. */
function scanZone(at: usize, end: usize): bool {
  if (at === end) return true;
  at += <usize>(load<u8>(at) === SPACE);
  const length = end - at;
  const sign = <u32>load<u8>(at);
  if (sign !== PLUS && sign !== DASH) {
    const word = load<u32>(at) & 0xffffff;
    return length === 1 ? sign === LETTER_Z : length === 3 && (word === WORD_UTC || word === WORD_GMT);
  }
  if (length !== 3 && length !== 5 && (length !== 6 || load<u8>(at, 3) !== COLON)) return false;
  const hours = twoDigits(at + 1);
  const minutes = length === 3 ? 0 : twoDigits(end - 2);
  offset = <i32>(hours * 60 + minutes) * (sign === DASH ? -1 : 1);
  // On the calendar's first and last day, UTC may fall outside it.
  return hours < 18 && minutes < 60 && days > -719_162 && days < 2_932_896;
}

function scanMoment(start: usize, end: usize, order: u32): bool {
  const dayEnd = inline.always(scanDay(start, order));
  if (dayEnd === end) return true;
  if (dayEnd === 0 || dayEnd > end || end - start > LONGEST) return false;
  if (load<u8>(dayEnd) !== SPACE && load<u8>(dayEnd) !== LETTER_T) return false;
  form |= WITH_CLOCK;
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
export function convertMoments(isDate: bool, order: u32, mayDrop: bool, template: usize, length: usize): u32 {
  dropsFraction = mayDrop;
  let to = output;
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    const start = startOf(row);
    const end = endOf(row);
    micros = 0;
    offset = 0;
    form = 0;
    const isPlain =
      length === 0
        ? inline.always(scanMoment(start, end, order))
        : end - start === length && scanTemplate(start, template, length);
    if (!isPlain || (isDate && micros !== 0)) return row;
    if (isTallying && !inline.always(tally(form, row, 0, 0))) return row;
    if (isDate) store<i32>(to, days);
    else store<i64>(to, <i64>days * MICROS_A_DAY + micros - <i64>offset * 60 * MICROS_A_SECOND);
    to += isDate ? 4 : 8;
  }
  return finishColumn(to);
}

export function convertTimes(): u32 {
  dropsFraction = false;
  let to = output;
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    const start = startOf(row);
    const end = endOf(row);
    if (end - start > LONGEST || scanClock(start, end) !== end || micros % MICROS_A_SECOND !== 0) return row;
    if (isTallying) tally(0, row, 0, 0);
    store<i64>(to, micros);
    to += 8;
  }
  return finishColumn(to);
}
