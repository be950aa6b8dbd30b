// Decimal commas, and dates that end with the year. As in our readers, each text has to prove its own reading.
import { isFloating, isTemporal } from '../../../core/types.js';
import { matches } from '../../../dialects/spark/text.js';
import type { ColumnSpec } from '../../../tables/specs.js';

/** A cell that shows something about its column. */
export interface Sighting {
  readonly split: number;
  readonly line: number;
  readonly text: string;
}

/** Our readers may assume a reading after 1,000 rows in doubt, so the proof has to come sooner. */
const PATIENCE_LINES = 999;

const hasFraction = ({ type, format }: ColumnSpec): boolean =>
  format === undefined && (type === 'bigdecimal' || isFloating(type));

/** The columns with the next reading to try for one whose cell is `text`; undefined when there is none. */
export function withNextReading(columns: readonly ColumnSpec[], index: number, text: string): ColumnSpec[] | undefined {
  const odd = columns[index];
  if (!odd || odd.format !== undefined) return undefined;
  // A decimal comma in one column bears on how the others read 1.234.
  if (hasFraction(odd) && !odd.reading && /^[+-]?\d+,\d+$/.test(text))
    return columns.map((column) => (hasFraction(column) ? { ...column, reading: 'decimal-comma' } : column));
  const [, first, second] = /^(\d\d?)[-/.](\d\d?)[-/.]\d{4}/.exec(text) ?? [];
  const reading = Number(second) > 12 ? 'month-first' : 'day-first';
  const isNew = !odd.reading || (odd.reading === 'day-first' && reading === 'month-first');
  return first && isNew && isTemporal(odd.type) && odd.type !== 'time'
    ? columns.with(index, { ...odd, reading })
    : undefined;
}

/** For a column with a reading: whether a cell has two readings, and whether it has only this one. */
export function sightings({ reading }: ColumnSpec, cell: string): Record<'doubt' | 'proof', string> {
  if (reading === 'decimal-comma') {
    const doubt = matches(cell, '[+-]?[1-9]\\d{0,2},\\d{3}');
    return { doubt, proof: `contains(${cell}, ',') AND NOT ${doubt}` };
  }
  const [first, second] = [1, 2].map(
    (group) => `TRY_CAST(regexp_extract(${cell}, '([0-9]+).([0-9]+)', ${group}) AS INT)`,
  );
  const proof = `greatest(${first}, ${second}) > 12`;
  return { doubt: `${first} <> ${second} AND NOT ${proof}`, proof };
}

export const isProved = (doubt: Sighting | undefined, proof: Sighting | undefined): boolean =>
  !doubt ||
  (proof !== undefined &&
    (proof.split < doubt.split || (proof.split === doubt.split && proof.line - doubt.line < PATIENCE_LINES)));
