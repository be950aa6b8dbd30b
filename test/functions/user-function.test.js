import { describe, expect, test } from 'vitest';
import { definitionOf } from '../../src/functions/user-function.js';
import { createConnector, defineFunction } from '../../src/index.js';

async function rowsWith(userFunction, sql) {
  const connector = createConnector({
    cache: false,
    functions: [defineFunction({ name: 'f', parameters: [], ...userFunction })],
  });
  try {
    return (await connector.query(sql)).rows;
  } finally {
    await connector.close();
  }
}

const NUMBERS = '(SELECT 1 AS n UNION ALL SELECT 2 UNION ALL SELECT NULL) t';

describe('user-defined functions', () => {
  test('take converted arguments, and give null for null', async () => {
    const double = { parameters: ['long'], returns: 'long', evaluate: (n) => n * 2n };
    expect(await rowsWith(double, `SELECT F(n) FROM ${NUMBERS}`)).toEqual([[2n], [4n], [null]]);
  });

  test('see nulls when they ask to', async () => {
    const show = { parameters: ['integer'], returns: 'string', nullOnNull: false, evaluate: String };
    expect(await rowsWith(show, `SELECT f(n) FROM ${NUMBERS}`)).toEqual([['1'], ['2'], ['null']]);
  });

  test('run once for each row when they are not deterministic, even inside a template that repeats them', async () => {
    let calls = 0;
    const next = { returns: 'integer', deterministic: false, evaluate: () => ++calls };
    expect(await rowsWith(next, `SELECT MOD(f(), 10) FROM ${NUMBERS}`)).toEqual([[1], [2], [3]]);
  });

  test.each([
    ['bigdecimal', '-12345678901234567890.125'],
    ['timestamp', '2024-02-29T10:30:00.25'],
    ['string[]', ['a', null]],
    ['boolean', false],
  ])('may return a %s', async (returns, value) => {
    expect(await rowsWith({ returns, evaluate: () => value }, 'SELECT f()')).toEqual([[value]]);
  });

  test.each([
    ['integer', 1.5],
    ['integer', 2 ** 31],
    ['integer', '1'],
    ['long', 2 ** 60],
    ['date', '2023-02-29'],
    ['string', undefined],
    ['integer[]', [1, 'a']],
    ['string', Promise.resolve('a')],
  ])('declared as %s may not return %s', async (returns, value) => {
    await expect(rowsWith({ returns, evaluate: () => value }, 'SELECT f()')).rejects.toThrow(
      `f is declared to return ${returns}`,
    );
  });

  test('that throw fail the query by name', async () => {
    const failure = rowsWith({ returns: 'string', evaluate: () => JSON.parse('{') }, 'SELECT f()');
    await expect(failure).rejects.toMatchObject({
      code: 'evaluation_failed',
      message: expect.stringContaining('f failed'),
    });
  });

  test.each([
    [{ name: 'a b' }, 'needs a name'],
    [{ name: 'upper' }, 'built-in'],
    [{ returns: 'text' }, "unknown type 'text'"],
    [{ evaluate: undefined }, 'an evaluate function'],
  ])('are refused for %o', (change, message) => {
    expect(() => definitionOf({ name: 'f', parameters: [], returns: 'string', evaluate: String, ...change })).toThrow(
      message,
    );
  });
});
