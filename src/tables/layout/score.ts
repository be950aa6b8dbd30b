// How much of a table a reading makes of a sample: even rows, few lines left outside, and cells that look whole.
import { cellText, type CellRow } from '../cells/cell.js';
import { extentOf, filledCells } from '../grid/header.js';
import type { Sample, SampleRows } from '../text/sample.js';
import { USUAL_DELIMITERS, type Candidate } from './candidates.js';
import { columnSample, commonest, familiesOf, familyOf, isTyped, shareOf, type Family } from './families.js';
import { isSentenceLine } from './prose.js';
import type { TableStart } from './table-start.js';
import { isCommentLine, isMarkedAsComment, isRule, withoutFootnotes } from './titles.js';

/** A dialect, the rows that it gives, and the table among them. */
export interface Reading extends Candidate, SampleRows {
  readonly start: TableStart;
}

/** What reading each line as one value scores. */
export const UNSPLIT_SCORE = 0.3;

const JUDGED_ROWS = 20;
const JUDGED_CELLS = 50;

const LOG_LINE = /^\S* ?\d\d:\d\d:\d\d,\d{3}\]? /;

/** The lines in which a delimiter is more likely part of a value: a time, an address, a path. */
const PART_OF_VALUE: Readonly<Record<string, RegExp>> = {
  ':': /(?<![\d:])\d\d?:\d\d:\d\d(?![\d:])|^\w+:\/\/|^[a-z]:\\|^(?=.*[a-f])[\da-f]*(?::[\da-f]*){4,}$/i,
  '@': /^[^@]+@[\w-]+\.[\w.-]+$/,
};

const isOutside = (row: CellRow): boolean => isRule(row) || isCommentLine(row);
const mean = (numbers: readonly number[]): number =>
  numbers.reduce((sum, number) => sum + number, 0) / (numbers.length || 1);
