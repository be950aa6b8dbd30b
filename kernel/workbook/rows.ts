// Finds the rows of a sheet, and in them the cells of the columns that are used.
import { CELL, CELL_END, FORMULA, FORMULA_END, INLINE, INLINE_END, ROW, ROW_END, VALUE, VALUE_END } from './markup';
import { input, isEmpty, letter, NO_NUMBER, reach, textEnd, textStart, valueEnd, valueStart } from './markup';
import { skipAttribute, skipElement, skipSpace, skipString, skipTag, skipTagEnd, wholeNumber } from './markup';
import { find, longestText, noteText } from './markup';
import { startsFilled } from './text';

/** A found cell has its type, its style, and its value's start and end; or in their place a shared string's index. */
export const FOUND_BYTES: usize = 16;
export const EMPTY: u32 = 0;
export const NUMBER: u32 = 1;
export const SHARED: u32 = 2;
export const STRING: u32 = 3;
export const BOOLEAN: u32 = 4;
export const ERROR: u32 = 5;
export const ISO_DATE: u32 = 6;
/** A formula with no value. */
export const UNSAVED: u32 = 7;
const UNKNOWN: u32 = 8;

/** A row has its number, its end in the input, and a witness: the index of a shared string that may show it filled. */
export const ROW_BYTES: usize = 12;
export const SURELY_FILLED: u32 = NO_NUMBER;
const NOT_FILLED: u32 = NO_NUMBER - 1;
const MAYBE_FILLED: u32 = NO_NUMBER - 2;

/** What to do with a column's cells, when not to store them at an address. */
const OUTSIDE: u32 = 0;
const UNUSED: u32 = 1;
const UNEXPECTED: u32 = 2;

const MOST_COLUMNS: u32 = 16_384;
const LETTER_R: u32 = 114;
const LETTER_S: u32 = 115;
const LETTER_T: u32 = 116;

let uses: usize = 0;
let width: u32 = 0;
let leastCells: u32 = 0;
/** One more than the highest index of a shared string that the last split needs. */
export let lastString: u32 = 0;
/** Its rows up to the last one that has `leastCells`. */
export let fullRows: u32 = 0;

/** `usesAt` has a use for each of `count` columns, and one more for all the later ones. Found cells start as zeros. */
export function startRows(usesAt: usize, count: u32, fewestCells: u32): void {
  leastCells = fewestCells;
  uses = usesAt;
  width = count;
  lastString = 0;
  fullRows = 0;
}

// The cell and the row being read.
let column: u32 = 0;
let type: u32 = 0;
let style: u32 = 0;
let witness: u32 = 0;
let filledCells: u32 = 0;

function typeNamed(at: usize, length: usize): u32 {
  const first = <u32>load<u8>(at);
  if (length === 1) {
    if (first === LETTER_S) return SHARED;
    if (first === 110) return NUMBER;
    if (first === 98) return BOOLEAN;
    if (first === 101) return ERROR;
    return first === 100 ? ISO_DATE : UNKNOWN;
  }
  // 'str"', or 'inli' and 'neSt'.
  if (load<u32>(at) === 0x22727473) return STRING;
  return length === 9 && load<u32>(at) === 0x696c6e69 && load<u32>(at, 4) === 0x7453656e ? STRING : UNKNOWN;
}

/** From 1; 0 for an address with no letters or too many. */
function columnOf(at: usize): u32 {
  let number: u32 = 0;
  for (let letters = 0; <u32>load<u8>(at) - 65 < 26; letters++) {
    if (letters === 3) return 0;
    number = number * 26 + load<u8>(at++) - 64;
  }
  return number;
}

function skipCellStart(at: usize): usize {
  const previous = column++;
  type = NUMBER;
  style = 0;
  let end = inline.always(skipTagEnd(at));
  while (end === 0) {
    at = inline.always(skipAttribute(at));
    if (at === 0) return 0;
    if (letter === LETTER_R) column = inline.always(columnOf(valueStart));
    else if (letter === LETTER_S) style = inline.always(wholeNumber(valueStart, valueEnd));
    else if (letter === LETTER_T) type = inline.always(typeNamed(valueStart, valueEnd - valueStart));
    end = inline.always(skipTagEnd(at));
  }
  return column > previous && column <= MOST_COLUMNS && style !== NO_NUMBER && type !== UNKNOWN ? end : 0;
}

/** Leaves the value as the last text, and settles the cell's type. */
function skipContent(at: usize): usize {
  let end = inline.always(skipElement(at, VALUE, VALUE_END));
  const afterFormula = end === 0 ? skipElement(at, FORMULA, FORMULA_END) : 0;
  if (afterFormula !== 0) end = skipElement(skipSpace(afterFormula), VALUE, VALUE_END);
  else if (end === 0 && type === STRING) end = skipString(at, INLINE, INLINE_END);
  if (end === 0 || textStart === textEnd) {
    const isSaved = afterFormula === 0 || (end !== 0 && type === STRING);
    type = isSaved ? EMPTY : UNSAVED;
    if (end === 0) end = max(at, afterFormula);
  }
  return inline.always(skipTag(inline.always(skipSpace(end)), CELL_END));
}

/** ` r="`, ` s="`, ` t="`, `s"`, `><v>` and `</v></c>`, as they are loaded. */
const ADDRESS_START: u32 = 0x223d7220;
const STYLE_START: u32 = 0x223d7320;
const TYPE_START: u32 = 0x223d7420;
const SHARED_END: u32 = 0x2273;
const VALUE_START: u32 = 0x3e763c3e;
// eslint-disable-next-line no-loss-of-precision -- AssemblyScript keeps all 64 bits.
const USUAL_END: u64 = 0x3e632f3c3e762f3c;
const QUOTE: u32 = 34;

