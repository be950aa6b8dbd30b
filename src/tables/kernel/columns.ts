// Turns the cells that any splitter has found into a block's columns.
import type { BlockColumn } from '../../core/block.js';
import type { KernelMemory } from './memory.js';
import type { Converters } from './wasm.js';

export interface Kernel<Exports extends Converters = Converters> {
  readonly wasm: Exports;
  readonly memory: KernelMemory;
}

/** Converts the column that has been started, and returns its plain rows. */
export type Conversion = (wasm: Converters, memory: KernelMemory) => number;

export interface ColumnPlan {
  readonly convert: Conversion;
  /** What the conversion tells besides its values. */
  readonly gives?: 'size' | 'dictionary';
  /** Texts that are null. */
  readonly nulls?: readonly string[];
  /** The cells are also sorted by their forms. */
  readonly isTallied?: boolean;
}

export interface RowText {
  readonly text: string;
  readonly row: number;
}

/** The cells of one form. The examples are the first, the largest number, and the one with the most places. */
export interface Tally {
  readonly count: number;
  readonly examples: readonly RowText[];
}

/** A plan, and the address of its cells: for each row the addresses of a text's start and end, or 0 twice for null. */
export interface CellColumn {
  readonly plan: ColumnPlan;
  readonly cells: number;
}

export interface ConvertedColumn extends BlockColumn {
  readonly rows: number;
  readonly tallies: readonly Tally[];
}

/** The 32-bit numbers in a record of kernel/forms.ts. */
const TALLY_NUMBERS = 8;

function talliesOf({ memory, tallies, tallyCount }: Converters, cells: number): Tally[] {
  const numbers = new Uint32Array(memory.buffer);
  const exampleIn = (row: number): RowText => {
    const [start = 0, end = 0] = numbers.subarray(cells / 4 + row * 2);
    return { row, text: Buffer.from(memory.buffer, start, end - start).toString() };
  };
  return Array.from({ length: tallyCount.value }, (_, index) => {
    const at = tallies.value / 4 + index * TALLY_NUMBERS;
    const [count = 0, ...rows] = numbers.subarray(at, at + 4);
    return { count, examples: [...new Set(rows)].map(exampleIn) };
  });
}

/** The number of plain rows when that is not all; else what views the column once the memory has stopped growing. */
function convertColumn(
  { wasm, memory }: Kernel,
  { plan, cells }: CellColumn,
  rows: number,
  textBytes: number,
): number | (() => ConvertedColumn) {
  const { convert, gives, nulls: words = [], isTallied = false } = plan;
  const presentBytes = (rows + 7) >> 3;
  const present = memory.allot(presentBytes);
  const codes = memory.allot(rows);
  const output = memory.allot(gives === 'dictionary' ? textBytes + rows * 4 : rows * 16);
  wasm.startColumn(cells, rows, present, codes, output);
  if (words.length > 0) wasm.nullWords(memory.placeWords(words), words.length, memory.allot(rows * 8));
  wasm.startTallies(isTallied);
  const plainRows = convert(wasm, memory);
  if (plainRows < rows) return plainRows;

  const nulls = wasm.nulls.value;
  const length = wasm.outputBytes.value;
  const wholeDigits = wasm.wholeDigits.value;
  const scale = wasm.blockScale.value;
  const count = gives === 'dictionary' ? wasm.dictionarySize.value : 0;
  const tallies = isTallied ? talliesOf(wasm, cells) : [];
  memory.top = output;
  memory.allot(length);
  return () => ({
    rows,
    tallies,
    values: memory.view(output, length),
    present: nulls > 0 ? memory.view(present, presentBytes) : undefined,
    size: gives === 'size' ? { precision: Math.max(1, wholeDigits + scale), scale } : undefined,
    dictionary: count > 0 ? { count, codes: memory.view(codes, rows - nulls) } : undefined,
  });
}

/**
 * Converts the first rows that are plain in all the columns. `textBytes` bounds the texts of one column together.
 * The result is valid until the memory is next used.
 */
export function convertColumns(
  kernel: Kernel,
  columns: readonly CellColumn[],
  mostRows: number,
  textBytes: number,
): { readonly rows: number; readonly columns: readonly ConvertedColumn[] } {
  const { top } = kernel.memory;
  for (let rows = mostRows; rows > 0; kernel.memory.top = top) {
    const tried = rows;
    const views: (() => ConvertedColumn)[] = [];
    for (const column of columns) {
      const converted = convertColumn(kernel, column, rows, textBytes);
      if (typeof converted === 'number') rows = converted;
      else views.push(converted);
    }
    if (rows === tried) return { rows, columns: views.map((view) => view()) };
  }
  return { rows: 0, columns: [] };
}

/** The texts of a converted column that are not null, in order. */
export function* textsOf({ rows, values, present, dictionary }: ConvertedColumn): Generator<RowText> {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.length);
  let at = 0;
  function nextValue(): string {
    const start = at + 4;
    at = start + bytes.readUInt32LE(at);
    return bytes.toString('utf8', start, at);
  }
  // A dictionary has its values in the order of their first rows.
  const distinct: string[] = [];
  let taken = 0;
  for (let row = 0; row < rows; row++) {
    if (present && ((present[row >> 3]! >> (row & 7)) & 1) === 0) continue;
    const code = dictionary?.codes[taken++];
    yield { row, text: code === undefined ? nextValue() : (distinct[code] ??= nextValue()) };
  }
}
