// Loads kernel/, compiled to WebAssembly. Its sources give the meaning of each export.
import { readFile } from 'node:fs/promises';
import { packageFile } from '../../core/package-files.js';

interface Global {
  readonly value: number;
}

/** What kernel/converters.ts exports. A converter returns the number of plain rows. */
export interface Converters {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  startColumn(cells: number, rows: number, present: number, codes: number, output: number): void;
  convertBooleans(words: number, count: number): number;
  startTallies(isWanted: boolean): void;
  setNotation(mark: number, allowances: number, currency: number, currencyBytes: number): void;
  tallyNumbers(): number;
  convertIntegers(bits: number): number;
  convertFloats(isDouble: boolean): number;
  convertDecimals(leastScale: number): number;
  convertMoments(isDate: boolean, order: number, dropsFraction: boolean, template: number, length: number): number;
  convertTimes(): number;
  convertStrings(isChar: boolean): number;
  findWord(words: number, count: number, prefixes: number): number;
  nullWords(words: number, count: number, copy: number): void;
  readonly nulls: Global;
  readonly outputBytes: Global;
  readonly wholeDigits: Global;
  readonly blockScale: Global;
  readonly dictionarySize: Global;
  readonly tallies: Global;
  readonly tallyCount: Global;
}

/** What kernel/index.ts exports. A splitter returns the number of plain rows. */
export interface Splitters extends Converters {
  startLines(start: number, length: number, rowEnds: number, mostRows: number, longestRow: number): void;
  doubleEscapedQuotes(delimiter: number, quote: number, escape: number): void;
  splitDelimited(
    columns: number,
    columnCount: number,
    delimiter: number,
    quote: number,
    comment: number,
    noTrim: boolean,
    leastFields: number,
    mostFields: number,
    spareFields: number,
    lists: number,
    room: number,
  ): number;
  splitFixedWidth(fields: number, count: number): number;
  startMembers(room: number, length: number): void;
  addMember(parent: number, name: number, length: number, takes: number, cells: number): number;
  splitJson(
    record: number,
    sequence: number,
    columns: number,
    columnCount: number,
    leastColumns: number,
    depthLeft: number,
    room: number,
  ): number;
}

/** TypeScript declares this only with the browser's types. */
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>;
  instantiate(module: object, imports: object): Promise<{ exports: unknown }>;
};

/** A decimal mark that no byte equals. */
export const NO_MARK = 256;

/** What a column's numbers may have besides -123.45, as bits of a set. */
export const ALLOWS = { loose: 1, exponents: 2, groups: 4, nonFinite: 8 } as const;

const compiled = new Map<string, Promise<object | undefined>>();

async function compile(name: string): Promise<object | undefined> {
  try {
    return await WebAssembly.compile(await readFile(packageFile(`dist/${name}.wasm`)));
  } catch {
    // A processor without SIMD, or a bundle without the file, still has the general reader.
    return undefined;
  }
}

/** An instance of dist/NAME.wasm with a memory of its own, or undefined where it cannot run. */
export async function loadWasm<Exports extends Converters>(name: string): Promise<Exports | undefined> {
  if (!compiled.has(name)) compiled.set(name, compile(name));
  const module = await compiled.get(name);
  if (!module) return undefined;
  let memory = Buffer.alloc(0);
  function readDouble(start: number, end: number): number {
    // Growing a memory empties the views of it.
    if (memory.length === 0) memory = Buffer.from(exports.memory.buffer);
    return Number(memory.toString('latin1', start, end).replace(',', '.'));
  }
  const exports = (await WebAssembly.instantiate(module, { convert: { readDouble } })).exports as Exports;
  return exports;
}
