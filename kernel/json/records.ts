// Checks JSON records, and finds the values that columns read. A function that takes something returns its end, or 0
// when it is not plain. Every search stops at the NUL after the input.
import { digitAt, hasSameBytes } from '../column';
import { CR, LF, SPACE, TAB, endRow, input, longestRow, mostRows, storeCell } from '../lines';
import { ARRAY, AS_JSON, BOOLEAN, DECIMAL, DOUBLE, INTEGER, NULL, OBJECT, STRING } from './members';
import { CELLS, FIRST, LAST_OBJECT, NEXT, TAKES, findMember, itemsOf } from './members';
import { QUOTE, findClosingQuote, findStringMark, unescape, writeCompact } from './strings';

const PLUS: u32 = 43;
const COMMA: u32 = 44;
const MINUS: u32 = 45;
const DOT: u32 = 46;
const COLON: u32 = 58;
const OPEN_ARRAY: u32 = 91;
const CLOSE_ARRAY: u32 = 93;
const LETTER_E: u32 = 101;
const OPEN_OBJECT: u32 = 123;
const CLOSE_OBJECT: u32 = 125;
// Four letters each, the first one lowest.
const WORD_NULL: u32 = 0x6c6c756e;
const WORD_TRUE: u32 = 0x65757274;
const WORD_FALS: u32 = 0x736c6166;
const WORD_NAN: u32 = 0x4e614e;

// A forecast is the member that came at a place last time, and the text that led to its value, such as `, "qty": `.
// Writers repeat themselves, so one comparison mostly stands for the comma, the name, its look-up and the colon.
const MEMBER: usize = 0;
const LEAD: usize = 4;
const LEAD_LENGTH: usize = 8;
const LEAD_LINES: usize = 12;

let lines: u32 = 0;
let objects: u32 = 0;
/** The offset of the row's cell in a column, and the number of columns that the row has had a member for. */
let cellOffset: usize = 0;
let columnsFound: u32 = 0;
/** The free end of the room for unescaped text. */
let scratch: usize = 0;

function skipSpace(at: usize): usize {
  for (let byte = <u32>load<u8>(at); byte <= SPACE; byte = load<u8>(++at)) {
    if (byte === LF) lines++;
    else if (byte !== SPACE && byte !== CR && byte !== TAB) break;
  }
  return at;
}

function skipDigits(at: usize): usize {
  let digits: usize;
  do {
    digits = <usize>ctz(~i8x16.bitmask(i8x16.le_u(i8x16.sub(v128.load(at), i8x16.splat(48)), i8x16.splat(9))));
    at += digits;
  } while (digits === 16);
  return at;
}

function takeExponent(at: usize): usize {
  const sign = <u32>load<u8>(++at);
  if (sign === PLUS || sign === MINUS) at++;
  return digitAt(at) > 9 ? 0 : skipDigits(at);
}

/** Takes what leads from a brace, or from the end of a value, to the next member's value, and makes it the forecast. */
function takeLead(start: usize, parent: usize, forecast: usize): usize {
  const linesBefore = lines;
  let at = inline.always(skipSpace(start));
  if (load<u8>(at) !== (forecast === parent + FIRST ? OPEN_OBJECT : COMMA)) return 0;
  at = inline.always(skipSpace(at + 1));
  if (load<u8>(at) !== QUOTE) return 0;
  let name = at + 1;
  let nameEnd = inline.always(findStringMark(name));
  at = nameEnd;
  if (load<u8>(at) !== QUOTE) {
    at = findClosingQuote(at);
    if (at === 0) return 0;
    nameEnd = unescape(name, scratch);
    name = scratch;
    scratch = nameEnd;
  }
  const member = findMember(parent, name, nameEnd - name);
  at = inline.always(skipSpace(at + 1));
  if (member === 0 || load<u8>(at++) !== COLON) return 0;
  while (load<u8>(at) === SPACE) at++;
  store<u32>(forecast, member, MEMBER);
  store<u32>(forecast, start, LEAD);
  store<u32>(forecast, at - start, LEAD_LENGTH);
  store<u32>(forecast, lines - linesBefore, LEAD_LINES);
  return at;
}

/** Stores a value that needs a copy: a string with escapes, or JSON text. */
function storeCopy(cell: usize, start: usize, end: usize, asJson: bool): void {
  const copyEnd = asJson ? writeCompact(start, end, scratch) : unescape(start + 1, scratch);
  storeCell(cell, scratch, copyEnd);
  scratch = copyEnd;
}

