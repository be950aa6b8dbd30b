import type { Batch } from '../../core/types.js';
import { isBlank, type CellRow } from '../cells/cell.js';
import { convertRows } from '../cells/convert.js';
import { giveNotices, titlesNotice } from '../layout/notices.js';
import { findTableStart } from '../layout/table-start.js';
import { keepsFaults, type GridColumn, type GridSpec, type ReadContext } from '../specs.js';
import { HEAD_ROWS } from './header.js';
import { GridLayout, type GridOrigin } from './layout.js';
import { isDistinctive } from './repeated-header.js';
import { Trailer } from './trailer.js';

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
  { header, skip = 0, trailer: hasTrailer, columns }: GridSpec & { readonly columns: readonly NumberedColumn[] },
  context: ReadContext,
): AsyncIterable<Batch> {
  const above = (source.firstLine ?? 1) - 1;
  const placed = columns.map((column) => (column.rowNumber ? { ...column, position: 0 } : column));
  const isNumbered = columns.some((column) => column.rowNumber);
  let layout: GridLayout | undefined;

  function numbered(row: CellRow): CellRow {
    const number = { kind: 'number', text: String(row.line) } as const;
    return { ...row, cells: row.cells.map((cell, index) => (columns[index]!.rowNumber ? number : cell)) };
  }

  function picked(rows: readonly CellRow[], own: GridLayout): CellRow[] {
    const kept = rows.flatMap((row) => own.pick(row) ?? []);
    return isNumbered ? kept.map(numbered) : kept;
  }

  async function* open(reading: ReadContext): AsyncGenerator<CellRow[]> {
    let trailer: Trailer | undefined;
    let own: GridLayout | undefined;
    for await (const piece of headFirst(source.open(reading), above + (typeof header === 'number' ? header : 1))) {
      let rows: readonly CellRow[] = piece;
      if (!own) {
        const start = findTableStart(rows, { header: header ?? 0, columns: placed });
        const skipsRepeats = start.header && isDistinctive(start.header, start.body);
        own = layout = new GridLayout(placed, start.header, source, reading, { skipsRepeats });
        if (start.header && start.titles.length > 0)
          giveNotices([titlesNotice(start.header, source)], source.key, reading);
        if (hasTrailer)
          trailer = new Trailer(source, reading, { model: start.header, keepsRows: keepsFaults(columns) });
        rows = start.body;
      }
      const data = rows.filter(({ line }) => line > above + skip);
      yield picked(trailer?.sift(data) ?? data, own);
    }
    if (own && trailer) yield picked(trailer.end(), own);
  }

  const { key, unit, readOnce, cellAt } = source;
  const cellOf =
    cellAt && ((line: number, column: number): string => cellAt(line, Math.max(0, layout!.indexes[column]!)));
  return convertRows({ key, unit, readOnce, cellAt: cellOf, open }, columns, context);
}
