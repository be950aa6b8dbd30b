// Whether the first row of a table names its columns. Each cell votes, by how it compares with the values below it.
import { cellText, isBlank, type CellRow } from '../cells/cell.js';
import { extentOf } from '../grid/header.js';
import { columnSample, familiesOf, isTyped, shareOf, type ColumnSample } from './families.js';
import { namesShare } from './header-words.js';
import { voteOf, type Vote } from './votes.js';

/** An `unsure` row is read as the header, with a warning. */
export type FirstRow = 'header' | 'unsure' | 'data';

const ROWS_BELOW = 30;
/** More columns than these tell nothing new. */
const MOST_COLUMNS = 200;

const isYear = (text: string): boolean => /^(?:1[89]|20)\d\d$/.test(text);

/** Whether a row's numbers are the labels of a cross table: years, steps, or the 0, 1, 2 that pandas writes. */
function hasNumberedColumns(row: CellRow, columns: readonly ColumnSample[], isNamed: boolean): FirstRow | undefined {
  const families = familiesOf(row);
  const labels = columns.flatMap(({ texts }, at) =>
    isTyped(families[at]) ? [{ text: cellText(row.cells[at]), texts }] : [],
  );
  const numbers = labels.map(({ text }) => Number(text));
  const areYears =
    labels.every(({ text, texts }) => isYear(text) && shareOf(texts, isYear) < 0.2) &&
    labels.some(({ texts }) => texts.length > 0);
  if (areYears && (new Set(numbers).size > 1 || isNamed)) return 'header';
  if (labels.length < 2 || !numbers.every((number, at) => number > (numbers[at - 1] ?? -Infinity))) return undefined;
  const counts = numbers.every((number, at) => number === at);
  const hasOnlyNumbers = !families.includes('text');
  const isAboveOthers = labels.every(({ texts }) => texts.length > 0 && texts.every((text) => !/^-?\d+$/.test(text)));
  return isNamed || (counts && hasOnlyNumbers && isAboveOthers) ? 'unsure' : undefined;
}

export const isSameRow = (one: CellRow, other: CellRow): boolean =>
  one.cells.length === other.cells.length &&
  one.cells.every((cell, at) => cellText(cell) === cellText(other.cells[at]));

/** Whether a row has one text twice, as most rows below it have, which is how an untranslated phrase looks. */
function isPairLikeOthers(row: CellRow, below: readonly CellRow[]): boolean {
  const isPair = ({ cells }: CellRow): boolean => cells.length > 1 && cells[0] !== null && cells[0] === cells[1];
  if (!isPair(row)) return false;
  return below.length === 0 ? row.cells.length === 2 : shareOf(below, isPair) >= 0.25;
}

/** Whether a row is blank above numbers or dates. The first column may be an index, which has no name. */
function lacksValue({ cells }: CellRow, columns: readonly ColumnSample[]): boolean {
  const countsOnFromOne = ({ texts }: ColumnSample): boolean => texts.every((text, at) => text === String(at + 2));
  return columns.some((column, at) => isBlank(cells[at]) && column.isPure && (at > 0 || countsOnFromOne(column)));
}

export function judgeFirstRow(row: CellRow, following: readonly CellRow[]): FirstRow {
  const below = following.slice(0, ROWS_BELOW).filter((other) => !isSameRow(other, row));
  const families = familiesOf(row).slice(0, MOST_COLUMNS);
  const columns = families.map((_, index) => columnSample(below, index));
  const votes = columns.map((column, at) => voteOf(cellText(row.cells[at]), families[at], column));
  const count = (vote: Vote): number => votes.filter((own) => own === vote).length;
  const filled = families.filter((family) => family !== 'none').length;

  const share = namesShare(row);
  const names = share > 0 && shareOf(below, (other) => namesShare(other) >= share) < 0.2 ? share * filled : 0;
  if (count('value') > 0) {
    const texts = families.filter((family) => family === 'text').length;
    const numbered = hasNumberedColumns(row, columns, names > 0 && names * 2 >= texts);
    if (numbered) return numbered;
    if (count('name') + (count('name') > 0 ? names : 0) <= count('value')) return 'data';
    return names > 0 ? 'header' : 'unsure';
  }
  const [alike, unlike] = [count('alike'), count('unlike')];
  if (count('name') > 0) return alike >= count('name') + names + unlike ? 'unsure' : 'header';
  if (filled === 0 || alike > unlike + names || isPairLikeOthers(row, below)) return 'data';
  if (names * 3 >= filled || (names + unlike - alike) * 2 > filled) return 'header';
  // Under a header, the values past its last name would be lost.
  const isOutgrown = filled > 1 && shareOf(below, (other) => extentOf(other) > row.cells.length + 1) > 0.1;
  const isDoubled = following[0] !== undefined && isSameRow(row, following[0]);
  return isOutgrown || isDoubled || lacksValue(row, columns) ? 'data' : 'unsure';
}
