import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { mergeProfiles } from '../../../src/tables/infer/index.js';
import { scanTable } from '../../../src/tables/readers.js';
import { scanTextTable } from '../../../src/tables/text/fast/scan.js';
import { textLayout } from '../../../src/tables/text/layouts.js';
import { readTextTable } from '../../../src/tables/text/read.js';
import { NEVER, RUNS, chunking, comparable, eager, mostly, outcomeOf } from '../kernel/outcomes.js';
import { collect, columnsOf, contextOf, lobOf } from '../reading.js';

beforeAll(() => import('../../../scripts/build-kernel.mjs'));

const pad = (number) => String(number).padStart(2, '0');
const upTo = (max, min = 0) => fc.integer({ min, max });
const digits = (maxLength) => fc.string({ unit: fc.constantFrom(...'01234567899'), minLength: 1, maxLength });
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));
const sign = fc.constantFrom('', '', '-');
const year = mostly(upTo(2100, 1890).map(String), fc.constantFrom('0001', '9999', '0000'));
const month = upTo(12, 1).map(pad);
const day = mostly(upTo(28, 1), upTo(31, 29), 15).map(pad);
const isoDay = joined(year, '-', month, '-', day);
const clock = joined(
  upTo(23).map(pad),
  ':',
  upTo(59).map(pad),
  fc.oneof(fc.constant(''), joined(':', upTo(59).map(pad))),
);
const fullClock = joined(upTo(23).map(pad), ':', upTo(59).map(pad), ':', upTo(59).map(pad));
const fraction = (mark, whole, places) =>
  joined(sign, digits(whole), fc.oneof(fc.constant(''), joined(mark, digits(places))));
const signs = fc.constantFrom('', '', '-', '+');
const scientific = joined(fraction('.', 2, 18), fc.constantFrom('e', 'E'), signs, upTo(15).map(String));
const grouped = (separator, mark) =>
  joined(
    upTo(999).map(String),
    fc.array(joined(separator, upTo(255, 99).map(String)), { maxLength: 3 }).map((groups) => groups.join('')),
    mostly(fc.constant(''), joined(mark, digits(3)), 2),
  );
const zone = fc.constantFrom('', 'Z', ' Z', ' UTC', 'GMT', '+00', ' -0330', '+05:45', '+18:00');
const halfDayClock = joined(upTo(12, 1).map(String), ':', day, fc.constantFrom(' AM', 'PM', ':07 pm', ':07.0 am'));
const namedDay = fc
  .tuple(day, fc.constantFrom('Jan', 'FEB', 'may', 'Dec', 'Sept'), year, fc.constantFrom(...'-/ '))
  .map((parts) => parts.slice(0, 3).join(parts[3]));
const text = fc.string({ unit: fc.constantFrom(...'abc  é東😀,;"\n\r\t\u00a0'), maxLength: 12 });

