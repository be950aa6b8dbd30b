import type { BlockColumn } from '../../../core/block.js';
import type { Limits } from '../../../core/limits.js';
import type { Span } from '../fixed-width.js';
import type { Dialect } from '../delimited.js';
import type { KernelExports } from './wasm.js';

/** Converts the column that has been started, and returns its plain rows. `place` copies a table into the memory. */
export type Conversion = (kernel: KernelExports, place: (table: Uint8Array) => number) => number;

export interface ColumnPlan {
  /** The index of the field in its line. */
  readonly field: number;
  readonly convert: Conversion;
  /** What the conversion tells besides its values. */
  readonly gives?: 'size' | 'dictionary';
}

export interface Plan {
  /** With the bounds of {@link GridLayout}, for delimited lines; or the spans of fixed-width ones. */
  readonly lines:
    (Dialect & { readonly leastCells: number; readonly mostCells: number }) | { readonly spans: readonly Span[] };
  readonly columns: readonly ColumnPlan[];
  /** A row that might pass one is not plain. */
  readonly limits: Limits;
}

export interface ConvertedColumn extends BlockColumn {
  readonly nulls: number;
  readonly wholeDigits: number;
}

/** The plain rows at the start of some lines, and how far they reach. Valid until the next run. */
export interface Run {
  readonly rows: number;
  readonly bytes: number;
  readonly lines: number;
  /** They end at a row that is not plain, or that the input cuts off, and not for lack of room. */
  readonly stopped: boolean;
  readonly columns: readonly ConvertedColumn[];
}

/** Whether the kernel can split at a delimiter: it has to be one byte, and no line end. */
export const isKernelDelimiter = (delimiter: string): boolean =>
  delimiter.charCodeAt(0) < 0x80 && !'\r\n\0'.includes(delimiter);

const PAGE_BYTES = 65_536;
/** The kernel reads and writes a little past the ends of what it works on. */
const MARGIN = 128;
const MOST_ROWS = 200_000;
const MOST_CELLS = 2_000_000;
const LARGEST = 2 ** 31 - 1;

/** Lays out the kernel's memory for each run: the input, the cells of the fields, and then the columns. */
export class Kernel {
  #top = 0;

  constructor(private readonly wasm: KernelExports) {}

  /** Reads the first `length` bytes of the parts. */
  run(parts: readonly Uint8Array[], length: number, plan: Plan): Run {
    this.#top = PAGE_BYTES + MARGIN;
    const fields =
      'spans' in plan.lines
        ? plan.lines.spans.map((_, field) => field)
        : new Set(plan.columns.map(({ field }) => field));
    const fieldCount = [...fields].length;
    const mostRows = Math.ceil(Math.min(MOST_ROWS, length / 2, MOST_CELLS / fieldCount));
    const start = this.#place(parts);
    const rowEnds = this.#allot(mostRows * 8);
    const cells = new Map([...fields].map((field) => [field, this.#allot(mostRows * 8)]));
    this.wasm.startLines(
      start,
      length,
      rowEnds,
      mostRows,
      Math.min(plan.limits.fieldLength, plan.limits.lineLength, LARGEST),
    );
    let rows = this.#split(plan.lines, cells, length);

    const columnsStart = this.#top;
    let views: (() => ConvertedColumn)[] = [];
    while (rows > 0 && views.length < plan.columns.length) {
      const column = plan.columns[views.length]!;
      const converted = this.#convert(column, cells.get(column.field)!, rows, length);
      if (typeof converted !== 'number') views.push(converted);
      else [rows, views, this.#top] = [converted, [], columnsStart];
    }
    const [bytes = 0, lines = 0] =
      rows > 0 ? new Uint32Array(this.wasm.memory.buffer, rowEnds + (rows - 1) * 8, 2) : [];
    return {
      rows,
      bytes,
      lines,
      stopped: rows < mostRows && bytes < length,
      columns: views.map((view) => view()),
    };
  }

  #split(lines: Plan['lines'], cells: ReadonlyMap<number, number>, inputBytes: number): number {
    const table = (numbers: readonly number[]): number =>
      this.#place([new Uint8Array(Uint32Array.from(numbers).buffer)]);
    if ('spans' in lines) {
      const fields = lines.spans.flatMap(({ start, end, noTrim }, field) => [
        cells.get(field)!,
        Math.min(end - start, inputBytes),
        Number(noTrim),
      ]);
      return this.wasm.splitFixedWidth(table(fields), lines.spans.length);
    }
    const { delimiter, quote, noTrim, leastCells, mostCells } = lines;
    const fields = Array.from({ length: Math.max(-1, ...cells.keys()) + 1 }, (_, field) => cells.get(field) ?? 0);
    const most = Math.min(mostCells, LARGEST);
    return this.wasm.splitDelimited(
      table(fields),
      fields.length,
      delimiter.charCodeAt(0),
      quote.charCodeAt(0),
      noTrim,
      leastCells,
      most,
      this.#allot(inputBytes * 5 + 4 * MARGIN),
    );
  }

  /** The number of plain rows when that is not all; else what views the column once the memory has stopped growing. */
  #convert(
    { convert, gives }: ColumnPlan,
    cells: number,
    rows: number,
    inputBytes: number,
  ): number | (() => ConvertedColumn) {
    const { wasm } = this;
    const present = this.#allot((rows + 7) >> 3);
    const codes = this.#allot(rows);
    const output = this.#allot(gives === 'dictionary' ? inputBytes + rows * 4 : rows * 16);
    wasm.startColumn(cells, rows, present, codes, output);
    const plainRows = convert(wasm, (table) => this.#place([table]));
    if (plainRows < rows) return plainRows;

    const [nulls, length, wholeDigits, scale] = [
      wasm.nulls.value,
      wasm.outputBytes.value,
      wasm.wholeDigits.value,
      wasm.blockScale.value,
    ];
    const count = gives === 'dictionary' ? wasm.dictionarySize.value : 0;
    this.#top = output;
    this.#allot(length);
    const view = (at: number, bytes: number): Uint8Array => new Uint8Array(wasm.memory.buffer, at, bytes);
    return () => ({
      nulls,
      wholeDigits,
      values: view(output, length),
      present: nulls > 0 ? view(present, (rows + 7) >> 3) : undefined,
      size: gives === 'size' ? { precision: Math.max(1, wholeDigits + scale), scale } : undefined,
      dictionary: count > 0 ? { count, codes: view(codes, rows - nulls) } : undefined,
    });
  }

  #allot(bytes: number): number {
    const start = this.#top;
    this.#top += Math.ceil((bytes + MARGIN) / 16) * 16;
    const lacking = this.#top - this.wasm.memory.buffer.byteLength;
    if (lacking > 0) this.wasm.memory.grow(Math.ceil(lacking / PAGE_BYTES) + 16);
    return start;
  }

  #place(parts: readonly Uint8Array[]): number {
    const start = this.#allot(parts.reduce((sum, part) => sum + part.length, 0));
    const memory = new Uint8Array(this.wasm.memory.buffer);
    let at = start;
    for (const part of parts) {
      memory.set(part, at);
      at += part.length;
    }
    return start;
  }
}
