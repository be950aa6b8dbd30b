// The bad rows of a result, which a FOR ERRORS column lists.
import type { Cell, Result } from './service.js';

export interface Fault {
  readonly code: string;
  readonly detail: string;
  readonly column?: string;
  readonly value?: string;
}

const isFault = (item: Partial<Fault> | null): boolean =>
  typeof item?.code === 'string' && typeof item.detail === 'string';

function faultsIn(cell: Cell | undefined): Fault[] | undefined {
  if (typeof cell !== 'string' || !cell.startsWith('[{"code":')) return undefined;
  const items = JSON.parse(cell) as Fault[];
  return items.every(isFault) ? items : undefined;
}

/** The faults of each bad row, by its index. A FOR ERRORS column is known by its values, since its type is only json. */
export function faultsOf({ columns, rows }: Result): Map<number, Fault[]> {
  const found = new Map<number, Fault[]>();
  columns.forEach(({ type }, column) => {
    if (type !== 'json') return;
    rows.forEach((row, index) => {
      const faults = faultsIn(row[column]);
      if (faults) found.set(index, [...(found.get(index) ?? []), ...faults]);
    });
  });
  return found;
}
