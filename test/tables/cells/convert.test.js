import { describe, expect, it } from 'vitest';
import { convertRows } from '../../../src/tables/cells/index.js';
import { collect, contextOf, failure } from '../reading.js';

async function convert(type, cells, { format, ...origin } = {}) {
  const context = contextOf();
  let opened = 0;
  async function* open() {
    opened++;
    for (let at = 0; at < cells.length; at += 500)
      yield cells.slice(at, at + 500).map((cell, index) => ({ line: at + index + 1, cells: [cell] }));
  }
  const batches = await collect(convertRows({ key: 'a.csv', open, ...origin }, [{ name: 'v', type, format }], context));
  return { values: batches.flat().map(([value]) => value), warnings: context.warnings.map(({ code }) => code), opened };
}

const number = (text) => ({ kind: 'number', text });

describe('values', () => {
  it.each([
    ['integer', ['+5', '007', '5.0', '6.00', ' 7 ', '1e3', '', null], [5, 7, 5, 6, 7, 1000, null, null]],
    ['integer', ['1,000', '1,234'], [1000, 1234], 'number_notation'],
    ['integer', ['1.234', '1.234.567'], [1234, 1234567], 'decimal_comma', 'number_notation'],
    ['integer', ['１２', '−3'], [12, -3]],
    ['long', ['9007199254740993', '12,34,567'], [9007199254740993n, 1234567n], 'number_notation'],
    ['bigdecimal', ['2.50', '-0.0', '.5', '1.5E3', '1.234'], ['2.50', '0.0', '0.5', '1500', '1.234']],
    ['bigdecimal', ['1.234', '5.678'], ['1.234', '5.678']],
    ['bigdecimal', ['1,234', '5,5'], ['1.234', '5.5'], 'decimal_comma'],
    ['bigdecimal', ['0,234'], ['0.234'], 'decimal_comma'],
    ['bigdecimal', ['1,234', '5.5'], ['1234', '5.5'], 'number_notation'],
    ['bigdecimal', ['1\u00a0234,5', '1.234,5'], ['1234.5', '1234.5'], 'decimal_comma', 'number_notation'],
    ['bigdecimal', ["1'234.5", '(2.5)', '3.5-'], ['1234.5', '-2.5', '-3.5'], 'number_notation'],
    ['double', ['NaN', '-inf', 'Infinity', '1,5e2'], [NaN, -Infinity, Infinity, 150], 'decimal_comma'],
    ['float', ['0.1'], [0.1]],
    ['boolean', ['TRUE', 'no', 'Y', 'f', '0', 'unknown'], [true, false, true, false, false, null]],
    ['char', ['x', '😀', ''], ['x', '😀', null]],
    [
      'date',
      ['2024/1/5', '20240105', '5 Jan 2024', '05-JAN-2024', 'Friday, January 5th, 2024', '2024年1月5日'],
      Array(6).fill('2024-01-05'),
    ],
    ['date', ['2024-01-05 00:00:00', '2024-01-05T00:00:00+02:00', '2024-01-05-05:00'], Array(3).fill('2024-01-05')],
    ['date', ['05/05/2024'], ['2024-05-05']],
    ['date', ['05/01/2024', '25/01/2024'], ['2024-01-05', '2024-01-25'], 'date_order'],
    ['date', ['1-5-2024', '1-25-2024'], ['2024-01-05', '2024-01-25'], 'date_order'],
    ['date', ['05.01.2024', '25.01.2024'], ['2024-01-05', '2024-01-25'], 'date_order'],
    ['date', ['01.05.2024', '01.25.2024'], ['2024-01-05', '2024-01-25'], 'date_order'],
    [
      'time',
      ['9:05', '12:00 AM', '12:30:01 pm', '10:30:00.000', '01:00:00+02:00'],
      ['09:05:00', '00:00:00', '12:30:01', '10:30:00', '23:00:00'],
    ],
    ['time', ['10:30:00.5'], ['10:30:00'], 'fraction_dropped'],
    [
      'timestamp',
      [
        '2024-01-05T10:30Z',
        '2024-01-05 16:00:00+0530',
        '2024-01-05 05:30:00 -05',
        'Fri, 05 Jan 2024 10:30:00 GMT',
        'Jan 5, 2024, 10:30 AM',
      ],
      Array(5).fill('2024-01-05T10:30:00'),
    ],
    ['timestamp', ['2024-01-05', '2024-01-05 10:30:00.1234560'], ['2024-01-05T00:00:00', '2024-01-05T10:30:00.123456']],
    ['timestamp', ['2024-01-05 10:30:00.1234567'], ['2024-01-05T10:30:00.123456'], 'fraction_dropped'],
    ['integer[]', [['1', null, '2.0'], []], [[1, null, 2], []]],
  ])('reads %s from %j', async (type, cells, values, ...warnings) => {
    expect(await convert(type, cells)).toMatchObject({ values, warnings });
  });

  it.each([
    ['integer', ['1.5'], 'fraction'],
    ['integer', ['1.234'], 'fraction'],
    ['integer', ['2147483648'], 'out of range'],
    ['integer', ['1_000'], 'not an integer'],
    ['integer', ['5²'], 'not an integer'],
    ['integer', ['12,34,5'], 'not an integer'],
    ['long', ['1.23457E+11'], 'last digits'],
    ['double', ['1e999'], 'out of range'],
    ['bigdecimal', ['$5'], 'FORMAT'],
    ['bigdecimal', ['2.5', '2,5'], "'2.5' (line 1"],
    ['boolean', ['2'], 'not a boolean'],
    ['char', ['xy'], 'not a char'],
    ['date', ['2023-02-29'], 'not a date'],
    ['date', ['25/01/24'], 'FORMAT'],
    ['date', ['2024-01-05 10:30'], 'as timestamp'],
    ['date', ['25/01/2024', '01/25/2024'], 'day first'],
    ['time', ['13:00 PM'], 'not a time'],
    ['timestamp', ['2024-01-05 10:30 EST'], 'not a timestamp'],
  ])('refuses %s from %j, and names the place', async (type, cells, word) => {
    const place = { key: 'a.csv', line: cells.length, column: 'v', value: cells.at(-1) };
    await expect(convert(type, cells)).rejects.toMatchObject({ ...failure('invalid_value', word), place });
  });

  it.each([
    ['date', 'dd/MM/yy', '05/01/24', '2024-01-05'],
    ['time', 'HH.mm', '10.30', '10:30:00'],
    ['bigdecimal', '#.##0,00', '1.234', '1234'],
    ['bigdecimal', '0,00', '2,5', '2.5'],
    ['integer', '$#,##0', '$1,000', 1000],
  ])('obeys the %s FORMAT %s', async (type, format, text, value) => {
    expect(await convert(type, [text], { format })).toMatchObject({ values: [value], warnings: [] });
  });

  it('refuses a number of a million digits', () =>
    expect(convert('integer', [`1.${'0'.repeat(1e6)}`])).rejects.toMatchObject({ code: 'invalid_value' }));

  it('takes no other notation beside a FORMAT', () =>
    expect(convert('bigdecimal', ['2,5'], { format: '#,##0.00' })).rejects.toMatchObject(
      failure('invalid_value', '#,##0.00'),
    ));
});