/** Columns with the texts that they usually hold. */
const KINDS = [
  [{ type: 'string' }, text],
  [{ type: 'string' }, fc.constantFrom('north', 'south', 'a rather long name 1', 'a rather lung name 1', 'x')],
  [{ type: 'char' }, fc.constantFrom('a', 'Z', 'é')],
  [{ type: 'byte' }, upTo(128, -129).map(String)],
  [{ type: 'short' }, joined(upTo(32768, -32769).map(String), fc.constantFrom('', '.0', '.000'))],
  [{ type: 'integer' }, fc.integer().map(String)],
  [{ type: 'long' }, fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n }).map(String)],
  [{ type: 'biginteger' }, joined(sign, digits(21))],
  [{ type: 'bigdecimal' }, fraction('.', 5, 3)],
  [{ type: 'bigdecimal' }, fraction(',', 5, 3)],
  [{ type: 'bigdecimal' }, fc.oneof(fraction('.', 19, 2), fraction('.', 1, 19))],
  [{ type: 'bigdecimal' }, joined(sign, upTo(999).map(String), '.', digits(4))],
  [{ type: 'bigdecimal', format: '#.##0,00' }, fraction(',', 5, 3)],
  [{ type: 'integer', format: '0' }, joined(sign, digits(5))],
  [{ type: 'double' }, fc.oneof(fraction('.', 12, 12), fc.double().map(String))],
  [{ type: 'float' }, fc.oneof(fraction(',', 6, 6), fc.constantFrom('1e38', '1e39', '1e-50'))],
  [{ type: 'double' }, fc.oneof(scientific, fc.constantFrom('NaN', 'nan', '-Inf', '+infinity', '-nan'))],
  [{ type: 'bigdecimal' }, scientific],
  [{ type: 'bigdecimal' }, joined(fraction('.', 4, 3), fc.constantFrom('', '0'.repeat(18)))],
  [{ type: 'bigdecimal' }, joined(signs, fc.constantFrom('.', '0.000'), digits(20))],
  [{ type: 'long' }, joined(signs, digits(9))],
  [{ type: 'long' }, grouped(',', '.')],
  [{ type: 'double' }, grouped('.', ',')],
  [{ type: 'bigdecimal', currency: '$' }, joined(signs, fc.constantFrom('$', '$ ', ''), grouped(',', '.'))],
  [{ type: 'bigdecimal', currency: '€' }, joined(signs, grouped('.', ','), fc.constantFrom('€', ' €', '  €'))],
  [{ type: 'timestamp' }, joined(isoDay, ' ', fullClock, fc.oneof(fc.constant(''), joined('.', digits(9))), zone)],
  [{ type: 'timestamp' }, joined(month, '/', day, '/', year, ' ', halfDayClock, mostly(fc.constant(''), zone, 3))],
  [{ type: 'time' }, halfDayClock],
  [{ type: 'date' }, namedDay],
  [{ type: 'boolean' }, fc.constantFrom('true', 'FALSE', 'Yes', 'n', '1', '0', 'unknown')],
  [{ type: 'boolean' }, fc.constantFrom('Y', 'N', 'no')],
  [{ type: 'date' }, joined(isoDay, mostly(fc.constant(''), fc.constantFrom(' 00:00:00', 'T00:00+02:00'), 4))],
  [{ type: 'date' }, joined(day, '/', month, '/', year)],
  [{ type: 'date' }, joined(upTo(12, 1).map(String), '.', upTo(28, 1).map(String), '.', year)],
  [{ type: 'date', format: 'yyyyMMdd' }, joined(year, month, day)],
  [{ type: 'timestamp', format: "dd/MM/yyyy'T'HH:mm:ss" }, joined(day, '/', month, '/', year, 'T', fullClock)],
  [{ type: 'time' }, clock],
  [{ type: 'timestamp' }, joined(month, '/', day, '/', year, ' ', clock)],
  [
    { type: 'timestamp' },
    joined(isoDay, fc.constantFrom('T', ' '), fullClock, '.', digits(7), fc.constantFrom('', 'Z', '+05:30', '-11:00')),
  ],
];
const ODD = [
  '',
  ' ',
  '-',
  '1.',
  '.5',
  '+5',
  '1,234',
  '1.234',
  '007',
  '-0',
  '-0.0',
  '24:00',
  '1e3',
  '\u00a0',
  '\0',
  'no',
  '2024-01',
  '1:2',
  '1e',
  '1e999',
  '12e3',
  '$',
  '$007',
  '0,123',
  '13:00 PM',
  '1-Jau-2024',
];

const quoted = (value) => `"${value.replaceAll('"', '""')}"`;
const STYLES = {
  minimal: (value, delimiter) => (/["\r\n]/.test(value) || value.includes(delimiter) ? quoted(value) : value),
  quoted,
  spaced: (value) => ` ${quoted(value)} `,
  raw: (value) => value,
};
const lineEnd = mostly(fc.constantFrom('\n', '\r\n'), fc.constantFrom('\r', '\r\r\n', '\n\n', '\n \n', '\r\r'), 8);

/** Columns, and rows of their texts with now and then an odd one. */
const tables = fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 4 }).chain((kinds) =>
  fc.record({
    columns: fc.constant(kinds.map(([column], index) => ({ name: `c${index}`, ...column }))),
    rows: fc.array(
      fc.tuple(...kinds.map(([, usual]) => mostly(mostly(usual, fc.constant(''), 10), fc.constantFrom(...ODD), 120))),
      {
        minLength: 15,
        maxLength: 40,
        size: 'max',
      },
    ),
  }),
);
const cycle = (item) => fc.array(item, { minLength: 41, maxLength: 41 });

