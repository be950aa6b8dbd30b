import { SPACE, endRow, input, lineEnd, longestRow, mostRows, storeCell, storeTrimmed } from './lines';

/** The address `count` characters of UTF-8 after `at`, or `end`. */
function advance(at: usize, end: usize, count: u32): usize {
  for (; count > 0 && at < end; count--) {
    at++;
    while ((load<u8>(at) & 0xc0) === 0x80) at++;
  }
  return at;
}

/**
 * Finds the fields of fixed-width lines. `fields` has four 32-bit numbers for each, in the order of their starts:
 * the address of its cells, its start and its width in characters, and 1 for NO TRIM. Stops at a line of blanks.
 */
export function splitFixedWidth(fields: usize, fieldCount: u32): u32 {
  let row: u32 = 0;
  let lines: u32 = 0;
  for (let start = input; row < mostRows;) {
    let end = start;
    let highBits = 0;
    for (; ; end += 16) {
      const bytes = v128.load(end);
      const ends = i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(10)), i8x16.eq(bytes, i8x16.splat(13))));
      highBits |= i8x16.bitmask(bytes);
      if (ends === 0) continue;
      end += <usize>ctz(ends);
      break;
    }
    const next = inline.always(lineEnd(end));
    if (next === 0 || end - start > longestRow) break;
    lines++;
    if (end > start) {
      let at = start;
      while (at < end && load<u8>(at) <= SPACE) at++;
      if (at === end) break;
      at = start;
      let passed: u32 = 0;
      for (let field = fields, last = fields + fieldCount * 16; field < last; field += 16) {
        const cell = <usize>load<u32>(field) + row * 8;
        const gap = load<u32>(field, 4) - passed;
        const width = load<u32>(field, 8);
        passed += gap;
        at = highBits === 0 ? min<usize>(at + gap, end) : advance(at, end, gap);
        const to = highBits === 0 ? min<usize>(at + width, end) : advance(at, end, width);
        if (load<u32>(field, 12) === 0) inline.always(storeTrimmed(cell, at, to));
        else inline.always(storeCell(cell, at < to ? at : 0, at < to ? to : 0));
      }
      inline.always(endRow(row++, next, lines));
    }
    start = next;
  }
  return row;
}
