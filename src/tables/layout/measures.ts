// What the checks of one reading share.
import type { CellRow } from '../cells/cell.js';
import type { Sample } from '../text/sample.js';
import { columnSample, commonest } from './families.js';
import type { Reading } from './score.js';
import { isCommentLine, isMarkedAsComment, isRule, withoutFootnotes } from './titles.js';

export const JUDGED_ROWS = 20;
export const JUDGED_CELLS = 50;

export const isOutside = (row: CellRow): boolean => isRule(row) || isCommentLine(row);

export const mean = (numbers: readonly number[]): number =>
  numbers.reduce((sum, number) => sum + number, 0) / (numbers.length || 1);

export interface Measures {
  /** The rows of data, without comments and footnotes. */
  readonly body: readonly CellRow[];
  readonly width: number;
  readonly evenness: number;
  readonly hasTypedColumn: boolean;
  readonly hasSureHeader: boolean;
  /** The titles that are not comments. */
  readonly titles: readonly CellRow[];
}

export function measure({ start, faults }: Reading): Measures {
  const { header } = start;
  const table = withoutFootnotes([...(header ? [header] : []), ...start.body.filter((row) => !isOutside(row))]);
  const body = table.slice(header ? 1 : 0);
  // A faulty quote is held against a reading once, and not again as a row of one cell.
  const sound = body.filter(({ line }) => !faults.includes(line));
  const width = commonest(sound.map(({ cells }) => cells.length)) ?? header?.cells.length ?? 0;
  const fitOf = ({ cells }: CellRow): number => {
    if (cells.length === width) return 1;
    if (cells.length === 1) return 0.1;
    return cells.length === header?.cells.length ? 1 : 0.6;
  };
  const judged = body.slice(0, JUDGED_ROWS);
  const columns = Array.from({ length: Math.min(width, JUDGED_CELLS) }, (_, index) => index);
  return {
    body,
    width,
    evenness: sound.length === 0 ? 1 : mean(sound.map(fitOf)),
    hasTypedColumn: columns.some((index) => columnSample(judged, index).family !== undefined),
    hasSureHeader: header !== undefined && !start.isUnsure,
    titles: start.titles.filter((row) => !isMarkedAsComment(row) && !isRule(row)),
  };
}

/** The first line of each of the first rows. */
export const linesOf = (rows: readonly CellRow[], { lines, firstLine }: Sample): string[] =>
  rows.slice(0, JUDGED_ROWS).map(({ line }) => (lines[line - firstLine] ?? '').trim());
