import { input, ITEM, ITEM_END, reach, skipSpace, skipString, textEnd, textStart } from './markup';
import { copyText } from './text';

/**
 * Adds the plain strings at the input's start to a table of `count` strings, and gives the new count.
 * The table has the address at which each string starts, and then that at which the last one ends.
 */
export function splitStrings(table: usize, count: u32): u32 {
  let at = skipString(skipSpace(input), ITEM, ITEM_END);
  while (at !== 0) {
    const end = copyText(textStart, textEnd, load<u32>(table + count * 4));
    if (end === 0) break;
    store<u32>(table + ++count * 4, end);
    reach(at);
    at = inline.always(skipString(skipSpace(at), ITEM, ITEM_END));
  }
  return count;
}
