// Lines and points, drawn by uPlot.
import uPlot from 'uplot';
import { numberText } from './bars.js';
import { isDated, isNumeric } from './cells.js';
import { html } from './dom.js';
import type { Plot } from './series.js';

const AXIS_FONT = '12px system-ui, sans-serif';

/** A canvas cannot read a CSS variable, so an element resolves it for the present theme. */
function colourOf(host: HTMLElement, variable: string): string {
  const probe = host.appendChild(html('span'));
  probe.style.color = `var(${variable})`;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

function placeText({ along, labels }: Plot, place: number): string {
  if (labels) return labels[place] ?? '';
  if (!isDated(along)) return place.toLocaleString('en');
  return new Date(place).toISOString().slice(0, along.type === 'date' ? 10 : 19);
}

function optionsOf(host: HTMLElement, plot: Plot, isLine: boolean): uPlot.Options {
  const grid = { stroke: colourOf(host, '--faint-line'), width: 1 };
  const axis = { stroke: colourOf(host, '--muted'), font: AXIS_FONT, grid, ticks: grid };
  const labelled: uPlot.Axis = {
    // Several ticks may fall within one day.
    values: (_, places) =>
      places.map((place) => placeText(plot, place)).map((text, at, all) => (text === all[at - 1] ? '' : text)),
    space: plot.along.type === 'timestamp' ? 150 : 90,
  };
  const series = plot.series.map(({ name }, index): uPlot.Series => {
    const stroke = colourOf(host, `--series-${index + 1}`);
    const points = { fill: stroke, size: isLine ? 5 : 7, ...(!isLine && { show: true }) };
    return { label: name, stroke, width: 2, spanGaps: true, points, ...(!isLine && { paths: () => null }) };
  });
  return {
    width: host.clientWidth,
    height: host.clientHeight,
    padding: [16, 44, 0, 0],
    ms: 1,
    tzDate: (milliseconds) => uPlot.tzDate(new Date(milliseconds), 'Etc/UTC'),
    scales: { x: { time: isDated(plot.along) } },
    axes: [
      { ...axis, size: 32, ...(!isNumeric(plot.along) && labelled) },
      { ...axis, size: 64, values: (_, values) => values.map(numberText) },
    ],
    series: [
      { label: plot.along.name, value: (_, place) => (place === null ? '' : placeText(plot, place)) },
      ...series,
    ],
  };
}

/** Fills the host, legend included. The caller destroys the chart before it draws another. */
export function drawLines(host: HTMLElement, plot: Plot, isLine: boolean): uPlot {
  const data: uPlot.AlignedData = [plot.places, ...plot.series.map(({ values }) => values)];
  host.replaceChildren();
  const chart = new uPlot(optionsOf(host, plot, isLine), data, host);
  const legendHeight = chart.root.querySelector('.u-legend')?.clientHeight ?? 0;
  chart.setSize({ width: host.clientWidth, height: Math.max(80, host.clientHeight - legendHeight - 6) });
  return chart;
}
