import { cellText, isBlank, locate, type CellRow, type RowOrigin } from '../cells/cell.js';
import { sentence } from '../input/file-name.js';
import { isComputed, keepsFaults, type GridColumn, type ReadContext } from '../specs.js';
import { bindHeader, extentOf, filledCells } from './header.js';
import { RepeatedHeader } from './repeated-header.js';

export interface GridOrigin extends RowOrigin {
  /** The rows should all have as many cells, as the lines of a delimited file do and the rows of a sheet do not. */
  readonly evenRows?: boolean;
}

/** What the first rows of a file have shown of all of them. */
export interface RowShape {
  /** With no header: the first row, if it is known already. */
  readonly model?: CellRow;
  /** The empty fields that each row has after the header's last. */
  readonly spareCells?: number;
  /** A row like the header is skipped. By default, where the header has two names. */
  readonly skipsRepeats?: boolean;
}

const CONSEQUENCES = {
  short_row: 'The missing ones are null; the file may be cut short.',
  long_row: 'A value with the delimiter in it needs quotes, or else the fields after it shift.',
} as const;

/** Which cell of a row each column reads, and which rows are empty, too short or too long. */
export class GridLayout {
  /** For each column the index of its cell, or -1. */
  readonly indexes: readonly number[];
  /** The cells that a row needs for all the columns. */
  readonly fieldsRead: number;
  readonly hasHeader: boolean;
  readonly repeatedHeader: RepeatedHeader | undefined;
  /**
   * A row with fewer cells is ragged, and so is one with more, unless those are no more than `spareCells` and empty.
   * Each bound goes once it has been warned of.
   */
  leastCells = 0;
  mostCells = Infinity;
  readonly spareCells: number;
  hasLongRow = false;
  readonly keepsFaults: boolean;
  #model: CellRow | undefined;

  constructor(
    columns: readonly GridColumn[],
    header: CellRow | undefined,
    private readonly origin: GridOrigin,
    private readonly context: ReadContext,
    shape: RowShape = {},
  ) {
    const byName = header && bindHeader(header, columns, origin, context);
    let next = 0;
    this.indexes = columns.map((column) => {
      if (isComputed(column)) return -1;
      return column.position === undefined ? (byName?.get(column) ?? next++) : column.position - 1;
    });
    this.fieldsRead = this.indexes.reduce((most, index) => Math.max(most, index + 1), 0);
    this.hasHeader = header !== undefined;
    const skipsRepeats = header && (shape.skipsRepeats ?? filledCells(header) > 1);
    this.repeatedHeader = header && skipsRepeats ? new RepeatedHeader(header, origin, context) : undefined;
    this.spareCells = shape.spareCells ?? 0;
    this.keepsFaults = keepsFaults(columns);
    const model = header ?? shape.model;
    if (model) this.#measure(model, header ? extentOf(header) : model.cells.length);
  }

  /** The header, or else the first row. */
  get model(): CellRow | undefined {
    return this.#model;
  }

  /** Whether the bounds are known. With no header, the first row gives them. */
  get isMeasured(): boolean {
    return this.#model !== undefined;
  }

  /** The row with a cell for each column, or undefined for a row to skip. */
  pick(row: CellRow): CellRow | undefined {
    const { cells, line } = row;
    if (row.faults && cells.length === 0) return row;
    // A lone empty string was written in quotes, and so on purpose.
    if (this.hasHeader && cells.every(isBlank) && (cells.length !== 1 || cells[0] === null)) return undefined;
    if (this.repeatedHeader?.matches(row)) return undefined;
    if (!this.#model) this.#measure(row, Math.min(cells.length, this.fieldsRead));
    const picked = { line, cells: this.indexes.map((index) => (index < 0 ? null : cells[index])) };
    if (cells.length < this.leastCells) return this.#ragged('short_row', row, picked);
    if (cells.length <= this.mostCells) return picked;
    if (cells.length <= this.mostCells + this.spareCells && extentOf(row) <= this.mostCells) return picked;
    this.hasLongRow = true;
    return this.#ragged('long_row', row, picked);
  }

  #measure(model: CellRow, leastCells: number): void {
    this.#model = model;
    if (!this.origin.evenRows) return;
    this.leastCells = leastCells;
    this.mostCells = model.cells.length;
  }

  #ragged(code: keyof typeof CONSEQUENCES, { cells, line }: CellRow, picked: CellRow): CellRow {
    const model = this.hasHeader ? 'the header' : `line ${this.#model?.line}`;
    const count = `${cells.length} field${cells.length === 1 ? '' : 's'}`;
    const finding = `${sentence(locate(this.origin, line).where)} has ${count}, and ${model} has ${this.#model?.cells.length}.`;
    const detail = `${finding} ${CONSEQUENCES[code]}`;
    if (this.keepsFaults) {
      const value =
        code === 'long_row' ? cellText(cells.slice(this.mostCells).map(cellText)).slice(0, 1000) : undefined;
      return { ...picked, faults: [{ code, value, detail }] };
    }
    if (code === 'short_row') this.leastCells = 0;
    else this.mostCells = Infinity;
    this.context.warn({ code, detail: `${detail} Later lines like it are not listed.` });
    return picked;
  }
}
