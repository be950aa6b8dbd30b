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

function firstTableRow(rows: readonly CellRow[]): number {
  const body = rows.slice(rows.length >> 1);
  const margin = Math.min(...body.map(({ cells }) => cells.findIndex((cell) => !isBlank(cell))));
  const width = Math.max(commonest(body.map(filledCells)), Math.min(2, Math.max(...body.map(filledCells))));
  const extent = commonest(body.map(extentOf));
  const isComment = ({ cells }: CellRow): boolean =>
    /^#(?:\s*[^\s,]+[\s:]|\s*$)/.test(cellText(cells[0])) && cells.length !== body[0]!.cells.length;
  const wide = rows.findIndex((row) => filledCells(row) >= width && !isComment(row));
  // A single long row, at the end or among short ones, is a ragged row and not the start of the table.
  if (wide <= 0 || !rows.slice(wide + 1).some((row) => row.cells.length > margin + 1)) return 0;
  const isBelowText = isAllText(rows[wide]!);
  const partial = rows.slice(0, wide).findIndex((row) => {
    if (isComment(row)) return false;
    // An index column has no name; nor have some others, when no full row of names follows.
    const lacksFirstOnly =
      isBlank(row.cells[margin]) && extentOf(row) >= extent && filledCells(row) === extentOf(row) - margin - 1;
    return lacksFirstOnly || (!isBelowText && filledCells(row) > 1 && filledCells(row) * 2 >= width);
  });
  if (partial >= 0) return partial;
  const isAdjacent = rows[wide]!.line === rows[wide - 1]!.line + 1;
  return !isBelowText &&
    wide === 1 &&
    isAdjacent &&
    rows[0]!.cells.length >= extent &&
    isPlainlyData(rows[1]!, rows.slice(2, 22))
    ? 0
    : wide;
}

/** Where the table starts among the first rows of a file, none of them empty, and whether it starts with a header. */
export function guessTableStart(head: readonly CellRow[]): TableStart {
  const rows = head.slice(0, HEAD_ROWS);
  const index = firstTableRow(rows);
  return { index, isHeader: !isPlainlyData(rows[index]!, rows.slice(index + 1, index + 21)) };
}
