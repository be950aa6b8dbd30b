// Delimited text with quotes, by csv-parse.
import { CsvError, parse } from 'csv-parse/sync';
import type { CellRow } from '../cells/cell.js';
import { splitLines, trimmed, type Split, type Splitter } from './records.js';
import { repairQuotes } from './stray-quotes.js';

export interface Dialect {
  readonly delimiter: string;
  readonly lineEnd: string;
  /** The quote, or the ESCAPE character. */
  readonly quote: string;
  readonly noTrim: boolean;
}

type Fields = (string | null)[];

const ADVICE = 'Correct the file, or if its quotes are just text, give QUOTE a character that it does not have.';
const UNCLOSED = { fault: `opens a quote that is never closed. The file may be cut short. ${ADVICE}` };
const MISPLACED = { fault: `opens a quote whose closing quote is not at the end of a field. ${ADVICE}` };

/** A line of nothing but blanks. */
export const isEmptyLine = (cells: Fields): boolean => cells.length === 1 && cells[0] === null;

function splitUnquoted(text: string, line: number, { delimiter, lineEnd, noTrim }: Dialect): Split {
  return splitLines(text, line, lineEnd, (record) => {
    const cells = noTrim ? record.split(delimiter) : record.split(delimiter).map(trimmed);
    return isEmptyLine(cells) ? undefined : cells;
  });
}

/**
 * Lays a record that csv-parse has read over its text. csv-parse tells which fields had quotes only through `cast`, at
 * a fifth of the speed, and takes a misplaced closing quote as text, which would join lines unseen.
 */
function align(
  text: string,
  start: number,
  values: string[],
  dialect: Dialect,
): { cells: Fields; end: number } | undefined {
  const { delimiter, lineEnd, quote, noTrim } = dialect;
  const endsField = (at: number): boolean => at >= text.length || text[at] === delimiter || text[at] === lineEnd;
  const pastBlanks = (at: number): number => {
    while (!endsField(at) && text[at] !== quote && text[at]!.trim() === '') at++;
    return at;
  };
  const cells: Fields = [];
  let end = start;
  for (const value of values) {
    let at = pastBlanks(end);
    if (text[at] === quote) {
      const written = value.includes(quote) ? value.split(quote).join(quote + quote) : value;
      if (!text.startsWith(written, at + 1) || text[at + 1 + written.length] !== quote) return undefined;
      at = pastBlanks(at + written.length + 2);
      cells.push(value);
    } else {
      while (!endsField(at)) at++;
      cells.push(noTrim ? text.slice(end, at) : trimmed(text.slice(end, at)));
    }
    if (!endsField(at) || (text[at] === delimiter) === (cells.length === values.length)) return undefined;
    end = at + 1;
  }
  return { cells, end };
}

const MISALIGNED = new CsvError('CSV_INVALID_CLOSING_QUOTE', 'Misplaced quote');

/** The well-formed records at the start of a text, the length that they cover, and what stopped them. */
function parseQuoted(
  text: string,
  line: number,
  dialect: Dialect,
): { rows: CellRow[]; line: number; end: number; stop?: CsvError } {
  const { delimiter, lineEnd, quote } = dialect;
  const parsed = { rows: [] as CellRow[], line, end: 0 };
  function add(values: string[]): null {
    const record = align(text, parsed.end, values, dialect);
    if (!record) throw MISALIGNED;
    if (text[parsed.end] !== lineEnd && !isEmptyLine(record.cells))
      parsed.rows.push({ line: parsed.line, cells: record.cells });
    for (let at = parsed.end; (at = text.indexOf(lineEnd, at) + 1) > 0 && at <= record.end;) parsed.line++;
    parsed.end = record.end;
    return null;
  }
  try {
    const tolerance = { relax_quotes: true, relax_column_count: true, trim: true };
    parse(text, { delimiter, record_delimiter: lineEnd, quote, escape: quote, on_record: add, ...tolerance });
    // csv-parse gives no record for a last line of blanks, which NO TRIM keeps.
    if (parsed.end < text.length) add(['']);
    return parsed;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return { ...parsed, stop: error };
  }
}

/** Splits delimited text. `onStray` hears of each line whose stray quotes were taken as text. */
export function delimitedSplitter(dialect: Dialect, onStray: (line: number) => void): Splitter {
  return (text, line, isLast) => {
    if (!text.includes(dialect.quote)) return splitUnquoted(text, line, dialect);
    const rows: CellRow[] = [];
    for (;;) {
      const parsed = parseQuoted(text, line, dialect);
      for (const row of parsed.rows) rows.push(row);
      line = parsed.line;
      if (!parsed.stop) return { rows, nextLine: line };
      if (parsed.stop.code === 'CSV_QUOTE_NOT_CLOSED' && !isLast) return { rows, nextLine: line, rest: 'open' };
      const lineEnd = text.indexOf(dialect.lineEnd, parsed.end);
      const end = lineEnd < 0 ? text.length : lineEnd;
      const repaired = repairQuotes(text.slice(parsed.end, end), dialect);
      if (repaired === undefined) {
        return { rows, nextLine: line, rest: parsed.stop.code === 'CSV_QUOTE_NOT_CLOSED' ? UNCLOSED : MISPLACED };
      }
      onStray(line);
      text = repaired + text.slice(end);
    }
  };
}
