import type { Cell } from '../../cells/index.js';
import { booleanCell, isoCell, numberCell, type Display } from '../number-cell.js';
import { unescaped } from './rich-text.js';

/** What the numbers of all sheets depend on. */
export interface Styles {
  readonly displays: readonly Display[];
  readonly from1904: boolean;
}

function numberOf(text: string, display: Display, from1904: boolean): Cell {
  const number = Number(text);
  if (Number.isNaN(number) || (number === 0 && text.trim() === '')) return text;
  // Some programs write more digits than a double holds.
  if (!Number.isSafeInteger(number) && /^-?\d+$/.test(text)) return { kind: 'number', text };
  return numberCell(number, display, from1904);
}

/** A cell that holds its own value, from the text of its `v` and its attributes `t` and `s`. */
export function cellOf(value: string, type: string | undefined, style: number, { displays, from1904 }: Styles): Cell {
  switch (type) {
    case 'str':
      return unescaped(value) || null;
    case 'b':
      return booleanCell(value === '1' || value.toLowerCase() === 'true');
    case 'e':
      return { kind: 'error', text: value };
    case 'd':
      return isoCell(value, displays[style]);
    default:
      return numberOf(value, displays[style] ?? 'number', from1904);
  }
}
