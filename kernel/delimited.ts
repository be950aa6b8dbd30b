import { CR, LF, SPACE, endRow, input, inputEnd, isVisible, lineEnd, longestRow, mostRows } from './lines';
import { storeCell, storeTrimmed } from './lines';

function marksIn16(at: usize, delimiters: v128, quotes: v128): u64 {
  const bytes = v128.load(at);
  const ends = v128.or(i8x16.eq(bytes, i8x16.splat(10)), i8x16.eq(bytes, i8x16.splat(13)));
  return <u64>i8x16.bitmask(v128.or(ends, v128.or(i8x16.eq(bytes, delimiters), i8x16.eq(bytes, quotes))));
}

/** A bit for each delimiter, quote, CR and LF in 64 bytes. */
function marksAt(at: usize, delimiters: v128, quotes: v128): u64 {
  return (
    inline.always(marksIn16(at, delimiters, quotes)) |
    (inline.always(marksIn16(at + 16, delimiters, quotes)) << 16) |
    (inline.always(marksIn16(at + 32, delimiters, quotes)) << 32) |
    (inline.always(marksIn16(at + 48, delimiters, quotes)) << 48)
  );
}

/** Copies a quoted field with its doubled quotes single and its line ends as LF, and returns the copy's end. */
function unescape(from: usize, end: usize, to: usize, quote: u32): usize {
  for (; from < end; to++) {
    const byte = <u32>load<u8>(from);
    store<u8>(to, byte === CR ? LF : byte);
    from = byte === CR ? lineEnd(from) : from + (byte === quote ? 2 : 1);
  }
  return to;
}

function hasValue(at: usize, end: usize, delimiter: u32, quote: u32): bool {
  for (; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte !== delimiter && byte !== quote && isVisible(at)) return true;
  }
  return false;
}

/**
 * Finds the fields of delimited lines. `fields` has, for each of the first `fieldCount`, the address of its cells or 0.
 * `scratch` is as long as the input. Stops at a ragged row, a row with no value and a quote that is out of place.
 */
export function splitDelimited(
  fields: usize,
  fieldCount: u32,
  delimiter: u32,
  quote: u32,
  noTrim: bool,
  leastFields: u32,
  mostFields: u32,
  scratch: usize,
): u32 {
  const delimiters = i8x16.splat(<i8>delimiter);
  const quotes = i8x16.splat(<i8>quote);
  const end = inputEnd;
  let base = input;
  let marks = inline.always(marksAt(base, delimiters, quotes));
  let row: u32 = 0;
  let lines: u32 = 0;
  let field: u32 = 0;
  let rowStart = base;
  let fieldStart = base;
  // The text between the quotes of the current field; `closing` is 0 until the field has been closed.
  let opening: usize = 0;
  let closing: usize = 0;
  let isEscaped = false;

  while (true) {
    while (marks === 0) {
      base += 64;
      marks = inline.always(marksAt(base, delimiters, quotes));
    }
    const at = base + <usize>ctz(marks);
    marks &= marks - 1;
    if (at >= end) return row;
    // The LF of a CRLF.
    if (at < fieldStart) continue;
    const byte = <u32>load<u8>(at);

    if (byte === quote) {
      if (opening === 0) {
        let first = fieldStart;
        while (load<u8>(first) === SPACE && first < at) first++;
        if (first === at) opening = at + 1;
        else if (!isVisible(first)) return row;
      } else if (closing === 0) {
        closing = at;
      } else if (closing === at - 1) {
        closing = 0;
        isEscaped = true;
      } else {
        return row;
      }
      continue;
    }
    if (opening !== 0 && closing === 0) {
      if (byte === CR) isEscaped = true;
      if (byte !== delimiter && lineEnd(at) === at + 1) lines++;
      continue;
    }

    const cells = field < fieldCount ? <usize>load<u32>(fields + field * 4) : 0;
    const cell = cells + row * 8;
    if (field >= mostFields && at > fieldStart) return row;
    if (opening !== 0) {
      for (let after = closing + 1; after < at; after++) if (load<u8>(after) !== SPACE) return row;
      if (cells !== 0 && isEscaped) {
        const copy = scratch;
        scratch = unescape(opening, closing, copy, quote);
        storeCell(cell, copy, scratch);
      } else if (cells !== 0) {
        inline.always(storeCell(cell, opening, closing));
      }
      opening = closing = 0;
      isEscaped = false;
    } else if (cells !== 0) {
      if (noTrim) inline.always(storeCell(cell, fieldStart, at));
      else inline.always(storeTrimmed(cell, fieldStart, at));
    }
    field++;
    fieldStart = at + 1;
    if (byte === delimiter) continue;

    fieldStart = inline.always(lineEnd(at));
    if (fieldStart === 0) return row;
    lines++;
    if (at > rowStart) {
      if (field < leastFields || at - rowStart > longestRow) return row;
      if (!inline.always(hasValue(rowStart, at, delimiter, quote))) return row;
      for (; field < fieldCount; field++) {
        const missing = <usize>load<u32>(fields + field * 4);
        if (missing !== 0) store<u64>(missing + row * 8, 0);
      }
      inline.always(endRow(row, fieldStart, lines));
      if (++row === mostRows) return row;
    }
    field = 0;
    rowStart = fieldStart;
  }
}
