// The rows at a table's two ends that the general reader has to see, since they may be totals or footnotes.
import { TOTAL_WORDS } from '../../grid/totals.js';
import { CAUTIOUS_PACE, Pacer, lastBytes, sizeOf, type Pace } from '../../kernel/pacer.js';
import { isNote } from '../../layout/prose.js';
import type { Split } from '../../format.js';
import type { Dialect } from '../dialect.js';
import type { LineFeed } from '../line-feed.js';

/** The general reader looks for a total among so many last rows, and for one with no label among fewer. */
const LAST_ROWS = 8;
const UNLABELLED_ROWS = 3;
const FIRST_BYTES = 16 * 1024;
const LAST_BYTES = 8 * 1024;
const [LF, CR] = [0x0a, 0x0d];

const TOTAL_FIRST = new RegExp(`(?:^|[\\n\\r])[\\t "',;|]*(?:${TOTAL_WORDS})(?!\\p{L})`, 'iu');
const TOTAL_ANYWHERE = new RegExp(`(?<![a-z])(?:${TOTAL_WORDS})(?![a-z])`, 'iu');

const isFilled = (field: string): boolean => /[^\s"']/.test(field);

/**
 * The bytes at a table's end that the general reader has to see: its last rows, and below them whatever may be a
 * footnote. A line counts as a row when it has `width` fields or more, and two of them with a value.
 */
export function tailLength(last: Buffer, delimiter: string, width: number): number {
  let rows = 0;
  for (let at = last.length - 1, end = last.length; at >= 0; at--) {
    if (last[at] !== LF && last[at] !== CR) continue;
    const fields = last.toString('utf8', at + 1, end).split(delimiter);
    const filled = fields.filter(isFilled).length;
    if (fields.length >= width && filled >= Math.min(width, 2) && ++rows === LAST_ROWS) return last.length - at - 1;
    end = at;
  }
  return last.length;
}

function isFullRow(line: string, { delimiter, quote }: Dialect, width: number): boolean {
  const parts = quote === '' ? [line] : line.split(quote);
  const unquoted = parts.map((part, index) => (index % 2 === 0 ? part : part.replaceAll(delimiter, ' '))).join('');
  const fields = unquoted.split(delimiter);
  const isClosed = parts.length % 2 === 1;
  return isClosed && fields.length === width && fields.every(isFilled) && !isNote(fields.join(' ').trim());
}

/** Whether a text surely ends in rows of data. */
function endsPlainly(last: Buffer, dialect: Dialect, width: number): boolean {
  const tail = last.subarray(-tailLength(last, dialect.delimiter, width)).toString();
  const lines = tail.trimEnd().split(/\r?\n/);
  const areFull = lines.slice(-UNLABELLED_ROWS).every((line) => isFullRow(line, dialect, width));
  return areFull && lines.length >= LAST_ROWS && !TOTAL_ANYWHERE.test(tail);
}

export interface TableEnds {
  readonly dialect: Dialect;
  /** The fields of a row. */
  readonly width: number;
  readonly split?: Split;
}

/**
 * The pacer for the rest of a table that may have totals or footnotes. A small one that plainly has none is left to
 * the kernel altogether: a few rows cost the general reader more than thousands cost the kernel.
 */
export async function pacerWithin(feed: LineFeed, { dialect, width, split }: TableEnds, pace: Pace): Promise<Pacer> {
  const { first = true, last = true } = split ?? {};
  const tailOf = last ? (bytes: Buffer) => tailLength(bytes, dialect.delimiter, width) : undefined;
  if (!pace.readsToTheEnd) return new Pacer(feed, pace, tailOf);
  const parts = await feed.gather(pace.firstWindow);
  const size = sizeOf(parts);
  const start = Buffer.concat(parts, Math.min(size, FIRST_BYTES));
  if (first && TOTAL_FIRST.test(start.toString())) return new Pacer(feed, CAUTIOUS_PACE, tailOf);
  const isSmall = size > FIRST_BYTES && size < pace.firstWindow;
  const isPlain = !last || (isSmall && endsPlainly(lastBytes(parts, LAST_BYTES), dialect, width));
  return isPlain ? new Pacer(feed, { ...pace, opening: 0 }) : new Pacer(feed, pace, tailOf);
}
