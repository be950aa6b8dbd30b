// Loads kernel/, compiled to WebAssembly.
import { readFile } from 'node:fs/promises';
import { packageFile } from '../../../core/package-files.js';

type Flag = boolean;
interface Global {
  readonly value: number;
}

/** What kernel/index.ts exports; see there for the meanings. Converters and splitters return a number of rows. */
export interface KernelExports {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  startLines(start: number, length: number, rowEnds: number, mostRows: number, longestRow: number): void;
  splitDelimited(
    fields: number,
    count: number,
    delimiter: number,
    quote: number,
    noTrim: Flag,
    least: number,
    most: number,
    room: number,
  ): number;
  splitFixedWidth(fields: number, count: number): number;
  startColumn(cells: number, rows: number, present: number, codes: number, output: number): void;
  convertBooleans(words: number, count: number): number;
  convertIntegers(bits: number, mark: number): number;
  convertFloats(isDouble: Flag, mark: number): number;
  convertDecimals(mark: number, leastScale: number, mostWhole: number, mostDigits: number, refusesCodes: Flag): number;
  convertMoments(isDate: Flag, order: number, allowsClock: Flag, template: number, length: number): number;
  convertTimes(): number;
  convertStrings(isChar: Flag): number;
  readonly nulls: Global;
  readonly outputBytes: Global;
  readonly wholeDigits: Global;
  readonly blockScale: Global;
  readonly dictionarySize: Global;
}

/** TypeScript declares this only with the browser's types. */
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>;
  instantiate(module: object, imports: object): Promise<{ exports: KernelExports }>;
};

/** A decimal mark that no byte equals. */
export const NO_MARK = 256;

const LONGEST_DOUBLE = 100;
const DOUBLE = /^-?\d+(?:([.,])\d+)?(?:[eE][+-]?\d+)?$/;

let compiled: Promise<object | undefined> | undefined;

async function compile(): Promise<object | undefined> {
  try {
    return await WebAssembly.compile(await readFile(packageFile('dist/kernel.wasm')));
  } catch {
    // A processor without SIMD, or a bundle without the file, still has the general reader.
    return undefined;
  }
}

/** A kernel with a memory of its own, or undefined where it cannot run. */
export async function loadKernel(): Promise<KernelExports | undefined> {
  const module = await (compiled ??= compile());
  if (!module) return undefined;
  let memory = Buffer.alloc(0);
  function readDouble(start: number, end: number, mark: number): number {
    // Growing a memory empties the views of it.
    if (memory.length === 0) memory = Buffer.from(exports.memory.buffer);
    const match = end - start > LONGEST_DOUBLE ? null : DOUBLE.exec(memory.toString('latin1', start, end));
    if (!match || (match[1] && match[1].charCodeAt(0) !== mark)) return NaN;
    return Number(match[1] === ',' ? match[0].replace(',', '.') : match[0]);
  }
  const { exports } = await WebAssembly.instantiate(module, { numbers: { readDouble } });
  return exports;
}
