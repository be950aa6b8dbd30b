/** Choices that a seed fixes, by the generator mulberry32. */
export function randomOf(seed) {
  let state = seed;
  function next() {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), 1 | state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }
  const below = (bound) => Math.floor(next() * bound);
  return { below, pick: (items) => items[below(items.length)], oneIn: (count) => below(count) === 0 };
}
