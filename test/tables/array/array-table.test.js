import { describe, expect, it } from 'vitest';
import { arrayTable } from '../../../src/tables/array/array-table.js';
import { failure } from '../reading.js';

const columns = { first: 'string', second: 'bigdecimal' };

describe('arrayTable', () => {
  it.each([
    [['a', '2.50', 'more'], [{ first: 'a', second: '2.50' }]],
    [[1], [{ first: '1', second: null }]],
    [Promise.resolve([null, 1.234]), [{ first: null, second: '1.234' }]],
    [null, []],
  ])('makes one row of %j', async (array, rows) => {
    expect(await arrayTable(array, { columns }).toArray()).toEqual(rows);
  });

  it('makes a row of each inner array that is not null', async () => {
    const rows = arrayTable([[7], null, []], { rows: true, columns: { n: { ordinality: true }, v: 'long' } });
    expect(await rows.toArray()).toEqual([
      { n: 1, v: 7n },
      { n: 2, v: null },
    ]);
  });

  it('takes dates, bigints, booleans, bytes and arrays', async () => {
    const items = [new Date('2024-01-05T10:30:00Z'), 2n ** 70n, true, Uint8Array.of(255), ['1', null]];
    const [row] = await arrayTable(items, {
      columns: { a: 'timestamp', b: 'biginteger', c: 'boolean', d: 'varbinary', e: 'integer[]' },
    }).toArray();
    expect(row).toEqual({ a: '2024-01-05T10:30:00', b: 2n ** 70n, c: true, d: Uint8Array.of(255), e: [1, null] });
  });

  it.each([
    [[['a', 1], null, ['b', 'x']], true, failure('invalid_value', 'Row 3', "'x'", 'second')],
    [[['a', 1]], false, failure('invalid_value', 'rows: true')],
    [[{}], false, failure('invalid_value', 'is not a string')],
    [['a'], true, failure('invalid_argument', 'item 1')],
    ['a,1', false, failure('invalid_argument', 'array')],
  ])('refuses %j', async (array, rows, error) => {
    await expect(arrayTable(array, { rows, columns }).toArray()).rejects.toMatchObject(error);
  });
});
