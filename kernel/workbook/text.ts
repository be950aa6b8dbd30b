// XML's text as the characters that it stands for.
const AMPERSAND: u32 = 38;
const SEMICOLON: u32 = 59;
const UNDERSCORE: u32 = 95;
const BRACKET: u32 = 93;
const SMALL_X: u32 = 120;
/** The first byte of U+FFFE and U+FFFF, which XML forbids. */
const LAST_PLANE: u32 = 0xef;

function isWord(at: usize, end: usize, word: string): bool {
  if (<i32>(end - at) !== word.length) return false;
  for (let index = 0; index < word.length; index++) if (load<u8>(at + index) !== word.charCodeAt(index)) return false;
  return true;
}

function numberedCharacter(at: usize, end: usize): u32 {
  const base: u32 = load<u8>(at) === SMALL_X ? 16 : 10;
  let code: u32 = 0;
  for (at += <usize>(base === 16); at < end; at++) {
    const byte = <u32>load<u8>(at);
    let digit = byte - 48;
    if (digit > 9) digit = byte >= 65 ? (byte | 32) - 87 : base;
    if (digit >= base) return 0;
    code = code * base + digit;
  }
  const isAllowed = code >= 32 ? code < 0xd800 || code - 0xe000 < 0x1ffe || code - 0x10000 < 0x100000 : code - 9 < 2;
  // These two could make up an escape such as _x000D_.
  return (isAllowed || code === 13) && code !== UNDERSCORE && code !== SMALL_X ? code : 0;
}

/** The character of the reference between `&` and `;`, or 0. */
function characterOf(at: usize, end: usize): u32 {
  if (load<u8>(at) === 35) return numberedCharacter(at + 1, end);
  if (isWord(at, end, 'amp')) return AMPERSAND;
  if (isWord(at, end, 'lt')) return 60;
  if (isWord(at, end, 'gt')) return 62;
  if (isWord(at, end, 'quot')) return 34;
  return isWord(at, end, 'apos') ? 39 : 0;
}

function writeUtf8(to: usize, code: u32): usize {
  const following = <u32>(code >= 0x80) + <u32>(code >= 0x800) + <u32>(code >= 0x10000);
  store<u8>(to++, following === 0 ? code : (0xff80 >> following) | (code >> (6 * following)));
  for (let left = following; left-- > 0;) store<u8>(to++, 0x80 | ((code >> (6 * left)) & 63));
  return to;
}

/** A bit for each of 16 bytes that cannot simply be copied. */
function marksIn(bytes: v128): i32 {
  const controls = i8x16.lt_u(bytes, i8x16.splat(32));
  const escapes = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>AMPERSAND)), i8x16.eq(bytes, i8x16.splat(<i8>UNDERSCORE)));
  const others = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>BRACKET)), i8x16.eq(bytes, i8x16.splat(<i8>LAST_PLANE)));
  return i8x16.bitmask(v128.or(controls, v128.or(escapes, others)));
}

function isRefused(at: usize): bool {
  const byte = <u32>load<u8>(at);
  const next = <u32>load<u8>(at, 1);
  if (byte === UNDERSCORE) return next === SMALL_X;
  if (byte === BRACKET) return next === BRACKET;
  if (byte === LAST_PLANE) return next === 0xbf && load<u8>(at, 2) >= 0xbe;
  return byte < 32 && byte !== 9 && byte !== 10 && byte !== 13;
}

/** Writes a text, and up to 15 bytes more. Gives its end, or 0 for one that is malformed or may hold an escape. */
export function copyText(at: usize, end: usize, to: usize): usize {
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(to, bytes);
    const plain = min<usize>(ctz(inline.always(marksIn(bytes)) | 0x10000), end - at);
    at += plain;
    to += plain;
    if (plain === 16 || at === end) continue;
    if (isRefused(at)) return 0;
    const byte = <u32>load<u8>(at++);
    if (byte === AMPERSAND) {
      const name = at;
      while (at < end && at - name < 8 && load<u8>(at) !== SEMICOLON) at++;
      const code = load<u8>(at) === SEMICOLON ? characterOf(name, at++) : 0;
      if (code === 0) return 0;
      to = writeUtf8(to, code);
    } else if (byte !== 13 || load<u8>(at) !== 10) {
      store<u8>(to++, byte === 13 ? 10 : byte);
    }
  }
  return to;
}

/** Whether a text that is not empty surely starts with more than white space. */
export function startsFilled(at: usize): bool {
  const byte = <u32>load<u8>(at);
  if (byte < 0x80) return byte > 32;
  const pair = (byte << 8) | load<u8>(at, 1);
  return pair !== 0xc2a0 && pair !== 0xe19a && pair - 0xe280 > 1 && pair !== 0xe380 && pair !== 0xefbb;
}
