// kernel/workbook, whose sources give the meaning of each export.
import type { Kernel } from '../../kernel/columns.js';
import { KernelMemory } from '../../kernel/memory.js';
import { loadWasm, type Converters } from '../../kernel/wasm.js';

interface Global {
  readonly value: number;
}

interface WorkbookExports extends Converters {
  startMarkup(start: number, length: number, prefix: number, prefixLength: number, longestText: number): void;
  splitStrings(table: number, count: number): number;
  startRows(uses: number, count: number, leastCells: number): void;
  splitRows(rows: number, mostRows: number, lastLine: number, bottom: number): number;
  cellsWithText(found: number, rows: number): number;
  startResolving(strings: number, count: number, styles: number, stylesCount: number, epoch: number): void;
  countWitnessed(rowsAt: number, rows: number): number;
  resolveCells(found: number, rows: number, kinds: number, cells: number, list: number, room: number): number;
  readonly reached: Global;
  readonly fullRows: Global;
  readonly lastString: Global;
  readonly leftovers: Global;
  readonly resolvedBytes: Global;
}

export type WorkbookKernel = Kernel<WorkbookExports>;

export const LARGEST_NUMBER = 2 ** 31 - 1;

/** Undefined where it cannot run. */
export async function loadKernel(): Promise<WorkbookKernel | undefined> {
  const wasm = await loadWasm<WorkbookExports>('kernel-workbook');
  return wasm && { wasm, memory: new KernelMemory(wasm.memory) };
}

export const wordsAt = ({ wasm }: WorkbookKernel, address: number, count: number): Uint32Array =>
  new Uint32Array(wasm.memory.buffer, address, count);

export const textAt = ({ wasm }: WorkbookKernel, start: number, end: number): string =>
  Buffer.from(wasm.memory.buffer, start, end - start).toString();
