// Titles and notes are written for people, and may have a table's delimiter by chance.
import type { CellRow } from '../cells/cell.js';
import { comesRightAfter, extentOf } from '../grid/header.js';
import type { DialectClauses } from '../text/dialect.js';
import type { Sample } from '../text/sample.js';
import { commonest, hasValues, shareOf } from './families.js';
import { judgeFirstRow } from './first-row.js';
import { namesShare } from './header-words.js';

type LineTest = (line: string) => boolean;

/** A line with more commas than this allows is a list of names. */
const MOST_TITLE_PARTS = 3;

const NOTE =
  /^(?:#(?:[ #]|$)|\*+ |©|-{3}|={3}|`{3}|\+-{2}|\(\d+ rows?\b|\d+ (?:rows?|records?) (?:in set|selected|affected)|page \d+ of \d|(?:sources?|notes?|quelle|fuente) ?:|(?:generated|exported|printed|downloaded) (?:on|at|by|from)\b|end of (?:file|report|data)\b|copyright )/i;

/** Whether a text starts as the notes around a table do. */
export const isNote = (text: string): boolean => NOTE.test(text);

export const isPadded = (line: string): boolean => /\S {2,}\S|^ {2,}\S+ \S/.test(line);

/** A note, or words with the punctuation of a sentence. `# x y` may name the columns, and is neither. */
export const isSentenceLine = (line: string): boolean =>
  !isPadded(line) && (/\p{L}[,:;] \S/u.test(line) || (isNote(line) && !line.startsWith('#')));

/** Whether the lines from the first padded one on are mostly padded too, or else sentences. */
function isInColumns(lines: readonly string[]): boolean {
  const later = lines.slice(lines.findIndex(isPadded)).filter((line) => !isSentenceLine(line));
  return shareOf(later, isPadded) > 0.7;
}

function proseTest({ delimiter = ',', aligned, gutters }: DialectClauses, lines: readonly string[]): LineTest {
  if (delimiter === ' ' && (aligned ?? gutters) && isInColumns(lines))
    return (line) => isSentenceLine(line) || !(isPadded(line) || /[\d\t]/.test(line));
  if (delimiter === ' ') return isSentenceLine;
  return (line) => {
    const [, ...later] = line.split(delimiter);
    return /\p{L} \p{L}/u.test(line) && !/^["']/.test(line) && later.every((field) => field.startsWith(' '));
  };
}

/** The rows that are not written as prose. */
interface Table {
  readonly first: CellRow;
  readonly width: number;
  readonly hasHeader: boolean;
  readonly isSplitAtBlanks: boolean;
}

/** Whether a row above a table may be its header or a record, though it is written as prose. */
function mayBelongTo(table: Table, row: CellRow, line: string, between: readonly CellRow[]): boolean {
  const isNext = comesRightAfter(table.first, row);
  if (isNext && namesShare(row) >= 0.5) return true;
  if (isNote(line) || (table.hasHeader && !hasValues(row))) return false;
  const extent = extentOf(row);
  if (extent === table.width && hasValues(row)) return true;
  if (line.includes(': ')) return false;
  if (table.isSplitAtBlanks) return isNext && extent === table.width && !isSentenceLine(line);
  if (extent === table.width) return between.every(({ cells }) => cells.length === table.width);
  return isNext && extent > Math.max(table.width, MOST_TITLE_PARTS);
}

/** The rows, with each line of prose above and below the table as one cell. */
export function withWholeProse(rows: readonly CellRow[], sample: Sample, clauses: DialectClauses): readonly CellRow[] {
  const lineOf = ({ line }: CellRow): string => (sample.lines[line - sample.firstLine] ?? '').trim();
  const isProse = proseTest(clauses, rows.map(lineOf));
  const isTableRow = (row: CellRow): boolean => row.cells.length > 1 && !isProse(lineOf(row));
  const isRecord = (row: CellRow): boolean => isTableRow(row) && !isNote(lineOf(row));
  const [start, end] = [rows.findIndex(isRecord), rows.findLastIndex(isRecord) + 1];
  const [first, ...below] = rows.slice(start, end);
  const isAll = start === 0 && end === rows.length;
  if (isAll || !first || shareOf(below, isTableRow) < 0.9) return rows;

  const table = {
    first,
    width: commonest(below.map(({ cells }) => cells.length)) ?? 0,
    hasHeader: judgeFirstRow(first, below) === 'header',
    isSplitAtBlanks: clauses.delimiter === ' ',
  };
  const isTitle = (row: CellRow, at: number): boolean =>
    row.cells.length > 1 && !isTableRow(row) && !mayBelongTo(table, row, lineOf(row), rows.slice(at + 1, start));
  return rows.map((row, at) => {
    const isWhole = at < start ? isTitle(row, at) : at >= end && isNote(lineOf(row));
    return isWhole && row.cells.length > 1 ? { line: row.line, cells: [lineOf(row)] } : row;
  });
}
