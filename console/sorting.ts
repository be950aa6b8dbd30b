import { cellText, isNumeric } from './cells.js';
import type { Cell, Result } from './service.js';

export interface Sort {
  readonly column: number;
  readonly descending: boolean;
}

const words = new Intl.Collator('en', { numeric: true });

/** A decimal's or a long's digits as a whole number, at a scale that every value of ours fits. */
function unscaled(cell: Cell): bigint {
  const [whole = '', fraction = ''] = String(cell).split('.');
  return BigInt(whole + fraction.padEnd(40, '0'));
}

function byNumber(a: Cell, b: Cell): number {
  const [first, second] = [Number(a), Number(b)];
  if (Number.isNaN(first) || Number.isNaN(second)) return Number(Number.isNaN(first)) - Number(Number.isNaN(second));
  if (first !== second) return first - second;
  const isExact = [a, b].every((cell) => typeof cell !== 'number' && /^-?[\d.]+$/.test(String(cell)));
  return isExact && a !== b ? Number(unscaled(a) - unscaled(b)) : 0;
}

const byWords = (a: Cell, b: Cell): number => words.compare(cellText(a), cellText(b));

/** Dates and times, whose fractions of a second are not whole numbers. */
const byCharacters = (a: Cell, b: Cell): number => Number(String(a) > String(b)) - Number(String(a) < String(b));

/** The indexes of some rows in a column's order, with nulls last. */
export function sorted({ columns, rows }: Result, indexes: readonly number[], { column, descending }: Sort): number[] {
  const { type = '' } = columns[column] ?? {};
  const byText = /^(?:date|time)/.test(type) ? byCharacters : byWords;
  const compare = isNumeric({ type }) ? byNumber : byText;
  return indexes.toSorted((first, second) => {
    const [a = null, b = null] = [rows[first]?.[column], rows[second]?.[column]];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return descending ? compare(b, a) : compare(a, b);
  });
}

/** A click on a header goes from no order to ascending, to descending, and back to the result's own. */
export function nextSort(sort: Sort | undefined, column: number): Sort | undefined {
  if (sort?.column !== column) return { column, descending: false };
  return sort.descending ? undefined : { column, descending: true };
}
