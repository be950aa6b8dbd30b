// A bar for each value of a column.
import { cellText } from './cells.js';
import { counted, svg } from './dom.js';
import type { Result } from './service.js';

export interface Bars {
  readonly bars: readonly (readonly [label: string, height: number])[];
  /** What the chart shows, and what it leaves out. */
  readonly caption: string;
}

const MOST_BARS = 40;
const MARGIN = { top: 16, right: 36, bottom: 32, left: 76 };
const CHARACTER_WIDTH = 7;
const LEAST_LABEL_WIDTH = 56;

export function numberText(value: number): string {
  const notation = Math.abs(value) >= 1e6 ? 'compact' : 'standard';
  return value.toLocaleString('en', { notation, maximumSignificantDigits: 6 });
}

/** A bar for each distinct `x`, as high as the sum of its `y`, or as its count of rows when there is no `y`. */
export function barsOf({ columns, rows }: Result, x: number, y: number): Bars {
  const sums = new Map<string, number>();
  for (const row of rows) {
    const label = cellText(row[x]);
    const value = y < 0 ? 1 : Number(row[y] ?? NaN);
    if (Number.isFinite(value)) sums.set(label, (sums.get(label) ?? 0) + value);
  }
  const isCut = sums.size > MOST_BARS;
  const bars = isCut ? [...sums].sort(([, a], [, b]) => Math.abs(b) - Math.abs(a)).slice(0, MOST_BARS) : [...sums];
  const summed = sums.size < rows.length ? 'Sum of ' : '';
  const measure = y < 0 ? 'Rows' : `${summed}${columns[y]?.name}`;
  const cut = isCut ? `: the ${MOST_BARS} largest of ${counted(sums.size, 'value')}` : '';
  return { bars, caption: `${measure} by ${columns[x]?.name}${cut}` };
}

/** Round values, about five, from at most `least` to at least `most`. */
function ticksOf(least: number, most: number): number[] {
  const rough = (most - least || 1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const count = Math.max(2, Math.ceil(most / step) - first + 1);
  return Array.from({ length: count }, (_, index) => (first + index) * step);
}

export function drawBars({ bars, caption }: Bars, width: number, height: number): SVGElement {
  const heights = bars.map(([, value]) => value);
  const ticks = ticksOf(Math.min(0, ...heights), Math.max(0, ...heights));
  const [least, most] = [Math.min(...ticks), Math.max(...ticks)];
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const room = (right - MARGIN.left) / bars.length;
  const x = (index: number): number => MARGIN.left + (index + 0.5) * room;
  const y = (value: number): number => bottom - ((value - least) / (most - least)) * (bottom - MARGIN.top);

  const rules = ticks.flatMap((tick) => [
    svg('line', { x1: MARGIN.left, x2: right, y1: y(tick), y2: y(tick) }),
    svg('text', { x: MARGIN.left - 10, y: y(tick) + 4, 'text-anchor': 'end' }, numberText(tick)),
  ]);
  const barWidth = Math.min(72, room * 0.7);
  const rectangles = bars.map(([label, value], index) => {
    const place = { x: x(index) - barWidth / 2, y: Math.min(y(0), y(value)) };
    const title = svg('title', {}, `${label}: ${value.toLocaleString('en')}`);
    return svg('rect', { ...place, width: barWidth, height: Math.abs(y(0) - y(value)), rx: 3 }, title);
  });
  const barsALabel = Math.ceil(LEAST_LABEL_WIDTH / room);
  const length = Math.floor((barsALabel * room) / CHARACTER_WIDTH) - 1;
  const labels = bars.flatMap(([label], index) => {
    const text = label.length > length ? `${label.slice(0, length - 1)}…` : label;
    return index % barsALabel === 0 ? svg('text', { x: x(index), y: bottom + 20, 'text-anchor': 'middle' }, text) : [];
  });
  return svg('svg', { width, height, role: 'img', 'aria-label': caption }, ...rules, ...rectangles, ...labels);
}
