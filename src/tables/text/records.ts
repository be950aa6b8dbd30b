import { S3RowsError } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import { cellText, locate, type CellRow } from '../cells/cell.js';
import { FOR_ERRORS_ADVICE } from '../cells/faults.js';
import { sentence } from '../input/file-name.js';
import type { ReadContext } from '../specs.js';
import type { LineFeed } from './line-feed.js';

/** The records at the start of some whole lines. Empty lines give none. */
export interface Split {
  readonly rows: CellRow[];
  /** The number of the first line that they do not cover. */
  readonly nextLine: number;
  /** Set when text is left: the record on `nextLine` runs on past it, or has this fault. */
  readonly rest?: 'open' | { readonly fault: string };
}

/** Splits text that starts on line `line`. */
export type Splitter = (text: string, line: number, isLast: boolean) => Split;

/** Hears of a line whose stray quotes were taken as text, or whose quoted field takes in what look like whole rows. */
export type QuoteListener = (code: 'stray_quote' | 'joined_lines', line: number) => void;

export const NO_QUOTE_ADVICE =
  "If its quotes are just text, give READ the option quote=>'', or give TEXTTABLE a QUOTE that the file does not have.";
export const UNCLOSED = { fault: `opens a quote that is never closed. The file may be cut short. ${NO_QUOTE_ADVICE}` };
const MISPLACED_QUOTE = 'opens a quote whose closing quote is not at the end of a field.';
export const MISPLACED = { fault: `${MISPLACED_QUOTE} ${NO_QUOTE_ADVICE}${FOR_ERRORS_ADVICE}` };

/** For a table that lists its bad rows: a line with a misplaced quote is one, with no cells. */
export function keepingBadLines(split: Splitter, { key, lineEnd }: LineFeed): Splitter {
  return (text, firstLine, isLast) => {
    const parsed = split(text, firstLine, isLast);
    if (parsed.rest !== MISPLACED) return parsed;
    const line = parsed.nextLine;
    const value = text
      .split(lineEnd, line - firstLine + 1)
      .at(-1)
      ?.slice(0, 1000);
    const detail = `${sentence(locate({ key }, line).where)} ${MISPLACED_QUOTE}`;
    const row = { line, cells: [], faults: [{ code: 'malformed_file', value, detail }] };
    return { rows: [...parsed.rows, row], nextLine: line + 1, rest: 'open' };
  };
}

/** A line of nothing but blanks. */
export const isEmptyLine = (cells: CellRow['cells']): boolean => cells.length === 1 && cells[0] === null;

export const PIECE_BYTES = 32 * 1024;

/** A field that was not in quotes: without the spaces and control characters around it, as Java trims, and null when empty. */
export function trimmed(field: string): string | null {
  let [start, end] = [0, field.length];
  while (start < end && field.charCodeAt(start) <= 32) start++;
  while (end > start && field.charCodeAt(end - 1) <= 32) end--;
  return start === end ? null : end - start === field.length ? field : field.slice(start, end);
}

/** Splits text in which each line is a record. `cellsOf` gives undefined for a line to skip. */
export function splitLines(
  text: string,
  line: number,
  lineEnd: string,
  cellsOf: (line: string) => CellRow['cells'] | undefined,
): Split {
  const lines = text.split(lineEnd);
  const rows: CellRow[] = [];
  for (let index = 0; index < lines.length; index++) {
    const cells = lines[index] === '' ? undefined : cellsOf(lines[index]!);
    if (cells) rows.push({ line: line + index, cells });
  }
  return { rows, nextLine: line + lines.length - 1 };
}

function checkFields(rows: readonly CellRow[], key: string | undefined, { limits }: ReadContext): void {
  const long = rows.find(({ cells }) => cells.some((cell) => cellText(cell).length > limits.fieldLength));
  if (!long) return;
  const { where, place } = locate({ key }, long.line);
  throw limitError(limits, 'fieldLength', `A field on ${where}`, place);
}

/** Reads the records in about `size` bytes, which may be none; undefined at the end of the file. */
export async function readRecords(
  feed: LineFeed,
  split: Splitter,
  size: number,
  context: ReadContext,
): Promise<CellRow[] | undefined> {
  for (let isOpen = false; ; size = feed.doubled(size)) {
    // An open record may be cut off by a failure, which is then the thing to report.
    const piece = await (isOpen ? feed.peekOrFail(size) : feed.peek(size));
    if (piece.bytes.length === 0) return undefined;
    const { rows, nextLine, rest } = split(feed.textOf(piece), feed.line, piece.isLast);
    if (piece.bytes.length > context.limits.fieldLength) checkFields(rows, feed.key, context);
    if (!rest) feed.skip(piece.bytes.length, nextLine - feed.line);
    else if (nextLine > feed.line) feed.skipLines(piece, nextLine - feed.line);
    else if (rest === 'open') {
      isOpen = true;
      continue;
    } else {
      const { where, place } = locate({ key: feed.key }, nextLine);
      throw new S3RowsError('malformed_file', `${sentence(where)} ${rest.fault}`, place);
    }
    return rows;
  }
}
