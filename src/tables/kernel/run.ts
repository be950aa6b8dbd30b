// One run of the kernel: some bytes are split into rows and cells, and the cells are converted.
import { convertColumns, type ColumnPlan, type ConvertedColumn, type Kernel } from './columns.js';
import { KernelMemory } from './memory.js';
import { loadWasm, type Splitters } from './wasm.js';

export type TextKernel = Kernel<Splitters>;

/** A plan for one of the fields that the splitter finds. */
export interface FieldPlan extends ColumnPlan {
  /** The field's index among the splitter's. */
  readonly field: number;
}

export interface Plan {
  readonly fieldCount: number;
  /** Finds the cells of each field, at the given addresses, and returns the number of plain rows. */
  split(kernel: TextKernel, cells: readonly number[], inputBytes: number): number;
  readonly columns: readonly FieldPlan[];
  /** In bytes. A row that might pass a limit is not plain. */
  readonly longestRow: number;
  readonly mostRows?: number;
}

/** The plain rows at the start of some lines, and how far they reach. Valid until the next run. */
export interface Run {
  readonly rows: number;
  readonly bytes: number;
  readonly lines: number;
  /** They end at a row that is not plain, or that the input cuts off, and not for lack of room. */
  readonly stopped: boolean;
  /** For each of the plan's. */
  readonly columns: readonly ConvertedColumn[];
  /** The line that a row starts on. */
  lineOf(row: number): number;
}

const MOST_ROWS = 200_000;
const MOST_CELLS = 2_000_000;
export const LARGEST_NUMBER = 2 ** 31 - 1;

/** The first `length` bytes of some parts, and the line that they start on. */
export interface RunInput {
  readonly parts: readonly Uint8Array[];
  readonly length: number;
  readonly line: number;
}

const [LF, CR] = [0x0a, 0x0d];

/** The empty lines at the start of some text. */
function emptyLines(text: Uint8Array): number {
  const length = text.findIndex((byte) => byte !== LF && byte !== CR);
  if (length <= 0) return 0;
  const ends = Buffer.from(text.subarray(0, length)).toString();
  return ends.replace(/\r\r?\n/g, '\n').length;
}

export function runKernel(kernel: TextKernel, { parts, length, line }: RunInput, plan: Plan): Run {
  const { wasm, memory } = kernel;
  memory.reset();
  const mostRows = Math.ceil(Math.min(MOST_ROWS, plan.mostRows ?? Infinity, length / 2, MOST_CELLS / plan.fieldCount));
  const start = memory.place(parts);
  const rowEnds = memory.allot(mostRows * 8);
  const cells = Array.from({ length: plan.fieldCount }, () => memory.allot(mostRows * 8));
  wasm.startLines(start, length, rowEnds, mostRows, Math.min(plan.longestRow, LARGEST_NUMBER));
  const splitRows = plan.split(kernel, cells, length);

  const found = plan.columns.map((column) => ({ plan: column, cells: cells[column.field]! }));
  const { rows, columns } = convertColumns(kernel, found, splitRows, length);
  /** The bytes and the lines of so many rows. */
  const extentOf = (count: number): Iterable<number> =>
    count > 0 ? new Uint32Array(wasm.memory.buffer, rowEnds + (count - 1) * 8, 2) : [];
  function lineOf(row: number): number {
    const [bytesAbove = 0, linesAbove = 0] = extentOf(row);
    return line + linesAbove + emptyLines(memory.view(start + bytesAbove, length - bytesAbove));
  }
  const [bytes = 0, lines = 0] = extentOf(rows);
  return { rows, bytes, lines, stopped: rows < mostRows && bytes < length, columns, lineOf };
}

/** A new memory has to be paged in, which would cost a small object more than its rows do. */
let idle: TextKernel | undefined;
let isLacking = false;

/** Whether the kernel has been wanted, and could not be loaded. */
export const lacksKernel = (): boolean => isLacking;

/** A kernel for one reader's use, or undefined where it cannot run. */
export async function takeKernel(): Promise<TextKernel | undefined> {
  const kept = idle;
  idle = undefined;
  if (kept) return kept;
  const wasm = await loadWasm<Splitters>('kernel');
  isLacking = !wasm;
  return wasm && { wasm, memory: new KernelMemory(wasm.memory) };
}

export function releaseKernel(kernel: TextKernel): void {
  idle = kernel;
}
