// Sorts a column's cells by their form: all that bears on the type that they call for, besides their size. The driver
// has only a few cells of each form surveyed, and counts the others as their like.

/** A form is a set of bits below this. */
const FORM_LIMIT: u32 = 1 << 13;
const MOST_FORMS: u32 = 64;

// A tally is a record of 32-bit numbers. src/tables/kernel/columns.ts reads the first four.
const COUNT: usize = 0;
const FIRST_ROW: usize = 4;
const LARGEST_ROW: usize = 8;
const DEEPEST_ROW: usize = 12;
const DEPTH: usize = 16;
const FORM: usize = 20;
const SIZE: usize = 24;
const TALLY_BYTES: usize = 32;

/** For each form, the number of its tally from 1, or 0. */
const PLACES = memory.data(FORM_LIMIT);

/** The tallies of the last column, in the order of their first rows. */
export const tallies: usize = memory.data(MOST_FORMS * TALLY_BYTES, 8);
export let tallyCount: u32 = 0;
export let isTallying = false;

export function startTallies(isWanted: bool): void {
  for (; tallyCount > 0; tallyCount--) store<u8>(PLACES + load<u32>(tallies + (tallyCount - 1) * TALLY_BYTES, FORM), 0);
  isTallying = isWanted;
}

function openTally(form: u32, row: u32, size: u64, depth: u32): bool {
  if (tallyCount === MOST_FORMS) return false;
  const record = tallies + tallyCount++ * TALLY_BYTES;
  store<u8>(PLACES + form, tallyCount);
  store<u32>(record, 1, COUNT);
  store<u32>(record, row, FIRST_ROW);
  store<u32>(record, row, LARGEST_ROW);
  store<u32>(record, row, DEEPEST_ROW);
  store<u32>(record, depth, DEPTH);
  store<u32>(record, form, FORM);
  store<u64>(record, size, SIZE);
  return true;
}

/** Counts a cell, with a number's whole part and its places. False when the column has too many forms. */
export function tally(form: u32, row: u32, size: u64, depth: u32): bool {
  const place = <usize>load<u8>(PLACES + form);
  if (place === 0) return openTally(form, row, size, depth);
  const record = tallies + (place - 1) * TALLY_BYTES;
  store<u32>(record, load<u32>(record, COUNT) + 1, COUNT);
  if (size > load<u64>(record, SIZE)) {
    store<u64>(record, size, SIZE);
    store<u32>(record, row, LARGEST_ROW);
  }
  if (depth > load<u32>(record, DEPTH)) {
    store<u32>(record, depth, DEPTH);
    store<u32>(record, row, DEEPEST_ROW);
  }
  return true;
}
