// The functions that we take from DuckDB, beside DuckDB's own, over seeded values.
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { createConnector } from '../../src/index.js';

const connector = createConnector({ cache: false });
const database = await DuckDBInstance.create(':memory:');
const duckdb = await database.connect();
afterAll(async () => {
  await connector.close();
  database.closeSync();
});

const sample = (arbitrary, seed = 1) => fc.sample(arbitrary, { seed, numRuns: 60 });
const plain = (text) => text?.replace(/(:\d\d)\.0$/, '$1') ?? null;

async function expectSame(type, rows, calls) {
  const cell = (text) => (text === null ? `CAST(NULL AS ${type})` : `CAST('${text}' AS ${type})`);
  const values = rows.map((row) => `(${row.map(cell)})`);
  const sql = `SELECT ${calls.map((call) => `CAST(${call} AS varchar)`)} FROM (VALUES ${values}) t(a, b)`;
  const byCall = (all) => Object.fromEntries(calls.map((call, at) => [call, all.map((row) => plain(row[at]))]));
  expect(byCall((await connector.query(sql)).rows)).toEqual(byCall((await duckdb.runAndReadAll(sql)).getRows()));
}

describe('as in DuckDB', () => {
  const moments = fc.date({ min: new Date('1971-01-01'), max: new Date('2068-01-01'), noInvalidDate: true });
  const pairs = sample(fc.tuple(moments, moments)).map((pair) => pair.map((date) => date.toISOString().slice(0, -1)));
  pairs.push(['2024-01-31 10:00:00', '2024-12-30 00:00:00'], ['2021-01-01 00:00:00', null]);
  const units = 'year quarter month week day hour minute second millisecond microsecond'.split(' ');
  const parts = [...units, ...'dow isodow doy isoyear decade century'.split(' ')];

  test('units are counted, cut and taken', () =>
    expectSame('timestamp', pairs, [
      ...units.flatMap((unit) => [`date_diff('${unit}', a, b)`, `date_trunc('${unit}', a)`]),
      ...parts.map((part) => `date_part('${part}', a)`),
      'extract(week FROM a)',
      'CAST(extract(epoch FROM a - b) * 1000 AS bigint) / 100000 BETWEEN -1e9 AND 1e9',
      'last_day(a)',
      'epoch_ms(a)',
      'make_date(year(a), month(a), day(a))',
      'make_timestamp(year(a), month(a), day(a), hour(b), minute(b), 1.25)',
      'greatest(a, b)',
      'least(a, b)',
    ]));

  test('intervals are added', () =>
    expectSame('timestamp', pairs, [
      "a + INTERVAL '1 year 1 month 2 days 03:04:05.5'",
      "a - INTERVAL '1' MONTH",
      'INTERVAL 2 WEEKS + a',
      "a + INTERVAL '1.5 hours' - INTERVAL '-3 min'",
      "a + day(b) * INTERVAL '1 day'",
      'a - INTERVAL (month(b)) QUARTER',
      "a - b > INTERVAL '400 days'",
      'date_add(a, INTERVAL 7 DAY)',
      "CAST(a AS date) + INTERVAL '36 hours'",
      'CAST(a AS date) + CAST(day(b) AS integer)',
      '1 + CAST(a AS date) - 30',
      'CAST(a AS date) - CAST(b AS date)',
    ]));

  test('moments are written and read by % codes', () => {
    const patterns = ['%Y-%m-%d %H:%M:%S.%f', '%-d/%-m/%y %I:%M %p', '%A %d %B %Y', '%Y%m%d', '%j of %Y'];
    return expectSame('timestamp', pairs, [
      "strftime(a, '%G-W%V-%u %w %U %W %a %b %g %% {0}')",
      "strftime('%Y', a)",
      ...patterns.flatMap((each) => [`strftime(a, '${each}')`, `strptime(strftime(a, '${each}'), '${each}')`]),
      "try_strptime(day(a) || '/' || day(b) || '/2023', '%d/%m/%Y')",
    ]);
  });

  test('text is searched and split', () => {
    const text = (maxLength) => fc.string({ unit: fc.constantFrom(...'ab,é😀 1'), maxLength });
    return expectSame(
      'varchar',
      [...sample(fc.tuple(text(9), text(2))), [null, 'a']],
      [
        ...['starts_with', 'ends_with', 'contains', 'strpos', 'ltrim', 'rtrim', 'trim'].map((name) => `${name}(a, b)`),
        ...[1, 2, -1, 9].map((position) => `coalesce(split_part(a, b, ${position}), '')`),
        "array_to_string(string_split(a, b), '|')",
        "array_to_string(regexp_extract_all(a, '([ab]),?', 1), '|')",
        "array_to_string(regexp_split_to_array(a, '[, ]+'), '|')",
        'concat_ws(b, a, NULL, a)',
        'reverse(a)',
        "regexp_extract(a, '(a+)|(\\d)', 2)",
        "regexp_extract(a, b || '.')",
        "regexp_matches(a, 'A,', 'i')",
        "regexp_full_match(a, '[ab]*|1')",
        'if(a < b, a, b)',
      ],
    );
  });
});
