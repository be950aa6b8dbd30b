// What the splitters share. A cell is two 32-bit addresses, its start and its end; the start of a null is 0.
export const TAB: u32 = 9;
export const LF: u32 = 10;
export const CR: u32 = 13;
export const SPACE: u32 = 32;

export let input: usize = 0;
export let inputEnd: usize = 0;
export let mostRows: u32 = 0;
export let longestRow: usize = 0;
/** For each row, the bytes and the lines up to its end. */
let rowEnds: usize = 0;

/** The input needs 16 free bytes before it and 128 after it. */
export function startLines(start: usize, length: usize, ends: usize, rows: u32, longest: usize): void {
  input = start;
  rowEnds = ends;
  mostRows = rows;
  longestRow = longest;
  endInputAt(start + length);
}

export function endInputAt(end: usize): void {
  inputEnd = end;
  // Every search stops at a CR, and so none needs to look out for the end.
  store<u64>(inputEnd, CR);
}

/** Where the line ends whose LF or CR is at `at`, or 0 when the input stops too soon to tell. */
export function lineEnd(at: usize): usize {
  if (load<u8>(at) === LF) return at + 1;
  if (load<u8>(at, 1) === LF) return at + 2;
  if (at + 2 >= inputEnd) return 0;
  return load<u8>(at, 1) === CR && load<u8>(at, 2) === LF ? at + 3 : at + 1;
}

export function endRow(row: u32, end: usize, lines: u32): void {
  store<u32>(rowEnds + row * 8, end - input);
  store<u32>(rowEnds + row * 8, lines, 4);
}

export function storeCell(cell: usize, start: usize, end: usize): void {
  store<u32>(cell, start);
  store<u32>(cell, end, 4);
}

/** Stores a field without the spaces and control characters around it, or null when nothing else is in it. */
export function storeTrimmed(cell: usize, start: usize, end: usize): void {
  while (start < end && load<u8>(end - 1) <= SPACE) {
    const filled = i8x16.bitmask(i8x16.gt_u(v128.load(end - 16), i8x16.splat(32)));
    end -= <usize>(clz(filled) - 16);
  }
  if (start >= end) {
    store<u64>(cell, 0);
    return;
  }
  while (load<u8>(start) <= SPACE) start++;
  inline.always(storeCell(cell, start, end));
}

/** Whether the character at `at` is surely no blank of any kind. */
export function isVisible(at: usize): bool {
  const lead = load<u8>(at);
  if (lead < 0x80) return lead > SPACE;
  const pair = bswap<u16>(load<u16>(at));
  const mayBeBlank =
    pair === 0xc2a0 || pair === 0xe19a || pair === 0xe280 || pair === 0xe281 || pair === 0xe380 || pair === 0xefbb;
  return lead >= 0xc0 && !mayBeBlank;
}

/** How many of the 16 bytes from `at` on come before the first that is one of two. */
export function bytesBeforeEither(at: usize, one: u32, other: u32): usize {
  const bytes = v128.load(at);
  const found = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>one)), i8x16.eq(bytes, i8x16.splat(<i8>other)));
  return <usize>ctz(i8x16.bitmask(found) | 0x10000);
}
