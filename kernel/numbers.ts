// Numbers of the form -123.45. `mark` is the column's decimal mark, or NO_MARK while it has none.
import { codes, digitAt, endOf, finishColumn, output, rows, startOf, takeIfEmpty } from './column';

/** JavaScript's reading of a number that has an exponent or many digits; NaN when it is not plain. */
declare function readDouble(start: usize, end: usize, mark: u32): f64;

const MINUS: u32 = 45;
const POWERS = memory.data<u64>([
  1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000,
  100_000_000_000, 1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000,
  10_000_000_000_000_000, 100_000_000_000_000_000, 1_000_000_000_000_000_000,
]);

function powerOfTen(exponent: u32): u64 {
  return load<u64>(POWERS + exponent * 8);
}

// The last number scanned: all its digits, those before the mark, and how many follow the mark.
let digits: u64 = 0;
let whole: u64 = 0;
let scale: u32 = 0;

const EACH_BYTE: u64 = u64.MAX_VALUE / 255;
const EACH_PAIR: u64 = u64.MAX_VALUE / 0xffff;
const EACH_HALF: u64 = u64.MAX_VALUE / 0xffffffff;

/** Appends the digits from `at` on to `digits`, eight at a time, and returns their end. */
function scanDigits(at: usize, end: usize): usize {
  let count: usize;
  do {
    let word = load<u64>(at) ^ (EACH_BYTE * 48);
    const others = (word | (word + EACH_BYTE * 118)) & (EACH_BYTE * 128);
    count = min<usize>((<usize>ctz(others)) >> 3, end - at);
    if (count === 0) break;
    // Neighbours are joined into numbers of two digits, then four, then eight.
    word <<= <u64>(64 - count * 8);
    word = ((word * (10 * 256 + 1)) >> 8) & (EACH_PAIR * 0xff);
    word = ((word * (100 * 65_536 + 1)) >> 16) & (EACH_HALF * 0xffff);
    digits = digits * powerOfTen(<u32>count) + ((word * (((<u64>10_000) << 32) + 1)) >> 32);
    at += count;
  } while (count === 8);
  return at;
}

/** Scans the digits of a number without its sign: at most 19, and at most 18 after the mark. */
function scan(first: usize, end: usize, mark: u32): bool {
  digits = 0;
  scale = 0;
  const at = inline.always(scanDigits(first, end));
  if (at - first - 1 > 18) return false;
  whole = digits;
  if (at === end) return true;
  scale = <u32>(end - at - 1);
  if (<u32>load<u8>(at) !== mark || scale - 1 > 17 || (whole !== 0 && end - first > 20)) return false;
  return inline.always(scanDigits(at + 1, end)) === end;
}

function isNegative(start: usize): bool {
  return load<u8>(start) === MINUS;
}

/** The room that the last column of whole numbers or decimals needs. */
export let wholeDigits: u32 = 0;
export let blockScale: u32 = 0;

function noteLargest(largest: u64): void {
  for (wholeDigits = 0; wholeDigits < 19 && largest >= powerOfTen(wholeDigits);) wholeDigits++;
}

/** Whether a number has a zero in front, as 007 has. */
function isCode(first: usize, end: usize): bool {
  return digitAt(first) === 0 && first + 1 < end && digitAt(first + 1) <= 9;
}

/** Whole numbers of `bits` bits and at most `mostDigits` digits; `5.0` is one. With `refusesCodes`, 007 is not plain. */
export function convertIntegers(bits: u32, mark: u32, mostDigits: u32, refusesCodes: bool): u32 {
  const bound = (<u64>1) << (bits - 1);
  const digitsBound = mostDigits > 18 ? u64.MAX_VALUE : powerOfTen(mostDigits);
  let largest: u64 = 0;
  let to = output;
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    const start = startOf(row);
    const end = endOf(row);
    const negative = isNegative(start);
    const first = start + <usize>negative;
    if (!inline.always(scan(first, end, mark)) || whole >= bound + <u64>negative || whole >= digitsBound) return row;
    if (scale > 0 && digits !== whole * powerOfTen(scale)) return row;
    if (refusesCodes && inline.always(isCode(first, end))) return row;
    largest = max(largest, whole);
    store<u64>(to, negative ? 0 - whole : whole);
    to += bits === 64 ? 8 : 4;
  }
  noteLargest(largest);
  return finishColumn(to);
}

export function convertFloats(isDouble: bool, mark: u32): u32 {
  let to = output;
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    const start = startOf(row);
    const end = endOf(row);
    const negative = isNegative(start);
    let value: f64;
    // Both operands are exact as doubles, so their quotient is the nearest double to the number.
    if (inline.always(scan(start + <usize>negative, end, mark)) && digits <= (<u64>1) << 53) {
      value = <f64>(<i64>digits) / <f64>(<i64>powerOfTen(scale));
      if (negative) value = -value;
    } else {
      value = readDouble(start, end, mark);
    }
    if (isDouble ? !isFinite<f64>(value) : !isFinite<f32>(<f32>value)) return row;
    if (isDouble) store<f64>(to, value);
    else store<f32>(to, <f32>value);
    to += isDouble ? 8 : 4;
  }
  return finishColumn(to);
}

/** Stores `value` × `factor` in 16 bytes, big-endian. */
function storeWide(to: usize, value: i64, factor: u64): void {
  const size = <u64>abs(value);
  const lows = (size & 0xffffffff) * (factor & 0xffffffff);
  const middle = (size >> 32) * (factor & 0xffffffff) + (size & 0xffffffff) * (factor >> 32) + (lows >> 32);
  const high = (size >> 32) * (factor >> 32) + (middle >> 32);
  const low = size * factor;
  store<u64>(to, bswap<u64>(value < 0 ? ~high + <u64>(low === 0) : high));
  store<u64>(to, bswap<u64>(value < 0 ? 0 - low : low), 8);
}

/** Brings `count` values, each at the scale noted in `codes`, to `blockScale`. Returns their end. */
function rescale(count: u32): usize {
  const isWide = wholeDigits + blockScale > 18;
  // From the last, since wide values take the place of those after them.
  for (let index = count; index-- > 0;) {
    const value = load<i64>(output + index * 8);
    const factor = powerOfTen(blockScale - load<u8>(codes + index));
    if (isWide) storeWide(output + index * 16, value, factor);
    else store<i64>(output + index * 8, value * <i64>factor);
  }
  return output + count * (isWide ? 16 : 8);
}

/**
 * Decimals of at most `mostDigits` digits, `mostWhole` of them before the mark, at `leastScale` or the largest scale
 * among them. With `refusesCodes`, a number such as 007 is not plain.
 */
export function convertDecimals(mark: u32, leastScale: u32, mostWhole: u32, mostDigits: u32, refusesCodes: bool): u32 {
  const wholeBound = powerOfTen(mostWhole);
  const bound = powerOfTen(mostDigits);
  let count: u32 = 0;
  let largest: u64 = 0;
  let most = leastScale;
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    const start = startOf(row);
    const end = endOf(row);
    const negative = isNegative(start);
    const first = start + <usize>negative;
    if (!inline.always(scan(first, end, mark)) || digits >= bound || whole >= wholeBound) return row;
    if (refusesCodes && inline.always(isCode(first, end))) return row;
    largest = max(largest, whole);
    most = max(most, scale);
    store<u64>(output + count * 8, negative ? 0 - digits : digits);
    store<u8>(codes + count++, scale);
  }
  blockScale = most;
  noteLargest(largest);
  return finishColumn(rescale(count));
}