const delimitedFiles = fc
  .record({
    table: tables,
    delimiter: fc.constantFrom(',', ',', ';', '\t', '|', ' '),
    header: fc.boolean(),
    comment: fc.constantFrom(undefined, undefined, '-', 'é'),
    noTrim: mostly(fc.constant(false), fc.constant(true), 6),
    styles: cycle(mostly(fc.constantFrom('minimal', 'minimal', 'quoted'), fc.constantFrom('spaced', 'raw'), 12)),
    ends: cycle(lineEnd),
    shapes: cycle(
      mostly(
        fc.constant((cells) => cells),
        fc.constantFrom(
          (cells) => cells.slice(0, -1),
          (cells) => [...cells, ''],
          (cells) => [...cells, 'x'],
        ),
      ),
    ),
  })
  .map(({ table: { columns, rows }, delimiter, header, comment, noTrim, styles, ends, shapes }) => {
    const lines = rows.map(
      (cells, row) =>
        shapes[row](cells)
          .map((cell, at) => STYLES[styles[(row + at) % 41]](cell, delimiter))
          .join(delimiter) + ends[row],
    );
    const names = header ? `${columns.map(({ name }) => name).join(delimiter)}\n` : '';
    const extras = [
      { name: 'n', type: 'integer', ordinality: true },
      { name: 'absent', type: 'bigdecimal', position: 0 },
    ];
    return {
      contents: names + lines.join(''),
      spec: { kind: 'text', columns: [...columns, ...extras], delimiter, header: header || undefined, comment, noTrim },
    };
  });

const fixedFiles = fc
  .record({ table: tables, ends: cycle(lineEnd), noTrim: fc.boolean(), cut: fc.boolean() })
  .map(({ table, ends, noTrim, cut }) => {
    const widths = table.columns.map((_, index) => Math.max(1, ...table.rows.map((cells) => [...cells[index]].length)));
    const padded = (cell, index) => cell.replace(/[\r\n]/g, ' ') + ' '.repeat(widths[index] - [...cell].length);
    const lines = table.rows.map((cells) => cells.map(padded).join('')).map((line) => (cut ? line.trimEnd() : line));
    const columns = table.columns.map((column, index) => ({
      ...column,
      width: widths[index],
      noTrim: noTrim && column.type === 'string',
    }));
    return { contents: lines.map((line, row) => line + ends[row]).join(''), spec: { kind: 'text', columns } };
  });

const noisyFiles = fc.record({
  contents: fc
    .string({ unit: fc.constantFrom(...'aa1,,,"" \n\n\r\té\u00a0\u3000\x01#'), maxLength: 120, size: 'max' })
    .map((noise) => `a,b\n1,2\n${noise}`),
  spec: fc.record({
    kind: fc.constant('text'),
    columns: fc.constant(columnsOf('b string, a string')),
    delimiter: fc.constant(','),
    header: fc.constantFrom(true, undefined),
    noTrim: fc.boolean(),
    comment: fc.constantFrom(undefined, '#'),
  }),
});

const escapedFiles = fc.record({
  contents: fc
    .array(
      mostly(
        fc.constantFrom('a', '', '\\N', '"a,b"', '"\\"a\\" b"', '"\\""', '""', '"a""b"', '"a\n\\b"'),
        fc.string({ unit: fc.constantFrom(...'a,"\\\\ \n\r'), maxLength: 5 }),
        8,
      ),
      { minLength: 40, maxLength: 60 },
    )
    .map((cells) => cells.map((cell, at) => cell + (at % 2 ? '\n' : ',')).join('')),
  spec: fc.record({
    kind: fc.constant('text'),
    columns: fc.constant(columnsOf('a string, b string')),
    delimiter: fc.constant(','),
    quote: fc.constantFrom('"', '"', ''),
    escape: fc.constant('\\'),
  }),
});

