import type { Cell, Column } from './service.js';

export const isNumeric = ({ type }: Pick<Column, 'type'>): boolean =>
  /^(?:byte|short|integer|long|biginteger|float|double|bigdecimal)$/.test(type);

export const isDated = ({ type }: Column): boolean => type === 'date' || type === 'timestamp';

export function cellText(cell: Cell = null): string {
  return Array.isArray(cell) ? `[${cell.map((item: Cell) => cellText(item)).join(', ')}]` : String(cell);
}

/** A number, or a date in milliseconds, as a place on an axis. It is NaN for anything else. */
export function positionOf(column: Column, cell: Cell = null): number {
  if (cell === null) return NaN;
  if (isDated(column)) return Date.parse(column.type === 'date' ? String(cell) : `${String(cell)}Z`);
  return isNumeric(column) ? Number(cell) : NaN;
}
