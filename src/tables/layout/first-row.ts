// Whether the first row of a table names its columns. Each cell votes, by how it compares with the values below it.
import { cellText, type CellRow } from '../cells/cell.js';
import { columnSample, familiesOf, isTyped, shareOf, type ColumnSample, type Family } from './families.js';
import { isUsualName, namesShare } from './header-words.js';

/** An `unsure` row is read as the header, with a warning. */
export type FirstRow = 'header' | 'unsure' | 'data';

/** `name` and `value` go by types. `unlike` and `alike` go by the look of texts, and so count for less. */
type Vote = 'name' | 'value' | 'unlike' | 'alike' | undefined;

const ROWS_BELOW = 30;
/** More columns than these tell nothing new. */
const MOST_COLUMNS = 200;

const isYear = (text: string): boolean => /^(?:1[89]|20)\d\d$/.test(text);
/** Digits, an address, a path or a file's name. */
const isStructured = (text: string): boolean => /\d|@\w|\w[/\\]\w|\w\.\w+\.|:\/\/|^\/\w|\.[a-z]{2,4}$/.test(text);

function maskOf(text: string): string {
  if (/^\w+:\/\/|^www\./.test(text)) return 'address';
  if (/^[^@ ]+@[^@ ]+$/.test(text)) return 'mailbox';
  if (/^[\da-f-]{16,}$/i.test(text)) return 'hash';
  return text
    .replace(/[\p{L}_]+/gu, 'a')
    .replace(/\d+/g, '9')
    .replaceAll('+', '-');
}

function styleOf(text: string): string {
  if (text === text.toLowerCase()) return 'small';
  return text === text.toUpperCase() ? 'capitals' : 'mixed';
}

function voteOfText(text: string, { texts }: ColumnSample): Vote {
  if (isUsualName(text)) return undefined;
  if (texts.includes(text)) return 'alike';
  if (isStructured(text)) {
    const mask = maskOf(text);
    return shareOf(texts, (value) => maskOf(value) === mask) >= 0.6 ? 'alike' : undefined;
  }
  if (texts.length < 3) return undefined;
  const isLikeCode = (value: string): boolean => value.length === text.length && /^[A-Z]+$/.test(value);
  if (isLikeCode(text) && shareOf(texts, isLikeCode) > 0.9) return 'alike';
  const hasOtherStyle = texts.every((value) => styleOf(value) !== styleOf(text));
  return hasOtherStyle || texts.every(isStructured) ? 'unlike' : undefined;
}

function voteOf(text: string, family: Family | undefined, column: ColumnSample): Vote {
  if (family === 'none' || (column.texts.length === 0 && !isTyped(family))) return undefined;
  if (column.family === undefined) return isTyped(family) ? 'value' : voteOfText(text, column);
  if (family === column.family) return 'value';
  if (column.isPure) return 'name';
  return isTyped(family) ? 'value' : voteOfText(text, column);
}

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
  if (count('name') > 0) return count('alike') > count('name') + names ? 'unsure' : 'header';
  if (filled === 0 || count('alike') > count('unlike') + names) return 'data';
  return names * 3 >= filled || (names + count('unlike')) * 2 > filled ? 'header' : 'unsure';
}
