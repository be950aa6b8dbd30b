import { barsOf, drawBars } from './bars.js';
import { isDated, isNumeric } from './cells.js';
import { html } from './dom.js';
import { drawLines } from './lines.js';
import { likeliestSeries, plotOf } from './series.js';
import type { Result } from './service.js';

const NONE = -1;

function choice(options: readonly (readonly [string | number, string])[], chosen: string | number): HTMLSelectElement {
  const select = html('select', {}, ...options.map(([value, text]) => html('option', { value }, text)));
  select.value = String(chosen);
  return select;
}

/** The controls, set to the likeliest columns. */
function controlsOf(result: Result): Record<'kind' | 'x' | 'y' | 'by', HTMLSelectElement> {
  const { columns } = result;
  const named = columns.map(({ name }, index) => [index, name] as const);
  const numeric = named.filter((_, index) => columns[index] && isNumeric(columns[index]));
  const dated = columns.findIndex(isDated);
  const x =
    dated >= 0
      ? dated
      : Math.max(
          0,
          columns.findIndex((column) => !isNumeric(column)),
        );
  const y = columns.findIndex((column, index) => index > x && isNumeric(column));
  return {
    kind: choice(Object.entries({ bar: 'Bars', line: 'Line', scatter: 'Points' }), dated >= 0 ? 'line' : 'bar'),
    x: choice(named, x),
    y: choice([...numeric, [NONE, 'Count of rows']], y >= 0 ? y : columns.findLastIndex(isNumeric)),
    by: choice([[NONE, 'One'], ...named], likeliestSeries(result, x)),
  };
}

/** A chart of one column by another, with its controls. */
export function chartOf(result: Result): HTMLElement {
  const { kind, x, y, by } = controlsOf(result);
  const caption = html('span', { class: 'caption' });
  const canvas = html('div', { class: 'canvas' });
  const theme = new MutationObserver(draw);
  let lines: { destroy(): void } | undefined;

  function draw(): void {
    lines?.destroy();
    lines = undefined;
    if (!canvas.isConnected) return theme.disconnect();
    const axes = { x: Number(x.value), y: Number(y.value), by: Number(by.value) };
    kind.disabled = axes.y === NONE;
    if (kind.disabled) kind.value = 'bar';
    by.disabled = kind.value === 'bar';
    const isLine = kind.value === 'line';
    const shown = kind.value === 'bar' ? barsOf(result, axes.x, axes.y) : plotOf(result, axes, isLine);
    caption.textContent = shown.caption;
    if (('bars' in shown ? shown.bars : shown.places).length === 0)
      canvas.replaceChildren(html('p', { class: 'notice' }, 'There are no values to draw.'));
    else if ('bars' in shown) canvas.replaceChildren(drawBars(shown, canvas.clientWidth, canvas.clientHeight));
    else lines = drawLines(canvas, shown, isLine);
  }

  const selects = Object.entries({ Kind: kind, X: x, Y: y, Series: by });
  const controls = html('div', { class: 'controls' }, caption, ...selects.map((parts) => html('label', {}, ...parts)));
  x.addEventListener('change', () => (by.value = String(likeliestSeries(result, Number(x.value)))));
  controls.addEventListener('change', draw);
  new ResizeObserver(draw).observe(canvas);
  theme.observe(document.documentElement, { attributeFilter: ['data-theme'] });
  return html('div', { class: 'chart' }, controls, canvas);
}
