import { CR, LF, SPACE, endRow, input, inputEnd, isVisible, lineEnd, longestRow, mostRows } from './lines';
import { storeCell, storeTrimmed } from './lines';

function marksIn16(at: usize, delimiters: v128, quotes: v128): u64 {
  const bytes = v128.load(at);
  const ends = v128.or(i8x16.eq(bytes, i8x16.splat(10)), i8x16.eq(bytes, i8x16.splat(13)));
  return <u64>i8x16.bitmask(v128.or(ends, v128.or(i8x16.eq(bytes, delimiters), i8x16.eq(bytes, quotes))));
}

/** Lists the addresses of all delimiters, quotes, CRs and LFs, up to the CR after the input at least. */
function listMarks(to: usize, delimiter: u32, quote: u32): void {
  const delimiters = i8x16.splat(<i8>delimiter);
  const quotes = i8x16.splat(<i8>quote);
  for (let at = input, end = inputEnd; at <= end; at += 64) {
    let marks =
      inline.always(marksIn16(at, delimiters, quotes)) |
      (inline.always(marksIn16(at + 16, delimiters, quotes)) << 16) |
      (inline.always(marksIn16(at + 32, delimiters, quotes)) << 32) |
      (inline.always(marksIn16(at + 48, delimiters, quotes)) << 48);
    const next = to + <usize>popcnt(marks) * 4;
    // Four at a time, whether there are so many or not: a branch for each would be mispredicted.
    for (; to < next; to += 16) {
      store<u32>(to, at + <u32>ctz(marks));
      store<u32>(to, at + <u32>ctz((marks &= marks - 1)), 4);
      store<u32>(to, at + <u32>ctz((marks &= marks - 1)), 8);
      store<u32>(to, at + <u32>ctz((marks &= marks - 1)), 12);
      marks &= marks - 1;
    }
    to = next;
  }
}

/** Copies a quoted field with its doubled quotes single and its line ends as LF, and returns the copy's end. */
function unescape(from: usize, end: usize, to: usize, quote: u32): usize {
  for (; from < end; to++) {
    const byte = <u32>load<u8>(from);
    store<u8>(to, byte === CR ? LF : byte);
    from = byte === CR ? inline.always(lineEnd(from)) : from + (byte === quote ? 2 : 1);
  }
  return to;
}

function hasValue(at: usize, end: usize, delimiter: u32, quote: u32): bool {
  for (; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte !== delimiter && byte !== quote && inline.always(isVisible(at))) return true;
  }
  return false;
}

/** The lines passed so far, and the free end of the room for unescaped fields. */
let lines: u32 = 0;
let scratch: usize = 0;

/**
 * Takes a field from `start` whose first mark is a quote, and stores it unless `cell` is 0. Returns the mark that ends
 * it, or 0 when it is not plain.
 */
function takeQuoted(start: usize, mark: usize, quote: u32, cell: usize, noTrim: bool): usize {
  const opening = <usize>load<u32>(mark);
  let first = start;
  while (first < opening && load<u8>(first) === SPACE) first++;
  if (first < opening) {
    // Quotes inside a field, as in 8" nail, are just text.
    while (load<u8>(load<u32>(mark)) === quote) mark += 4;
    if (cell !== 0 && noTrim) storeCell(cell, start, load<u32>(mark));
    else if (cell !== 0) storeTrimmed(cell, start, load<u32>(mark));
    return isVisible(first) ? mark : 0;
  }
  let isEscaped = false;
  let at: usize;
  for (mark += 4; ; mark += 4) {
    at = load<u32>(mark);
    if (at >= inputEnd) return 0;
    const byte = <u32>load<u8>(at);
    if (byte === quote) {
      mark += 4;
      if (load<u8>(at, 1) !== quote) break;
      isEscaped = true;
    } else if (byte === LF || byte === CR) {
      if (byte === CR) isEscaped = true;
      if (lineEnd(at) === at + 1) lines++;
    }
  }
  const end = <usize>load<u32>(mark);
  for (let after = at + 1; after < end; after++) if (load<u8>(after) !== SPACE) return 0;
  if (end >= inputEnd || load<u8>(end) === quote) return 0;
  if (cell === 0) return mark;
  const copy = scratch;
  if (isEscaped) storeCell(cell, copy, (scratch = unescape(opening + 1, at, copy, quote)));
  else storeCell(cell, opening + 1, at);
  return mark;
}

/**
 * Finds the fields of delimited lines. `fields` has, for each of the first `fieldCount`, the address of its cells or 0.
 * `room` is five times as long as the input. Stops at a ragged row, a row with no value and a misplaced quote.
 */
export function splitDelimited(
  fields: usize,
  fieldCount: u32,
  delimiter: u32,
  quote: u32,
  noTrim: bool,
  leastFields: u32,
  mostFields: u32,
  room: usize,
): u32 {
  lines = 0;
  scratch = room;
  let mark = (room + (inputEnd - input) + 3) & ~3;
  listMarks(mark, delimiter, quote);
  let row: u32 = 0;
  for (let rowStart = input; row < mostRows;) {
    let start = rowStart;
    let field: u32 = 0;
    let at: usize;
    do {
      const cells = field < fieldCount ? <usize>load<u32>(fields + field * 4) : 0;
      at = load<u32>(mark);
      if (field >= mostFields && at > start) return row;
      if (load<u8>(at) === quote) {
        mark = field < mostFields ? takeQuoted(start, mark, quote, cells === 0 ? 0 : cells + row * 8, noTrim) : 0;
        if (mark === 0) return row;
        at = load<u32>(mark);
      } else if (cells !== 0) {
        const isTight = (<u32>(load<u8>(start) > SPACE)) & (<u32>(load<u8>(at - 1) > SPACE)) & (<u32>(start < at));
        if (isTight || noTrim) inline.always(storeCell(cells + row * 8, start, at));
        else inline.always(storeTrimmed(cells + row * 8, start, at));
      }
      field++;
      mark += 4;
      start = at + 1;
    } while (load<u8>(at) === delimiter);

    const next = inline.always(lineEnd(at));
    if (next === 0) return row;
    mark += (next - start) * 4;
    lines++;
    if (at > rowStart) {
      if (field < leastFields || at - rowStart > longestRow) return row;
      if (!inline.always(hasValue(rowStart, at, delimiter, quote))) return row;
      for (; field < fieldCount; field++) {
        const missing = <usize>load<u32>(fields + field * 4);
        if (missing !== 0) store<u64>(missing + row * 8, 0);
      }
      inline.always(endRow(row++, next, lines));
    }
    rowStart = next;
  }
  return row;
}
