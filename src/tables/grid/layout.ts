import { isBlank, locate, type CellRow, type RowOrigin } from '../cells/cell.js';
import { fileName, sentence } from '../input/file-name.js';
import { isComputed, type GridColumn, type ReadContext } from '../specs.js';
import { bindHeader, extentOf } from './header.js';

export interface GridOrigin extends RowOrigin {
  /** The rows should all have as many cells, as the lines of a delimited file do and the rows of a sheet do not. */
  readonly evenRows?: boolean;
}

/** Says that rows were passed over to reach a header that was worked out. */
export function warnOfTitles(header: CellRow, origin: RowOrigin, context: ReadContext): void {
  const unit = origin.cellAt ? 'row' : 'line';
  const detail = `The header of ${fileName(origin.key)} is on ${unit} ${header.line}; what is above it was skipped. HEADER with a number names another ${unit}.`;
  context.warn({ code: 'title_rows', detail });
}

/** Which cell of a row each column reads, and which rows are empty, too short or too long. */
export class GridLayout {
  /** For each column the index of its cell, or -1. */
  readonly indexes: readonly number[];
  readonly hasHeader: boolean;
  /** A row with fewer cells, or with a filled one past `mostCells`, is ragged. Each bound goes once it has been warned of. */
  leastCells = 0;
  mostCells = Infinity;
  #model: CellRow | undefined;

  constructor(
    columns: readonly GridColumn[],
    header: CellRow | undefined,
    private readonly origin: GridOrigin,
    private readonly context: ReadContext,
  ) {
    const byName = header && bindHeader(header, columns, origin, context);
    let next = 0;
    this.indexes = columns.map((column) => {
      if (isComputed(column)) return -1;
      return column.position === undefined ? (byName?.get(column) ?? next++) : column.position - 1;
    });
    this.hasHeader = header !== undefined;
    if (header) this.#measure(header);
  }

  /** Whether the bounds are known. With no header, the first row gives them. */
  get isMeasured(): boolean {
    return this.#model !== undefined;
  }

  /** The row with a cell for each column, or undefined for a row to skip. */
  pick(row: CellRow): CellRow | undefined {
    const { cells, line } = row;
    // A lone empty string was written in quotes, and so on purpose.
    if (this.hasHeader && cells.every(isBlank) && (cells.length !== 1 || cells[0] === null)) return undefined;
    if (!this.#model) this.#measure(row);
    if (cells.length < this.leastCells) {
      this.leastCells = 0;
      this.#warn('short_row', row, 'The missing ones are null; the file may be cut short.');
    } else if (cells.length > this.mostCells && extentOf(row) > this.mostCells) {
      this.mostCells = Infinity;
      this.#warn('long_row', row, 'A value with the delimiter in it needs quotes, or else the fields after it shift.');
    }
    return { line, cells: this.indexes.map((index) => (index < 0 ? null : cells[index])) };
  }

  #measure(model: CellRow): void {
    this.#model = model;
    if (!this.origin.evenRows) return;
    this.leastCells = this.hasHeader ? extentOf(model) : Math.min(model.cells.length, Math.max(...this.indexes) + 1);
    this.mostCells = model.cells.length;
  }

  #warn(code: string, { cells, line }: CellRow, consequence: string): void {
    const model = this.hasHeader ? 'the header' : `line ${this.#model!.line}`;
    const count = `${cells.length} field${cells.length === 1 ? '' : 's'}`;
    const finding = `${sentence(locate(this.origin, line).where)} has ${count}, and ${model} has ${this.#model!.cells.length}.`;
    this.context.warn({ code, detail: `${finding} ${consequence} Later lines like it are not listed.` });
  }
}