const countIn = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** From 1 for a typed value down to 0 for a text that shows the marks of another dialect. */
function wholenessOf(text: string, family: Family | undefined, { clauses }: Candidate): number {
  if (isTyped(family)) return 1;
  if (/^(["'~`]).*\1$/s.test(text)) return 0.2;
  // Only quotes can have kept the delimiter in it.
  if (clauses.delimiter !== ' ' && text.includes(clauses.delimiter)) return 0.9;
  if (/\t|\x01/.test(text) || /^"[^"]*$|^[^"]*\D"$/.test(text)) return 0.2; // eslint-disable-line no-control-regex
  if (/[;|]|::|,(?! )|^[:~^]|[:~^]$/.test(text) || countIn(text, /[([{]/g) !== countIn(text, /[)\]}]/g)) return 0.5;
  if (clauses.gutters && /^[-\d. ]+$| {2}/.test(text)) return 0.5;
  if (clauses.gutters && /^[#*^~](?: |$)/.test(text)) return 0.2;
  return /, |\\$|^'|'$/.test(text) ? 0.7 : 0.8;
}

/** The first row counts for more, since a header may be the only row in quotes. */
function wholeness(rows: readonly CellRow[], candidate: Candidate): number {
  const ofRows = rows.slice(0, JUDGED_ROWS).map((row) => {
    const texts = row.cells.slice(0, JUDGED_CELLS).map((cell) => cellText(cell).slice(0, 500));
    return mean(texts.map((text, at) => wholenessOf(text, familiesOf(row)[at], candidate)));
  });
  return 0.2 * (ofRows[0] ?? 0) + 0.8 * mean(ofRows);
}

/** Whether a delimiter has cut through a field in other quotes, which leaves one of them in each of two cells. */
function cutsQuotes({ cells }: CellRow): boolean {
  const texts = cells.slice(0, JUDGED_CELLS).map(cellText);
  return ["'", '~'].some((quote) => {
    const odd = texts.filter((text) => text.split(quote).length % 2 === 0);
    return odd.length > 1 && odd.some((text) => text.startsWith(quote) || text.endsWith(quote));
  });
}

/** What the checks below share. */
interface Measures {
  /** The rows of data, without comments and footnotes. */
  readonly body: readonly CellRow[];
  readonly width: number;
  readonly evenness: number;
  readonly hasTypedColumn: boolean;
  readonly hasSureHeader: boolean;
  /** The titles that are not comments. */
  readonly titles: readonly CellRow[];
}

function measure({ start, faults }: Reading): Measures {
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

const linesOf = (rows: readonly CellRow[], { lines, firstLine }: Sample): string[] =>
  rows.slice(0, JUDGED_ROWS).map(({ line }) => (lines[line - firstLine] ?? '').trim());

/** Whether the rows under a header of one name are numbers with a decimal comma, which a comma would cut in two. */
export function isColumnOfDecimals([header, ...rows]: readonly CellRow[]): boolean {
  const isNumber = ({ cells }: CellRow): boolean => /^[+-]?\d[\d. ]*(?:,\d+)?$/.test(cells.map(cellText).join());
  return header?.cells.length === 1 && rows.some(({ cells }) => cells.length > 1) && rows.every(isNumber);
}

/** Whether the commas are those of a column of sentences, of `Lee, Ann`, or of the times in a program's log. */
function isProse(
  { rows }: Reading,
  sample: Sample,
  { evenness, hasTypedColumn, hasSureHeader, titles }: Measures,
): boolean {
  if (isColumnOfDecimals(rows) || linesOf(rows, sample).every((line) => LOG_LINE.test(line))) return true;
  if (hasSureHeader || /,\S/.test(sample.text)) return false;
  const isUnderOneName = titles.length > 0 && rows[1]?.line === (rows[0]?.line ?? 0) + 1;
  return !hasTypedColumn && (evenness < 0.8 || isUnderOneName);
}

/** Whether a delimiter that is seldom one has shown enough. */
function isProven(reading: Reading, sample: Sample, measures: Measures): boolean {
  const { body, width, evenness, hasTypedColumn, hasSureHeader, titles } = measures;
  const { header } = reading.start;
  const lines = linesOf(body, sample);
  if (evenness < 0.9 || body.length + (header ? 1 : 0) < 2 || shareOf(body, (row) => filledCells(row) > 1) < 0.8)
    return false;
  if (header && Math.abs(extentOf(header) - width) > 1) return false;
  if (shareOf(lines, (line) => isTyped(familyOf(line))) > 0.5) return false;
  const isAllValues = body.slice(0, JUDGED_ROWS).every((row) => !familiesOf(row).includes('text'));
  // One word above the rest is the name of the only column.
  const hasNameAbove = titles.length === 1 && !hasSureHeader && !isSentenceLine(linesOf(titles, sample)[0] ?? '');
  const isUnderOneName = hasNameAbove || header?.cells.length === 1;
  const isPlainTable = width > 2 && (isAllValues || (reading.standing === 'rare' && hasTypedColumn));
  if (isUnderOneName && !isPlainTable) return false;
  const partOfValue = PART_OF_VALUE[reading.clauses.delimiter.charAt(0)];
  const isShort = reading.clauses.delimiter.length === 1 || /^[\da-f:]+$/i.test(lines[0] ?? '');
  if (isShort && !hasSureHeader && lines.some((line) => partOfValue?.test(line))) return false;
  if (reading.standing === 'rare') return !lines.every((line) => /^\w+:\/\/\S*$/.test(line)) || hasSureHeader;
  const isQuoted = shareOf(lines, (line) => /^["']|["']$/.test(line)) > 0.5;
  if (hasTypedColumn || isQuoted) return true;
  if (evenness < 1 || !hasSureHeader) return evenness === 1 && width > 3 && body.length > 4;
  const hasCodes = body.every(({ cells }) => /\d/.test(cellText(cells.at(-1))));
  return body.length > 1 && (width > 2 || hasCodes);
}

/** Whether quotes are better taken as text. In a file split at commas, an open quote more likely means that it is cut off. */
function mayLackQuotes({ clauses }: Reading, { evenness, body }: Measures): boolean {
  return ![',', ';'].includes(clauses.delimiter) && evenness > 0.95 && body.length > 1;
}

function headerFactor({ header }: TableStart, { body, width, hasSureHeader }: Measures): number {
  if (!header) return 1;
  const bonus = hasSureHeader ? 1.05 : 1;
  const lacking = (commonest(body.map(extentOf)) ?? 0) - header.cells.length;
  if (lacking > 0) return bonus * (lacking === 1 ? 0.9 : 0.75);
  return bonus * (extentOf(header) > width ? 0.95 : 1);
}

/** From 0 for no table at all to about 1. `isStated` spares a delimiter the proof that it is one. */
export function scoreOf(reading: Reading, sample: Sample, isStated = false): number {
  const { clauses, rows, start, standing, weight } = reading;
  const measures = measure(reading);
  const { body, width, evenness, hasSureHeader, titles } = measures;
  if (reading.dropsQuotes && !mayLackQuotes(reading, measures)) return 0;
  if (!isStated && standing !== 'usual' && !isProven(reading, sample, measures)) return 0;
  if (!isStated && clauses.delimiter === ',' && isProse(reading, sample, measures)) return 0;

  const table = start.header ? [start.header, ...body] : body;
  const firstLine = table[0]?.line ?? 0;
  const inTable = (lines: readonly number[]): number => new Set(lines.filter((line) => line >= firstLine)).size;
  const soundness =
    (inTable(reading.faults) > 0 ? 0.7 : 1) *
    (inTable(reading.strays) > 0 ? 0.95 - (0.3 * inTable(reading.strays)) / table.length : 1);
  const intactness = 1 - 0.4 * shareOf(table.slice(0, JUDGED_ROWS), cutsQuotes);
  const quality = weight * soundness * intactness * (0.6 + 0.4 * wholeness(table, reading));
  if (width < 2) {
    const isHeaderSplit =
      (start.header?.cells.length ?? 0) > 1 && titles.length === 0 && !linesOf(table, sample)[0]?.includes(', ');
    if (isStated) return UNSPLIT_SCORE * quality;
    return isHeaderSplit && USUAL_DELIMITERS.some((usual) => usual === clauses.delimiter) ? 0.4 * quality : 0;
  }
  const outside = 1 - table.length / rows.filter((row) => !isOutside(row)).length;
  const isStray = outside >= 0.5 && (table.length < 2 || !(hasSureHeader || measures.hasTypedColumn));
  const coverage =
    (titles.length > 0 ? 0.85 : 1) *
    (1 - 0.3 * Math.max(0, outside)) *
    (isStray && !(hasSureHeader && titles.length === 0) ? 0.3 : 1);
  return quality * evenness * coverage * headerFactor(start, measures);
}
