import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { createConnector, defineFunction } from '../../src/index.js';

let calls = 0;
const counted = (name, returns, evaluate) =>
  defineFunction({ name, parameters: ['integer'], returns, evaluate: (n) => (calls++, evaluate(n)) });
const functions = [
  counted('same', 'integer', Number),
  counted('late', 'bigdecimal', (n) => (n < 9000 ? '1' : '0.125')),
];
const connector = createConnector({ cache: false, functions });
const small = createConnector({ cache: false, limits: { documentBytes: 100_000 } });
const hasty = createConnector({ cache: false, limits: { querySeconds: 1 } });
afterAll(() => Promise.all([connector.close(), small.close(), hasty.close()]));

const numbers = (count) => [Array.from({ length: count }, (_, index) => index).join('\n')];
const NUMBERS = 'TEXTTABLE(? COLUMNS n integer) t';

describe('a value that would be huge is refused by its limit', () => {
  test.each([
    ["REPLACE(REPEAT('x', 100000), 'x', REPEAT('y', 100000))", 'documentBytes'],
    ["REGEXP_REPLACE(REPEAT('x', 20000), 'x', REPEAT('y', 100000), 'g')", 'documentBytes'],
    ['SPACE(2000000000)', 'fieldLength'],
    ["RPAD('a', 2000000000, 'b')", 'fieldLength'],
  ])('%s', async (sql, limit) => {
    await expect(connector.query(`SELECT LENGTH(${sql})`)).rejects.toMatchObject({ place: { limit } });
  });

  test.each([
    's || s',
    'CONCAT2(s, s)',
    "CONCAT_WS('', s, s)",
    'INSERT(s, 1, 0, s)',
    "REPLACE(s, 'x', 'xx')",
    "TO_CHARS(TO_BYTES(s, 'UTF-8'), 'HEX')",
    'JSONARRAY(s, s)',
    'XMLFOREST(s AS a, s AS b)',
    "ARRAY_TO_STRING(('a', 'b', 'c'), s)",
    "JSONTOXML(s, '[1,2,3]')",
  ])('%s', async (sql) => {
    const failure = small.query(
      `SELECT ${sql} FROM (SELECT REPEAT('x', 60000 + n) AS s FROM ${NUMBERS}) u`,
      numbers(2),
    );
    await expect(failure).rejects.toMatchObject({ code: 'limit_exceeded', place: { limit: 'documentBytes' } });
  });

  test('and so is a batch of values that each fit', async () => {
    const failure = connector.query(`SELECT MAX(LENGTH(SPACE(30000000 + n))) FROM ${NUMBERS}`, numbers(2000));
    await expect(failure).rejects.toMatchObject({ place: { limit: 'memoryBytes' } });
  });

  test('but a long one within the limits is built as a short one is', async () => {
    const ends = (sql) => `LEFT(${sql}, 4) || LENGTH(${sql}) || RIGHT(${sql}, 4)`;
    const list = [
      "LPAD('😀', 70000, 'ab😀')",
      "RPAD('😀', 70000, 'ab')",
      "INSERT(s, 2, 1, 'é')",
      "REPLACE(s, '😀', '$&$&')",
    ];
    const { rows } = await connector.query(`SELECT ${list.map(ends)} FROM (SELECT REPEAT('😀a', 40000) AS s) t`);
    expect(rows).toEqual([['ab😀a70000ab😀😀', '😀aba70000baba', '😀é😀a80000😀a😀a', '$&$&200000&$&a']]);
  });
});

describe('a regular expression', () => {
  test('that would backtrack for years is answered', async () => {
    const list = "REGEXP_REPLACE(s, '(a+)+b', ''), REGEXP_MATCHES(s, LEFT('(a|a)*b', LENGTH(s)))";
    const { rows } = await connector.query(`SELECT ${list} FROM (SELECT REPEAT('a', 60) AS s) t`);
    expect(rows).toEqual([['a'.repeat(60), false]]);
  });

  test("that has to backtrack ends at the query's deadline", async () => {
    const failure = hasty.query("SELECT REGEXP_REPLACE(REPEAT('a', 60), '(a+)+(?=b)', '')");
    await expect(failure).rejects.toMatchObject({ code: 'query_timeout' });
  });

  test('means the same in the engine, in RE2 and by backtracking', async () => {
    const texts = fc.sample(fc.string({ unit: fc.constantFrom(...'aAb1 é😀\n\r.'), maxLength: 8 }), {
      seed: 1,
      numRuns: 80,
    });
    const patterns = String.raw`(a)|b (a*) (\s)+$ ^(.) (\w)\b (?<x>[^a]){2} (?i)(É|a)+? (\p{L})\z (\d?)\.`.split(' ');
    const list = (wrap) =>
      patterns.flatMap((each) =>
        ['', 'g'].map((flags) => `REGEXP_REPLACE(s, ${wrap(each)}, '<$1\\\\$0>', '${flags}')`),
      );
    const rowsBy = async (wrap) =>
      (await connector.query(`SELECT ${list(wrap)} FROM (VALUES ${texts.map(() => '(?)')}) t(s)`, texts)).rows;
    const expected = await rowsBy((pattern) => `'${pattern}(?=)'`);
    expect(await rowsBy((pattern) => `'${pattern}'`)).toEqual(expected);
    expect(await rowsBy((pattern) => `'${pattern}' || LEFT(s, 0)`)).toEqual(expected);
  });
});

test('the event loop turns between the batches of a function in JavaScript', async () => {
  let [rowsInTurn, most] = [0, 0];
  const watcher = createConnector({
    cache: false,
    functions: [counted('seen', 'integer', (n) => ((most = Math.max(most, ++rowsInTurn)), n))],
  });
  let next = setImmediate(function turn() {
    [rowsInTurn, next] = [0, setImmediate(turn)];
  });
  const half = `SELECT seen(a.n + b.n) AS n FROM TEXTTABLE(? COLUMNS n integer) a, TEXTTABLE(? COLUMNS n integer) b`;
  const lists = Array(4).fill(numbers(250)[0]);
  await watcher.query(`SELECT SUM(n) FROM (${half} UNION ALL ${half}) t`, lists).finally(() => watcher.close());
  clearImmediate(next);
  expect(most).toBeLessThanOrEqual(4 * 2048);
});

test.each([
  ['SUM(late(n))', '9125.000'],
  ['SUM(MOD(same(n), 2))', 5000n],
  ["SUM(same(n) * CAST(CASE WHEN n < 9999 THEN '0' ELSE '0.5' END AS bigdecimal))", '4999.5'],
])("a user's function runs once for each row in %s", async (sql, sum) => {
  calls = 0;
  expect((await connector.query(`SELECT ${sql} FROM ${NUMBERS}`, numbers(10_000))).rows).toEqual([[sum]]);
  expect(calls).toBe(10_000);
});
