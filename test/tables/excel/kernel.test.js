import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { decimalText, parseDecimal, stripZeros } from '../../../src/core/decimal.js';
import { cellText } from '../../../src/tables/cells/cell.js';
import { readExcelTable, scanExcelTable } from '../../../src/tables/excel/read.js';
import { EXCEL_READER } from '../../../src/tables/excel/reader.js';
import { openWithSheetJs } from '../../../src/tables/excel/sheetjs.js';
import { columnType } from '../../../src/tables/infer/column-type.js';
import { outcome, runs } from '../document/tables.js';
import { blockRows, collect, contextOf, lobOf } from '../reading.js';
import { sheets } from './sheet-markup.js';
import { shown, workbookOf } from './workbooks.js';

beforeAll(() => import('../../../scripts/build-kernel.mjs'));

/** A block holds its decimals at one scale. */
const shortest = (value) => value && decimalText(stripZeros(parseDecimal(value)));

/** The rows of a read, its warnings and what it returns. `tally` counts the rows that came in blocks. */
async function rowsOf(start, columns, tally = { rows: 0 }) {
  const context = { ...contextOf(), explain() {} };
  const parts = start(context)[Symbol.asyncIterator]();
  const rows = [];
  for (;;) {
    const { done, value: part } = await parts.next();
    if (done) return { rows, warnings: context.warnings, proof: part };
    if (!Array.isArray(part)) tally.rows += part.rows;
    for (const row of Array.isArray(part) ? part : blockRows(part, columns))
      rows.push(row.map((value, at) => (columns[at].type === 'bigdecimal' ? shortest(value) : value)));
  }
}

it('gives EXCELTABLE the rows, warnings and errors of the general reader', async () => {
  const tally = { rows: 0 };
  const extras = fc.subarray([
    { name: 'n', type: 'integer', ordinality: true },
    { name: 'line', type: 'integer', rowNumber: true },
    { name: 'bad', type: 'json', errors: true },
  ]);
  const range = fc.constantFrom(undefined, undefined, 'A1:D600');
  const property = fc.asyncProperty(sheets, extras, range, async ({ types, file }, more, range) => {
    const columns = [...types.map((type, index) => ({ name: `c${index}`, type })), ...more];
    const spec = { kind: 'excel', header: 1, range, columns };
    const fast = (context) => scanExcelTable(lobOf(file), spec, context, () => {});
    const general = (context) => readExcelTable(lobOf(file), spec, context);
    expect(await outcome(() => rowsOf(fast, columns, tally))).toEqual(await outcome(() => rowsOf(general, columns)));
  });
  await fc.assert(property, runs(12));
  expect(tally.rows).toBeGreaterThan(1500);
});

it('proves the types that the general reader proves, whichever columns are read', async () => {
  const tally = { rows: 0 };
  const surroundings = { readings: [], decimalCommaLikely: false };
  const verdictOf = (evidence) => columnType('c', [{ evidence, surroundings }]);
  const property = fc.asyncProperty(sheets, fc.nat(3), async ({ file }, first) => {
    const [layout] = await EXCEL_READER.layouts(lobOf(file), { options: { header: 1 }, extent: 'head' }, contextOf());
    const guesses = layout.spec.columns.map((column, index) => {
      const { type, readings, notation } = verdictOf(layout.evidence[index]);
      return { ...column, ...notation, type, reading: readings?.[0] };
    });
    const columns = guesses.slice(first % guesses.length);
    const request = { layout, spec: { ...layout.spec, columns }, guessed: columns.map(() => true), conditions: [] };
    async function read(stored) {
      const scan = (context) => EXCEL_READER.scan(lobOf(file), { ...request, stored }, context);
      const { proof, ...rest } = await rowsOf(scan, columns, tally);
      return { ...rest, ...proof, evidence: proof.evidence?.map(verdictOf) };
    }
    expect(await outcome(() => read(true))).toEqual(await outcome(() => read(false)));
  });
  await fc.assert(property, runs(12));
  expect(tally.rows).toBeGreaterThan(1500);
});

it('gives the cells that the xlsx package reads', async () => {
  const tally = { rows: 0 };
  const formats = ['General', '0.00', '000', 'm/d/yy', 'h:mm', 'm/d/yy\\ h:mm', '[h]:mm:ss', '0%'];
  const number = fc.oneof(fc.integer({ min: 61, max: 50_000 }), fc.double({ min: 61, max: 1e6, noNaN: true }));
  const cell = fc.oneof(
    fc.constantFrom(null, true, false, -0.5, 1e-7, { t: 's', v: 'x', f: 'A1' }),
    fc.string({ unit: fc.constantFrom(...'a <>&"é東😀', 'b\nc', 'b\tc'), maxLength: 5 }).map((text) => `a${text}z`),
    fc.tuple(number, fc.constantFrom(...formats)).map(([value, format]) => shown(value, format)),
  );
  const columns = [1, 2, 3, 4].map((position) => ({ name: `c${position}`, type: 'string', position }));
  const pool = fc.array(fc.tuple(cell, cell, cell), { minLength: 40, maxLength: 40 });
  const property = fc.asyncProperty(pool, fc.boolean(), fc.boolean(), async (some, bookSST, from1904) => {
    const rows = Array.from({ length: 900 }, (_, at) => [`row ${at} of a sheet`, ...some[at % some.length]]);
    const file = workbookOf({ S: rows }, { bookSST, from1904 });
    const [sheet] = openWithSheetJs(file, 'a', contextOf());
    const expected = (await collect(sheet.rows())).flat();
    const fast = (context) => scanExcelTable(lobOf(file), { kind: 'excel', columns }, context, () => {});
    expect((await rowsOf(fast, columns, tally)).rows).toEqual(
      expected.map(({ cells }) => columns.map((_, at) => cellText(cells[at]) || null)),
    );
  });
  await fc.assert(property, runs(3));
  expect(tally.rows).toBeGreaterThan(1500);
});
