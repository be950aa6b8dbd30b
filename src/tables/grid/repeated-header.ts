// A header comes again where files were joined, or where a report starts a page.
import { cellText, isBlank, locate, type Cell, type CellRow, type RowOrigin } from '../cells/cell.js';
import { sentence } from '../input/file-name.js';
import { hasValues } from '../layout/families.js';
import type { ReadContext } from '../specs.js';
import { extentOf, filledCells } from './header.js';

/** The byte-order mark of a joined file also keeps the quotes after it from being seen. */
function nameOf(cell: Cell | undefined): string {
  const text = cellText(cell);
  return text.startsWith('\ufeff') ? text.slice(1).replace(/^"(.*)"$/s, '$1') : text;
}

/** Whether a row like the header is surely not data. In a single column of words, the name may be one of them. */
export const isDistinctive = (header: CellRow, body: readonly CellRow[]): boolean =>
  filledCells(header) > 1 || body.slice(0, 2).some(hasValues);

export class RepeatedHeader {
  /** The first field that has a name, and that name. A row with another text there is no header. */
  readonly field: number;
  readonly text: string;
  #hasWarned = false;

  constructor(
    private readonly header: CellRow,
    private readonly origin: RowOrigin,
    private readonly context: ReadContext,
  ) {
    this.field = header.cells.findIndex((cell) => !isBlank(cell));
    this.text = cellText(header.cells[this.field]);
  }

  /** Whether a row is the header again, which is warned of once. */
  matches(row: CellRow): boolean {
    if (nameOf(row.cells[this.field]) !== this.text) return false;
    const isSame = this.header.cells.every((cell, at) => nameOf(row.cells[at]) === cellText(cell));
    if (!isSame || extentOf(row) > this.header.cells.length) return false;
    if (!this.#hasWarned) {
      const detail = `${sentence(locate(this.origin, row.line).where)} repeats the header, and was skipped. Later lines like it are not listed.`;
      this.context.warn({ code: 'repeated_header', detail });
    }
    return (this.#hasWarned = true);
  }
}
