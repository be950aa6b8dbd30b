import { codes, endOf, finishColumn, hasSameBytes, markNull, output, restartColumn, rows } from './column';
import { startOf, wordAt } from './column';

const MOST_CODES: u32 = 255;
const SLOTS: u32 = 2048;
const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
/** A hash table. A slot has a value's first 8 bytes, its address in the output (0 when free) and its code. */
const TABLE = memory.data(SLOTS * 16, 16);

/** The number of distinct values of the last column of strings, or 0 when it has no dictionary. */
export let dictionarySize: u32 = 0;

/** Writes a value's length and bytes, and up to 15 bytes more. Returns the value's end. */
function append(to: usize, start: usize, length: usize): usize {
  store<u32>(to, length);
  for (let at: usize = 0; at < length; at += 16) v128.store(to + at, v128.load(start + at), 4);
  return to + 4 + length;
}

/** Writes the distinct values and their codes, and returns the values' end; 0 when there are too many. */
function writeDictionary(): usize {
  memory.fill(TABLE, 0, SLOTS * 16);
  let to = output;
  let code = codes;
  for (let row: u32 = 0; row < rows; row++) {
    const start = startOf(row);
    if (start === 0) {
      markNull(row);
      continue;
    }
    const length = endOf(row) - start;
    const head = inline.always(wordAt(start, length));
    const tail = length > 8 ? load<u64>(start + length - 8) : 0;
    let index = <u32>(((head + rotl<u64>(tail, 29) + length) * GOLDEN_RATIO) >> 53);
    for (; ; index = (index + 1) % SLOTS) {
      const slot = TABLE + index * 16;
      const value = <usize>load<u32>(slot, 8);
      if (value === 0) {
        if (dictionarySize === MOST_CODES) return 0;
        store<u64>(slot, head);
        store<u32>(slot, to, 8);
        store<u32>(slot, dictionarySize++, 12);
        to = append(to, start, length);
      } else if (load<u64>(slot) !== head || <usize>load<u32>(value) !== length) continue;
      else if (length > 8 && !inline.always(hasSameBytes(value + 4, start, length))) continue;
      store<u8>(code++, load<u32>(slot, 12));
      break;
    }
  }
  return to;
}

function writePlain(): usize {
  let to = output;
  for (let row: u32 = 0; row < rows; row++) {
    const start = startOf(row);
    if (start === 0) markNull(row);
    else to = inline.always(append(to, start, endOf(row) - start));
  }
  return to;
}

/** Text as it is. With `isChar`, only a value of one byte is plain. */
export function convertStrings(isChar: bool): u32 {
  for (let row: u32 = 0; isChar && row < rows; row++) {
    if (startOf(row) !== 0 && endOf(row) - startOf(row) !== 1) return row;
  }
  dictionarySize = 0;
  const end = writeDictionary();
  if (end !== 0) return finishColumn(end);
  dictionarySize = 0;
  restartColumn();
  return finishColumn(writePlain());
}
