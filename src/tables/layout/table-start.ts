// Where a table starts among the first rows of a text or a sheet, and what its columns are called.
import { cellText, isBlank, type CellRow } from '../cells/cell.js';
import { unwrapped } from '../cells/notation.js';
import { comesRightAfter, filledCells } from '../grid/header.js';
import type { GridColumn } from '../specs.js';
import { namingRow } from './declared.js';
import { columnSample, familiesOf, hasValues } from './families.js';
import { isSameRow, judgeFirstRow } from './first-row.js';
import { isUnit, isUsualName, namesShare } from './header-words.js';
import { firstTableRow, isCommentLine, isMarkedAsComment, isRule } from './titles.js';
import { standsInForValue } from './votes.js';

/** What a query says of the table. */
export interface StartClues {
  /** `true` is a header somewhere; a number is its line, and 0 is none. */
  readonly header?: true | number;
  /** The declared columns. */
  readonly columns?: readonly GridColumn[];
  /** The texts that mean null. */
  readonly nulls?: readonly string[];
}

export interface TableStart {
  /** The rows above the table that nobody asked to skip. */
  readonly titles: readonly CellRow[];
  readonly header?: CellRow;
  /** The header may as well be a record. */
  readonly isUnsure?: boolean;
  /** The rows beside the header that are part of it: groups above it, and units or a rule below. */
  readonly headerRows: readonly CellRow[];
  readonly names: readonly string[];
  /** The first rows of data. */
  readonly body: readonly CellRow[];
}

const MOST_HEADER_ROWS = 3;

function namesOf({ cells }: CellRow): string[] {
  return cells.map(cellText).map((name) => (unwrapped(name) ?? name).trim());
}

function hasRepeats(names: readonly string[]): boolean {
  const filled = names.filter(Boolean);
  return new Set(filled).size < filled.length;
}

/** Puts before each name that of its group, which stands over the first of its columns. */
function joinNames(groups: readonly string[], names: readonly string[]): string[] {
  let group = '';
  return Array.from({ length: Math.max(groups.length, names.length) }, (_, at) => {
    const name = names[at] ?? '';
    group = groups[at] || (name === '' ? '' : group);
    return `${group} ${name}`.trim();
  });
}

/** Whether a row above the header tells apart the names that it repeats, or gives those that it lacks. */
function isGroupRow(above: CellRow, header: CellRow, below: CellRow | undefined): boolean {
  if (!comesRightAfter(header, above) || isMarkedAsComment(above) || isRule(above) || filledCells(above) < 2)
    return false;
  const names = namesOf(header);
  const width = Math.max(names.length, below?.cells.length ?? 0);
  return hasRepeats(names) || namesOf(above).some((group, at) => group !== '' && at < width && !names[at]);
}

/** Whether a row of years names the columns that the groups above it leave blank, or name twice. */
function isRowOfYears(row: CellRow, header: CellRow, below: readonly CellRow[]): boolean {
  const names = namesOf(header);
  const isGrouped = hasRepeats(names) || namesOf(row).some((name, at) => at > 0 && name !== '' && !names[at]);
  return isGrouped && hasRepeats(namesOf(row)) && judgeFirstRow(row, below) === 'header';
}

/** Whether a row below the header goes on with it: it has units or further names where the values have a type. */
function continuesHeader(row: CellRow, above: readonly CellRow[], below: readonly CellRow[]): boolean {
  const [header = row] = above;
  if (isRule(row)) return true;
  if (isSameRow(row, header) || isCommentLine(row)) return false;
  if (hasValues(row)) return isRowOfYears(row, header, below);
  const values = below.slice(0, 30).filter(hasValues);
  const cells = familiesOf(row).flatMap((family, at) =>
    family === 'text' ? [{ text: cellText(row.cells[at]), isOverValues: columnSample(values, at).isPure }] : [],
  );
  const overValues = cells.filter(({ isOverValues }) => isOverValues).map(({ text }) => text);
  if (overValues.length === 0 || !below.slice(0, MOST_HEADER_ROWS).some(hasValues)) return false;

  const isLabel = (text: string): boolean => isUnit(text) || isUsualName(text);
  const words = new Set(overValues.filter((text) => /\p{L}/u.test(text) && !standsInForValue(text)));
  if (words.size > 2) return true;
  if (!cells.every(({ text, isOverValues }) => isOverValues || isLabel(text))) return false;
  const followsUnits = above.slice(1).some((other) => !isRule(other));
  return overValues.every(isLabel) || words.size > (followsUnits ? 0 : 1);
}

