// The second stage of delimited text. A field that no column reads is never looked at.
import {
  CR,
  LF,
  bytesBeforeEither,
  SPACE,
  TAB,
  endRow,
  input,
  inputEnd,
  isVisible,
  lineEnd,
  longestRow,
  mostRows,
} from './lines';
import { storeCell, storeTrimmed } from './lines';
import { findMarks } from './marks';

/** The free end of the room for unescaped fields. */
let scratch: usize = 0;

function hasValue(at: usize, end: usize, delimiter: u32, quote: u32): bool {
  for (; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte !== delimiter && byte !== quote && inline.always(isVisible(at))) return true;
  }
  return false;
}

function countTabs(at: usize, end: usize): u32 {
  let count: u32 = 0;
  for (; at < end; at++) count += <u32>(load<u8>(at) === TAB);
  return count;
}

/** Stores a copy of a quoted field's text, with its doubled quotes single and its line ends as LF. */
function storeUnescaped(cell: usize, from: usize, end: usize, quote: u32): void {
  let to = scratch;
  for (; from < end; to++) {
    const byte = <u32>load<u8>(from);
    store<u8>(to, byte === CR ? LF : byte);
    from = byte === CR ? inline.always(lineEnd(from)) : from + (byte === quote ? 2 : 1);
  }
  storeCell(cell, scratch, to);
  scratch = to;
}

/** Stores what lies between two quotes. */
function storeQuoted(cell: usize, opening: usize, closing: usize, quote: u32): void {
  let at = opening + 1;
  let plain: usize;
  do {
    plain = inline.always(bytesBeforeEither(at, quote, CR));
    at += plain;
  } while (plain === 16);
  if (at === closing) inline.always(storeCell(cell, opening + 1, closing));
  else storeUnescaped(cell, opening + 1, closing, quote);
}

/** Stores a field that is empty or has blanks at an end. */
function storePadded(cell: usize, start: usize, end: usize, quote: u32, noTrim: bool): void {
  inline.always(storeTrimmed(cell, start, end));
  const first = <usize>load<u32>(cell);
  if (first !== 0 && load<u8>(first) === quote) storeQuoted(cell, first, load<u32>(cell, 4) - 1, quote);
  else if (noTrim) storeCell(cell, start, end);
}

function storeField(cell: usize, start: usize, end: usize, quote: u32, noTrim: bool): void {
  const first = <u32>load<u8>(start);
  const isTight = (<u32>(first > SPACE)) & (<u32>(load<u8>(end - 1) > SPACE)) & (<u32>(start < end));
  if (!isTight) storePadded(cell, start, end, quote, noTrim);
  else if (first === quote) inline.always(storeQuoted(cell, start, end - 1, quote));
  else inline.always(storeCell(cell, start, end));
}

/**
 * Finds the fields of delimited lines. `columns` has two 32-bit numbers for each: the index of its field, and the
 * address of its cells. `lists` is twelve times as long as the input with 128 bytes more, and `room` is as long as it.
 * Stops at a ragged row, a row with no value, one that starts with the byte `comment`, and a misplaced quote. A row may
 * have `spareFields` too many, if they are empty.
 */
export function splitDelimited(
  columns: usize,
  columnCount: u32,
  delimiter: u32,
  quote: u32,
  comment: u32,
  noTrim: bool,
  leastFields: u32,
  mostFields: u32,
  spareFields: u32,
  lists: usize,
  room: usize,
): u32 {
  scratch = room;
  // Each field starts after the mark before it, and so the first one needs a mark too.
  store<u32>(lists, input - 1);
  const breaks = lists + (inputEnd - input + 128) * 4;
  const breaksEnd = findMarks(lists + 4, breaks, delimiter, quote);
  const columnsEnd = columns + columnCount * 8;
  let before = lists;
  let rowStart = input;
  let lines: u32 = 0;
  let hasQuotedBreak = false;
  let row: u32 = 0;
  for (let entry = breaks; entry < breaksEnd && row < mostRows; entry += 8) {
    const at = <usize>load<u32>(entry);
    const mark = <usize>load<u32>(entry, 4);
    if (at < rowStart) continue;
    const next = at < inputEnd ? inline.always(lineEnd(at)) : 0;
    if (next === 0) break;
    if (mark === 0) {
      lines += <u32>(next === at + 1);
      hasQuotedBreak = true;
      continue;
    }
    lines++;
    if (at > rowStart) {
      const fields = (<u32>(mark - before)) >> 2;
      if (fields < leastFields || at - rowStart > longestRow || load<u8>(rowStart) === comment) break;
      if (fields > mostFields) {
        const areEmpty = at - load<u32>(before + mostFields * 4) === fields - mostFields;
        if (!areEmpty || fields - mostFields > spareFields) break;
      }
      if (!inline.always(hasValue(rowStart, at, delimiter, quote))) break;
      // Tabs and line ends in quotes may be rows that a stray quote has joined, which the general reader warns of.
      if (hasQuotedBreak && delimiter === TAB && countTabs(rowStart, at) >= fields) break;
      hasQuotedBreak = false;
      for (let column = columns; column < columnsEnd; column += 8) {
        const field = load<u32>(column);
        const cell = <usize>load<u32>(column, 4) + row * 8;
        const marks = before + field * 4;
        if (field >= fields) store<u64>(cell, 0);
        else inline.always(storeField(cell, load<u32>(marks) + 1, load<u32>(marks, 4), quote, noTrim));
      }
      inline.always(endRow(row++, next, lines));
    }
    before = mark + (next - at - 1) * 4;
    rowStart = next;
  }
  return row;
}
