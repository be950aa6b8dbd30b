import { describe, expect, test } from 'vitest';
import { useConnector } from '../../support/connector.js';

const LONG = `id,qty\n${'1234567,1234567\n'.repeat(200_000)}8,many\n`;
const KEY = 'k'.repeat(32);

const db = useConnector({
  'vendor.txt': "# export\nid::name::due\n1::'a::b'::05/01/24\n2::-::06/01/24\n",
  'long.csv': LONG,
  'later/1.jsonl': '{"a":1}\n{"a":2}\n',
  'later/2.jsonl': '{"a":3,"b":4}\n',
});

const VENDOR = {
  delimiter: '::',
  quote: "'",
  comment: '#',
  nulls: ['-'],
  types: "due date FORMAT 'dd/MM/yy'",
};

const VENDOR_ROWS = [
  [1, 'a::b', '2024-01-05'],
  [2, null, '2024-01-06'],
];

test('the path and the options may be parameters', async () => {
  const options = Object.keys(VENDOR).map((name) => `${name}=>?`);
  const sql = `SELECT * FROM READ(?, ${options.join(', ')})`;
  expect(await db.rows(sql, ['vendor.txt', ...Object.values(VENDOR)])).toEqual(VENDOR_ROWS);
});

test('describe takes them too, and gives a query that keeps them', async () => {
  const { columns, sql } = await db.s3.describe('vendor.txt', VENDOR);
  expect(columns.map(({ type }) => type)).toEqual(['integer', 'string', 'date']);
  expect(await db.rows(sql)).toEqual(VENDOR_ROWS);
  expect((await db.s3.describe('long.csv', { sample: 10 })).columns[1].type).toBe('integer');
});

test("describe's query keeps a backslash that SQL would take for a Unicode escape", async () => {
  await db.store.put('a\\u0041.csv', 'id,note\n1,x\n');
  const { sql } = await db.s3.describe('a\\u0041.csv');
  expect(await db.rows(sql)).toEqual([[1, 'x']]);
});

test.each([
  ["delimeter=>';'", /no option 'delimeter'.*delimiter/],
  ["format=>'avro'", /no format 'avro'/],
  ['filename=true', /_key AS filename/],
  ['skip=2', /header=>3/],
  ['sample=>0', /sample must be at least 1/],
  ["quote=>'ab'", /quote must be one character/],
  ["types=>'qyt integer'", /names qyt.*qty/],
  ["types=>'qty'", /types must list columns/],
  ["errors=>'qty'", /has a column qty/],
])('%s is refused', async (option, message) => {
  expect((await db.failure(`SELECT * FROM READ('long.csv', ${option}) LIMIT 1`)).message).toMatch(message);
});

test('a secret option is in no error', async () => {
  const error = await db.failure(`SELECT nothing FROM READ('vendor.txt', accesskey=>'a', secretkey=>'${KEY}')`);
  expect(JSON.stringify([error.message, error.place])).not.toContain(KEY);
});

describe('sample', () => {
  test('lets LIMIT stop the read', async () => {
    const before = db.proxy.counts.bytesDown;
    const { rows } = await db.connect().query("SELECT qty FROM READ('long.csv', sample=>100) LIMIT 1");
    expect(rows).toEqual([[1_234_567]]);
    expect(db.proxy.counts.bytesDown - before).toBeLessThan(LONG.length / 10);
  });

  test('makes a later misfit an error, where all the rows would give text', async () => {
    expect(await db.failure("SELECT MAX(qty) FROM READ('long.csv', sample=>100)")).toMatchObject({
      code: 'invalid_value',
      place: { key: 'long.csv', line: 200_002, column: 'qty' },
    });
    expect(await db.rows("SELECT MAX(qty) FROM 'long.csv'")).toEqual([['many']]);
  });

  test('warns of a later column', async () => {
    const { rows, warnings } = await db.s3.query("SELECT * FROM READ('later/', sample=>2)");
    expect([rows, warnings.map(({ code }) => code)]).toEqual([[[1], [2], [3]], ['late_column']]);
  });
});

test('a declared column is checked even if it is not used', async () => {
  expect((await db.failure("SELECT COUNT(*) FROM READ('long.csv', types=>'qty integer')")).code).toBe('invalid_value');
});
