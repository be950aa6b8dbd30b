// The rows of every benchmark file. They are the same on every run.
const REGIONS = 'north south east west centre coast hills isles'.split(' ');
const PARTS = 'bolt nut gear axle spring washer bearing flange gasket rivet'.split(' ');

export const DAYS = Array.from({ length: 1826 }, (_, day) =>
  new Date(Date.UTC(2020, 0, 1 + day)).toISOString().slice(0, 10),
);
export const NAMES = ['id', 'placed', 'region', 'qty', 'price', 'note'];
export const MILLION = 1_000_000;

/** Gives a function that picks a whole number below its argument, by the Lehmer generator. */
export function picker(seed) {
  return (range) => {
    seed = (seed * 48271) % 2147483647;
    return Math.floor((seed / 2147483647) * range);
  };
}

/** Sales in the order of NAMES. */
export function* sales(count, { seed = 1, days = DAYS } = {}) {
  const pick = picker(seed);
  for (let id = 1; id <= count; id++) {
    const placed = days[pick(days.length)];
    const note = [PARTS[pick(10)], PARTS[pick(10)], 'lot', pick(100_000)].join(' ');
    yield [id, placed, REGIONS[pick(8)], pick(50) + 1, (pick(100_000) / 100).toFixed(2), note];
  }
}

/** A line for each row, in chunks of bytes. */
export function* text(rows, line, { head = '', tail = '', encoding = 'utf8' } = {}) {
  let lines = [head];
  for (const row of rows) {
    if (lines.push(line(row), '\n') < 20_000) continue;
    yield Buffer.from(lines.join(''), encoding);
    lines = [];
  }
  yield Buffer.from(lines.join('') + tail, encoding);
}
