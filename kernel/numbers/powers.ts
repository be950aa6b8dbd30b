const POWERS = memory.data<u64>([
  1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000,
  100_000_000_000, 1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000,
  10_000_000_000_000_000, 100_000_000_000_000_000, 1_000_000_000_000_000_000, 10_000_000_000_000_000_000,
]);

/** The most digits that 64 bits always hold. */
export const MOST_DIGITS: i32 = 19;

/** For an exponent up to {@link MOST_DIGITS}. */
export function powerOfTen(exponent: u32): u64 {
  return load<u64>(POWERS + exponent * 8);
}