/** Passes over the rest of a number or a shared string that is written as Excel writes it: `<c r="B2" s="1"><v>`. */
function skipUsualCell(at: usize): usize {
  if (load<u32>(at) !== ADDRESS_START) return 0;
  let number: u32 = 0;
  const address = at + 4;
  for (at = address; <u32>load<u8>(at) - 65 < 26; at++) number = number * 26 + load<u8>(at) - 64;
  if (at - address > 3 || number <= column || number > MOST_COLUMNS) return 0;
  while (<u32>load<u8>(at) - 48 < 10) at++;
  if (load<u8>(at++) !== QUOTE) return 0;
  let styleIndex: u32 = 0;
  if (load<u32>(at) === STYLE_START) {
    const digits = at + 4;
    for (at = digits; <u32>load<u8>(at) - 48 < 10; at++) styleIndex = styleIndex * 10 + load<u8>(at) - 48;
    if (at - digits - 1 > 8 || load<u8>(at++) !== QUOTE) return 0;
  }
  const isShared = load<u32>(at) === TYPE_START && load<u16>(at, 4) === SHARED_END;
  if (isShared) at += 6;
  if (load<u32>(at) !== VALUE_START) return 0;
  const end = inline.always(find(at + 4, 0));
  if (end - at - 5 >= longestText || load<u64>(end) !== USUAL_END) return 0;
  inline.always(noteText(at + 4, end));
  column = number;
  style = styleIndex;
  type = isShared ? SHARED : NUMBER;
  return end + 8;
}

/** Passes over the rest of a cell of any other form. */
function skipOtherCell(at: usize): usize {
  at = inline.always(skipCellStart(at));
  if (at !== 0 && !isEmpty) return inline.always(skipContent(inline.always(skipSpace(at))));
  type = EMPTY;
  return at;
}

function noteWitness(index: u32): void {
  // A reference or an escape may stand for a space.
  const isLiteral = type !== SHARED && type !== UNSAVED && load<u8>(textStart) !== 38 && load<u8>(textStart) !== 95;
  if (isLiteral && startsFilled(textStart)) witness = SURELY_FILLED;
  else if (type === SHARED && witness >= MAYBE_FILLED) witness = index;
  else if (witness === NOT_FILLED) witness = MAYBE_FILLED;
}

/** False for a cell that the general reader has to see. */
function keepCell(row: u32): bool {
  const use = load<u32>(uses + min(column - 1, width) * 4);
  filledCells++;
  if (use === OUTSIDE || (use === UNUSED && witness === SURELY_FILLED)) return true;
  const index = type === SHARED ? inline.always(wholeNumber(textStart, textEnd)) : 0;
  if (use === UNEXPECTED || index === NO_NUMBER) return false;
  if (witness !== SURELY_FILLED) inline.always(noteWitness(index));
  if (use === UNUSED) return true;
  const found = use + row * FOUND_BYTES;
  store<u32>(found, type);
  store<u32>(found, style, 4);
  store<u32>(found, type === SHARED ? index : textStart, 8);
  store<u32>(found, textEnd, 12);
  if (type === SHARED) lastString = max(lastString, index + 1);
  return true;
}

function skipCells(at: usize, row: u32): usize {
  at = inline.always(skipSpace(at));
  for (let start = skipTag(at, CELL); start !== 0; start = inline.always(skipTag(at, CELL))) {
    const hasPrefix = start - at > 2;
    at = hasPrefix ? 0 : inline.always(skipUsualCell(start));
    if (at === 0) at = skipOtherCell(start);
    if (at === 0 || (type !== EMPTY && !inline.always(keepCell(row)))) return 0;
    at = inline.always(skipSpace(at));
  }
  return skipTag(at, ROW_END);
}

let line: u32 = 0;

function skipRow(at: usize, row: u32): usize {
  at = skipTag(skipSpace(at), ROW);
  if (at === 0) return 0;
  const previous = line++;
  let end = skipTagEnd(at);
  while (end === 0) {
    at = inline.always(skipAttribute(at));
    if (at === 0) return 0;
    if (letter === LETTER_R) line = inline.always(wholeNumber(valueStart, valueEnd));
    end = inline.always(skipTagEnd(at));
  }
  if (line <= previous || line === NO_NUMBER) return 0;
  column = 0;
  witness = NOT_FILLED;
  filledCells = 0;
  return isEmpty ? end : skipCells(end, row);
}

/** Finds the plain rows after row `lastLine`, up to row `bottom`, and gives their count. Empty rows are left out. */
export function splitRows(rowsAt: usize, mostRows: u32, lastLine: u32, bottom: u32): u32 {
  line = lastLine;
  let rows: u32 = 0;
  for (let at = input; rows < mostRows;) {
    at = skipRow(at, rows);
    if (at === 0 || line > bottom || witness === MAYBE_FILLED) break;
    reach(at);
    if (witness === NOT_FILLED) continue;
    if (witness !== SURELY_FILLED) lastString = max(lastString, witness + 1);
    const entry = rowsAt + rows++ * ROW_BYTES;
    store<u32>(entry, line);
    store<u32>(entry, at - input, 4);
    store<u32>(entry, witness, 8);
    if (filledCells >= leastCells) fullRows = rows;
  }
  return rows;
}

/** The cells of a column that are strings, less those that are of another type. */
export function cellsWithText(found: usize, rows: u32): i32 {
  let balance = 0;
  for (let row: u32 = 0; row < rows; row++) {
    const type = load<u32>(found + row * FOUND_BYTES);
    if (type !== EMPTY) balance += type === SHARED || type === STRING ? 1 : -1;
  }
  return balance;
}
