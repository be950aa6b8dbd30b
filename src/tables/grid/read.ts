import type { Block } from '../../core/block.js';
import type { Batch } from '../../core/types.js';
import { isBlank, type CellRow } from '../cells/cell.js';
import { convertRows } from '../cells/convert.js';
import type { RowConverter } from '../cells/row-converter.js';
import { giveNotices, titlesNotice } from '../layout/notices.js';
import { findTableStart } from '../layout/table-start.js';
import { keepsFaults, type GridColumn, type GridSpec, type ReadContext } from '../specs.js';
import { HEAD_ROWS } from './header.js';
import { GridLayout, type GridOrigin } from './layout.js';
import { isDistinctive } from './repeated-header.js';
import { Trailer } from './trailer.js';

/** A table whose header has been read, between two pieces of rows. */
export interface OpenGrid {
  readonly layout: GridLayout;
  readonly converter: RowConverter;
  readonly hasTrailer: boolean;
}

/** A sheet's rows, each with its number as `line` and its cells from the first column of the table on. */
export interface GridSource<Ready extends Block = never> extends GridOrigin {
  readonly readOnce?: boolean;
  /** The number of the row that HEADER and SKIP count as their first; 1 when left out. */
  readonly firstLine?: number;
  /**
   * Starts a read, which warns through the given context. It is called again when a column needs looking ahead.
   * Whenever `idle` gives the table, no row is held back, and the source may convert the next ones itself.
   */
  open(context: ReadContext, idle: () => OpenGrid | undefined): AsyncIterable<readonly CellRow[] | Ready>;
  /** Sees each row of data once, whole and as picked, and gives what is to be converted. */
  inspect?(row: CellRow, picked: CellRow, layout: GridLayout): CellRow;
}

interface StartedGrid {
  readonly layout: GridLayout;
  readonly trailer?: Trailer;
  readonly body: readonly CellRow[];
}

/** A column with `rowNumber` gives the row's `line`. */
type NumberedSpec = GridSpec & { readonly columns: readonly (GridColumn & { readonly rowNumber?: boolean })[] };

export const isRows = (piece: readonly CellRow[] | Block): piece is readonly CellRow[] => Array.isArray(piece);

/** The rows that are not empty, the first {@link HEAD_ROWS} of them in one piece. Blocks come only after those. */
export function headFirst(pieces: AsyncIterable<readonly CellRow[]>, fromLine?: number): AsyncGenerator<CellRow[]>;
export function headFirst<Ready extends Block>(
  pieces: AsyncIterable<readonly CellRow[] | Ready>,
  fromLine?: number,
): AsyncGenerator<CellRow[] | Ready>;
export async function* headFirst(
  pieces: AsyncIterable<readonly CellRow[] | Block>,
  fromLine = 1,
): AsyncGenerator<CellRow[] | Block> {
  let rows: CellRow[] = [];
  let wanted = HEAD_ROWS;
  for await (const piece of pieces) {
    if (!isRows(piece)) {
      yield piece;
      continue;
    }
    rows = rows.concat(piece.filter(({ cells, line }) => line >= fromLine && !cells.every(isBlank)));
    if (rows.length < wanted) continue;
    yield rows;
    rows = [];
    wanted = 1;
  }
  if (rows.length > 0) yield rows;
}

/** Reads a sheet's rows as a table: finds the header, applies SKIP, leaves out empty rows and converts the cells. */
export function readGrid(source: GridSource, spec: NumberedSpec, context: ReadContext): AsyncIterable<Batch>;
export function readGrid<Ready extends Block>(
  source: GridSource<Ready>,
  spec: NumberedSpec,
  context: ReadContext,
): AsyncIterable<Batch | Ready>;
export function readGrid<Ready extends Block>(
  source: GridSource<Ready>,
  { header, skip = 0, trailer: hasTrailer = false, columns }: NumberedSpec,
  context: ReadContext,
): AsyncIterable<Batch | Ready> {
  const above = (source.firstLine ?? 1) - 1;
  const placed = columns.map((column) => (column.rowNumber ? { ...column, position: 0 } : column));
  const isNumbered = columns.some((column) => column.rowNumber);
  let indexes: readonly number[] = [];

  function numbered(row: CellRow): CellRow {
    const number = { kind: 'number', text: String(row.line) } as const;
    return { ...row, cells: row.cells.map((cell, index) => (columns[index]?.rowNumber ? number : cell)) };
  }

  function start(head: readonly CellRow[], reading: ReadContext): StartedGrid {
    const { header: model, body, titles } = findTableStart(head, { header: header ?? 0, columns: placed });
    const layout = new GridLayout(placed, model, source, reading, {
      skipsRepeats: model && isDistinctive(model, body),
    });
    indexes = layout.indexes;
    if (model && titles.length > 0) giveNotices([titlesNotice(model, source)], source.key, reading);
    const trailer = hasTrailer ? new Trailer(source, reading, { model, keepsRows: keepsFaults(columns) }) : undefined;
    return { layout, trailer, body };
  }

  async function* open(reading: ReadContext, converter: RowConverter): AsyncGenerator<CellRow[] | Ready> {
    const isLookingAhead = reading !== context;
    let table: StartedGrid | undefined;
    let hasData = false;

    function pick(row: CellRow, layout: GridLayout): CellRow | [] {
      const picked = layout.pick(row);
      if (!picked) return [];
      hasData = true;
      const inspected = isLookingAhead ? picked : (source.inspect?.(row, picked, layout) ?? picked);
      return isNumbered ? numbered(inspected) : inspected;
    }

    function idle(): OpenGrid | undefined {
      const isBusy = !hasData || isLookingAhead || table?.trailer?.isHolding || converter.undecided.length > 0;
      return table && !isBusy ? { layout: table.layout, converter, hasTrailer } : undefined;
    }

    const firstLine = above + (typeof header === 'number' ? header : 1);
    for await (const piece of headFirst(source.open(reading, idle), firstLine)) {
      if (!isRows(piece)) {
        table?.trailer?.skip();
        yield piece;
        continue;
      }
      const rows = table ? piece : (table = start(piece, reading)).body;
      const { layout, trailer } = table;
      const data = rows.filter(({ line }) => line > above + skip);
      yield (trailer?.sift(data) ?? data).flatMap((row) => pick(row, layout));
    }
    if (!table?.trailer) return;
    const { layout, trailer } = table;
    yield trailer.end().flatMap((row) => pick(row, layout));
  }

  const { key, unit, readOnce, cellAt } = source;
  const cellOf = cellAt && ((line: number, column: number): string => cellAt(line, Math.max(0, indexes[column] ?? 0)));
  return convertRows({ key, unit, readOnce, cellAt: cellOf, open }, columns, context) as AsyncIterable<Batch | Ready>;
}
