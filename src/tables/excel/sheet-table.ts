// One sheet as a table.
import type { Block } from '../../core/block.js';
import type { Batch } from '../../core/types.js';
import { isBlank, type CellRow } from '../cells/index.js';
import { extentOf } from '../grid/header.js';
import { headFirst, isRows, readGrid, type GridSource, type OpenGrid } from '../grid/read.js';
import { fileName } from '../input/index.js';
import { isComputed, type ExcelSpec, type ReadContext } from '../specs.js';
import type { Guesses } from './guesses.js';
import { columnLetters, parseRange, WHOLE_SHEET, type Range } from './range.js';
import { withSerialDates } from './serial-dates.js';
import type { SheetPlan } from './sheet-plan.js';
import { obstacleIn, SheetShortcut } from './shortcut.js';
import type { Sheet } from './workbook.js';

type Piece = readonly CellRow[] | Block;

export interface SheetRequest {
  readonly sheet: Sheet;
  readonly spec: ExcelSpec;
  readonly key: string | undefined;
  /** Plain rows may come as blocks. */
  readonly allowsBlocks: boolean;
  readonly guesses?: Guesses;
  /** What a cell's address starts with, such as `March!`. */
  readonly addressPrefix?: string;
}

async function* within(pieces: AsyncIterable<Piece>, { top, bottom, left, right }: Range): AsyncGenerator<Piece> {
  for await (const piece of pieces) {
    if (!isRows(piece)) {
      yield piece;
      continue;
    }
    const rows = piece.filter(({ line }) => line >= top && line <= bottom);
    yield left === 0 && right === Infinity
      ? rows
      : rows.map(({ line, cells }) => ({ line, cells: cells.slice(left, right + 1) }));
    if ((piece.at(-1)?.line ?? 0) >= bottom) return;
  }
}

const firstFilled = ({ cells }: CellRow): number => cells.findIndex((cell) => !isBlank(cell));

/** With nothing to place the columns by, a table that stands to the right of empty columns starts where it stands. */
async function rangeOf({ sheet, spec, key, guesses }: SheetRequest, context: ReadContext): Promise<Range> {
  const { range, header, skip = 0, columns } = spec;
  if (range !== undefined) return parseRange(range);
  if (header || guesses || columns.some(({ position }) => position !== undefined)) return WHOLE_SHEET;
  const count = columns.filter((column) => !isComputed(column) && !column.rowNumber).length;
  for await (const head of headFirst(sheet.rows(), skip + 1)) {
    const left = head.reduce((least, row) => Math.min(least, firstFilled(row)), Infinity);
    if (left === 0 || !head.some((row) => extentOf(row) >= left + count)) break;
    const finding = `was read from column ${columnLetters(left)} on, since those before it start empty`;
    const detail = `The table in ${fileName(key)} ${finding}. RANGE 'A1' reads from column A.`;
    context.warn({ code: 'empty_columns', detail });
    return { ...WHOLE_SHEET, left };
  }
  return WHOLE_SHEET;
}

export async function* readSheet(request: SheetRequest, context: ReadContext): AsyncGenerator<Batch | Block> {
  const { sheet, spec, key, guesses, addressPrefix = '' } = request;
  const range = await rangeOf(request, context);
  const cellAt = (line: number, index: number): string => `${addressPrefix}${columnLetters(range.left + index)}${line}`;
  const origin = { key, unit: 'row', cellAt, firstLine: range.top } as const;
  const mayBeFast = request.allowsBlocks && !obstacleIn(spec);
  // A number in a column that is only guessed to hold dates disproves the guess.
  const declared = spec.columns.map((column, index) =>
    guesses?.columns[index] ? { ...column, type: 'string' as const } : column,
  );

  function open(reading: ReadContext, idle: () => OpenGrid | undefined): AsyncIterable<Piece> {
    let shortcut: SheetShortcut | undefined;
    function planOf(): SheetPlan | undefined {
      const grid = mayBeFast ? idle() : undefined;
      return grid && (shortcut ??= new SheetShortcut(spec, grid, range, guesses)).plan();
    }
    const rows = within(sheet.scan?.(planOf) ?? sheet.rows(), range);
    return withSerialDates({ ...origin, from1904: sheet.from1904, rows }, { ...spec, columns: declared }, reading);
  }

  const source: GridSource<Block> = { ...origin, open, inspect: guesses?.inspect.bind(guesses) };
  yield* readGrid(source, spec, context);
}
