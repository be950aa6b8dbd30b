// The numbers behind a chart of lines or points.
import { cellText, isDated, isNumeric, positionOf } from './cells.js';
import { counted } from './dom.js';
import type { Column, Result } from './service.js';

/** Columns by their indexes. `by` makes a series of each of its values, and is -1 for one series. */
export interface Axes {
  readonly x: number;
  readonly y: number;
  readonly by: number;
}

export interface Series {
  readonly name: string;
  /** One for each place. */
  readonly values: (number | null)[];
}

export interface Plot {
  readonly along: Column;
  /** The places along X, in order. */
  readonly places: number[];
  /** For an X that is neither a number nor a date, the text of each place. */
  readonly labels?: readonly string[];
  readonly series: readonly Series[];
  /** What the chart shows, and what it leaves out. */
  readonly caption: string;
}

export const MOST_SERIES = 8;

const distinctIn = ({ rows }: Result, ...columns: number[]): number =>
  new Set(rows.map((row) => JSON.stringify(columns.map((column) => cellText(row[column]))))).size;

/** Where values of X repeat, the column with a few values that best tells their rows apart. */
export function likeliestSeries(result: Result, x: number): number {
  const head = { ...result, rows: result.rows.slice(0, 5000) };
  let best = { by: -1, pairs: distinctIn(head, x) };
  result.columns.forEach((column, by) => {
    if (by === x || isNumeric(column) || distinctIn(head, by) > MOST_SERIES) return;
    const pairs = distinctIn(head, x, by);
    if (pairs > best.pairs) best = { by, pairs };
  });
  return best.by;
}

function pointsOf({ columns, rows }: Result, { x, y, by }: Axes, along: Column) {
  const labels = new Map<string, number>();
  function placeOf(row: Result['rows'][number]): number {
    if (isNumeric(along) || isDated(along)) return positionOf(along, row[x]);
    const label = cellText(row[x]);
    if (!labels.has(label)) labels.set(label, labels.size);
    return labels.get(label) ?? NaN;
  }
  const points = rows
    .map((row) => ({
      place: placeOf(row),
      value: Number(row[y] ?? NaN),
      name: by < 0 ? (columns[y]?.name ?? '') : cellText(row[by]),
    }))
    .filter(({ place, value }) => Number.isFinite(place) && Number.isFinite(value));
  return { points: points.sort((a, b) => a.place - b.place), labels: labels.size > 0 ? [...labels.keys()] : undefined };
}

/** A line has one value at a place, so with `addsUp` the rows that share a place and a series are summed. */
export function plotOf(result: Result, axes: Axes, addsUp: boolean): Plot {
  const { columns, rows } = result;
  const along = columns[axes.x] as Column;
  const { points, labels } = pointsOf(result, axes, along);
  const names = [...new Set(points.map(({ name }) => name))];
  const series = new Map(names.slice(0, MOST_SERIES).map((name) => [name, [] as (number | null)[]]));
  const places: number[] = [];
  let isSummed = false;
  for (const { place, value, name } of points) {
    const values = series.get(name);
    if (!values) continue;
    const isTaken = place === places.at(-1) && values.at(-1) !== null;
    if (place !== places.at(-1) || (isTaken && !addsUp)) {
      places.push(place);
      for (const each of series.values()) each.push(null);
    }
    isSummed ||= isTaken && addsUp;
    values[places.length - 1] = (values.at(-1) ?? 0) + value;
  }
  const caption = [
    `${isSummed ? 'Sum of ' : ''}${columns[axes.y]?.name} by ${along.name}`,
    names.length > MOST_SERIES && `the first ${MOST_SERIES} of ${names.length.toLocaleString('en')} series`,
    points.length < rows.length && `without ${counted(rows.length - points.length, 'empty row')}`,
  ];
  const named = [...series].map(([name, values]) => ({ name, values }));
  return { along, places, labels, series: named, caption: caption.filter(Boolean).join(', ') };
}
