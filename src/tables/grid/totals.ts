// Tells a row that adds up the others.
import { cellText, isBlank, type Cell, type CellRow } from '../cells/cell.js';
import { asciiForm } from '../cells/meaning.js';
import { amountOf } from '../cells/notation.js';
import { numberMeanings } from '../cells/numbers.js';
import { familiesOf } from '../layout/families.js';

/** A regular expression, which Java reads as JavaScript does. */
export const TOTAL_WORDS =
  '(?:grand |sub[- ]?)?totals?|total g[ée]n[ée]ral|totale|totaal|totalt|sum|(?:zwischen|gesamt)?summe|(?:ins)?gesamt|somme|sum+a|razem|celkem|toplam|yhteensä|итого|всего|[合総總总小][計计]|합계';
const ALONE = new RegExp(`^(?:${TOTAL_WORDS}) ?:?$`, 'iu');
const IN_PHRASE = new RegExp(`^(?:${TOTAL_WORDS})[ :]| (?:${TOTAL_WORDS}):?$`, 'iu');

const MOST_COLUMNS = 50;
/** An ordinary value may well exceed the sum of fewer. */
const FEW_TERMS = 5;

/** The word that calls a row a total. Only among the last rows is `Total sales` more likely one than a name. */
export function totalLabel({ cells }: CellRow, isLast: boolean): string | undefined {
  const label = cellText(cells.find((cell) => !isBlank(cell))).trim();
  return ALONE.test(label) || (isLast && IN_PHRASE.test(label)) ? label : undefined;
}

/** A cell's number with a decimal point, and with a decimal comma. NaN where it has none. */
function numbersOf(cell: Cell | undefined): number[] {
  const text = asciiForm(cellText(cell));
  if (/^\d{1,15}$/.test(text)) return [Number(text), Number(text)];
  const meanings = numberMeanings(amountOf(text)?.number ?? text);
  return (['decimal-comma', 'decimal-point'] as const).map((other) =>
    Number(meanings.find(({ reading }) => reading !== other)?.value),
  );
}

/** Whether a row's number in a column is the sum of those above; or, where only some of them are known, no less. */
function addsUp(row: CellRow, index: number, above: readonly CellRow[], isWhole: boolean): boolean {
  const terms = above.filter(({ cells }) => !isBlank(cells[index])).map(({ cells }) => numbersOf(cells[index]));
  return numbersOf(row.cells[index]).some((total, way) => {
    const numbers = terms.map((term) => term[way] || 0).filter(Boolean);
    const sum = numbers.reduce((sum, number) => sum + number, 0);
    if (numbers.length < 2 || sum === 0) return false;
    return isWhole
      ? Math.abs(total - sum) <= Math.abs(sum) * 1e-4
      : numbers.length >= FEW_TERMS && total >= sum && numbers.every((number) => number > 0);
  });
}

function isUnlabelledTotal(row: CellRow, above: readonly CellRow[], isWhole: boolean): boolean {
  const columns = familiesOf(row)
    .slice(0, MOST_COLUMNS)
    .flatMap((family, index) => (family === 'number' ? [index] : []));
  const [first] = above;
  const isLabelColumn = (index: number): boolean =>
    (index === 0 || (first !== undefined && familiesOf(first)[index] !== 'number')) &&
    above.every(({ cells }) => !isBlank(cells[index]));
  const labelAt = row.cells.slice(0, MOST_COLUMNS).findIndex((cell, index) => isBlank(cell) && isLabelColumn(index));
  if (labelAt >= 0) return columns.some((index) => index > labelAt && addsUp(row, index, above, isWhole));
  return isWhole && above.length > 2 && columns.length > 1 && columns.every((index) => addsUp(row, index, above, true));
}

/** A total among the first rows of a table or its last. `isWhole` says that the first are all there are. */
export function findTotal(
  first: readonly CellRow[],
  last: readonly CellRow[],
  isWhole: boolean,
): { row: CellRow; label?: string } | undefined {
  const isUsual = first.filter((row) => totalLabel(row, true)).length * 2 > first.length + 1;
  for (const row of isUsual ? [] : [...first, ...last]) {
    const label = totalLabel(row, last.slice(-3).includes(row));
    if (label) return { row, label };
  }
  const row = last.slice(-3).findLast((row) =>
    isUnlabelledTotal(
      row,
      first.filter(({ line }) => line < row.line),
      isWhole,
    ),
  );
  return row && { row };
}
