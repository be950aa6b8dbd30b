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

/** The first bytes at `at`, at most 8, as a number. */
export function wordAt(at: usize, length: usize): u64 {
  return length >= 8 ? load<u64>(at) : load<u64>(at) & (((<u64>1) << (<u64>length * 8)) - 1);
}
