import { endOf, finishColumn, output, rows, startOf, takeIfEmpty } from './column';
import { isTallying, tally } from './forms';

/** The word in lower case, its first letter in the highest byte. */
function lowerCase(at: usize, end: usize): u64 {
  let word: u64 = 1;
  for (; at < end; at++) {
    const byte = <u32>load<u8>(at);
    word = (word << 8) | (byte - 65 < 26 ? byte + 32 : byte);
  }
  return word;
}

/** `words` has `count` pairs of 64-bit numbers: a word as `lowerCase` gives it, after a leading 1, and its value. */
export function convertBooleans(words: usize, count: u32): u32 {
  let written: u32 = 0;
  memory.fill(output, 0, (rows + 7) >> 3);
  for (let row: u32 = 0; row < rows; row++) {
    if (inline.always(takeIfEmpty(row))) continue;
    const start = startOf(row);
    const end = endOf(row);
    if (end - start > 7) return row;
    const word = lowerCase(start, end);
    let index: u32 = 0;
    while (index < count && load<u64>(words + index * 16) !== word) index++;
    if (index === count || (isTallying && !inline.always(tally(index, row, 0, 0)))) return row;
    const at = output + (written >> 3);
    store<u8>(at, load<u8>(at) | (load<u8>(words + index * 16, 8) << ((<u8>written) & 7)));
    written++;
  }
  return finishColumn(output + ((written + 7) >> 3));
}
