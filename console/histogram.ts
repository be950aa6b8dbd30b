// A column's values in a few small bars.
import { cellText, isDated, positionOf } from './cells.js';
import { counted, svg } from './dom.js';
import type { Cell, Column } from './service.js';

interface Bin {
  readonly label: string;
  readonly count: number;
}

const BINS = 16;
const WIDTH = 160;
const HEIGHT = 30;

/** Equal ranges from the least value to the greatest. */
function rangeBins(positions: readonly number[], label: (position: number) => string): Bin[] {
  const least = positions.reduce((a, b) => Math.min(a, b));
  const width = (positions.reduce((a, b) => Math.max(a, b)) - least) / BINS;
  const counts = new Array<number>(BINS).fill(0);
  for (const position of positions) {
    const bin = Math.min(BINS - 1, Math.floor((position - least) / width));
    counts[bin] = (counts[bin] ?? 0) + 1;
  }
  return counts.map((count, bin) => ({
    label: `${label(least + bin * width)} to ${label(least + (bin + 1) * width)}`,
    count,
  }));
}

function binsOf(column: Column, cells: readonly Cell[]): Bin[] {
  const counts = new Map<string, { cell: Cell; count: number }>();
  for (const cell of cells) counts.set(cellText(cell), { cell, count: (counts.get(cellText(cell))?.count ?? 0) + 1 });
  const distinct = [...counts].map(([label, { cell, count }]) => ({
    label,
    count,
    position: positionOf(column, cell),
  }));
  const positions = cells.map((cell) => positionOf(column, cell)).filter(Number.isFinite);
  if (positions.length === 0) return distinct.sort((a, b) => b.count - a.count).slice(0, BINS);
  if (new Set(positions).size <= BINS) return distinct.sort((a, b) => a.position - b.position).slice(0, BINS);
  if (isDated(column)) return rangeBins(positions, (at) => new Date(at).toISOString().slice(0, 10));
  return rangeBins(positions, (at) => at.toLocaleString('en', { maximumSignificantDigits: 4 }));
}

/** Numbers and dates by ranges, and anything else by its commonest values. Nulls are left out. */
export function histogramOf(column: Column, cells: readonly Cell[]): SVGElement {
  const bins = binsOf(
    column,
    cells.filter((cell) => cell !== null),
  );
  const most = Math.max(...bins.map(({ count }) => count));
  const step = Math.min(WIDTH / bins.length, 26);
  const bars = bins.map(({ label, count }, index) => {
    const height = count === 0 ? 0 : Math.max(2, (HEIGHT * count) / most);
    const title = svg('title', {}, `${label.slice(0, 80)}: ${counted(count, 'row')}`);
    return svg('rect', { x: index * step, y: HEIGHT - height, width: step - 1.5, height, rx: 1.5 }, title);
  });
  const label = `Histogram of ${column.name}`;
  return svg('svg', { class: 'histogram', width: WIDTH, height: HEIGHT, role: 'img', 'aria-label': label }, ...bars);
}
