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
}

/** A plan, and the address of its cells: for each row the addresses of a text's start and end, or 0 twice for null. */
export interface CellColumn {
  readonly plan: ColumnPlan;
  readonly cells: number;
}

export interface ConvertedColumn extends BlockColumn {
  readonly nulls: number;
  /** The most digits before the mark, in a column of whole numbers or decimals. */
  readonly wholeDigits: number;
}

/** The number of plain rows when that is not all; else what views the column once the memory has stopped growing. */
function convertColumn(
  { wasm, memory }: Kernel,
  { plan, cells }: CellColumn,
  rows: number,
  textBytes: number,
): number | (() => ConvertedColumn) {
  const { convert, gives, nulls: words = [] } = plan;
  const presentBytes = (rows + 7) >> 3;
  const present = memory.allot(presentBytes);
  const codes = memory.allot(rows);
  const output = memory.allot(gives === 'dictionary' ? textBytes + rows * 4 : rows * 16);
  wasm.startColumn(cells, rows, present, codes, output);
  if (words.length > 0) wasm.nullWords(memory.placeWords(words), words.length, memory.allot(rows * 8));
  const plainRows = convert(wasm, memory);
  if (plainRows < rows) return plainRows;

  const nulls = wasm.nulls.value;
  const length = wasm.outputBytes.value;
  const wholeDigits = wasm.wholeDigits.value;
  const scale = wasm.blockScale.value;
  const count = gives === 'dictionary' ? wasm.dictionarySize.value : 0;
  memory.top = output;
  memory.allot(length);
  return () => ({
    nulls,
    wholeDigits,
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
export function* textsOf({ values, dictionary }: BlockColumn): Generator<string> {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.length);
  const distinct: string[] = [];
  for (let at = 0; at < bytes.length;) {
    const end = at + 4 + bytes.readUInt32LE(at);
    const text = bytes.toString('utf8', at + 4, end);
    if (dictionary) distinct.push(text);
    else yield text;
    at = end;
  }
  for (const code of dictionary?.codes ?? []) yield distinct[code]!;
}
