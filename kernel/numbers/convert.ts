// The converters of numbers. Each reads the cells in the notation that was last set.
import { codes, endOf, finishColumn, output, rows, startOf, takeIfEmpty } from '../column';
import { isTallying, tally } from '../forms';
import { nearestDouble } from './doubles';
import { MOST_DIGITS, powerOfTen } from './powers';
import { GROUPED, INFINITE, NEGATIVE, NOT_A_NUMBER } from './scan';
import { digits, form, isCut, places, scale, scanNumber, whole } from './scan';

/** JavaScript's reading of a number's text; NaN when it is not in JavaScript's notation, but for a decimal comma. */
declare function readDouble(start: usize, end: usize): f64;

/** The most digits that the SQL engine holds in a decimal. */
const DECIMAL_DIGITS: u32 = 38;

function takeNumber(row: u32): bool {
  if (!inline.always(scanNumber(startOf(row), endOf(row)))) return false;
  return !isTallying || inline.always(tally(form, row, whole, scale));
}

/** Gives no values. */
export function tallyNumbers(): u32 {
  for (let row: u32 = 0; row < rows; row++) {
    if (!inline.always(takeIfEmpty(row)) && !inline.always(takeNumber(row))) return row;
  }
  return finishColumn(output);
}

/** Whole numbers of `bits` bits; `5.0` is one. */
export function convertIntegers(bits: u32): u32 {
  const bound = (<u64>1) << (bits - 1);
  let to = output;
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    if (!inline.always(takeNumber(row))) return row;
    const negative = form & NEGATIVE;
    if (whole >= bound + negative || isCut) return row;
    if (places > 0 && (places > MOST_DIGITS || digits !== whole * powerOfTen(places))) return row;
    store<u64>(to, negative ? 0 - whole : whole);
    to += bits === 64 ? 8 : 4;
  }
  return finishColumn(to);
}

export function convertFloats(isDouble: bool): u32 {
  let to = output;
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    if (!inline.always(takeNumber(row))) return row;
    let value: f64 = form & INFINITE ? Infinity : NaN;
    if ((form & (INFINITE | NOT_A_NUMBER)) === 0) {
      if (!isCut) value = inline.always(nearestDouble(digits, places));
      if (isNaN(value) && (form & GROUPED) === 0) value = abs(readDouble(startOf(row), endOf(row)));
      if (isDouble ? !isFinite<f64>(value) : !isFinite<f32>(<f32>value)) return row;
    }
    if (form & NEGATIVE) value = -value;
    if (isDouble) store<f64>(to, value);
    else store<f32>(to, <f32>value);
    to += isDouble ? 8 : 4;
  }
  return finishColumn(to);
}

/** The room that the last column of decimals needs. */
export let wholeDigits: u32 = 0;
export let blockScale: u32 = 0;

// A decimal's note in `codes`: its places, above this zero, and its sign.
const NO_PLACES: i32 = 64;
const SIGN_BIT: u32 = 128;

/** The upper 64 bits of a product. */
function productHigh(a: u64, b: u64): u64 {
  const lower = (a >> 32) * (b & 0xffffffff) + (((a & 0xffffffff) * (b & 0xffffffff)) >> 32);
  const upper = (a & 0xffffffff) * (b >> 32) + (lower & 0xffffffff);
  return (a >> 32) * (b >> 32) + (lower >> 32) + (upper >> 32);
}

/** Stores `size` × 10^`shift` in 16 bytes, big-endian. */
function storeWide(to: usize, size: u64, shift: i32, isNegative: bool): void {
  // The product has at most 38 digits, so whatever goes beyond 10^19 fits beside `size`.
  size *= powerOfTen(max(0, shift - MOST_DIGITS));
  const factor = powerOfTen(min(shift, MOST_DIGITS));
  const high = inline.always(productHigh(size, factor));
  const low = size * factor;
  store<u64>(to, bswap<u64>(isNegative ? ~high + <u64>(low === 0) : high));
  store<u64>(to, bswap<u64>(isNegative ? 0 - low : low), 8);
}

/** Brings `count` values, each with its note in `codes`, to `blockScale`. Returns their end. */
function rescale(count: u32): usize {
  const isWide = wholeDigits + blockScale > 18;
  // From the last, since wide values take the place of those after them.
  for (let index = count; index-- > 0;) {
    const size = load<u64>(output + index * 8);
    const note = <u32>load<u8>(codes + index);
    const shift = <i32>blockScale + NO_PLACES - <i32>(note & ~SIGN_BIT);
    if (isWide) storeWide(output + index * 16, size, shift, note >= SIGN_BIT);
    else store<u64>(output + index * 8, (note >= SIGN_BIT ? 0 - size : size) * powerOfTen(shift));
  }
  return output + count * (isWide ? 16 : 8);
}

/** Makes room for the last number, and says whether the engine has that much. */
function widen(): bool {
  const huge = powerOfTen(MOST_DIGITS);
  if (whole >= huge) wholeDigits = max(wholeDigits, <u32>(whole - huge));
  while (wholeDigits < <u32>MOST_DIGITS && whole >= powerOfTen(wholeDigits)) wholeDigits++;
  blockScale = max(blockScale, scale);
  return wholeDigits + blockScale <= DECIMAL_DIGITS && blockScale < DECIMAL_DIGITS;
}

/** Decimals, at `leastScale` or the largest scale among them. */
export function convertDecimals(leastScale: u32): u32 {
  wholeDigits = 0;
  blockScale = leastScale;
  let count: u32 = 0;
  let wholeBound: u64 = 1;
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    if (!inline.always(takeNumber(row)) || isCut) return row;
    if (whole >= wholeBound || scale > blockScale) {
      if (!widen()) return row;
      wholeBound = powerOfTen(min<u32>(wholeDigits, MOST_DIGITS));
    }
    store<u64>(output + count * 8, digits);
    store<u8>(codes + count++, (NO_PLACES + places) | ((form & NEGATIVE) * SIGN_BIT));
  }
  return finishColumn(rescale(count));
}
