import type { Batch } from '../../core/types.js';
import { isBlank, type CellRow } from '../cells/cell.js';
import { convertRows } from '../cells/convert.js';
import type { GridColumn, GridSpec, ReadContext } from '../specs.js';
import { HEAD_ROWS, findHeader } from './header.js';
import { GridLayout, warnOfTitles, type GridOrigin } from './layout.js';

/** A sheet's rows, each with its number as `line` and its cells from the first column of the table on. */
export interface GridSource extends GridOrigin {
  readonly readOnce?: boolean;
  /** The number of the row that HEADER and SKIP count as their first; 1 when left out. */
  readonly firstLine?: number;
  /** Starts a read, which warns through the given context. It is called again when a column needs looking ahead. */
  open(context: ReadContext): AsyncIterable<readonly CellRow[]>;
}

/** A grid's column. With `rowNumber` it gives the row's `line`. */
type NumberedColumn = GridColumn & { readonly rowNumber?: boolean };

/** The rows that are not empty, the first {@link HEAD_ROWS} of them in one piece. */
export async function* headFirst(pieces: AsyncIterable<readonly CellRow[]>, fromLine = 1): AsyncGenerator<CellRow[]> {
  let rows: CellRow[] = [];
  let wanted = HEAD_ROWS;
  for await (const piece of pieces) {
    rows = rows.concat(piece.filter(({ cells, line }) => line >= fromLine && !cells.every(isBlank)));
    if (rows.length < wanted) continue;
    yield rows;
    rows = [];
    wanted = 1;
  }
  if (rows.length > 0) yield rows;
}

/** Reads a sheet's rows as a table: finds the header, applies SKIP, leaves out empty rows and converts the cells. */
export function readGrid(
  source: GridSource,
  { header, skip = 0, columns }: GridSpec & { readonly columns: readonly NumberedColumn[] },
  context: ReadContext,
): AsyncIterable<Batch> {
  const above = (source.firstLine ?? 1) - 1;
  const placed = columns.map((column) => (column.rowNumber ? { ...column, position: 0 } : column));
  const isNumbered = columns.some((column) => column.rowNumber);
  let layout: GridLayout | undefined;

  function numbered({ cells, line }: CellRow): CellRow {
    const number = { kind: 'number', text: String(line) } as const;
    return { line, cells: cells.map((cell, index) => (columns[index]!.rowNumber ? number : cell)) };
  }

  async function* open(reading: ReadContext): AsyncGenerator<CellRow[]> {
    let own: GridLayout | undefined;
    for await (const rows of headFirst(source.open(reading), above + (typeof header === 'number' ? header : 1))) {
      if (!own) {
        const index = header === true ? findHeader(rows, placed) : header ? 0 : -1;
        own = layout = new GridLayout(placed, rows[index], source, reading);
        if (index > 0) warnOfTitles(rows[index]!, source, reading);
        rows.splice(0, index + 1);
      }
      const picked = rows.flatMap((row) => (row.line > above + skip ? (own!.pick(row) ?? []) : []));
      yield isNumbered ? picked.map(numbered) : picked;
    }
  }

  const { key, unit, readOnce, cellAt } = source;
  const cellOf =
    cellAt && ((line: number, column: number): string => cellAt(line, Math.max(0, layout!.indexes[column]!)));
  return convertRows({ key, unit, readOnce, cellAt: cellOf, open }, columns, context);
}
