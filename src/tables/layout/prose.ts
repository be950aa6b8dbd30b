// Titles and notes are written for people, and may have a table's delimiter by chance.
import { cellText, type CellRow } from '../cells/cell.js';
import { extentOf } from '../grid/header.js';
import type { DialectClauses } from '../text/dialect.js';
import type { Sample } from '../text/sample.js';
import { commonest, hasValues, shareOf } from './families.js';
import { namesShare } from './header-words.js';

const NOTE =
  /^(?:#(?:[ #]|$)|\*+ |©|-{3}|={3}|`{3}|\+-{2}|\(\d+ rows?\b|\d+ (?:rows?|records?) (?:in set|selected|affected)|page \d+ of \d|(?:sources?|notes?|quelle|fuente) ?:|(?:generated|exported|printed|downloaded) (?:on|at|by|from)\b|end of (?:file|report|data)\b|copyright )/i;

/** Whether a text starts as the notes around a table do. */
export const isNote = (text: string): boolean => NOTE.test(text);

export const isPadded = (line: string): boolean => /\S {2,}\S|^ {2,}\S+ \S/.test(line);

/** A note, or words with the punctuation of a sentence. `# x y` may name the columns, and is neither. */
export const isSentenceLine = (line: string): boolean =>
  !isPadded(line) && (/\p{L}[,:;] \S/u.test(line) || (isNote(line) && !line.startsWith('#')));

function proseTest(
  { delimiter = ',', aligned, gutters }: DialectClauses,
  lines: readonly string[],
): (line: string) => boolean {
  const isInColumns =
    delimiter === ' ' &&
    (aligned ?? gutters) &&
    shareOf(
      lines.slice(lines.findIndex(isPadded)).filter((line) => !isSentenceLine(line)),
      isPadded,
    ) > 0.7;
  if (isInColumns) return (line) => isSentenceLine(line) || !(isPadded(line) || /[\d\t]/.test(line));
  if (delimiter === ' ') return isSentenceLine;
  return (line) => {
    const [, ...later] = line.split(delimiter);
    return /\p{L} \p{L}/u.test(line) && !/^["']/.test(line) && later.every((field) => field.startsWith(' '));
  };
}

/** Whether the line just above a table is its header, though it has a blank after each delimiter. */
function mayBeHeader(row: CellRow, next: CellRow, width: number): boolean {
  const isAsWide = extentOf(row) === width && !/: /.test(`${row.cells.slice(0, 2).map(cellText).join(' ')} `);
  return namesShare(row) >= 0.5 || (isAsWide && (hasValues(next) || hasValues(row)));
}

/** The rows, with each line of prose above and below the table as one cell. */
export function withWholeProse(rows: readonly CellRow[], sample: Sample, clauses: DialectClauses): readonly CellRow[] {
  const lineOf = ({ line }: CellRow): string => (sample.lines[line - sample.firstLine] ?? '').trim();
  const test = proseTest(clauses, rows.map(lineOf));
  const isTableRow = (row: CellRow): boolean => row.cells.length > 1 && !test(lineOf(row));
  const isFull = (row: CellRow): boolean => isTableRow(row) && !isNote(lineOf(row));
  const [first, last] = [rows.findIndex(isFull), rows.findLastIndex(isFull)];
  const table = rows.slice(first, last + 1);
  if (last <= first || shareOf(table, isTableRow) < 0.9) return rows;

  const width = commonest(table.map(({ cells }) => cells.length)) ?? 0;
  const isHeader = (row: CellRow, at: number): boolean => at === first - 1 && mayBeHeader(row, rows[first]!, width);
  const isRecord = (row: CellRow): boolean => row.cells.length === width && hasValues(row) && !isNote(lineOf(row));
  const isProse = (row: CellRow, at: number): boolean =>
    at > last ? isNote(lineOf(row)) : at < first && !isTableRow(row) && !isRecord(row) && !isHeader(row, at);
  return rows.map((row, at) =>
    row.cells.length > 1 && isProse(row, at) ? { line: row.line, cells: [lineOf(row)] } : row,
  );
}
