// Reads a cell as a number. src/tables/cells/numbers.ts has the rules; this takes the commonest of their notations.
import { digitAt, hasSameBytes } from '../column';
import { SPACE } from '../lines';
import { MOST_DIGITS, powerOfTen } from './powers';

const PLUS: u32 = 43;
const COMMA: u32 = 44;
const MINUS: u32 = 45;
const DOT: u32 = 46;
const LETTER_E: u32 = 101;
const LONGEST: usize = 64;
/** Below the largest double's. */
const MOST_WHOLE_DIGITS: i32 = 300;

// What a column may have besides -123.45, as src/tables/kernel/wasm.ts has it.
/** `+5` and `.5`. */
const LOOSE: u32 = 1;
const EXPONENTS: u32 = 2;
/** `1,234`, or `1.234` where the mark is a comma. */
const GROUPS: u32 = 4;
const NON_FINITE: u32 = 8;

// The bits of a number's form.
export const NEGATIVE: u32 = 1;
/** It has a zero in front, as 007 has. */
const ZERO_LED: u32 = 2;
const MARKED: u32 = 4;
/** It is a number under either decimal mark, as 1.234 is. */
const DOUBTFUL: u32 = 8;
/** It has more digits than a double. */
const PRECISE: u32 = 16;
const SIGNED: u32 = 32;
/** It has as many digits as a telephone number. Only noted with SIGNED. */
const DIALLED: u32 = 64;
export const GROUPED: u32 = 128;
const WITH_EXPONENT: u32 = 256;
const SIGNED_EXPONENT: u32 = 512;
const AMOUNT: u32 = 1024;
export const NOT_A_NUMBER: u32 = 2048;
export const INFINITE: u32 = 4096;

let mark: u32 = 0;
let allowed: u32 = 0;
let currency: usize = 0;
let currencyLength: usize = 0;

/** `decimalMark` is NO_MARK while the column has none. The currency is a sign, or empty. */
export function setNotation(decimalMark: u32, allowances: u32, currencyAt: usize, currencyBytes: usize): void {
  mark = decimalMark;
  allowed = allowances;
  currency = currencyAt;
  currencyLength = currencyBytes;
}

// The last number scanned is `digits` × 10^-`places`, and is written with `scale` places.
export let digits: u64 = 0;
export let places: i32 = 0;
export let scale: u32 = 0;
/** Its whole part; or, from 10^19 on, 10^19 plus the number of that part's digits. */
export let whole: u64 = 0;
export let form: u32 = 0;
/** It has more digits than `digits` holds. */
export let isCut = false;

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

function precisionBit(): u32 {
  let significant = digits;
  while (significant >= powerOfTen(17) && significant % 10 === 0) significant /= 10;
  return significant >= powerOfTen(17) ? PRECISE : 0;
}

/** Scans -123.45 with at most 19 digits. */
function scanPlain(start: usize, end: usize): bool {
  const isNegative = load<u8>(start) === MINUS;
  const first = start + <usize>isNegative;
  digits = 0;
  const at = inline.always(scanDigits(first, end));
  const length = at - first;
  if (length - 1 >= <usize>MOST_DIGITS) return false;
  whole = digits;
  scale = 0;
  const startsWithZero = digitAt(first) === 0;
  form = u32(isNegative) | ((u32(startsWithZero) & u32(length > 1)) * ZERO_LED);
  if (at !== end) {
    scale = <u32>(end - at - 1);
    const count = scale + (whole === 0 ? 0 : <u32>length);
    if (<u32>load<u8>(at) !== mark || scale === 0 || count > <u32>MOST_DIGITS) return false;
    if (inline.always(scanDigits(at + 1, end)) !== end) return false;
    form |= MARKED | ((u32(scale === 3) & u32(length <= 3) & u32(!startsWithZero)) * DOUBTFUL);
  }
  places = scale;
  isCut = false;
  if (digits >= powerOfTen(17)) form |= precisionBit();
  return true;
}

/** The digits that `digits` has, and the later ones that it lacks: zeros, unless it is cut. */
let kept: i32 = 0;
let pending: i32 = 0;

/** Takes the digits from `at` on, however many, and returns their end. */
function takeDigits(at: usize, end: usize): usize {
  for (; at < end && digitAt(at) <= 9; at++) {
    const digit = digitAt(at);
    if (digit === 0 || kept + pending >= MOST_DIGITS) {
      if (digit !== 0) isCut = true;
      pending += i32(kept > 0);
      continue;
    }
    digits = digits * powerOfTen(pending + 1) + digit;
    kept += pending + 1;
    pending = 0;
  }
  return at;
}

