import { isDated, isNumeric } from './cells.js';
import { html, svg } from './dom.js';
import { barsOf, pointsOf, ticksOf, type Point, type Series } from './series.js';
import type { Result } from './service.js';

const MARGIN = { top: 16, right: 36, bottom: 32, left: 76 };
const CHARACTER_WIDTH = 7;

type Scale = (value: number) => number;

const scaleOf =
  (least: number, most: number, start: number, end: number): Scale =>
  (value) =>
    start + (most === least ? 0.5 : (value - least) / (most - least)) * (end - start);

function numberText(value: number): string {
  const notation = Math.abs(value) >= 1e6 ? 'compact' : 'standard';
  return value.toLocaleString('en', { notation, maximumSignificantDigits: 6 });
}

/** Labels under the axis, for as many points as have room for one. */
function labelsOf(points: readonly Point[], x: Scale, room: number, bottom: number): SVGElement[] {
  const length = Math.floor(room / CHARACTER_WIDTH) - 1;
  let free = -Infinity;
  return points.flatMap(({ x: at, label }) => {
    if (x(at) < free) return [];
    free = x(at) + room - 1;
    const text = label.length > length ? `${label.slice(0, length - 1)}…` : label;
    return svg('text', { x: x(at), y: bottom + 20, 'text-anchor': 'middle' }, text);
  });
}

function barsAt(points: readonly Point[], x: Scale, y: Scale): SVGElement[] {
  const width = Math.min(72, (x(1) - x(0)) * 0.7);
  return points.map((point) => {
    const [top, height] = [Math.min(y(0), y(point.y)), Math.abs(y(0) - y(point.y))];
    const title = svg('title', {}, `${point.label}: ${point.y.toLocaleString('en')}`);
    return svg('rect', { x: x(point.x) - width / 2, y: top, width, height, rx: 3 }, title);
  });
}

function pathAt(kind: string, points: readonly Point[], x: Scale, y: Scale): SVGElement {
  const places = points.map((point) => `${x(point.x).toFixed(1)} ${y(point.y).toFixed(1)}`);
  const path = kind === 'line' ? `M${places.join('L')}h0` : [...new Set(places)].map((at) => `M${at}h0`).join('');
  return svg('path', { class: kind, d: path });
}

function plot(kind: string, { points, caption }: Series, width: number, height: number): SVGElement {
  const isBar = kind === 'bar';
  const extreme = (pick: typeof Math.min): number =>
    points.reduce((found, point) => pick(found, point.y), isBar ? 0 : points[0]!.y);
  const ticks = ticksOf(extreme(Math.min), extreme(Math.max));
  const [right, bottom, inset] = [width - MARGIN.right, height - MARGIN.bottom, isBar ? 0.5 : 0];
  const x = scaleOf(points[0]!.x - inset, points.at(-1)!.x + inset, MARGIN.left, right);
  const y = scaleOf(ticks[0]!, ticks.at(-1)!, bottom, MARGIN.top);
  return svg(
    'svg',
    { width, height, role: 'img', 'aria-label': caption },
    ...ticks.flatMap((tick) => [
      svg('line', { x1: MARGIN.left, x2: right, y1: y(tick), y2: y(tick) }),
      svg('text', { x: MARGIN.left - 10, y: y(tick) + 4, 'text-anchor': 'end' }, numberText(tick)),
    ]),
    ...(isBar ? barsAt(points, x, y) : [pathAt(kind, points, x, y)]),
    ...labelsOf(points, x, isBar ? Math.max(x(1) - x(0), 56) : 150, bottom),
  );
}

function choice(options: readonly (readonly [string | number, string])[], chosen: string | number): HTMLSelectElement {
  const select = html('select', {}, ...options.map(([value, text]) => html('option', { value }, text)));
  select.value = String(chosen);
  return select;
}

/** A chart of one column by another, with its controls. It starts with the likeliest pair. */
export function chartOf(result: Result): HTMLElement {
  const { columns } = result;
  const named = columns.map(({ name }, index) => [index, name] as const);
  const firstX = Math.max(
    0,
    columns.findIndex((column) => !isNumeric(column)),
  );
  const firstY = columns.findLastIndex(isNumeric);
  const kinds = Object.entries({ bar: 'Bars', line: 'Line', scatter: 'Points' });
  const kind = choice(kinds, isDated(columns[firstX]!) ? 'line' : 'bar');
  const x = choice(named, firstX);
  const y = choice([...named.filter(([index]) => isNumeric(columns[index]!)), [-1, 'Count of rows']], firstY);
  const caption = html('span', { class: 'caption' });
  const canvas = html('div', { class: 'canvas' });

  function draw(): void {
    kind.disabled = y.value === '-1';
    if (kind.disabled) kind.value = 'bar';
    const series = (kind.value === 'bar' ? barsOf : pointsOf)(result, Number(x.value), Number(y.value));
    caption.textContent = series.caption;
    if (series.points.length === 0)
      canvas.replaceChildren(html('p', { class: 'notice' }, 'There are no values to draw.'));
    else if (canvas.isConnected)
      canvas.replaceChildren(plot(kind.value, series, canvas.clientWidth, canvas.clientHeight));
  }

  const labelled = Object.entries({ Kind: kind, X: x, Y: y }).map(([name, select]) => html('label', {}, name, select));
  const controls = html('div', { class: 'controls' }, caption, ...labelled);
  controls.addEventListener('change', draw);
  new ResizeObserver(draw).observe(canvas);
  return html('div', { class: 'chart' }, controls, canvas);
}