describe('the kernel gives the rows, warnings and errors of the general reader', () => {
  it.each([
    ['for delimited files', delimitedFiles],
    ['for fixed-width files', fixedFiles],
    ['for any text', noisyFiles],
    ['for text with escapes', escapedFiles],
  ])('%s, however they are cut up', async (_, files) => {
    const tally = { rows: 0 };
    const property = fc.asyncProperty(files, eager, chunking, async ({ contents, spec }, pace, sizes) => {
      const general = await outcomeOf((context) => readTextTable(lobOf(contents), spec, context), spec);
      const scan = (context) => scanTextTable(lobOf(contents, { sizes }), spec, context, () => {}, pace);
      expect(await outcomeOf(scan, spec, tally)).toEqual(general);
    });
    await fc.assert(property, RUNS);
    expect(tally.rows).toBeGreaterThan(RUNS.numRuns / 2);
  });

  it('when it infers columns', async () => {
    const inferred = async (contents, pace) => {
      const request = { options: {}, extent: 'all' };
      const layout = await textLayout(lobOf(contents), request, contextOf(), pace).catch((error) => ({
        evidence: [],
        rows: error.message,
      }));
      const evidence = layout.evidence.map(comparable);
      return { rows: layout.rows, evidence, ...mergeProfiles([{ ...layout, warnings: [] }]) };
    };
    const property = fc.asyncProperty(delimitedFiles, eager, async ({ contents }, pace) => {
      expect(await inferred(contents, pace)).toEqual(await inferred(contents, NEVER));
    });
    await fc.assert(property, RUNS);
  });
});

describe('a large file', () => {
  const line = (row) => `${row},"note ${row}, é",${row < 30_000 ? '1.25' : '2.5'},${['north', 'south'][row % 2]}\r\n`;
  const lines = Array.from({ length: 60_000 }, (_, row) => line(row));
  const spec = { kind: 'text', columns: columnsOf('id integer, note string, price bigdecimal, region string') };

  it('comes in blocks that grow, with a dictionary for few values and a scale that does not fall', async () => {
    const paths = [];
    const blocks = [];
    for await (const item of scanTable(lobOf(lines.join('')), spec, contextOf(), (reader) => paths.push(reader))) {
      if (!Array.isArray(item))
        blocks.push([item.rows, ...item.columns.map((column) => column.dictionary?.count ?? column.size?.scale)]);
    }
    expect(paths.at(-1)).toBe('text kernel');
    expect(blocks.map(([, ...shapes]) => shapes)).toEqual(blocks.map(() => [undefined, undefined, 2, 2]));
    expect(blocks[1][0]).toBeGreaterThan(blocks[0][0]);
    expect(blocks.reduce((sum, [rows]) => sum + rows, 0)).toBeGreaterThan(58_000);
  });

  it.each([
    ['in Windows-1252', Buffer.from(lines.join(''), 'latin1'), undefined],
    ['with a bad value far down', lines.with(50_000, 'x,y,1,z\n').join(''), 50_001],
    ['with a stray byte far down', Buffer.concat([Buffer.from(lines.join('')), Buffer.of(0xe9, 10)]), 60_001],
  ])('reads the same %s', async (_, contents, errorLine) => {
    const general = await outcomeOf((context) => readTextTable(lobOf(contents), spec, context), spec);
    const scanned = await outcomeOf(
      (context) => scanTable(lobOf(contents, { sizes: [70_001] }), spec, context, () => {}),
      spec,
    );
    expect(general.error?.place.line).toBe(errorLine);
    expect(JSON.stringify(scanned)).toBe(JSON.stringify(general));
  });

  it('gives its first rows from the first 128 KiB, and is closed when they are enough', async () => {
    const lob = lobOf(lines.join(''), { sizes: [16_384] });
    for await (const batch of scanTable(lob, spec, contextOf(), () => {})) if (batch.length > 10) break;
    expect(lob.reads.bytes).toBeLessThanOrEqual(128 * 1024);
    expect(lob.reads.closed).toBe(1);
  });

  it('says why the kernel was not used', async () => {
    const paths = [];
    await collect(scanTable(lobOf('1,a,2,b'), { ...spec, escape: '\\' }, contextOf(), (...path) => paths.push(path)));
    expect(paths).toEqual([['general text reader', 'the table has an ESCAPE']]);
  });
});