/** Takes the groups of three that follow the first digits, and returns their end, or 0. */
function takeGroups(first: usize, at: usize, end: usize): usize {
  const separator = mark === DOT ? COMMA : DOT;
  if (at === end || <u32>load<u8>(at) !== separator) return at;
  if ((allowed & GROUPS) === 0 || at - first - 1 > 2 || digitAt(first) === 0) return 0;
  let groups = 0;
  for (; at < end && <u32>load<u8>(at) === separator; at += 4, groups++) {
    if (takeDigits(at + 1, end) !== at + 4) return 0;
  }
  form |= GROUPED | (groups === 1 && at === end ? DOUBTFUL : 0);
  // 192.168.100.200 may be an address.
  return separator === DOT && groups === 3 && at === end ? 0 : at;
}

/** Takes an exponent off `places`. It has to end the cell. */
function takeExponent(at: usize, end: usize): bool {
  if ((allowed & EXPONENTS) === 0 || (load<u8>(at) | 32) !== LETTER_E || (form & (GROUPED | AMOUNT)) !== 0)
    return false;
  const sign = <u32>load<u8>(++at);
  const isSigned = sign === PLUS || sign === MINUS;
  at += <usize>isSigned;
  if (end - at - 1 > 2) return false;
  let exponent: i32 = 0;
  for (; at < end; at++) {
    if (digitAt(at) > 9) return false;
    exponent = exponent * 10 + digitAt(at);
  }
  places += sign === MINUS ? exponent : -exponent;
  form = (form & ~DOUBTFUL) | WITH_EXPONENT | (isSigned ? SIGNED_EXPONENT : 0);
  return true;
}

/** Works out the rest from the digits, and from the places as they are written. */
function settle(): bool {
  scale = max(places, 0);
  places = digits === 0 ? 0 : places - pending;
  const wholeDigits = kept - places;
  if (wholeDigits > MOST_DIGITS) whole = powerOfTen(MOST_DIGITS) + wholeDigits;
  else if (places <= 0) whole = digits * powerOfTen(-places);
  else whole = wholeDigits > 0 ? digits / powerOfTen(places) : 0;
  if (isCut || kept > 17) form |= PRECISE;
  return wholeDigits <= MOST_WHOLE_DIGITS;
}

function scanUnsigned(first: usize, end: usize): bool {
  let at = takeDigits(first, end);
  const length = at - first;
  const startsWithZero = digitAt(first) === 0;
  if (startsWithZero && length > 1) form |= ZERO_LED;
  if ((form & SIGNED) !== 0 && length >= 7) form |= DIALLED;
  at = takeGroups(first, at, end);
  if (at === 0) return false;
  if (at < end && <u32>load<u8>(at) === mark) {
    const fractionEnd = takeDigits(at + 1, end);
    places = <i32>(fractionEnd - at - 1);
    if (places === 0 || (length === 0 && (allowed & LOOSE) === 0)) return false;
    const isDoubtful = places === 3 && length - 1 <= 2 && !startsWithZero && (form & GROUPED) === 0;
    form |= MARKED | (isDoubtful ? DOUBTFUL : 0);
    at = fractionEnd;
  } else if (length === 0) return false;
  return (at === end || takeExponent(at, end)) && settle();
}

// Words in small letters, the first one lowest.
const WORD_NAN: u32 = 0x6e616e;
const WORD_INF: u32 = 0x666e69;
const WORD_INFINITY: u64 = ((<u64>0x7974696e) << 32) | 0x69666e69;

function scanNonFinite(at: usize, end: usize): bool {
  const word = load<u64>(at) | (EACH_BYTE * 32);
  const three = end - at === 3 ? (<u32>word) & 0xffffff : 0;
  if (three === WORD_NAN && form === 0) form = NOT_A_NUMBER;
  else if (three === WORD_INF || (end - at === 8 && word === WORD_INFINITY)) form |= INFINITE;
  else return false;
  return true;
}

/** Scans the other notations, a byte at a time. */
function scanOdd(at: usize, end: usize): bool {
  if (end - at > LONGEST) return false;
  digits = whole = 0;
  kept = pending = places = scale = form = 0;
  isCut = false;
  if (load<u8>(at) === MINUS) form = NEGATIVE;
  else if (load<u8>(at) === PLUS && (allowed & LOOSE) !== 0) form = SIGNED;
  at += <usize>(form !== 0);
  if ((allowed & NON_FINITE) !== 0 && scanNonFinite(at, end)) return true;
  if (currencyLength > 0 && end - at > currencyLength) {
    if (hasSameBytes(at, currency, currencyLength)) {
      form |= AMOUNT;
      at += currencyLength + <usize>(load<u8>(at + currencyLength) === SPACE);
    } else if (hasSameBytes(end - currencyLength, currency, currencyLength)) {
      form |= AMOUNT;
      end -= currencyLength + <usize>(load<u8>(end - currencyLength - 1) === SPACE);
    }
  }
  return at < end && scanUnsigned(at, end);
}

/** Whether a cell that is not empty is a number in the column's notation. */
export function scanNumber(start: usize, end: usize): bool {
  return inline.always(scanPlain(start, end)) || scanOdd(start, end);
}
