import type { ErrorPlace } from '../../core/errors.js';
import { fileName } from '../input/file-name.js';
import type { RowFault } from '../specs.js';

/**
 * A cell whose type the file itself gives, so that no locale and no FORMAT applies to it. `text` is in the type's own
 * notation (`-1.5E3`, `true`, `2024-01-05T10:30:00.25`), and is what a string column gets.
 * An `error`, such as `#DIV/0!`, fits no column; `problem` completes "... in column x", as in "has no saved value".
 */
export interface TypedCell {
  readonly kind: 'number' | 'boolean' | 'date' | 'time' | 'timestamp' | 'error';
  readonly text: string;
  readonly problem?: string;
}

/** What a reader found for one column of one row. A list is for a column of an array type. */
export type Cell = null | string | TypedCell | readonly Cell[];

export interface CellRow {
  /** The row's line or sheet row, from 1; or its number among the rows, where the origin says so. */
  readonly line: number;
  /** A missing cell counts as null. */
  readonly cells: readonly (Cell | undefined)[];
  /** What the reader found wrong with the row. Only for a table that keeps faults: otherwise it throws or warns. */
  readonly faults?: readonly RowFault[];
}

/** Where rows come from, for messages. */
export interface RowOrigin {
  readonly key?: string;
  /** What a row's `line` counts. Lines, when left out. */
  readonly unit?: 'line' | 'row';
  /** The address, such as `B6`, of the workbook's cell that a row has at an index. */
  cellAt?(line: number, index: number): string;
}

export const isList = (cell: Cell): cell is readonly Cell[] => Array.isArray(cell);

/** Whether a cell is a spreadsheet's own error, such as `#N/A`, and not something that its reader could not give. */
export const isErrorValue = (cell: NonNullable<Cell>): cell is TypedCell =>
  typeof cell === 'object' && !isList(cell) && cell.kind === 'error' && cell.problem === undefined;

export function cellText(cell: Cell | undefined): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell === 'string') return cell;
  return isList(cell) ? cell.map(cellText).join(', ') : cell.text;
}

export const isBlank = (cell: Cell | undefined): boolean =>
  cell === null || cell === undefined || (typeof cell === 'string' && cell.trim() === '');

/** A row, or one cell of it, in words ("line 3 of a.csv") and as an error's place. */
export function locate(origin: RowOrigin, line: number, index?: number): { where: string; place: ErrorPlace } {
  const { key, unit = 'line' } = origin;
  const cell = index === undefined ? undefined : origin.cellAt?.(line, index);
  const where = `${cell === undefined ? `${unit} ${line}` : `cell ${cell}`} of ${fileName(key)}`;
  return { where, place: cell === undefined ? { key, ...(unit === 'line' && { line }) } : { key, line, cell } };
}
