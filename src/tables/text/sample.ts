// The start of a text, which its layout is found from.
import { S3RowsError } from '../../core/errors.js';
import { isBlank, type CellRow } from '../cells/cell.js';
import { HEAD_ROWS } from '../grid/header.js';
import { fileName, sentence } from '../input/file-name.js';
import { markupFormat } from '../input/sniff.js';
import { dialectOf, type DialectClauses } from './dialect.js';
import type { LineFeed, Piece } from './line-feed.js';
import { PIECE_BYTES } from './records.js';
import { splitterFor } from './splitter.js';

const SAMPLE_LINES = 2 * HEAD_ROWS;
const FEW_LINES = 20;
/** The most that is looked at for the sake of comments above the table. */
const MOST_BYTES = 1024 * 1024;
/** The lines with a faulty quote after which a dialect is given up. */
const MOST_FAULTS = 5;

/** Passes over a first line such as `sep=;`, and gives the delimiter that it names. */
export async function readSeparatorLine(feed: LineFeed): Promise<string | undefined> {
  const piece = await feed.peek(16);
  const delimiter = /^"?sep=([^\w"\n])"?(?:\1*|,*) *(?:\n|$)/i.exec(feed.textOf(piece))?.[1];
  if (delimiter !== undefined) feed.skipLines(piece, 1);
  return delimiter;
}

/** The first lines of what is left of a file, which stay unread. */
export interface Sample {
  readonly text: string;
  readonly lines: readonly string[];
  readonly firstLine: number;
  readonly lineEnd: string;
  /** The file ends with them. */
  readonly isWhole: boolean;
}

function sampleOf(feed: LineFeed, piece: Piece): Sample & { readonly pastComments: number } {
  const { lineEnd } = feed;
  const all = feed.textOf(piece).split(lineEnd);
  const first = all.findIndex((line) => line.trim() !== '' && !line.startsWith('#'));
  const comments = first < 0 ? all.length : first;
  const lines = all.slice(0, comments + SAMPLE_LINES);
  const isCut = lines.length < all.length;
  const text = lines.join(lineEnd) + (isCut ? lineEnd : '');
  const isWhole = piece.isLast && !isCut;
  return { text, lines, firstLine: feed.line, lineEnd, isWhole, pastComments: lines.length - comments };
}

export async function takeSample(feed: LineFeed): Promise<Sample> {
  for (let size = PIECE_BYTES; ; size *= 3) {
    const sample = sampleOf(feed, await feed.peekOrFail(size));
    const mayGrow = size === PIECE_BYTES || (sample.pastComments < 2 && size < MOST_BYTES);
    if (sample.isWhole || sample.pastComments >= FEW_LINES || !mayGrow) return sample;
  }
}

/** A sample as one dialect reads it. */
export interface SampleRows {
  /** Those that are not blank. A line with a faulty quote is a row of one cell. */
  readonly rows: readonly CellRow[];
  /** The lines whose quotes are faulty or join whole rows, and those whose stray quotes were taken as text. */
  readonly faults: readonly number[];
  readonly strays: readonly number[];
  /** The last record runs on past the sample. */
  readonly isOpen: boolean;
}

export function splitSample(sample: Sample, clauses: DialectClauses): SampleRows {
  const { lines, firstLine, lineEnd, isWhole } = sample;
  const faults: number[] = [];
  const strays: number[] = [];
  const split = splitterFor(dialectOf(clauses, lineEnd), (code, line) =>
    (code === 'stray_quote' ? strays : faults).push(line),
  );
  let parsed = split(sample.text, firstLine, isWhole);
  let { rows } = parsed;
  // A title may have a lone quote, and the wrong delimiter makes sound quotes look misplaced.
  for (let count = 0; typeof parsed.rest === 'object' && count < MOST_FAULTS; count++) {
    const line = parsed.nextLine;
    faults.push(line);
    parsed = split(lines.slice(line + 1 - firstLine).join(lineEnd), line + 1, isWhole);
    rows = rows.concat({ line, cells: [lines[line - firstLine]] }, parsed.rows);
  }
  return { rows: rows.filter(({ cells }) => !cells.every(isBlank)), faults, strays, isOpen: parsed.rest === 'open' };
}

const MARKUP = {
  html: 'an HTML page, not delimited text. Save its table as CSV or as a workbook.',
  xml: 'XML, not delimited text. Read it with XMLTABLE.',
  json: 'JSON, not delimited text. Read it with JSONTABLE.',
} as const;

/** The error that names a file of markup for what it is, if the text is one. */
export function markupError(text: string, key: string | undefined): S3RowsError | undefined {
  const format = markupFormat(text);
  if (!format) return undefined;
  const otherwise = "If it only starts like that, READ's option format=>'csv' reads it.";
  return new S3RowsError('wrong_format', sentence(`${fileName(key)} is ${MARKUP[format]} ${otherwise}`), { key });
}
