import type { Cell, Column } from './service.js';

export const isNumeric = ({ type }: Column): boolean =>
  /^(?:byte|short|integer|long|biginteger|float|double|bigdecimal)$/.test(type);

export const isDated = ({ type }: Column): boolean => type === 'date' || type === 'timestamp';

export function cellText(cell: Cell = null): string {
  return Array.isArray(cell) ? `[${cell.map((item: Cell) => cellText(item)).join(', ')}]` : String(cell);
}
