// The second half of a kernel's run: turning the cells that were found into texts for the converters.
import { cellText, isList, type Cell } from '../../cells/cell.js';
import { EPOCH_IN_1900, EPOCH_IN_1904, type Display } from '../number-cell.js';
import { KINDS, type CellRule } from '../sheet-plan.js';
import { cellOf, type Styles } from './cell.js';
import { textAt, wordsAt, type WorkbookKernel } from './kernel.js';
import { FOUND_WORDS } from './split.js';
import type { KernelStrings } from './string-table.js';

/** The attribute `t` for each of the kernel's types of cell. */
const TYPES = ['', 'n', 's', 'str', 'b', 'e', 'd'];
/** The most that the text of a number or a date takes. */
const TEXT_BYTES = 32;
/** A value that needs no XML parser. */
const LITERAL = /^[ -%'-\\^-~]*$/;

const kindOfStyle = (display: Display): number =>
  display === 'number' || display === 'date' || display === 'timestamp' ? KINDS[display] : 0;

function kindOf(cell: NonNullable<Cell>): number {
  if (typeof cell === 'string') return KINDS.text;
  return isList(cell) ? 0 : KINDS[cell.kind];
}

export interface ResolvedCells {
  /** The rows before the first that is not plain. */
  readonly rows: number;
  readonly cells: number;
  readonly textBytes: number;
}

export class CellResolver {
  readonly #kernel: WorkbookKernel;

  constructor(
    strings: KernelStrings,
    private readonly styles: Styles,
    private readonly inputBytes: number,
  ) {
    const { wasm, memory } = (this.#kernel = strings.kernel);
    const kinds = Uint8Array.from(styles.displays, kindOfStyle);
    const epoch = styles.from1904 ? EPOCH_IN_1904 : EPOCH_IN_1900;
    wasm.startResolving(strings.address, strings.length, memory.place([kinds]), kinds.length, epoch);
  }

  resolve(found: number, rows: number, rule: CellRule): ResolvedCells {
    const { wasm, memory } = this.#kernel;
    const cells = memory.allot(rows * 8);
    const list = memory.allot(rows * 4);
    const room = memory.allot(this.inputBytes + rows * TEXT_BYTES);
    const plainRows = wasm.resolveCells(found, rows, rule.kinds, cells, list, room);
    // The next column may use the room that this one has left.
    memory.top = room;
    memory.allot(Math.min(wasm.resolvedBytes.value, this.inputBytes + rows * TEXT_BYTES));
    const refused = this.#finishLeftovers({ found, cells, list, rows }, rule);
    return { rows: refused ?? plainRows, cells, textBytes: wasm.resolvedBytes.value + rows * TEXT_BYTES };
  }

  /** Reads the cells that the kernel has left as the general reader would. Gives the first row that is not plain. */
  #finishLeftovers(at: Record<'found' | 'cells' | 'list' | 'rows', number>, rule: CellRule): number | undefined {
    const kernel = this.#kernel;
    const count = kernel.wasm.leftovers.value;
    let free = kernel.memory.allot(count * TEXT_BYTES);
    const memory = Buffer.from(kernel.wasm.memory.buffer);
    const found = wordsAt(kernel, at.found, at.rows * FOUND_WORDS);
    const cells = wordsAt(kernel, at.cells, at.rows * 2);
    for (const row of wordsAt(kernel, at.list, count)) {
      const cell = this.#cellAt(found.subarray(row * FOUND_WORDS), cells.subarray(row * 2));
      if (!cell) return row;
      const text = cellText(cell);
      if (rule.isNull(cell)) cells.fill(0, row * 2, row * 2 + 2);
      else if ((kindOf(cell) & rule.kinds) === 0 || text.length > TEXT_BYTES) return row;
      else cells.set([free, (free += memory.write(text, free))], row * 2);
    }
    return undefined;
  }

  /** Null for one that needs the XML parser. */
  #cellAt([code = 0, style = 0, start = 0, end = 0]: Uint32Array, resolved: Uint32Array): Cell {
    const type = TYPES[code];
    if (type === 's' || type === 'str') return textAt(this.#kernel, resolved[0] ?? 0, resolved[1] ?? 0);
    const value = textAt(this.#kernel, start, end);
    return LITERAL.test(value) ? cellOf(value, type, style, this.styles) : null;
  }
}
