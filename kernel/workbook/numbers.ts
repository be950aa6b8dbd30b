// A cell's number as the text that src/tables/excel/number-cell.ts gives it. Each function that writes gives the end
// of what it wrote, or 0 when it cannot be sure of that text.
const MINUS: u32 = 45;
const DOT: u32 = 46;
const ZERO: u32 = 48;
const MILLIS_A_DAY: i64 = 86_400_000;
/** The serial numbers of 1900-03-01, before which Excel's calendar is wrong, and of 9995. */
const FIRST_DAY: i64 = 61;
const LAST_DAY: i64 = 2_957_000;

/** The number that was last scanned is `digits` over ten to the power of `scale`. */
let digits: u64 = 0;
let scale: u32 = 0;

/** Takes `12`, `0.5` and `12.50`, with up to 18 digits that count. */
function scan(start: usize, end: usize): bool {
  digits = 0;
  let dot = end;
  for (let at = start; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte === DOT && dot === end && at > start && at + 1 < end) dot = at;
    else if (byte - ZERO > 9 || digits >= 100_000_000_000_000_000) return false;
    else digits = digits * 10 + (byte - ZERO);
  }
  scale = dot === end ? 0 : <u32>(end - dot - 1);
  return end > start && scale <= 22;
}

function dropZeros(): void {
  for (; scale > 0 && digits % 10 === 0; scale--) digits /= 10;
}

function powerOfTen(exponent: u32): f64 {
  let power = 1.0;
  for (; exponent > 0; exponent--) power *= 10;
  return power;
}

function countDigits(number: u64): u32 {
  let count: u32 = 1;
  for (let bound: u64 = 10; number >= bound; bound *= 10) count++;
  return count;
}

/** Excel writes 17 digits, so that 4.6 is 4.5999999999999996. Rounded to 15, such a number has at most 12. */
function dropNoise(): bool {
  const extra = countDigits(digits) - 15;
  if (scale < extra + 3) return false;
  const unit = <u64>powerOfTen(extra);
  const tenths = ((digits % unit) * 10) / unit;
  // Near a half, the nearest double may round the other way.
  if (tenths > 2 && tenths < 7) return false;
  digits = digits / unit + <u64>(tenths >= 7);
  scale -= extra;
  dropZeros();
  return digits < 1_000_000_000_000;
}

function writeDigits(to: usize, number: u64, count: u32): usize {
  for (let index = count; index-- > 0; number /= 10) store<u8>(to + index, ZERO + <u32>(number % 10));
  return to + count;
}

function writeByte(to: usize, byte: u32): usize {
  store<u8>(to, byte);
  return to + 1;
}

function writeFraction(to: usize): usize {
  return scale === 0 ? to : writeDigits(writeByte(to, DOT), digits, scale);
}

export function writeNumber(start: usize, end: usize, to: usize): usize {
  const isNegative = load<u8>(start) === MINUS;
  if (!inline.always(scan(start + <usize>isNegative, end))) return 0;
  dropZeros();
  if (digits >= 1_000_000_000_000_000 && !dropNoise()) return 0;
  const count = countDigits(digits);
  // JavaScript writes an exponent below a millionth.
  if (scale > count + 5) return 0;
  if (isNegative && digits > 0) to = writeByte(to, MINUS);
  if (scale === 0) return writeDigits(to, digits, count);
  if (count <= scale) return writeFraction(writeByte(to, ZERO));
  return writeFraction(writeDigits(to, digits / <u64>powerOfTen(scale), count - scale));
}

function writeDate(to: usize, epochDay: i64): usize {
  // Years are counted from March, in eras of 400.
  const day = <u32>(epochDay + 719_468);
  const dayOfEra = day % 146_097;
  const yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36_524 - dayOfEra / 146_096) / 365;
  const dayOfYear = dayOfEra - (365 * yearOfEra + yearOfEra / 4 - yearOfEra / 100);
  const month = (5 * dayOfYear + 2) / 153;
  to = writeDigits(to, (day / 146_097) * 400 + yearOfEra + <u32>(month >= 10), 4);
  to = writeDigits(writeByte(to, MINUS), ((month + 2) % 12) + 1, 2);
  return writeDigits(writeByte(to, MINUS), dayOfYear - (153 * month + 2) / 5 + 1, 2);
}

function writeClock(to: usize, millis: u32): usize {
  to = writeDigits(writeByte(to, 84), millis / 3_600_000, 2);
  to = writeDigits(writeByte(to, 58), (millis / 60_000) % 60, 2);
  to = writeDigits(writeByte(to, 58), (millis / 1000) % 60, 2);
  digits = millis % 1000;
  scale = 3;
  dropZeros();
  return writeFraction(to);
}

/** A date, with its time of day if it has one or `showsClock`. `epoch` is the serial number of 1970-01-01. */
export function writeMoment(start: usize, end: usize, to: usize, epoch: i32, showsClock: bool): usize {
  if (!inline.always(scan(start, end))) return 0;
  const serial = <f64>digits / powerOfTen(scale);
  if (serial < <f64>FIRST_DAY || serial > <f64>LAST_DAY) return 0;
  const exact = serial * <f64>MILLIS_A_DAY;
  const rounded = nearest(exact);
  // With 17 digits the quotient is not quite the nearest double.
  if (abs(exact - rounded) > 0.25) return 0;
  const millis = <i64>rounded;
  const rest = <u32>(millis % MILLIS_A_DAY);
  to = writeDate(to, millis / MILLIS_A_DAY - epoch);
  return rest === 0 && !showsClock ? to : writeClock(to, rest);
}
