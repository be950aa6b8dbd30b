import { beforeAll, expect, it } from 'vitest';
import { formatNamed } from '../../../src/tables/formats.js';
import { contextOf, lobOf } from '../reading.js';
import { outcomeOf, typingOf } from './outcomes.js';

beforeAll(() => import('../../../scripts/build-kernel.mjs'));

const ROWS = 2000;

/** The value that READ gives in the last row, and the share of the rows that come from the kernel. */
async function scanned(format, contents) {
  const reader = await formatNamed(format).load();
  const [found] = await reader.layouts(lobOf(contents), { options: {}, extent: 50 }, contextOf());
  const index = found.spec.columns.findIndex(({ name }) => name === 'value');
  const spec = { ...found.spec, columns: [{ ...found.spec.columns[index], ...typingOf(found.evidence[index]) }] };
  const request = { layout: { ...found, complete: false }, spec, guessed: [true], conditions: [], stored: true };
  const tally = { rows: 0 };
  const { rows } = await outcomeOf((context) => reader.scan(lobOf(contents), request, context), spec, tally);
  return { value: rows.at(-1)[0], share: tally.rows / ROWS };
}

const lines = (line) => Array.from({ length: ROWS }, (_, row) => `${line(row)}\r\n`).join('');

it.each([
  ['1.5e-7', '0.00000015'],
  ['-0.00012345678901234567', '-0.00012345678901234567'],
  ['123.450000000000000000', '123.45'],
  ['1.234', '1.234'],
  ['+15', 15],
  ['"1,234,567"', 1234567],
  ['"-$1,200.50"', '-1200.5'],
  ['2024-01-05 10:30:00.123456789+00', '2024-01-05T10:30:00.123456'],
  ['2024-01-05 10:30:00 UTC', '2024-01-05T10:30:00'],
  ['01/15/2024 12:30:00 AM', '2024-01-15T00:30:00'],
  ['05-Jan-2024', '2024-01-05'],
  ['"Zürich,\r\n""old"" town"', 'Zürich,\n"old" town'],
  ['"a \\"big\\", red box"', 'a "big", red box'],
])('text with %s is read by the kernel', async (cell, expected) => {
  const { value, share } = await scanned('csv', `\ufeffid,depot,value\r\n${lines((row) => `${row},north,${cell}`)}`);
  expect(value).toBe(expected);
  expect(share).toBeGreaterThan(0.9);
});

it.each([
  ['1.5e-7', '0.00000015'],
  ['"2024-01-05T10:30:00.123456789Z"', '2024-01-05T10:30:00.123456'],
  ['"\\u6771\\n"', '東\n'],
  ['[{"k": "\\u001B"}, NaN]', '[{"k":"\\u001b"},NaN]'],
])('JSON with %s, in members of any order, is read by the kernel', async (json, expected) => {
  const record = (row) => (row % 3 ? `{"id":${row},"value":${json}}` : `{"value": ${json}, "note": null}`);
  const { value, share } = await scanned('json', lines(record));
  expect(value).toBe(expected);
  expect(share).toBeGreaterThan(0.9);
});
