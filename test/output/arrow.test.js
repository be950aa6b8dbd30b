import { buffer } from 'node:stream/consumers';
import { tableFromIPC } from '@uwdata/flechette';
import { describe, expect, test } from 'vitest';
import { write } from '../../src/output/arrow.js';

async function written(types, ...batches) {
  const columns = types.map((type) => ({ name: 'same', type }));
  const bytes = await buffer(write({ columns, batches: () => batches }));
  return tableFromIPC(bytes, { useBigInt: true, useDecimalInt: true, useBigIntTimestamp: true });
}

const valuesOf = (table, index = 0) => [...table.getChildAt(index)];
const typeOf = (table) => table.schema.fields[0].type;

describe('Arrow output', () => {
  test.each([
    ['boolean', true, true],
    ['byte', -128, -128],
    ['short', 32767, 32767],
    ['integer', -2147483648, -2147483648],
    ['long', 9223372036854775807n, 9223372036854775807n],
    ['biginteger', -(10n ** 37n) - 1n, -(10n ** 37n) - 1n],
    ['bigdecimal', '-12345678901234567890.10', -1234567890123456789010n],
    ['float', 0.5, 0.5],
    ['double', NaN, NaN],
    ['date', '0001-01-01', Date.parse('0001-01-01T00:00:00Z')],
    ['time', '23:59:59', 86_399],
    ['timestamp', '1969-12-31T23:59:59.999999', -1n],
    ['string', 'é 東京 😀', 'é 東京 😀'],
    ['varbinary', Uint8Array.of(0, 255), Uint8Array.of(0, 255)],
    ['bigdecimal[]', ['1.50', null], [150n, null]],
    ['string[][]', [['a'], [], null], [['a'], [], null]],
  ])('holds a %s exactly, beside a null', async (type, value, expected) => {
    const [first, second] = valuesOf(await written([type], [[value]], [[null]]));
    expect(first instanceof Uint8Array ? Uint8Array.from(first) : first).toEqual(expected);
    expect(second).toBeNull();
  });

  test('keeps columns of one name apart, and the rows of all batches in order', async () => {
    const table = await written(['integer', 'string'], [[1, 'a']], [], [[2, 'b']], [[3, 'c']]);
    expect([valuesOf(table, 0), valuesOf(table, 1)]).toEqual([
      [1, 2, 3],
      ['a', 'b', 'c'],
    ]);
  });

  test('an empty result still has its schema', async () => {
    const table = await written(['bigdecimal', 'date']);
    expect([table.numRows, table.schema.fields.length]).toEqual([0, 2]);
  });

  test('waits for the first decimal to learn the scale', async () => {
    const table = await written(['bigdecimal'], [[null]], [['0.125']]);
    expect([typeOf(table).scale, ...valuesOf(table)]).toEqual([3, null, 125n]);
  });

  test('after too many nulls to wait for, takes a type that holds any decimal', async () => {
    const table = await written(['bigdecimal'], Array(100_001).fill([null]), [['0.125']]);
    expect(typeOf(table)).toMatchObject({ bitWidth: 256, scale: 38 });
    expect(valuesOf(table).at(-1)).toBe(125n * 10n ** 35n);
  });

  test('never rounds a decimal to fit', async () => {
    await expect(written(['bigdecimal'], [['1.5']], [['1.25']])).rejects.toMatchObject({ code: 'numeric_overflow' });
  });
});
