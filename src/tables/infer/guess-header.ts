// Finds where a table starts when no column is declared.
import { cellText, isBlank, type Cell, type CellRow } from '../cells/cell.js';
import { HEAD_ROWS, extentOf, filledCells } from '../grid/header.js';
import { ColumnSurvey } from './evidence.js';

export interface TableStart {
  /** The index of the table's first row. Those before it are titles. */
  readonly index: number;
  readonly isHeader: boolean;
}

const FAMILIES = {
  whole: 'number',
  decimal: 'number',
  code: 'number',
  numberOrCode: 'number',
  date: 'day',
  timestamp: 'day',
  time: 'time',
  boolean: 'boolean',
} as const;

/** The family of types that a cell belongs to; undefined for text and for a blank. */
export function familyOf(cell: Cell | undefined): string | undefined {
  const kind = cell === null || cell === undefined ? undefined : new ColumnSurvey().kindOf(cell);
  return kind && FAMILIES[kind as keyof typeof FAMILIES];
}

const isAllText = ({ cells }: CellRow): boolean => cells.every((cell) => !familyOf(cell));

/** The most frequent number, and of two the larger. */
function commonest(numbers: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || b - a)[0]![0];
}

/** Whether a row has values of the types below it, and no name above a column of numbers or dates. */
function isPlainlyData({ cells }: CellRow, below: readonly CellRow[]): boolean {
  const typed = cells.filter((cell) => familyOf(cell)).map(cellText);
  const isYear = (text: string): boolean => /^(?:19|20)\d\d$/.test(text);
  const isRunOfYears = typed.length > 1 && typed.every((text, at) => isYear(text) && text !== typed[at - 1]);
  if (typed.length === 0) return false;
  return cells.every((cell, index) => {
    const values = below.map((row) => row.cells[index]).filter((value) => !isBlank(value));
    if (isBlank(cell) || values.length === 0) return true;
    if (isRunOfYears && familyOf(cell)) return values.some((value) => isYear(cellText(value)));
    const family = familyOf(values[0]);
    return !family || familyOf(cell) === family || values.some((value) => familyOf(value) !== family);
  });
}

const firstFilled = ({ cells }: CellRow): number => cells.findIndex((cell) => !isBlank(cell));

/** The usual row of a table, taken from the later half of the first rows, which titles seldom reach. */
interface Shape {
  readonly cells: number;
  readonly filled: number;
  readonly extent: number;
  /** The blank cells on its left. */
  readonly margin: number;
}

function shapeOf(rows: readonly CellRow[]): Shape {
  const body = rows.slice(rows.length >> 1);
  const cells = commonest(body.map((row) => row.cells.length));
  const hasTwo = rows.some((row) => row.cells.length >= cells && cells > 1 && filledCells(row) > 1);
  const filled = Math.max(commonest(body.map(filledCells)), hasTwo ? 2 : 1);
  return { cells, filled, extent: commonest(body.map(extentOf)), margin: Math.min(...body.map(firstFilled)) };
}

/** A line such as `# Source: shop`. A header such as `#id,name` has the cells of the table. */
const isComment = ({ cells }: CellRow, shape: Shape): boolean =>
  cellText(cells[0]).startsWith('#') && (cells.length !== shape.cells || /^#.*: /.test(cellText(cells[0])));

/** Whether a row with blanks belongs to the table that the first full row, further down, is in. */
function belongsToTable(row: CellRow, full: CellRow, shape: Shape): boolean {
  const filled = filledCells(row);
  const lacksOnlyIndexName =
    firstFilled(row) === shape.margin + 1 &&
    extentOf(row) >= shape.extent &&
    filled === extentOf(row) - firstFilled(row);
  if (lacksOnlyIndexName) return true;
  // Above a full row of names it is a title. Above values it is their header, or a sparse row of values itself.
  if (isAllText(full)) return false;
  const isPaddedHeader = full.line === row.line + 1 && row.cells.length >= shape.extent;
  return (
    isPaddedHeader ||
    (filled > 1 && filled * 2 >= shape.filled) ||
    row.cells.some((cell, at) => familyOf(cell) && familyOf(cell) === familyOf(full.cells[at]))
  );
}

function firstTableRow(rows: readonly CellRow[]): number {
  const shape = shapeOf(rows);
  const full = rows.find((row) => filledCells(row) >= shape.filled && !isComment(row, shape));
  if (!full) return 0;
  const index = rows.findIndex((row) => row === full || (!isComment(row, shape) && belongsToTable(row, full, shape)));
  // A lone long row among short ones is ragged, and not the start of a table.
  const isFollowed = rows.slice(index + 1).some((row) => row.cells.length > shape.margin + 1);
  return isFollowed || isComment(rows[0]!, shape) ? index : 0;
}

/** Where the table starts among the first rows of a file, none of them empty, and whether it starts with a header. */
export function guessTableStart(head: readonly CellRow[]): TableStart {
  const rows = head.slice(0, HEAD_ROWS);
  const index = firstTableRow(rows);
  return { index, isHeader: !isPlainlyData(rows[index]!, rows.slice(index + 1, index + 21)) };
}
