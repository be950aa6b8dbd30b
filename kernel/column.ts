// The column that a converter works on.
export let cells: usize = 0;
export let rows: u32 = 0;
export let output: usize = 0;
/** A byte for each row: the codes of a dictionary, or a converter's notes. */
export let codes: usize = 0;
/** What the converter has written at `output`. */
export let outputBytes: usize = 0;
export let nulls: u32 = 0;
let present: usize = 0;

export function startColumn(cellsAt: usize, rowCount: u32, presentAt: usize, codesAt: usize, outputAt: usize): void {
  cells = cellsAt;
  rows = rowCount;
  present = presentAt;
  codes = codesAt;
  output = outputAt;
  restartColumn();
}

export function setCells(cellsAt: usize): void {
  cells = cellsAt;
}

export function restartColumn(): void {
  nulls = 0;
  outputBytes = 0;
  memory.fill(present, 0xff, (rows + 7) >> 3);
}

/** Ends a converter that has taken every row, and written up to `end`. */
export function finishColumn(end: usize): u32 {
  outputBytes = end - output;
  return rows;
}

export function markNull(row: u32): void {
  const at = present + (row >> 3);
  store<u8>(at, (<u32>load<u8>(at)) & ~(1 << (row & 7)));
  nulls++;
}

export function startOf(row: u32): usize {
  return load<u32>(cells + row * 8);
}

export function endOf(row: u32): usize {
  return load<u32>(cells + row * 8, 4);
}

/** Marks an empty cell as null, which it is in a column that is not text, and says whether the cell was one. */
export function takeIfEmpty(row: u32): bool {
  if (startOf(row) !== endOf(row)) return false;
  inline.always(markNull(row));
  return true;
}

/** The value of the digit at `at`; above 9 for any other byte. */
export function digitAt(at: usize): u32 {
  return <u32>load<u8>(at) - 48;
}

const BYTE_MASKS = memory.data<u64>([u64.MAX_VALUE, 0]);

/** The first bytes at `at`, at most 8, as a number. */
export function wordAt(at: usize, length: usize): u64 {
  return load<u64>(at) & load<u64>(BYTE_MASKS + 8 - min<usize>(length, 8));
}

/** Compares 16 bytes at a time, and so reads up to 15 past the ends. */
export function hasSameBytes(a: usize, b: usize, length: usize): bool {
  let same: usize = 0;
  let more: usize;
  do {
    more = <usize>ctz(~i8x16.bitmask(i8x16.eq(v128.load(a + same), v128.load(b + same))));
    same += more;
  } while (more === 16 && same < length);
  return same >= length;
}
