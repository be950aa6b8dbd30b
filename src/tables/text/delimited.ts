// Delimited text with quotes, by csv-parse.
import { CsvError, parse } from 'csv-parse/sync';
import type { CellRow } from '../cells/cell.js';
import type { Dialect } from './dialect.js';
import { MISPLACED, UNCLOSED, isEmptyLine, splitLines, trimmed } from './records.js';
import type { QuoteListener, Split, Splitter } from './records.js';
import { repairQuotes } from './stray-quotes.js';

export type { Dialect } from './dialect.js';

type Fields = (string | null)[];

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

/** What csv-parse reads at the start of a text, and the code of the error that stops it there. */
function parseRecords(text: string, { delimiter, lineEnd, quote }: Dialect): { records: string[][]; stop?: string } {
  const options = {
    delimiter,
    record_delimiter: lineEnd,
    quote,
    escape: quote,
    relax_quotes: true,
    relax_column_count: true,
    trim: true,
  };
  try {
    return { records: parse(text, options) };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const before = Number(error.records);
    return { records: before > 0 ? parse(text, { ...options, to: before }) : [], stop: error.code };
  }
}

/** Whether a record of several lines has a whole row's tabs on each, as when the writer of a TSV file knew no quotes. */
function joinsRows(record: string, fields: number, { delimiter, lineEnd }: Dialect): boolean {
  return (
    delimiter === '\t' && fields > 1 && record.split(lineEnd).every((line) => line.split(delimiter).length === fields)
  );
}

/** Adds the well-formed records at the start of a text to `rows`, and says where they end and what stopped them. */
function addRecords(
  rows: CellRow[],
  text: string,
  line: number,
  dialect: Dialect,
  listener: QuoteListener,
): { line: number; end: number; stop?: string } {
  const { records, stop } = parseRecords(text, dialect);
  let end = 0;
  for (let index = 0; end < text.length; index++) {
    if (index === records.length && stop) return { line, end, stop };
    // csv-parse gives no record for a last line of blanks, which NO TRIM keeps.
    const record = align(text, end, records[index] ?? [''], dialect);
    if (!record) return { line, end, stop: 'CSV_INVALID_CLOSING_QUOTE' };
    if (text[end] !== dialect.lineEnd && !isEmptyLine(record.cells)) rows.push({ line, cells: record.cells });
    const [start, firstLine] = [end, line];
    while ((end = text.indexOf(dialect.lineEnd, end) + 1) > 0 && end <= record.end) line++;
    const hasLines = line > firstLine + (record.end > text.length ? 0 : 1);
    if (hasLines && joinsRows(text.slice(start, record.end - 1), record.cells.length, dialect))
      listener('joined_lines', firstLine);
    end = record.end;
  }
  return { line, end };
}

export function delimitedSplitter(dialect: Dialect, listener: QuoteListener): Splitter {
  return (text, line, isLast) => {
    const rows: CellRow[] = [];
    // After a stray quote the text is taken a little at a time, or a file full of them would be parsed again for each.
    for (let reach = text.length; text.includes(dialect.quote); reach *= 2) {
      const lastQuote = text.lastIndexOf(dialect.quote);
      const part = text.slice(0, text.indexOf(dialect.lineEnd, Math.min(reach, lastQuote)) + 1 || undefined);
      const parsed = addRecords(rows, part, line, dialect, listener);
      const isOpen = parsed.stop === 'CSV_QUOTE_NOT_CLOSED';
      line = parsed.line;
      text = text.slice(parsed.end);
      if (!parsed.stop || (isOpen && part.length <= lastQuote)) continue;
      if (isOpen && !isLast) return { rows, nextLine: line, rest: 'open' };
      const [strayLine = ''] = text.split(dialect.lineEnd, 1);
      const repaired = repairQuotes(strayLine, dialect);
      if (repaired === undefined) return { rows, nextLine: line, rest: isOpen ? UNCLOSED : MISPLACED };
      listener('stray_quote', line);
      text = repaired + text.slice(strayLine.length);
      reach = 32;
    }
    const unquoted = splitUnquoted(text, line, dialect);
    return { ...unquoted, rows: rows.concat(unquoted.rows) };
  };
}
