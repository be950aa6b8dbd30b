// Which of the first rows of a file stand above its table.
import { cellText, isBlank, type CellRow } from '../cells/cell.js';
import { comesRightAfter, extentOf, filledCells } from '../grid/header.js';
import { commonest, familiesOf, hasValues, isTyped } from './families.js';
import { judgeFirstRow } from './first-row.js';
import { namesShare } from './header-words.js';

/** The rows among which the titles end, not counting comments. */
const MOST_TITLES = 200;
/** The most rows as wide as the table that may still be titles. */
const FEW_TITLES = 10;

const firstFilled = ({ cells }: CellRow): number => cells.findIndex((cell) => !isBlank(cell));
const cellCount = ({ cells }: CellRow): number => cells.length;
const isUnbroken = (rows: readonly CellRow[]): boolean =>
  rows.every((row, at) => at === 0 || comesRightAfter(row, rows[at - 1]));

export const isMarkedAsComment = ({ cells }: CellRow): boolean => /^(?:#|\/\/|%[ %]|%$)/.test(cellText(cells[0]));

export const isCommentLine = (row: CellRow): boolean => isMarkedAsComment(row) && row.cells.length === 1;

/** A line drawn with dashes, as database consoles and Markdown put under a header. */
export function isRule({ cells }: CellRow): boolean {
  const texts = cells.map(cellText);
  return texts.every((text) => /^[-=+:| ]*$/.test(text)) && texts.some((text) => /---|===/.test(text));
}

/** The usual row of a table, taken from the later half of the first rows, which titles seldom reach. */
interface Shape {
  readonly cells: number;
  readonly mostCells: number;
  readonly filled: number;
  readonly extent: number;
  /** The blank cells on its left. */
  readonly margin: number;
}

/** The rows without the lines of one cell that follow a wider table. */
export function withoutFootnotes(rows: readonly CellRow[]): readonly CellRow[] {
  const last = rows.findLastIndex((row) => cellCount(row) > 1 && !isMarkedAsComment(row));
  return (rows[last - 1]?.cells.length ?? 0) > 1 ? rows.slice(0, last + 1) : rows;
}

function shapeOf(all: readonly CellRow[]): Shape {
  const uncommented = withoutFootnotes(all).filter((row) => !isMarkedAsComment(row) && !isRule(row));
  const rows = uncommented.length > 0 ? uncommented : all;
  const body = rows.slice(rows.length >> 1);
  const usual = (measure: (row: CellRow) => number): number => commonest(body.map(measure).sort((a, b) => a - b)) ?? 1;
  const cells = usual(cellCount);
  const hasTwo = cells > 1 && all.some((row) => cellCount(row) >= cells && filledCells(row) > 1);
  const filled = Math.max(usual(filledCells), hasTwo ? 2 : 1);
  return {
    cells,
    mostCells: Math.max(...body.map(cellCount)),
    filled,
    extent: usual(extentOf),
    margin: Math.min(...body.map(firstFilled)),
  };
}

/** A line such as `# Source: shop`. A header such as `#id,name` has the cells of the table. */
function isComment(rows: readonly CellRow[], index: number, shape: Shape): boolean {
  const [previous, row, next] = [rows[index - 1], rows[index]!, rows[index + 1]];
  if (isRule(row)) return true;
  if (!isMarkedAsComment(row)) return false;
  const start = cellText(row.cells[0]);
  if (/: /.test(start)) return true;
  const isSetOff = /^(?:#+|\/\/|%)(?: |$)/.test(start);
  if (isSetOff && next && isMarkedAsComment(next)) return true;
  if (start === '#' && previous && isMarkedAsComment(previous) && namesShare(row) < 0.5) return true;
  if (shape.cells === 1 && cellCount(row) === 1) return isSetOff && !start.startsWith('# of ');
  return cellCount(row) !== shape.cells && (isSetOff || cellCount(row) !== shape.mostCells);
}

/** Whether the first of some rows with blanks belongs to the table that the first full row, further down, is in. */
function belongsToTable(between: readonly CellRow[], full: CellRow, isFullHeader: boolean, shape: Shape): boolean {
  const [row = full] = between;
  const filled = filledCells(row);
  const lacksOnlyIndexName =
    firstFilled(row) === shape.margin + 1 &&
    extentOf(row) >= shape.extent &&
    filled === extentOf(row) - firstFilled(row);
  if (lacksOnlyIndexName) return true;
  // Above a full row of names it is a title. Above values it is their header, or a sparse row of values itself.
  if (isFullHeader) return false;
  const isHalfFull = filled > 1 && filled * 2 >= shape.filled;
  if (!hasValues(full)) return isHalfFull && (isUnbroken([...between, full]) || namesShare(row) >= 0.5);
  const isPaddedHeader = comesRightAfter(full, row) && cellCount(row) >= shape.extent;
  const families = familiesOf(full);
  return (
    isPaddedHeader || isHalfFull || familiesOf(row).some((family, at) => isTyped(family) && family === families[at])
  );
}

/** Whether the rows have all sorts of lengths, so that the short ones above the first full row are no titles. */
function isRaggedFromTop(rows: readonly CellRow[], fullAt: number): boolean {
  const above = rows.slice(0, fullAt);
  const lengths = new Set(withoutFootnotes(rows).slice(fullAt).map(cellCount));
  return lengths.size > 2 && isUnbroken(rows.slice(0, fullAt + 1)) && !above.some(isMarkedAsComment);
}

/** The first row that has the shape of the later ones. */
function firstOfShape(rows: readonly CellRow[]): number {
  const shape = shapeOf(rows);
  const fullAt = rows.findIndex((row, at) => filledCells(row) >= shape.filled && !isComment(rows, at, shape));
  const full = rows[fullAt];
  if (!full || fullAt === 0) return 0;
  const isFullHeader = !hasValues(full) && judgeFirstRow(full, rows.slice(fullAt + 1)) === 'header';
  if (!isFullHeader && isRaggedFromTop(rows, fullAt)) return 0;
  const index = rows.findIndex(
    (row, at) =>
      row === full ||
      (!isComment(rows, at, shape) && belongsToTable(rows.slice(at, fullAt), full, isFullHeader, shape)),
  );
  // A lone long row among short ones is ragged, and not the start of a table.
  const isFollowed = rows.slice(index + 1).some((row) => cellCount(row) > shape.margin + 1);
  return isFollowed || rows.slice(0, index).every((_, at) => isComment(rows, at, shape)) ? index : 0;
}

/** A row that surely names the rows right below it. */
interface Heading {
  readonly index: number;
  readonly row: CellRow;
  readonly below: readonly CellRow[];
  /** The cells of its table. */
  readonly area: number;
}

function headingAt(rows: readonly CellRow[], index: number): Heading | undefined {
  const [row, next] = [rows[index], rows[index + 1]];
  if (!row || !next || filledCells(row) < 2 || hasValues(row)) return undefined;
  if (!hasValues(next) && !isRule(next) && namesShare(row) < 0.5) return undefined;
  const following = rows.slice(index + 1);
  const end = following.findIndex((other) => cellCount(other) < 2 || extentOf(other) > cellCount(row) + 1);
  const below = end < 0 ? following : following.slice(0, end);
  if (
    below.length === 0 ||
    judgeFirstRow(
      row,
      below.filter((other) => !isRule(other)),
    ) !== 'header'
  )
    return undefined;
  const gap = below.findIndex((other, at) => at > 0 && !comesRightAfter(other, below[at - 1]));
  return { index, row, below, area: filledCells(row) * (1 + (gap < 0 ? below.length : gap)) };
}

/** Whether the rows from `start` down to a heading are titles, though they have several cells. */
function areTitles(rows: readonly CellRow[], start: number, { index, row, below, area }: Heading): boolean {
  const above = rows.slice(start, index);
  const own = headingAt(rows.slice(0, index), start);
  if (above.every((title) => extentOf(title) < extentOf(row))) return area > (own?.area ?? 0);
  if (above.length > FEW_TITLES || (own && own.area >= area)) return false;
  // No title fills so many columns by chance.
  const isAsFull = (title: CellRow): boolean =>
    filledCells(title) >= filledCells(row) * 0.8 && extentOf(title) <= cellCount(row);
  if (filledCells(row) > 3 && above.some((title) => isAsFull(title) && !hasValues(title))) return false;

  const width = commonest(below.map(cellCount));
  const isSetOff = !comesRightAfter(row, above.at(-1)) && isUnbroken([row, ...below.slice(0, 1)]);
  const isApart = isSetOff || (cellCount(row) === width && above.every((title) => cellCount(title) !== width));
  const names = namesShare(row);
  const namesAbove = Math.max(...above.map(namesShare));
  // In a table of texts, any record may be made of words that usually name columns.
  if (names >= 0.5 && names > namesAbove) return isApart || below.slice(0, 2).every(hasValues);
  return isApart && !own && names >= namesAbove;
}

/** The index of a short table above `start`, when what starts there is only notes with commas, in a shape of their own. */
function tableAboveNotes(rows: readonly CellRow[], start: number): number | undefined {
  const notes = rows.slice(start);
  if (!notes[0] || notes.some(hasValues) || namesShare(notes[0]) > 0) return undefined;
  const headsValues = (index: number): boolean => {
    const below = headingAt(rows, index)?.below ?? [];
    return below.slice(0, start - index - 1).some(hasValues);
  };
  return [...Array(start).keys()].find(headsValues);
}

/** The index of a table's first row among the first rows of a file, none of them empty. */
export function firstTableRow(head: readonly CellRow[]): number {
  const comments = head.findIndex((row) => !isMarkedAsComment(row));
  const rows = head.slice(0, Math.max(0, comments) + MOST_TITLES);
  let start = firstOfShape(rows);
  const earlier = tableAboveNotes(rows, start);
  if (earlier !== undefined) return earlier;
  for (const [index, row] of rows.entries()) {
    if (index <= start || (isMarkedAsComment(row) && !/^#\w*$/.test(cellText(row.cells[0])))) continue;
    // Far below the start, only a wider table can still be the one.
    if (index - start > FEW_TITLES && extentOf(row) <= extentOf(rows[start] ?? row)) continue;
    const heading = headingAt(rows, index);
    if (heading && areTitles(rows, start, heading)) start = index;
  }
  return start;
}
