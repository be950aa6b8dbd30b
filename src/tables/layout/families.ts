// What kind of value a cell holds, as far as the layout is concerned.
import { cellText, isBlank, type Cell, type CellRow } from '../cells/cell.js';
import { ColumnSurvey, type Kind } from '../infer/evidence.js';

/** `none` is a blank, or a word for null. */
export type Family = 'number' | 'day' | 'time' | 'boolean' | 'text' | 'none';

const FAMILIES: Readonly<Record<Kind, Family>> = {
  whole: 'number',
  decimal: 'number',
  code: 'number',
  numberOrCode: 'number',
  date: 'day',
  timestamp: 'day',
  time: 'time',
  boolean: 'boolean',
  booleanOrCode: 'text',
  json: 'text',
  text: 'text',
  nonFinite: 'none',
  marker: 'none',
};

export function familyOf(cell: Cell | undefined): Family {
  if (cell === null || cell === undefined || isBlank(cell)) return 'none';
  const text = cellText(cell);
  // These have no type of their own, but are values all the same.
  if (/^-?\d{1,20}(?:[.,]\d{1,20})? ?%?$/.test(text)) return 'number';
  if (/^\d\d?([-/])(?:\d\d?|[a-z]{3})\1\d\d(?: \d\d?:[\d:]+(?: ?[ap]m)?)?$/i.test(text)) return 'day';
  const kind = new ColumnSurvey().kindOf(cell);
  if (kind === 'code' && /^="\D*"$/.test(text)) return 'text';
  return kind ? FAMILIES[kind] : 'none';
}

const known = new WeakMap<CellRow, readonly Family[]>();

/** The family of each cell of a row. Every rule asks, so they are worked out once. */
export function familiesOf(row: CellRow): readonly Family[] {
  const families = known.get(row) ?? row.cells.map(familyOf);
  known.set(row, families);
  return families;
}

export const isTyped = (family: Family | undefined): boolean =>
  family !== undefined && family !== 'text' && family !== 'none';

export const hasValues = (row: CellRow): boolean => familiesOf(row).some(isTyped);

/** The most frequent item, and of two the later. */
export function commonest<Item>(items: readonly Item[]): Item | undefined {
  const counts = new Map<Item, number>();
  let best: { item: Item; count: number } | undefined;
  for (const item of items) {
    const count = (counts.get(item) ?? 0) + 1;
    counts.set(item, count);
    if (count >= (best?.count ?? 0)) best = { item, count };
  }
  return best?.item;
}

export const shareOf = <Item>(items: readonly Item[], test: (item: Item) => boolean): number =>
  items.filter(test).length / (items.length || 1);

/** The values of one column in some rows. */
export interface ColumnSample {
  readonly texts: readonly string[];
  /** The type of at least half of them. */
  readonly family?: Family;
  /** They all have it. */
  readonly isPure: boolean;
}

export function columnSample(rows: readonly CellRow[], index: number): ColumnSample {
  const filled = rows.filter((row) => (familiesOf(row)[index] ?? 'none') !== 'none');
  const families = filled.map((row) => familiesOf(row)[index]);
  const family = commonest(families.filter(isTyped));
  const share = shareOf(families, (own) => own === family);
  const texts = filled.map(({ cells }) => cellText(cells[index]));
  return { texts, family: share >= 0.5 ? family : undefined, isPure: share === 1 };
}
