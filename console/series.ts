// The numbers behind a chart.
import { cellText, isDated, isNumeric } from './cells.js';
import { counted } from './dom.js';
import type { Cell, Result } from './service.js';

export interface Point {
  readonly x: number;
  readonly y: number;
  readonly label: string;
}

export interface Series {
  readonly points: readonly Point[];
  /** What the chart shows, and what it leaves out. */
  readonly caption: string;
}

const MOST_BARS = 40;

const numberOf = (cell: Cell = null): number => (cell === null ? NaN : Number(cell));

/** A bar for each distinct `x`, as high as the sum of its `y`, or as its count of rows when there is no `y`. */
export function barsOf({ columns, rows }: Result, x: number, y: number): Series {
  const sums = new Map<string, number>();
  for (const row of rows) {
    const label = cellText(row[x]);
    const value = y < 0 ? 1 : numberOf(row[y]);
    if (Number.isFinite(value)) sums.set(label, (sums.get(label) ?? 0) + value);
  }
  const isCut = sums.size > MOST_BARS;
  const shown = isCut ? [...sums].sort(([, a], [, b]) => Math.abs(b) - Math.abs(a)).slice(0, MOST_BARS) : [...sums];
  const measure = y < 0 ? 'Rows' : `${sums.size < rows.length ? 'Sum of ' : ''}${columns[y]!.name}`;
  const cut = isCut ? `: the ${MOST_BARS} largest of ${counted(sums.size, 'value')}` : '';
  return {
    points: shown.map(([label, sum], index) => ({ x: index, y: sum, label })),
    caption: `${measure} by ${columns[x]!.name}${cut}`,
  };
}

/** A point for each row, along `x` where that is a number or a date, and otherwise in the order of the rows. */
export function pointsOf({ columns, rows }: Result, x: number, y: number): Series {
  const along = columns[x]!;
  const position = (cell: Cell | undefined, index: number): number => {
    if (isDated(along)) return Date.parse(along.type === 'date' ? String(cell) : `${String(cell)}Z`);
    return isNumeric(along) ? numberOf(cell) : index;
  };
  const points = rows
    .map((row, index) => ({ x: position(row[x], index), y: numberOf(row[y]), label: cellText(row[x]) }))
    .filter((point) => Number.isFinite(point.x) && Number.isFinite(point.y))
    .sort((a, b) => a.x - b.x);
  const skipped = points.length < rows.length ? `, without ${counted(rows.length - points.length, 'empty row')}` : '';
  return { points, caption: `${columns[y]!.name} by ${along.name}${skipped}` };
}

/** Round values, about five, from at most `least` to at least `most`. */
export function ticksOf(least: number, most: number): number[] {
  const rough = (most - least || Math.abs(most) || 1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const count = Math.max(2, Math.ceil(most / step) - first + 1);
  return Array.from({ length: count }, (_, index) => (first + index) * step);
}
