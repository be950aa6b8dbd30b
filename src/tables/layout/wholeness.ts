// Whether the cells of a reading look like values, or like pieces of another reading's.
import { cellText, type CellRow } from '../cells/cell.js';
import type { Candidate } from './candidates.js';
import { familiesOf, isTyped, shareOf, type Family } from './families.js';
import { JUDGED_CELLS, JUDGED_ROWS, mean } from './measures.js';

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

/** Whether a delimiter has cut through a field in other quotes, which leaves one of them in each of two cells. */
function cutsQuotes({ cells }: CellRow): boolean {
  const texts = cells.slice(0, JUDGED_CELLS).map(cellText);
  return ["'", '~'].some((quote) => {
    const odd = texts.filter((text) => text.split(quote).length % 2 === 0);
    return odd.length > 1 && odd.some((text) => text.startsWith(quote) || text.endsWith(quote));
  });
}

/** From 0 to 1. The first row counts for more, since a header may be the only row in quotes. */
export function wholeness(table: readonly CellRow[], candidate: Candidate): number {
  const rows = table.slice(0, JUDGED_ROWS);
  const ofRows = rows.map((row) => {
    const texts = row.cells.slice(0, JUDGED_CELLS).map((cell) => cellText(cell).slice(0, 500));
    return mean(texts.map((text, at) => wholenessOf(text, familiesOf(row)[at], candidate)));
  });
  const ofCells = 0.2 * (ofRows[0] ?? 0) + 0.8 * mean(ofRows);
  return (0.6 + 0.4 * ofCells) * (1 - 0.4 * shareOf(rows, cutsQuotes));
}
