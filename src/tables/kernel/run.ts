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
}

const MOST_ROWS = 200_000;
const MOST_CELLS = 2_000_000;
export const LARGEST_NUMBER = 2 ** 31 - 1;

/** Reads the first `length` bytes of the parts. */
export function runKernel(kernel: TextKernel, parts: readonly Uint8Array[], length: number, plan: Plan): Run {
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
  const [bytes = 0, lines = 0] = rows > 0 ? new Uint32Array(wasm.memory.buffer, rowEnds + (rows - 1) * 8, 2) : [];
  return { rows, bytes, lines, stopped: rows < mostRows && bytes < length, columns };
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