function takeValue(start: usize, member: usize, depthLeft: u32): usize {
  if (load<u8>(start) <= SPACE) start = skipSpace(start);
  const byte = <u32>load<u8>(start);
  let kind: u32;
  let end: usize;
  let needsCopy = false;
  if (byte === QUOTE) {
    kind = STRING;
    end = inline.always(findStringMark(start + 1));
    if (load<u8>(end) !== QUOTE) {
      needsCopy = true;
      end = findClosingQuote(end);
      if (end === 0) return 0;
    }
    end++;
  } else if (byte <= COLON) {
    const first = start + <usize>(byte === MINUS);
    end = inline.always(skipDigits(first));
    const digits = end - first;
    if (digits === 0 || (digitAt(first) === 0 && digits > 1)) return 0;
    // With more digits it is a LONG, and then a DECIMAL.
    kind = INTEGER << (u32(digits > 9) + u32(digits > 18));
    if (load<u8>(end) === DOT) {
      if (digitAt(end + 1) > 9) return 0;
      kind = DECIMAL;
      end = inline.always(skipDigits(end + 1));
    }
    if ((load<u8>(end) | 32) === LETTER_E) {
      kind = DOUBLE;
      end = takeExponent(end);
    }
  } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
    if (depthLeft === 0) return 0;
    needsCopy = true;
    kind = byte === OPEN_OBJECT ? OBJECT : ARRAY;
    end = byte === OPEN_OBJECT ? takeObject(start, member, depthLeft - 1) : takeArray(start, member, depthLeft - 1);
  } else {
    const word = load<u32>(start);
    const isFalse = word === WORD_FALS && load<u8>(start, 4) === LETTER_E;
    kind = word === WORD_NULL ? NULL : BOOLEAN;
    end = start + 4 + <usize>isFalse;
    if (word !== WORD_NULL && word !== WORD_TRUE && !isFalse) {
      if ((word & 0xffffff) !== WORD_NAN) return 0;
      kind = DOUBLE;
      end = start + 3;
    }
  }

  const takes = load<u32>(member, TAKES);
  if (end === 0 || (takes & kind) === 0) return 0;
  const cells = <usize>load<u32>(member, CELLS);
  if (cells === 0) return end;
  columnsFound++;
  const isText = kind === STRING && (takes & AS_JSON) === 0;
  if (needsCopy) storeCopy(cells + cellOffset, start, end, !isText);
  else if (kind !== NULL) inline.always(storeCell(cells + cellOffset, start + <usize>isText, end - <usize>isText));
  return end;
}

/** The end of a container whose closing mark comes next, or 0 with no white space passed. */
function takeClosing(at: usize, closing: u32): usize {
  const linesBefore = lines;
  at = inline.always(skipSpace(at));
  if (load<u8>(at) === closing) return at + 1;
  lines = linesBefore;
  return 0;
}

function takeObject(at: usize, parent: usize, depthLeft: u32): usize {
  const object = ++objects;
  let forecast = parent + FIRST;
  do {
    const length = <usize>load<u32>(forecast, LEAD_LENGTH);
    if (length !== 0 && inline.always(hasSameBytes(at, load<u32>(forecast, LEAD), length))) {
      at += length;
      lines += load<u32>(forecast, LEAD_LINES);
    } else {
      const end = inline.always(takeClosing(at + <usize>(forecast === parent + FIRST), CLOSE_OBJECT));
      if (end !== 0) return end;
      at = takeLead(at, parent, forecast);
      if (at === 0) return 0;
    }
    const member = <usize>load<u32>(forecast, MEMBER);
    // The general reader warns of a name that an object has twice.
    if (load<u32>(member, LAST_OBJECT) === object) return 0;
    store<u32>(member, object, LAST_OBJECT);
    at = inline.always(takeValue(at, member, depthLeft));
    forecast = member + NEXT;
  } while (at !== 0);
  return 0;
}

function takeArray(at: usize, array: usize, depthLeft: u32): usize {
  const end = takeClosing(at + 1, CLOSE_ARRAY);
  if (end !== 0) return end;
  const items = itemsOf(array);
  if (items === 0) return 0;
  do {
    at = takeValue(at + 1, items, depthLeft);
    if (at === 0) return 0;
    at = inline.always(skipSpace(at));
  } while (load<u8>(at) === COMMA);
  return load<u8>(at) === CLOSE_ARRAY ? at + 1 : 0;
}

/** How records follow each other: a line each, or after a comma. With 0, after any white space. */
const LINES: u32 = 1;
const ITEMS: u32 = 2;

/**
 * Finds the cells of objects that follow each other, the first at the input's start. A row reaches up to the brace of
 * the next, so the last object is always left. `columns` has the addresses of the columns' cells, of which a row has
 * to have `leastColumns`. `room` holds a copy of the input, and one of every cell.
 */
export function splitJson(
  record: usize,
  sequence: u32,
  columns: usize,
  columnCount: u32,
  leastColumns: u32,
  depthLeft: u32,
  room: usize,
): u32 {
  lines = 0;
  objects = 0;
  scratch = room;
  let row: u32 = 0;
  for (let start = input; row < mostRows && load<u8>(start) === OPEN_OBJECT; row++) {
    const firstLine = lines;
    cellOffset = row * 8;
    columnsFound = 0;
    for (let column: u32 = 0; column < columnCount; column++) store<u64>(load<u32>(columns + column * 4) + row * 8, 0);
    const end = takeObject(start, record, depthLeft);
    if (end === 0 || end - start > longestRow || columnsFound < leastColumns) break;
    const lastLine = lines;
    start = inline.always(skipSpace(end));
    if (sequence === LINES && (lastLine !== firstLine || lines === lastLine)) break;
    if (sequence === ITEMS) {
      if (load<u8>(start) !== COMMA) break;
      start = inline.always(skipSpace(start + 1));
    }
    if (load<u8>(start) !== OPEN_OBJECT) break;
    inline.always(endRow(row, start, lines));
  }
  return row;
}