function withHeader(titles: readonly CellRow[], header: CellRow, following: readonly CellRow[]): TableStart {
  let names = namesOf(header);
  const above = titles.at(-1);
  const groups = above && isGroupRow(above, header, following[0]) ? [above] : [];
  if (above && groups.length > 0) names = joinNames(namesOf(above), names);
  const lower: CellRow[] = [];
  for (const row of following.slice(0, MOST_HEADER_ROWS)) {
    if (!continuesHeader(row, [header, ...lower], following.slice(lower.length + 1))) break;
    lower.push(row);
    const own = isRule(row) ? [] : namesOf(row);
    if (hasRepeats(names) || own.some((name, at) => name !== '' && !names[at])) names = joinNames(names, own);
  }
  const headerRows = [...groups, ...lower];
  return {
    titles: titles.slice(0, titles.length - groups.length),
    header,
    headerRows,
    names,
    body: following.slice(lower.length),
  };
}

/** The names in a last comment such as `# x y`, as plotting programs write it. */
function commentedNames(titles: readonly CellRow[], first: CellRow): string[] {
  const comment = titles.at(-1);
  if (!comment || (titles.length > 1 && namesShare({ ...comment, cells: comment.cells.slice(1) }) < 0.5)) return [];
  const [mark, ...names] = namesOf(comment);
  return mark === '#' && names.length > 1 && names.length === first.cells.length ? names : [];
}

function withoutNulls(rows: readonly CellRow[], nulls: readonly string[] = []): readonly CellRow[] {
  if (nulls.length === 0) return rows;
  // A marker counts neither as a name nor as a value, and keeps its row from looking empty.
  return rows.map(({ line, cells }) => ({
    line,
    cells: cells.map((cell) => (!isBlank(cell) && nulls.includes(cellText(cell)) ? 'NULL' : cell)),
  }));
}

function statedStart(rows: readonly CellRow[], line: true | number, columns: readonly GridColumn[]): TableStart {
  if (line === 0) return { titles: [], headerRows: [], names: [], body: rows };
  const index = line === true ? namingRow(rows, columns) : rows.findIndex((row) => row.line >= line);
  const header = rows[index];
  const titles = line === true ? rows.slice(0, index) : [];
  return {
    titles,
    header,
    headerRows: [],
    names: header ? namesOf(header) : [],
    body: header ? rows.slice(index + 1) : [],
  };
}

/** Finds the start of the table among the first rows of a file, none of them empty. */
export function findTableStart(rows: readonly CellRow[], { header, columns = [], nulls }: StartClues = {}): TableStart {
  if (header !== undefined || rows.length === 0) return statedStart(rows, header ?? 0, columns);
  const judged = withoutNulls(rows, nulls);
  const index = firstTableRow(judged);
  const first = rows[index]!;
  const titles = rows.slice(0, index);
  const below = judged.slice(index + 1).filter((row) => !isRule(row) && !isCommentLine(row));
  const isRuled = rows[index + 1] !== undefined && isRule(rows[index + 1]!) && !hasValues(first);
  const verdict = isRuled ? 'header' : judgeFirstRow(judged[index]!, below);
  if (verdict === 'data')
    return { titles, headerRows: [], names: commentedNames(titles, first), body: rows.slice(index) };
  const start = withHeader(titles, first, rows.slice(index + 1));
  const goesOnBelow = start.headerRows.some(({ line }) => line > first.line);
  return { ...start, isUnsure: verdict === 'unsure' && !goesOnBelow };
}
