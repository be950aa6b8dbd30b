// Whether a mark is a delimiter at all, and not just part of the values of one column.
import { cellText, type CellRow } from '../cells/cell.js';
import { extentOf, filledCells } from '../grid/header.js';
import type { Sample } from '../text/sample.js';
import { familiesOf, familyOf, isTyped, shareOf } from './families.js';
import { JUDGED_ROWS, linesOf, type Measures } from './measures.js';
import { isSentenceLine } from './prose.js';
import type { Reading } from './score.js';

const LOG_LINE = /^\S* ?\d\d:\d\d:\d\d,\d{3}\]? /;

/** The lines in which a delimiter is more likely part of a value: a time, an address, a path. */
const PART_OF_VALUE: Readonly<Record<string, RegExp>> = {
  ':': /(?<![\d:])\d\d?:\d\d:\d\d(?![\d:])|^\w+:\/\/|^[a-z]:\\|^(?=.*[a-f])[\da-f]*(?::[\da-f]*){4,}$/i,
  '@': /^[^@]+@[\w-]+\.[\w.-]+$/,
};

/** Whether the rows under a header of one name are numbers with a decimal comma, which a comma would cut in two. */
export function isColumnOfDecimals([header, ...rows]: readonly CellRow[]): boolean {
  const isNumber = ({ cells }: CellRow): boolean => /^[+-]?\d[\d. ]*(?:,\d+)?$/.test(cells.map(cellText).join());
  return header?.cells.length === 1 && rows.some(({ cells }) => cells.length > 1) && rows.every(isNumber);
}

/** Whether the commas are those of a column of sentences, of `Lee, Ann`, or of the times in a program's log. */
export function isProse(
  { rows }: Reading,
  sample: Sample,
  { evenness, hasTypedColumn, hasSureHeader, titles }: Measures,
): boolean {
  if (isColumnOfDecimals(rows) || linesOf(rows, sample).every((line) => LOG_LINE.test(line))) return true;
  if (hasSureHeader || /,\S/.test(sample.text)) return false;
  const isUnderOneName = titles.length > 0 && rows[1]?.line === (rows[0]?.line ?? 0) + 1;
  return !hasTypedColumn && (evenness < 0.8 || isUnderOneName);
}

function isEvenTable({ start: { header } }: Reading, { body, width, evenness }: Measures): boolean {
  if (evenness < 0.9 || body.length + (header ? 1 : 0) < 2) return false;
  if (header && Math.abs(extentOf(header) - width) > 1) return false;
  return shareOf(body, (row) => filledCells(row) > 1) >= 0.8;
}

/** Whether one word above the rest is the name of the only column. */
function isOneNamedColumn({ start, standing }: Reading, sample: Sample, measures: Measures): boolean {
  const { body, width, hasTypedColumn, hasSureHeader, titles } = measures;
  const isAllValues = body.slice(0, JUDGED_ROWS).every((row) => !familiesOf(row).includes('text'));
  if (width > 2 && (isAllValues || (standing === 'rare' && hasTypedColumn))) return false;
  const [title = ''] = linesOf(titles, sample);
  const hasNameAbove = titles.length === 1 && !hasSureHeader && !isSentenceLine(title);
  return hasNameAbove || start.header?.cells.length === 1;
}

/** Whether the lines are times, addresses or paths that have the delimiter in them. */
function cutsValues(lines: readonly string[], delimiter: string): boolean {
  if (lines.every((line) => /^\w+:\/\/\S*$/.test(line))) return true;
  const mayBeInValue = delimiter.length === 1 || /^[\da-f:]+$/i.test(lines[0] ?? '');
  return mayBeInValue && lines.some((line) => PART_OF_VALUE[delimiter.charAt(0)]?.test(line));
}

/** Whether a delimiter that is seldom one has shown enough. */
export function isProven(reading: Reading, sample: Sample, measures: Measures): boolean {
  const { body, width, evenness, hasTypedColumn, hasSureHeader } = measures;
  const lines = linesOf(body, sample);
  if (!isEvenTable(reading, measures) || isOneNamedColumn(reading, sample, measures)) return false;
  if (shareOf(lines, (line) => isTyped(familyOf(line))) > 0.5) return false;
  if (!hasSureHeader && cutsValues(lines, reading.clauses.delimiter)) return false;

  const isQuoted = shareOf(lines, (line) => /^["']|["']$/.test(line)) > 0.5;
  if (reading.standing === 'rare' || hasTypedColumn || isQuoted) return true;
  if (evenness < 1) return false;
  if (!hasSureHeader) return width > 3 && body.length > 4;
  const hasCodes = body.every(({ cells }) => /\d/.test(cellText(cells.at(-1))));
  return body.length > 1 && (width > 2 || hasCodes);
}

/** Whether quotes are better taken as text. In a file split at commas, an open quote more likely means that it is cut off. */
export function mayLackQuotes({ clauses }: Reading, { evenness, body }: Measures): boolean {
  return ![',', ';'].includes(clauses.delimiter) && evenness > 0.95 && body.length > 1;
}
