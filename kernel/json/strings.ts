// JSON's strings and their escapes.
import { digitAt } from '../column';
import { SPACE } from '../lines';

export const QUOTE: u32 = 34;
export const BACKSLASH: u32 = 92;
const SLASH: u32 = 47;
const LETTER_U: u32 = 117;
const NOT_A_CHARACTER: u32 = 0x110000;

/** The first quote, backslash or control character from `at` on. */
export function findStringMark(at: usize): usize {
  let plain: usize;
  do {
    const bytes = v128.load(at);
    // Flipping this bit puts the quote right after the control characters.
    const isLow = i8x16.le_u(v128.xor(bytes, i8x16.splat(2)), i8x16.splat(32));
    plain = <usize>ctz(i8x16.bitmask(v128.or(isLow, i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)))) | 0x10000);
    at += plain;
  } while (plain === 16);
  return at;
}

/** The value of four hexadecimal digits. */
function codeUnitAt(at: usize): u32 {
  let unit: u32 = 0;
  for (const end = at + 4; at < end; at++) {
    const letter = ((<u32>load<u8>(at)) | 32) - 97;
    if (digitAt(at) > 9 && letter > 5) return NOT_A_CHARACTER;
    unit = unit * 16 + (digitAt(at) <= 9 ? digitAt(at) : letter + 10);
  }
  return unit;
}

/** The character that the escape at `at` stands for. Half of a surrogate pair is none. */
function characterAt(at: usize): u32 {
  const letter = <u32>load<u8>(at, 1);
  if (letter === QUOTE || letter === BACKSLASH || letter === SLASH) return letter;
  if (letter === 98) return 8;
  if (letter === 116) return 9;
  if (letter === 110) return 10;
  if (letter === 102) return 12;
  if (letter === 114) return 13;
  if (letter !== LETTER_U) return NOT_A_CHARACTER;
  const high = codeUnitAt(at + 2) - 0xd800;
  if (high >= 0x800) return high + 0xd800;
  if (high >= 0x400 || load<u8>(at, 6) !== BACKSLASH || load<u8>(at, 7) !== LETTER_U) return NOT_A_CHARACTER;
  const low = codeUnitAt(at + 8) - 0xdc00;
  return low < 0x400 ? 0x10000 + (high << 10) + low : NOT_A_CHARACTER;
}

function escapeLength(at: usize, character: u32): usize {
  if (load<u8>(at, 1) !== LETTER_U) return 2;
  return character < 0x10000 ? 6 : 12;
}

/** The closing quote of a string that has a mark at `at`, or 0 when the string is not plain. */
export function findClosingQuote(at: usize): usize {
  while (load<u8>(at) === BACKSLASH) {
    const character = characterAt(at);
    if (character === NOT_A_CHARACTER) return 0;
    at = inline.always(findStringMark(at + escapeLength(at, character)));
  }
  return load<u8>(at) === QUOTE ? at : 0;
}

function writeUtf8(to: usize, character: u32): usize {
  if (character < 0x80) {
    store<u8>(to, character);
    return to + 1;
  }
  const following = 1 + <u32>(character >= 0x800) + <u32>(character >= 0x10000);
  store<u8>(to, (0xff80 >> following) | (character >> (following * 6)));
  for (let left = following; left > 0; left--) store<u8>(++to, 0x80 | ((character >> (left * 6 - 6)) & 63));
  return to + 1;
}

/** Copies the bytes up to the next mark, and up to 15 more. Returns the number before the mark. */
function copyToMark(from: usize, to: usize): usize {
  const length = inline.always(findStringMark(from)) - from;
  for (let at: usize = 0; at < length; at += 16) v128.store(to + at, v128.load(from + at));
  return length;
}

/** Copies the text of a plain string, from after its opening quote. Returns the copy's end. */
export function unescape(from: usize, to: usize): usize {
  for (;;) {
    const length = inline.always(copyToMark(from, to));
    from += length;
    to += length;
    if (load<u8>(from) === QUOTE) break;
    const character = characterAt(from);
    from += escapeLength(from, character);
    to = writeUtf8(to, character);
  }
  return to;
}

/** The letters that stand for the characters from 8 to 13, the first one lowest. 11 has none. */
const ESCAPE_LETTERS: u64 = ((<u64>0x7266) << 32) | 0x756e7462;
const TWO_ZEROS: u16 = 0x3030;

function writeEscape(to: usize, character: u32): usize {
  let letter = character >= SPACE ? character : LETTER_U;
  if (character - 8 < 6) letter = <u8>(ESCAPE_LETTERS >> ((character - 8) * 8));
  store<u8>(to, BACKSLASH);
  store<u8>(to, letter, 1);
  if (letter !== LETTER_U) return to + 2;
  const last = character & 15;
  store<u16>(to, TWO_ZEROS, 2);
  store<u8>(to, 48 + (character >> 4), 4);
  store<u8>(to, last < 10 ? 48 + last : 87 + last, 5);
  return to + 6;
}

/** Copies a plain value as `JSON.stringify` writes it, with no white space and no needless escape. Returns its end. */
export function writeCompact(from: usize, end: usize, to: usize): usize {
  while (from < end) {
    const byte = <u32>load<u8>(from++);
    if (byte > SPACE) store<u8>(to++, byte);
    if (byte !== QUOTE) continue;
    for (;;) {
      const length = inline.always(copyToMark(from, to));
      from += length;
      to += length;
      if (load<u8>(from) === QUOTE) break;
      const character = characterAt(from);
      if (character >= SPACE && character !== QUOTE && character !== BACKSLASH) to = writeUtf8(to, character);
      else to = writeEscape(to, character);
      from += escapeLength(from, character);
    }
    store<u8>(to++, load<u8>(from++));
  }
  return to;
}