describe('typed cells', () => {
  it('are not locale text', async () => {
    expect((await convert('bigdecimal', [number('1.234'), '2,5', number('1E2')])).values).toEqual([
      '1.234',
      '2.5',
      '100',
    ]);
    expect((await convert('bigdecimal', [number('1.234')], { format: '#.##0,00' })).values).toEqual(['1.234']);
    expect((await convert('date', [{ kind: 'date', text: '2024-01-05' }], { format: 'dd/MM/yyyy' })).values).toEqual([
      '2024-01-05',
    ]);
  });

  it('fail with their address', async () => {
    const read = convert('string', [{ kind: 'error', text: '#DIV/0!' }], { cellAt: (line) => `A${line}` });
    await expect(read).rejects.toMatchObject({
      ...failure('invalid_value', 'Cell A1', '#DIV/0!'),
      place: { cell: 'A1' },
    });
  });
});

describe('a column in doubt', () => {
  const doubtful = (text, last) => [...Array(5000).fill(text), last];

  it.each([
    ['bigdecimal', '1,234', ['1234', '1.234', "FORMAT '#,##0.###'"]],
    ['date', '05/01/2024', ['2024-01-05', '2024-05-01', "FORMAT 'MM/dd/yyyy'"]],
  ])('names both readings of the %s %s', async (type, text, words) => {
    for (const cells of [[text], doubtful(text, text)]) {
      await expect(convert(type, cells)).rejects.toMatchObject(failure('ambiguous_value', 'Line 1', ...words));
    }
  });

  it('is decided by a value far down, on a second read', async () => {
    const { values, opened, warnings } = await convert('date', doubtful('05/01/2024', '01/25/2024'));
    expect({ opened, warnings }).toEqual({ opened: 2, warnings: ['date_order'] });
    expect(values).toEqual(doubtful('2024-05-01', '2024-01-25'));
  });

  it('is held in memory when the file cannot be read again', async () => {
    const { values, opened } = await convert('date', doubtful('05/01/2024', '25/01/2024'), { readOnce: true });
    expect([values[0], opened]).toEqual(['2024-01-05', 1]);
  });

  it('waits for a late decimal comma only where one is likely, and otherwise fails at it', async () => {
    expect((await convert('bigdecimal', doubtful('1.234', '5,5'), { decimalCommaLikely: true })).values[0]).toBe(
      '1234',
    );
    await expect(convert('bigdecimal', doubtful('1.234', '5,5'))).rejects.toMatchObject(
      failure('invalid_value', 'FORMAT'),
    );
  });
});
