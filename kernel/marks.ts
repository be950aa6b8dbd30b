// The first stage of delimited text: where the fields and lines end, found 64 bytes at a time. A mask has a bit for
// each of those bytes, the first one lowest.
import { CR, LF, SPACE, input, inputEnd, isVisible } from './lines';

let delimiter: u32 = 0;
let quote: u32 = 0;
/** The first quote that is not plain, or 0. */
let fault: usize = 0;

function maskOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return (<u64>low) | ((<u64>high) << 32);
}

function eitherIn(bytes: v128, one: v128, other: v128): v128 {
  return v128.or(i8x16.eq(bytes, one), i8x16.eq(bytes, other));
}

/** The bytes from each odd quote up to, but without, the next quote. */
function between(quotes: u64): u64 {
  quotes ^= quotes << 1;
  quotes ^= quotes << 2;
  quotes ^= quotes << 4;
  quotes ^= quotes << 8;
  quotes ^= quotes << 16;
  return quotes ^ (quotes << 32);
}

function endsField(at: usize): bool {
  const byte = <u32>load<u8>(at);
  return byte === delimiter || byte === LF || byte === CR;
}

function isPadding(at: usize): bool {
  return load<u8>(at) === SPACE && delimiter !== SPACE;
}

/** Whether a quote inside a quoted field is doubled or closes it. */
function mayClose(at: usize): bool {
  if (load<u8>(++at) === quote) return true;
  while (isPadding(at)) at++;
  return endsField(at);
}

/** Looks at the quotes one by one, and leaves out those that are just text, as in 8" nail. Stops at a `fault`. */
function settleQuotes(start: usize, quotes: u64, isInside: bool, followsClosing: bool): u64 {
  let closing: usize = followsClosing ? start - 1 : 0;
  if (followsClosing && !mayClose(closing)) fault = start;
  let kept: u64 = 0;
  for (; quotes !== 0 && fault === 0; quotes &= quotes - 1) {
    const at = start + <usize>ctz(quotes);
    if (isInside) {
      closing = at;
      if (!mayClose(at)) fault = at;
    } else if (at - 1 !== closing) {
      let before = at - 1;
      while (before >= input && isPadding(before)) before--;
      if (before >= input && !endsField(before)) {
        while ((load<u8>(before) & 0xc0) === 0x80) before--;
        if (!isVisible(before)) fault = at;
        continue;
      }
    }
    isInside = !isInside;
    kept |= quotes & (0 - quotes);
  }
  return kept;
}

/** Lists the addresses of a mask's bytes, and returns the list's end. */
function listMarks(to: usize, start: usize, marks: u64): usize {
  const end = to + <usize>popcnt(marks) * 4;
  // Six at a time, whether there are so many or not: a branch for each would be mispredicted.
  do {
    store<u32>(to, start + <u32>ctz(marks));
    store<u32>(to, start + <u32>ctz((marks &= marks - 1)), 4);
    store<u32>(to, start + <u32>ctz((marks &= marks - 1)), 8);
    store<u32>(to, start + <u32>ctz((marks &= marks - 1)), 12);
    store<u32>(to, start + <u32>ctz((marks &= marks - 1)), 16);
    store<u32>(to, start + <u32>ctz((marks &= marks - 1)), 20);
    marks &= marks - 1;
    to += 24;
  } while (to < end);
  return end;
}

/** Lists the first of `ends`, whose entry among the `marks` is counted from `entries`. */
function listBreak(to: usize, start: usize, ends: u64, marks: u64, entries: usize): void {
  const first = ends & (0 - ends);
  store<u32>(to, start + <u32>ctz(ends));
  store<u32>(to, select<usize>(entries + <usize>popcnt(marks & (first - 1)) * 4, 0, (marks & first) !== 0), 4);
}

/**
 * Writes two lists. `marks` gets the address of each delimiter, CR and LF outside quotes. `breaks` gets a pair for each
 * CR and LF: its address, and that of its entry in `marks`, or 0 inside quotes. Both stop at the first misplaced
 * quote. Returns the end of `breaks`.
 */
export function findMarks(marks: usize, breaks: usize, delimiterByte: u32, quoteByte: u32): usize {
  delimiter = delimiterByte;
  quote = quoteByte;
  fault = 0;
  const allDelimiters = i8x16.splat(<i8>delimiterByte);
  const allQuotes = i8x16.splat(<i8>quoteByte);
  const allLf = i8x16.splat(<i8>LF);
  const allCr = i8x16.splat(<i8>CR);
  // What the byte before is: inside quotes (all bits set), one that an opening quote may follow, a closing quote.
  let inside: u64 = 0;
  let lastEdge: u64 = 1;
  let lastClosing: u64 = 0;
  for (let at = input, end = inputEnd; at < end; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    const delimiters = inline.always(
      maskOf(
        i8x16.eq(a, allDelimiters),
        i8x16.eq(b, allDelimiters),
        i8x16.eq(c, allDelimiters),
        i8x16.eq(d, allDelimiters),
      ),
    );
    let quotes = inline.always(
      maskOf(i8x16.eq(a, allQuotes), i8x16.eq(b, allQuotes), i8x16.eq(c, allQuotes), i8x16.eq(d, allQuotes)),
    );
    let ends = inline.always(
      maskOf(
        eitherIn(a, allLf, allCr),
        eitherIn(b, allLf, allCr),
        eitherIn(c, allLf, allCr),
        eitherIn(d, allLf, allCr),
      ),
    );
    let quoted = inside;
    if ((quotes | lastClosing) !== 0) {
      quoted ^= inline.always(between(quotes));
      const edges = delimiters | ends | quotes;
      const oddOpenings = quotes & quoted & ~((edges << 1) | lastEdge);
      const oddClosings = (((quotes & ~quoted) << 1) | lastClosing) & ~edges;
      if ((oddOpenings | oddClosings) !== 0) {
        quotes = settleQuotes(at, quotes, inside !== 0, lastClosing !== 0);
        quoted = between(quotes) ^ inside;
        if (fault !== 0) {
          ends &= (u64(1) << u64(fault - at)) - 1;
          end = at;
        }
      }
      inside = <u64>((<i64>quoted) >> 63);
      lastClosing = (quotes & ~quoted) >> 63;
    }
    lastEdge = (delimiters | ends | quotes) >> 63;

    const found = (delimiters | ends) & ~quoted;
    const breaksEnd = breaks + <usize>popcnt(ends) * 8;
    while (breaks < breaksEnd) {
      inline.always(listBreak(breaks, at, ends, found, marks));
      inline.always(listBreak(breaks + 8, at, (ends &= ends - 1), found, marks));
      ends &= ends - 1;
      breaks += 16;
    }
    breaks = breaksEnd;
    marks = inline.always(listMarks(marks, at, found));
  }
  return breaks;
}
