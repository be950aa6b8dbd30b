import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readInferred } from '../reading.js';
import { layouts, suits, tables, write } from './random-layouts.js';

const RAGGED = ['short_row', 'long_row'];
const OF_ROWS = ['header_guess', 'no_header', 'title_rows', 'header_rows', 'footnotes', 'comment_lines', ...RAGGED];
const OF_FIELDS = ['delimiter', 'quoting', 'stray_quote', 'joined_lines', 'row_names', ...RAGGED];

/** Undefined when the table came back; else the warnings of which one has to name the doubt. */
function doubtsOver(table, { names, rows }) {
  const texts = rows.map((row) => row.map((value) => (value === null ? null : String(value))));
  if (names.length !== table.kinds.length) return [...OF_FIELDS, 'header_guess'];
  if (rows.length !== table.rows.length) return OF_ROWS;
  if (table.names && !isDeepStrictEqual(names, table.names)) return [...OF_ROWS, ...OF_FIELDS];
  return isDeepStrictEqual(texts, table.rows) ? undefined : OF_FIELDS;
}

it('gives back a random table in a random layout, or names the doubt', async () => {
  const numRuns = Number(process.env.RUNS ?? 400);
  let right = 0;
  const property = fc.asyncProperty(tables, layouts, async (table, layout) => {
    fc.pre(suits(table, layout));
    const text = write(table, layout);
    const found = await readInferred(text).catch((error) => {
      expect(error, text).toMatchObject({ code: 'malformed_file', message: expect.stringContaining("quote=>''") });
    });
    if (!found) return;
    const doubts = doubtsOver(table, found);
    if (!doubts) right++;
    else
      expect(
        found.warnings.filter((code) => doubts.includes(code)),
        text,
      ).not.toEqual([]);
  });
  await fc.assert(property, { seed: 7, numRuns, endOnFailure: true });
  expect(right / numRuns).toBeGreaterThan(0.93);
});
