// Objects as text: whole, or line by line.
import type { Lob } from '../../core/lob.js';
import { regexFor, string } from '../../dialects/spark/text.js';
import { asLatin1, fromLatin1 } from './encoding.js';
import type { SparkFiles } from './files.js';

type Lobs = ReadonlyMap<number, Lob>;

/** A task costs more than the slower way of cutting an object of this size into lines. */
const SMALL_BYTES = 256 * 1024;
const SMALL_PACKED_BYTES = 32 * 1024;

/** UTF-8's, with a character for each byte. */
const BYTE_ORDER_MARK = '\xef\xbb\xbf';

/** Spark puts a task's number in the upper bits of a row's id. */
const ROW_IN_TASK = `monotonically_increasing_id() & ${2 ** 33 - 1}`;

const isSmall = ({ source: { key = '', size = Infinity } }: Lob): boolean =>
  size <= (key.endsWith('.gz') ? SMALL_PACKED_BYTES : SMALL_BYTES);

/** A SELECT of `run` and `text`, which is some SQL over an object's `value`. */
export const wholeTexts = (files: SparkFiles, lobs: Lobs, text: string): Promise<string> =>
  files.select(lobs, { format: 'text', options: { wholetext: 'true' }, columns: [`${text} AS text`] });

/** The lines that Hadoop's reader would give, numbered by their own object, so that one task can take many objects. */
async function linesOfWholes(files: SparkFiles, lobs: Lobs, lineEnd: string, read: Reader): Promise<string> {
  const end = regexFor(lineEnd);
  const body = `regexp_replace(text, ${string(`\\A${BYTE_ORDER_MARK}|${end}\\z`)}, '')`;
  const texts = `(${await wholeTexts(files, lobs, asLatin1('value'))})`;
  const hasLines = `text NOT IN ('', ${string(BYTE_ORDER_MARK)})`;
  const lines = `SELECT run, posexplode(split(${body}, ${string(end)})) AS (pos, line) FROM ${texts} WHERE ${hasLines}`;
  // A generator keeps Spark from copying the expression into each filter.
  const text = `stack(1, ${read(fromLatin1('line'))}) AS text`;
  return `SELECT run, CAST(0 AS BIGINT) AS split, CAST(pos AS BIGINT) AS pos, ${text} FROM (${lines})`;
}

/** Gives the SQL for a line's text, from that for its bytes. */
type Reader = (line: string) => string;

/** A SELECT of `run`, `split` (its first byte), `pos` (the line in the split, from 0) and `text`. */
export function linesOfObjects(files: SparkFiles, lobs: Lobs, lineEnd: string, read: Reader): Promise<string> {
  if (lobs.size > 1 && [...lobs.values()].every(isSmall)) return linesOfWholes(files, lobs, lineEnd, read);
  const columns = [`${read('value')} AS text`, 'input_file_block_start() AS split', `${ROW_IN_TASK} AS pos`];
  return files.select(lobs, { format: 'text', options: { lineSep: lineEnd }, columns, countsRowsInTask: true });
}
