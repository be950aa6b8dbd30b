import { cellText, type CellRow } from '../cells/cell.js';
import type { GridLayout } from '../grid/layout.js';
import type { TextSpec } from '../specs.js';

/** Picks the records whose first field is the table's SELECTOR, and fills in the columns that have their own. */
export function selectingPicker(spec: TextSpec, layout: GridLayout): (row: CellRow) => CellRow | undefined {
  const latest = new Map<string | undefined, CellRow['cells']>(spec.columns.map(({ selector }) => [selector, []]));
  return (row) => {
    if (row.faults) return row;
    const kind = cellText(row.cells[0]);
    if (latest.has(kind)) latest.set(kind, row.cells);
    const picked = kind === spec.selector ? layout.pick(row) : undefined;
    const cells = picked?.cells.map((cell, index) => {
      const { selector, position } = spec.columns[index]!;
      return selector === undefined ? cell : latest.get(selector)![position! - 1];
    });
    return cells && { line: row.line, cells };
  };
}
