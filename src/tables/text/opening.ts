// The start of a delimited file: Excel's sep= line, the first rows, and what is said of the delimiter.
import { S3RowsError, quoted } from '../../core/errors.js';
import { locate } from '../cells/cell.js';
import { HEAD_ROWS } from '../grid/header.js';
import { fileName, sentence } from '../input/file-name.js';
import { markupFormat } from '../input/sniff.js';
import type { ReadContext, TextSpec } from '../specs.js';
import { delimitedSplitter, type Dialect } from './delimited.js';
import { DELIMITERS, type DelimiterChoice, type Sampler } from './delimiter.js';
import { escapedSplitter } from './escaped.js';
import type { LineFeed } from './line-feed.js';
import { PIECE_BYTES, type Splitter } from './records.js';

type DialectClauses = Pick<TextSpec, 'quote' | 'escape' | 'noTrim'>;

export const dialectOf = (clauses: DialectClauses, delimiter: string, { lineEnd }: LineFeed): Dialect => ({
  delimiter,
  lineEnd,
  quote: clauses.escape ?? clauses.quote ?? '"',
  noTrim: clauses.noTrim ?? false,
});

export function splitterFor(
  clauses: DialectClauses,
  delimiter: string,
  feed: LineFeed,
  context?: ReadContext,
): Splitter {
  const dialect = dialectOf(clauses, delimiter, feed);
  if (clauses.escape !== undefined) return escapedSplitter(dialect);
  let hasWarned = false;
  return delimitedSplitter(dialect, (line) => {
    if (hasWarned) return;
    hasWarned = true;
    const detail = `${sentence(locate({ key: feed.key }, line).where)} has quotes that are not doubled inside a quoted field; they were read as text. Later lines like it are not listed.`;
    context?.warn({ code: 'stray_quote', detail });
  });
}

/** Passes over a first line such as `sep=;`, and gives the delimiter that it names. */
export async function readSeparatorLine(feed: LineFeed): Promise<string | undefined> {
  const piece = await feed.peek(16);
  const delimiter = /^"?sep=([^\w"\n])"?(?:\1*|,*) *(?:\n|$)/i.exec(feed.textOf(piece))?.[1];
  if (delimiter !== undefined) feed.skipLines(piece, 1);
  return delimiter;
}

/** The start of what is left of a file, which stays unread. */
export interface Sample {
  readonly text: string;
  readonly rows: Sampler;
}

export async function takeSample(feed: LineFeed, clauses: DialectClauses): Promise<Sample> {
  let piece = await feed.peekOrFail(PIECE_BYTES);
  const linesIn = (): string[] => feed.textOf(piece).split(feed.lineEnd, 2 * HEAD_ROWS + 1);
  if (!piece.isLast && linesIn().length < 20) piece = await feed.peekOrFail(PIECE_BYTES * 3);
  const lines = linesIn();
  const isWhole = lines.length <= 2 * HEAD_ROWS;
  const text = isWhole ? lines.join(feed.lineEnd) : lines.slice(0, -1).join(feed.lineEnd) + feed.lineEnd;
  const firstLine = feed.line;

  const rows: Sampler = (delimiter) => {
    const split = splitterFor(clauses, delimiter, feed);
    let parsed = split(text, firstLine, isWhole && piece.isLast);
    const found = parsed.rows;
    // A title may have a lone quote, and the wrong delimiter makes sound quotes look misplaced.
    while (typeof parsed.rest === 'object' && found.length < 5) {
      const line = parsed.nextLine + 1;
      found.push({ line: line - 1, cells: [lines[line - 1 - firstLine]] });
      parsed = split(lines.slice(line - firstLine).join(feed.lineEnd), line, true);
      found.push(...parsed.rows);
    }
    return found;
  };
  return { text, rows };
}

export function warnOfDelimiter(
  { delimiter, rival }: DelimiterChoice,
  key: string | undefined,
  context: ReadContext,
): void {
  if (delimiter === ',' && rival === undefined) return;
  const named = (character: string): string => DELIMITERS.get(character) ?? quoted(character);
  const doubt = rival === undefined ? '' : `, though ${named(rival)} would fit the columns too`;
  const detail = `${fileName(key)} was split at ${named(delimiter)}${doubt}. DELIMITER says otherwise.`;
  context.warn({ code: 'delimiter', detail: sentence(detail) });
}

const MARKUP = {
  html: 'an HTML page, not delimited text. Save its table as CSV or as a workbook.',
  xml: 'XML, not delimited text. Read it with XMLTABLE.',
  json: 'JSON, not delimited text. Read it with JSONTABLE.',
} as const;

/** The error that names a file of markup for what it is, if the text is one. */
export function markupError(text: string, key: string | undefined): S3RowsError | undefined {
  const format = markupFormat(text);
  return format && new S3RowsError('wrong_format', sentence(`${fileName(key)} is ${MARKUP[format]}`), { key });
}
