// The tags of a sheet and of its shared strings. The input ends in a zero byte, at which every scan stops.
// A function that passes over markup gives its end, or 0 when the markup is something else.

/** Each has 16 bytes of text, and then their number. */
export const ROW = memory.data(32, 16);
export const ROW_END = memory.data(32, 16);
export const CELL = memory.data(32, 16);
export const CELL_END = memory.data(32, 16);
export const VALUE = memory.data(32, 16);
export const VALUE_END = memory.data(32, 16);
export const FORMULA = memory.data(32, 16);
export const FORMULA_END = memory.data(32, 16);
export const INLINE = memory.data(32, 16);
export const INLINE_END = memory.data(32, 16);
export const ITEM = memory.data(32, 16);
export const ITEM_END = memory.data(32, 16);
export const TEXT = memory.data(32, 16);
export const TEXT_END = memory.data(32, 16);

const SPACE: u32 = 32;
const QUOTE: u32 = 34;
const PERCENT: u32 = 37;
const LESS: u32 = 60;
const GREATER: u32 = 62;
/** `/>` and `="`, as they are loaded. */
const EMPTY_END: u32 = 0x3e2f;
const VALUE_START: u32 = 0x223d;

export let input: usize = 0;
/** The bytes of the input that the last split has taken. */
export let reached: usize = 0;
/** The most bytes in a text. */
export let longestText: usize = 0;

export function reach(at: usize): void {
  reached = at - input;
}

/** `%` stands for the prefix. */
function define(tag: usize, pattern: string, prefix: usize, prefixLength: usize): void {
  let to = tag;
  for (let index = 0; index < pattern.length; index++) {
    const byte = <u32>pattern.charCodeAt(index);
    if (byte === PERCENT) memory.copy(to, prefix, prefixLength);
    else store<u8>(to, byte);
    to += byte === PERCENT ? prefixLength : 1;
  }
  store<u32>(tag, to - tag, 16);
}

/** The prefix of the tags' names, with its colon, has at most 8 bytes. */
export function startMarkup(start: usize, length: usize, prefix: usize, prefixLength: usize, longest: usize): void {
  input = start;
  reached = 0;
  longestText = longest;
  store<u8>(start + length, 0);
  define(ROW, '<%row', prefix, prefixLength);
  define(ROW_END, '</%row>', prefix, prefixLength);
  define(CELL, '<%c', prefix, prefixLength);
  define(CELL_END, '</%c>', prefix, prefixLength);
  define(VALUE, '<%v', prefix, prefixLength);
  define(VALUE_END, '</%v>', prefix, prefixLength);
  define(FORMULA, '<%f', prefix, prefixLength);
  define(FORMULA_END, '</%f>', prefix, prefixLength);
  define(INLINE, '<%is>', prefix, prefixLength);
  define(INLINE_END, '</%is>', prefix, prefixLength);
  define(ITEM, '<%si>', prefix, prefixLength);
  define(ITEM_END, '</%si>', prefix, prefixLength);
  define(TEXT, '<%t', prefix, prefixLength);
  define(TEXT_END, '</%t>', prefix, prefixLength);
}

export function isSpace(byte: u32): bool {
  return byte <= SPACE && (byte === SPACE || byte === 10 || byte === 13 || byte === 9);
}

export function skipSpace(at: usize): usize {
  while (inline.always(isSpace(load<u8>(at)))) at++;
  return at;
}

export function skipTag(at: usize, tag: usize): usize {
  const length = load<u32>(tag, 16);
  const same = <u32>ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(tag))));
  return same >= length ? at + length : 0;
}

/** The next `<`, zero byte or `other`. */
export function find(at: usize, other: u32): usize {
  let marks = 0;
  for (at -= 16; marks === 0;) {
    at += 16;
    const bytes = v128.load(at);
    const stops = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LESS)), i8x16.eq(bytes, i8x16.splat(0)));
    marks = i8x16.bitmask(v128.or(stops, i8x16.eq(bytes, i8x16.splat(<i8>other))));
  }
  return at + ctz(marks);
}

/** The last attribute: its name if that is one letter, and its value. */
export let letter: u32 = 0;
export let valueStart: usize = 0;
export let valueEnd: usize = 0;

function isInName(byte: u32): bool {
  return (byte | 32) - 97 < 26 || byte - 48 < 11;
}

export function skipAttribute(at: usize): usize {
  if (!inline.always(isSpace(load<u8>(at)))) return 0;
  const name = inline.always(skipSpace(at + 1));
  for (at = name; inline.always(isInName(load<u8>(at)));) at++;
  if (at === name || load<u16>(at) !== VALUE_START) return 0;
  letter = at === name + 1 ? load<u8>(name) : 0;
  valueStart = at + 2;
  valueEnd = inline.always(find(valueStart, QUOTE));
  return load<u8>(valueEnd) === QUOTE ? valueEnd + 1 : 0;
}

/** Whether the last start tag ended in `/>`. */
export let isEmpty = false;

export function skipTagEnd(at: usize): usize {
  at = inline.always(skipSpace(at));
  isEmpty = load<u16>(at) === EMPTY_END;
  if (isEmpty) return at + 2;
  return load<u8>(at) === GREATER ? at + 1 : 0;
}

/** The text of the last element that {@link skipElement} passed over. */
export let textStart: usize = 0;
export let textEnd: usize = 0;

export function noteText(start: usize, end: usize): void {
  textStart = start;
  textEnd = end;
}

/** Passes over an element that holds only text. */
export function skipElement(at: usize, tag: usize, endTag: usize): usize {
  at = inline.always(skipTag(at, tag));
  if (at === 0) return 0;
  let end = inline.always(skipTagEnd(at));
  while (end === 0) {
    at = skipAttribute(at);
    if (at === 0) return 0;
    end = skipTagEnd(at);
  }
  textStart = end;
  textEnd = end;
  if (isEmpty) return end;
  textEnd = inline.always(find(end, 0));
  return textEnd - textStart > longestText ? 0 : inline.always(skipTag(textEnd, endTag));
}

/** Passes over a string that has no runs and no phonetic guide. */
export function skipString(at: usize, tag: usize, endTag: usize): usize {
  at = inline.always(skipTag(at, tag));
  if (at !== 0) at = inline.always(skipElement(skipSpace(at), TEXT, TEXT_END));
  return at === 0 ? 0 : inline.always(skipTag(skipSpace(at), endTag));
}

export const NO_NUMBER: u32 = u32.MAX_VALUE;

/** The value of one to nine digits, or NO_NUMBER. */
export function wholeNumber(at: usize, end: usize): u32 {
  if (end - at - 1 > 8) return NO_NUMBER;
  let number: u32 = 0;
  for (; at < end; at++) {
    const digit = <u32>load<u8>(at) - 48;
    if (digit > 9) return NO_NUMBER;
    number = number * 10 + digit;
  }
  return number;
}
