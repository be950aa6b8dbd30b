/** The general reader looks for a total among so many last rows. */
const LAST_ROWS = 8;
const [LF, CR] = [0x0a, 0x0d];

/**
 * The bytes at a table's end that the general reader has to see: its last rows, and below them whatever may be a
 * footnote. A line counts as a row when it has `width` fields or more, and two of them with a value.
 */
export function tailLength(last: Buffer, delimiter: string, width: number): number {
  let rows = 0;
  for (let at = last.length - 1, end = last.length; at >= 0; at--) {
    if (last[at] !== LF && last[at] !== CR) continue;
    const fields = last.toString('utf8', at + 1, end).split(delimiter);
    const filled = fields.filter((field) => /[^\s"']/.test(field)).length;
    if (fields.length >= width && filled >= Math.min(width, 2) && ++rows === LAST_ROWS) return last.length - at - 1;
    end = at;
  }
  return last.length;
}
