// Looks for given texts among a column's cells. A list of words has, for each, its address and its length in 32 bits.
import { cells, endOf, finishColumn, hasSameBytes, output, rows, setCells, startOf } from './column';

/** 1 for each byte that one of the words starts with. */
const INITIALS = memory.data(256);

function noteInitials(words: usize, count: u32): void {
  memory.fill(INITIALS, 0, 256);
  for (let word = words; word < words + count * 8; word += 8) {
    if (load<u32>(word, 4) === 0) memory.fill(INITIALS, 1, 256);
    else store<u8>(INITIALS + load<u8>(load<u32>(word)), 1);
  }
}

function matches(row: u32, words: usize, count: u32, prefixes: u32): bool {
  const start = startOf(row);
  const length = endOf(row) - start;
  for (let word = words; word < words + count * 8; word += 8) {
    const wanted = <usize>load<u32>(word, 4);
    const fits = word < words + prefixes * 8 ? length >= wanted : length === wanted;
    if (fits && inline.always(hasSameBytes(start, load<u32>(word), wanted))) return true;
  }
  return false;
}

function mayMatch(row: u32): bool {
  return load<u8>(INITIALS + load<u8>(startOf(row))) !== 0;
}

/** The first row whose cell is one of the words, or starts with one of the first `prefixes`. */
export function findWord(words: usize, count: u32, prefixes: u32): u32 {
  noteInitials(words, count);
  for (let row: u32 = 0, last = rows; row < last; row++) {
    if (inline.always(mayMatch(row)) && matches(row, words, count, prefixes)) return row;
  }
  return finishColumn(output);
}

/** Goes on with a copy of the cells, in which each that is one of the words is null. */
export function nullWords(words: usize, count: u32, copy: usize): void {
  noteInitials(words, count);
  memory.copy(copy, cells, rows * 8);
  for (let row: u32 = 0, last = rows; row < last; row++) {
    if (inline.always(mayMatch(row)) && matches(row, words, count, 0)) store<u64>(copy + row * 8, 0);
  }
  setCells(copy);
}
