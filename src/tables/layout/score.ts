// How much of a table a reading makes of a sample: even rows, few lines left outside, and cells that look whole.
import type { CellRow } from '../cells/cell.js';
import { extentOf } from '../grid/header.js';
import type { Sample, SampleRows } from '../text/sample.js';
import { USUAL_DELIMITERS, type Candidate } from './candidates.js';
import { commonest } from './families.js';
import { isOutside, linesOf, measure, type Measures } from './measures.js';
import { isProse, isProven, mayLackQuotes } from './proof.js';
import type { TableStart } from './table-start.js';
import { wholeness } from './wholeness.js';

/** A dialect, the rows that it gives, and the table among them. */
export interface Reading extends Candidate, SampleRows {
  readonly start: TableStart;
}

/** What reading each line as one value scores. */
export const UNSPLIT_SCORE = 0.3;

function headerFactor({ header }: TableStart, { body, width, hasSureHeader }: Measures): number {
  if (!header) return 1;
  const bonus = hasSureHeader ? 1.05 : 1;
  const lacking = (commonest(body.map(extentOf)) ?? 0) - header.cells.length;
  if (lacking > 0) return bonus * (lacking === 1 ? 0.9 : 0.75);
  return bonus * (extentOf(header) > width ? 0.95 : 1);
}

/** Less than 1 when the table's quotes are faulty or stray. Those of its titles do not count. */
function quotesFactor({ faults, strays }: Reading, table: readonly CellRow[]): number {
  const firstLine = table[0]?.line ?? 0;
  const strayLines = new Set(strays.filter((line) => line >= firstLine)).size;
  const ofFaults = faults.some((line) => line >= firstLine) ? 0.7 : 1;
  return strayLines === 0 ? ofFaults : ofFaults * (0.95 - (0.3 * strayLines) / table.length);
}

/** Less than 1 for the lines left outside the table, and far less when those are most of a text that shows no table. */
function coverageFactor({ rows }: Reading, table: readonly CellRow[], measures: Measures): number {
  const { hasSureHeader, hasTypedColumn, titles } = measures;
  const outside = 1 - table.length / rows.filter((row) => !isOutside(row)).length;
  const coverage = (titles.length > 0 ? 0.85 : 1) * (1 - 0.3 * Math.max(0, outside));
  if (outside < 0.5 || (hasSureHeader && titles.length === 0)) return coverage;
  const showsTable = table.length > 1 && (hasSureHeader || hasTypedColumn);
  return showsTable ? coverage : 0.3 * coverage;
}

/** Whether a usual delimiter parts the names on the first line, though the rows below have one field. */
function splitsHeader({ start: { header }, clauses }: Reading, sample: Sample, { titles }: Measures): boolean {
  if (!header || header.cells.length < 2 || titles.length > 0) return false;
  const [line = ''] = linesOf([header], sample);
  return !line.includes(', ') && USUAL_DELIMITERS.some((usual) => usual === clauses.delimiter);
}

/** From 0 for no table at all to about 1. `isStated` spares a delimiter the proof that it is one. */
export function scoreOf(reading: Reading, sample: Sample, isStated = false): number {
  const { clauses, start, standing, weight } = reading;
  const measures = measure(reading);
  if (reading.dropsQuotes && !mayLackQuotes(reading, measures)) return 0;
  if (!isStated && standing !== 'usual' && !isProven(reading, sample, measures)) return 0;
  if (!isStated && clauses.delimiter === ',' && isProse(reading, sample, measures)) return 0;

  const { body, width, evenness } = measures;
  const table = start.header ? [start.header, ...body] : body;
  const quality = weight * quotesFactor(reading, table) * wholeness(table, reading);
  if (width > 1) return quality * evenness * coverageFactor(reading, table, measures) * headerFactor(start, measures);
  if (isStated) return UNSPLIT_SCORE * quality;
  return splitsHeader(reading, sample, measures) ? 0.4 * quality : 0;
}
