// Delimited text that writes a quote inside quotes as \" is turned, in place, into text that doubles it.
import { CR, LF, bytesBeforeEither, endInputAt, input, inputEnd } from './lines';

/** The first quote or escape from `at` on; or the input's end, or beyond. */
function findEither(at: usize, quote: u32, escape: u32): usize {
  let plain: usize;
  do {
    plain = inline.always(bytesBeforeEither(at, quote, escape));
    at += plain;
  } while (plain === 16 && at < inputEnd);
  return at;
}

function endsField(byte: u32, delimiter: u32): bool {
  return byte === delimiter || byte === LF || byte === CR;
}

/** Ends the input at any other escape that is more than text, and at a quote that does not start a field. */
export function doubleEscapedQuotes(delimiter: u32, quote: u32, escape: u32): void {
  let isInside = false;
  for (let at = findEither(input, quote, escape); at < inputEnd; at = findEither(at + 1, quote, escape)) {
    const next = <u32>load<u8>(at, 1);
    let isPlain = true;
    if (isInside && next === quote) store<u8>(at++, quote);
    else if (<u32>load<u8>(at) === escape) isPlain = next !== quote && next !== escape && !endsField(next, delimiter);
    else {
      isPlain = isInside || at === input || endsField(load<u8>(at - 1), delimiter);
      isInside = !isInside;
    }
    if (!isPlain) endInputAt(at);
  }
}
