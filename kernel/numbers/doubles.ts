// The double that is nearest to a decimal number. Products are worked out in pairs of doubles, to about 100 bits, and a
// result counts only where that settles its rounding.
import { powerOfTen } from './powers';

const MOST_PLACES: i32 = 64;
/** For each power of ten from 10^-64 to 10^64, a double and what that lacks. */
const PAIRS = memory.data((2 * MOST_PLACES + 1) * 16, 16);
const ONE = PAIRS + MOST_PLACES * 16;
/** What the double 0.1 lacks. */
const REST_OF_A_TENTH: f64 = -5.551115123125783e-18;
/** Far above the share of a product that the pairs' rounding can lose. */
const DOUBT: f64 = 1e-27;

/** The last product, as a pair. */
let high: f64 = 0;
let low: f64 = 0;

/** The first 26 bits, by Veltkamp's split. */
function upperHalf(value: f64): f64 {
  const spread = value * 134_217_729;
  return spread - (spread - value);
}

/** Dekker's product of two pairs. */
function multiply(a: f64, aRest: f64, b: f64, bRest: f64): void {
  const product = a * b;
  const aUpper = inline.always(upperHalf(a));
  const bUpper = inline.always(upperHalf(b));
  const aLower = a - aUpper;
  const bLower = b - bUpper;
  const lost = aUpper * bUpper - product + aUpper * bLower + aLower * bUpper + aLower * bLower;
  const rest = lost + (a * bRest + aRest * b);
  high = product + rest;
  low = rest - (high - product);
}

function listPowers(step: i32, factor: f64, factorRest: f64): void {
  high = 1;
  low = 0;
  for (let count = 0; count <= MOST_PLACES; count++) {
    store<f64>(ONE + count * step, high);
    store<f64>(ONE + count * step, low, 8);
    multiply(high, low, factor, factorRest);
  }
}

listPowers(16, 10, 0);
listPowers(-16, 0.1, REST_OF_A_TENTH);

/** `digits` × 10^-`places`, or NaN where that takes more care. */
export function nearestDouble(digits: u64, places: i32): f64 {
  // Both operands are exact as doubles, so their quotient is the nearest double to the number.
  if (digits <= (<u64>1) << 53 && <u32>places <= 18) return <f64>(<i64>digits) / <f64>(<i64>powerOfTen(places));
  if (abs(places) > MOST_PLACES) return NaN;
  const rounded = <f64>digits;
  const pair = ONE - places * 16;
  multiply(rounded, <f64>(<i64>(digits - <u64>rounded)), load<f64>(pair), load<f64>(pair, 8));
  const margin = high * DOUBT;
  return high + (low + margin) === high && high + (low - margin) === high ? high : NaN;
}
