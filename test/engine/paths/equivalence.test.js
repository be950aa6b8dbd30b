import fc from 'fast-check';
import { beforeAll, expect, test, vi } from 'vitest';
import { useConnector } from '../../support/connector.js';

// Objects are cut into splits of some kilobytes, so that small ones have many.
const sizes = vi.hoisted(() => ({ splitBytes: Infinity }));
vi.mock('../../../src/engine/read/sizes.js', async (original) => ({
  ...(await original()),
  get SPLIT_BYTES() {
    return sizes.splitBytes;
  },
}));

const RUNS = Number(process.env.PROPERTY_RUNS ?? 6);
const SEED = Number(process.env.PROPERTY_SEED ?? 12);

const db = useConnector();
let uncached;
beforeAll(() => void (uncached = db.connect({ cache: false })));

/** A column's usual values, by the number of their row. */
const USUAL = [
  (n) => n % 1000,
  (n) => (n % 400) / 4,
  (n) => `2024-0${1 + (n % 9)}-1${n % 10}`,
  (n) => n % 2 === 0,
  (n) => `lot ${n % 50}, bay ${n % 7}`,
  (n) => (n % 3 === 0 ? `two\nlines "${n}"` : 'one'),
  () => null,
  (n) => (n > 2400 && n % 100 === 0 ? n : null),
];

/** A late one of these disproves most guesses. */
const ODD = [null, 'text', '007', 0.125, 3e9, 1e21, '2024-01-02 03:04:05', 'NA', '1,234', '1,5', 'a\n1,2\nb', 7];

const oddCell = fc.record({ at: fc.nat(999), column: fc.nat(3), value: fc.constantFrom(...ODD) });
const file = fc.record({
  part: fc.nat(2),
  rows: fc.constantFrom(3, 2500, 4000),
  odd: fc.array(oddCell, { maxLength: 3 }),
  lacksLast: fc.boolean(),
});
const table = fc.record({
  format: fc.constantFrom('csv', 'csv', 'jsonl'),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  kinds: fc.array(fc.nat(USUAL.length - 1), { minLength: 4, maxLength: 4 }),
  files: fc.array(file, { minLength: 1, maxLength: 3 }),
});
const query = fc.record({
  columns: fc.shuffledSubarray(['id', 'c0', 'c1', 'c2']),
  everyColumn: fc.boolean(),
  onePart: fc.boolean(),
  oneKey: fc.boolean(),
  least: fc.option(fc.nat(3000)),
  limit: fc.option(fc.nat(3000)),
});

const csvCell = (value) => (/[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : (value ?? ''));

function textOf({ format, lineEnd, kinds }, { rows, odd, lacksLast }) {
  const names = ['id', 'c0', 'c1', 'c2', 'c3'].slice(0, lacksLast ? 4 : 5);
  const cells = Array.from({ length: rows }, (_, n) => [n, ...kinds.map((kind) => USUAL[kind](n))]);
  for (const { at, column, value } of odd) cells[Math.floor((at * rows) / 1000)][column + 1] = value;
  const records = cells.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index]])));
  // With no nulls written, a member may first appear far into the file.
  const line = (record) => JSON.stringify(record, (name, value) => (name === 'c3' ? (value ?? undefined) : value));
  if (format === 'jsonl') return records.map((record) => line(record) + lineEnd).join('');
  return [names, ...records.map(Object.values)].map((row) => row.map(csvCell).join(',') + lineEnd).join('');
}

async function answerOf(s3, sql, splitBytes) {
  sizes.splitBytes = splitBytes;
  const { columns, rows, warnings } = await s3.query(sql);
  return { columns: columns.map(({ name, type }) => ({ name, type })), rows, warnings };
}

/** What a query should give, from all the rows and columns of the objects that count for its types. */
function expectedOf(whole, { columns, oneKey, least, limit }, key) {
  const indexOf = (name) => whole.columns.findIndex((column) => column.name === name);
  const indexes = [...columns, '_key'].map(indexOf);
  const rows = whole.rows
    .filter((row) => (!oneKey || row[indexOf('_key')] === key) && row[indexOf('id')] >= (least ?? 0))
    .slice(0, limit ?? Infinity);
  return {
    columns: indexes.map((index) => whole.columns[index]),
    rows: rows.map((row) => indexes.map((index) => row[index])),
  };
}

function sqlOf(folder, { columns, onePart, oneKey, least, limit }, part, key) {
  const conditions = [onePart && `part = ${part}`, oneKey && `_key = '${key}'`, least !== null && `id >= ${least}`];
  const where = conditions.filter(Boolean).join(' AND ');
  const select = `SELECT ${[...columns, '_key'].join(', ')} FROM '${folder}'`;
  return select + (where && ` WHERE ${where}`) + (limit === null ? '' : ` LIMIT ${limit}`);
}

test('pruned, projected, split and cached reads equal a plain full read', { timeout: RUNS * 20_000 }, async () => {
  let count = 0;
  const splitBytes = fc.integer({ min: 9000, max: 60_000 });
  const queries = fc.array(query, { minLength: 2, maxLength: 2 });
  const property = fc.asyncProperty(table, queries, splitBytes, async (given, asked, split) => {
    const folder = `table-${++count}/`;
    const keys = given.files.map(({ part }, index) => `${folder}part=${part}/${index}.${given.format}`);
    await Promise.all(given.files.map((each, index) => db.store.put(keys[index], textOf(given, each))));
    const [{ part }] = given.files;
    for (const query of asked) {
      const glob = `${folder}part=${query.onePart ? part : '*'}/*`;
      const whole = await answerOf(uncached, `SELECT *, _key FROM '${glob}'`, Infinity);
      const all = whole.columns.slice(0, -1).map(({ name }) => name);
      const each = query.everyColumn ? { ...query, columns: all } : query;
      const sql = sqlOf(folder, each, part, keys[0]);
      const plain = await answerOf(uncached, sql, Infinity);
      expect(plain).toMatchObject(expectedOf(whole, each, keys[0]));
      expect(await answerOf(db.s3, sql, split)).toEqual(plain);
      expect(await answerOf(db.s3, sql, split)).toEqual(plain);
    }
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
});

test('those objects are split', async () => {
  await db.store.put('split.csv', textOf({ lineEnd: '\n', kinds: [0, 1, 2, 4] }, { rows: 4000, odd: [] }));
  const { rows } = await answerOf(uncached, "EXPLAIN SELECT SUM(id) FROM 'split.csv'", 20_000);
  expect(rows.join()).toMatch(/in [5-9] splits/);
});
