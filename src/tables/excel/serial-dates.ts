// A date loses its format when it is pasted as a value, and then shows as a number such as 45306.
import type { Block } from '../../core/block.js';
import { isTemporal } from '../../core/types.js';
import type { CellRow, RowOrigin, TypedCell } from '../cells/index.js';
import { GridLayout } from '../grid/layout.js';
import { headFirst, isRows } from '../grid/read.js';
import { fileName } from '../input/index.js';
import { namingRow } from '../layout/declared.js';
import type { ExcelSpec, ReadContext } from '../specs.js';
import { numberCell } from './number-cell.js';

/** The serial numbers of about 1927 to 2173. A smaller number is more likely a year, and a larger one `20240115`. */
const [LEAST_SERIAL, MOST_SERIAL] = [10_000, 100_000];

interface SheetRows extends RowOrigin {
  readonly firstLine: number;
  readonly from1904: boolean;
  readonly rows: AsyncIterable<readonly CellRow[] | Block>;
}

/** The rows, with a date or a time for each plain number that a column of such a type is going to read. */
export async function* withSerialDates(
  source: SheetRows,
  { header, columns }: ExcelSpec,
  context: ReadContext,
): AsyncGenerator<readonly CellRow[] | Block> {
  const placed = columns.map((column) => (column.rowNumber ? { ...column, position: 0 } : column));
  const unwarned = new Set(placed.filter(({ type }) => isTemporal(type)));
  let targets: { column: (typeof placed)[number]; index: number }[] | undefined;
  if (unwarned.size === 0) return yield* source.rows;
  for await (const rows of headFirst(
    source.rows,
    source.firstLine + (typeof header === 'number' && header > 0 ? header - 1 : 0),
  )) {
    if (!isRows(rows)) {
      yield rows;
      continue;
    }
    const headerAt = targets || !header ? -1 : header === true ? namingRow(rows, placed) : 0;
    targets ??= new GridLayout(placed, rows[headerAt], source, { ...context, warn() {} }).indexes
      .map((index, at) => ({ column: placed[at]!, index }))
      .filter(
        ({ column, index }, _, all) =>
          all.every((other) => other.index !== index || isTemporal(other.column.type)) && isTemporal(column.type),
      );
    yield rows.map((row, at) =>
      targets!.reduce((current, { column, index }) => {
        const cell = current.cells[index] as TypedCell | null | undefined;
        const serial = at > headerAt && cell?.kind === 'number' ? Number(cell.text) : NaN;
        if (!(column.type === 'time' ? serial >= 0 && serial < 1 : serial >= LEAST_SERIAL && serial < MOST_SERIAL))
          return current;
        if (unwarned.delete(column)) {
          const detail = `Column ${column.name} of ${fileName(source.key)} has numbers such as ${serial}, read as the workbook's count of days.`;
          context.warn({ code: 'serial_date', detail });
        }
        const cells = current.cells.with(
          index,
          numberCell(serial, column.type === 'time' ? 'time' : 'date', source.from1904),
        );
        return { line: row.line, cells };
      }, row),
    );
  }
}
