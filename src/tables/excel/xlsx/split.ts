// The first half of a kernel's run: finding a sheet's plain rows, and the cells that are wanted.
import { MOST_COLUMNS } from '../range.js';
import type { SheetPlan } from '../sheet-plan.js';
import { LARGEST_NUMBER, wordsAt, type WorkbookKernel } from './kernel.js';

const OUTSIDE = 0;
const UNUSED = 1;
const UNEXPECTED = 2;
/** The 32-bit words of a found cell, and of a row. */
export const FOUND_WORDS = 4;
const ROW_WORDS = 3;
/** Room is made for rows of this length; shorter ones take another run. */
const SHORT_ROW_BYTES = 48;
const MOST_NOTES = 200;
const MOST_CELLS = 500_000;

export class SplitRows {
  readonly count: number;
  /** Its rows before those at the end that may be footnotes. */
  readonly records: number;
  /** It ended for lack of room. */
  readonly isFull: boolean;
  /** For each field, the address of its found cells. */
  readonly found: readonly number[];
  readonly address: number;
  /** The input's bytes before the first row that it did not take. */
  readonly reached: number;
  /** The shared strings that its cells need. */
  readonly strings: number;

  constructor(
    private readonly kernel: WorkbookKernel,
    plan: SheetPlan,
    inputBytes: number,
    lastLine: number,
  ) {
    const { wasm, memory } = kernel;
    const mostRows = Math.ceil(Math.min(inputBytes / SHORT_ROW_BYTES, MOST_CELLS / plan.fields.length)) + 1;
    const foundBytes = mostRows * FOUND_WORDS * 4;
    this.found = plan.fields.map(() => memory.allot(foundBytes));
    for (const address of this.found) memory.view(address, foundBytes).fill(0);
    this.address = memory.allot(mostRows * ROW_WORDS * 4);
    const uses = this.#usesOf(plan);
    wasm.startRows(memory.placeNumbers(uses), uses.length - 1, plan.leastCells);
    const bottom = Math.min(plan.range.bottom, LARGEST_NUMBER);
    this.count = wasm.splitRows(this.address, mostRows, Math.min(lastLine, LARGEST_NUMBER), bottom);
    this.records = Math.max(wasm.fullRows.value, this.count - MOST_NOTES);
    this.isFull = this.count === mostRows;
    this.reached = wasm.reached.value;
    this.strings = wasm.lastString.value;
  }

  /** The numbers of the first rows. */
  lines(rows: number): Int32Array {
    const words = wordsAt(this.kernel, this.address, rows * ROW_WORDS);
    const lines = new Int32Array(rows);
    for (let row = 0; row < rows; row++) lines[row] = words[row * ROW_WORDS] ?? 0;
    return lines;
  }

  /** The input's bytes up to the end of so many rows. */
  bytes(rows: number): number {
    return rows > 0 ? (wordsAt(this.kernel, this.address, rows * ROW_WORDS).at(-2) ?? 0) : 0;
  }

  /** The last use stands for all the later columns. */
  #usesOf({ range: { left, right }, fields, expected }: SheetPlan): number[] {
    const named = [left, right < MOST_COLUMNS ? right : 0, ...fields, ...(expected ?? [])];
    const uses = Array.from({ length: Math.max(...named) + 2 }, (_, column): number => {
      if (column < left || column > right) return OUTSIDE;
      return !expected || expected.has(column) ? UNUSED : UNEXPECTED;
    });
    this.found.forEach((address, field) => {
      const column = fields[field] ?? 0;
      if (column <= right) uses[column] = address;
    });
    return uses;
  }
}
