// Random sheets, in the markup of many writers. Padding makes them large enough for the kernel.
import fc from 'fast-check';
import { xlsxAround } from './workbooks.js';

const upTo = (max, min = 0) => fc.integer({ min, max });
const mostly = (usual, rare, weight) => fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

/** By style: plain, date, timestamp, time, duration and five digits. */
const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts><cellXfs>${[
  0, 14, 22, 21, 46, 164,
]
  .map((id) => `<xf numFmtId="${id}"/>`)
  .join('')}</cellXfs></styleSheet>`;

const number = (value, style = 0) => ({ attributes: style ? ` s="${style}"` : '', content: `<v>${value}</v>` });
const typed = (type, value) => ({ attributes: ` t="${type}"`, content: `<v>${value}</v>` });
const string = (markup) => ({ string: markup });
const plain = (text) => string(`<t xml:space="preserve">${text}</t>`);

const cents = upTo(10_000_000, -10_000_000).map((count) => count / 100);
const serial = upTo(60_000, 30_000);
const words = fc.string({
  unit: fc.constantFrom(...'abc _x]é東😀\n', '&amp;', '&lt;', '&#233;', '&#x1F600;', '\r\n'),
  maxLength: 24,
});

/** Types with the cells that they usually have. */
const COLUMNS = [
  ['string', words.map(plain)],
  ['string', fc.constantFrom('north', 'south').map(plain)],
  [
    'string',
    fc.oneof(
      cents.map(number),
      serial.map((day) => number(day, 1)),
      words.map(plain),
    ),
  ],
  ['string', upTo(99_999).map((code) => number(code, 5))],
  ['integer', fc.integer().map(number)],
  ['integer', upTo(999).map((value) => plain(value))],
  ['long', fc.bigInt({ min: -(2n ** 62n), max: 2n ** 62n }).map(number)],
  ['bigdecimal', cents.map((value) => number(value.toFixed(2)))],
  ['bigdecimal', cents.map((value) => number(value.toPrecision(17)))],
  ['bigdecimal', fc.tuple(cents, cents).map(([a, b]) => number(a + b))],
  ['bigdecimal', cents.map((value) => plain(value.toFixed(2).replace('.', ',')))],
  [
    'double',
    fc.double({ min: -1e6, max: 1e6, noNaN: true }).map((value) => number(value.toPrecision(17).toUpperCase())),
  ],
  ['boolean', upTo(1).map((value) => typed('b', value))],
  ['date', serial.map((day) => number(day, 1))],
  ['date', upTo(28, 1).map((day) => plain(`${day}/3/2024`))],
  ['timestamp', fc.tuple(serial, upTo(86_399_999)).map(([day, ms]) => number((day + ms / 864e5).toPrecision(17), 2))],
  ['timestamp', upTo(9).map((day) => typed('d', `2024-01-1${day}T10:00:00`))],
  ['time', upTo(86_399).map((second) => number(second / 86_400, 3))],
];

const HARMLESS = [null, { attributes: ' s="1"' }, { attributes: ' t="str"', content: '<f>A1</f><v></v>' }, plain('')];
const ODD = [
  ...['1e3', '-0', '007', '0.0000001', '1.', ' 5', '&#53;', '4.9999999999999999', '0.30000000000000004'].map((value) =>
    number(value),
  ),
  ...[60, 59, 0.5, 3e6, 45_000.5].map((value) => number(value, 1)),
  ...['NA', ' ', '\u00a0', 'text', '12', '1.234', 'a_x000D_b', '<![CDATA[<]]>', 'c0'].map(plain),
  number(1.5, 4),
  typed('e', '#N/A'),
  typed('b', 'true'),
  string('<r><rPr><b/></rPr><t>ri</t></r><r><t>ch</t></r>'),
  string('<t>東京</t><rPh><r><t>とう</t></r></rPh>'),
  { attributes: '', content: '<f>1+1</f>' },
  { attributes: '', content: '<f t="shared" si="0"/><v>2</v>' },
  { attributes: '', content: '<!-- </row> --><v>2</v>' },
  { attributes: " s='0'", content: '<v>2</v>' },
];

function sheetFile({ rows, shares, addresses, prefix, space, from1904 }) {
  const strings = [];
  function cellMarkup(cell, line, index) {
    if (!cell && addresses) return '';
    let { attributes = '', content } = cell ?? {};
    if (cell?.string && shares) ({ attributes, content } = typed('s', strings.push(`<si>${cell.string}</si>`) - 1));
    else if (cell?.string) [attributes, content] = [' t="inlineStr"', `<is>${cell.string}</is>`];
    const start = `<c${addresses ? ` r="${String.fromCharCode(65 + index)}${line}"` : ''}${attributes}`;
    return content === undefined ? `${start}/>` : `${start}>${space}${content}${space}</c>`;
  }
  const padding = ` pad="${'p'.repeat(500)}"`;
  const markup = rows.map((cells, at) => {
    const content = cells.map((cell, index) => cellMarkup(cell, at + 1, index)).join(space);
    return `<row${addresses ? ` r="${at + 1}"` : ''}${padding}>${content}</row>`;
  });
  const document = (root, content) =>
    `<${root} xmlns:x="urn:x">${content}</${root}>`.replace(/<(\/?)(?=[a-z])/g, `<$1${prefix}`);
  return xlsxAround('', {
    'xl/workbook.xml': `<workbook xmlns:r="urn:r"><workbookPr date1904="${from1904}"/><sheets><sheet name="S" r:id="r1"/></sheets></workbook>`,
    'xl/worksheets/one.xml': document('worksheet', `<sheetData>${markup.join(space)}</sheetData>`),
    'xl/sharedStrings.xml': document('sst', strings.join(space + ' '.repeat(200))),
    'xl/styles.xml': STYLES,
  });
}

/** The rows repeat a few values, which keeps the generator quick; odd cells and rows are put in after the head. */
export const sheets = fc
  .array(fc.constantFrom(...COLUMNS), { minLength: 1, maxLength: 4 })
  .chain((columns) =>
    fc.record({
      types: fc.constant(columns.map(([type]) => type)),
      pool: fc.array(fc.tuple(...columns.map(([, cell]) => mostly(cell, fc.constantFrom(...HARMLESS), 12))), {
        minLength: 23,
        maxLength: 23,
      }),
      odd: fc.array(fc.tuple(upTo(699, 420), upTo(columns.length), fc.constantFrom(...ODD)), { maxLength: 3 }),
      extra: fc.constantFrom('', '', 'header', 'notes', 'total'),
      shares: fc.boolean(),
      addresses: mostly(fc.constant(true), fc.constant(false), 3),
      prefix: fc.constantFrom('', '', 'x:'),
      space: fc.constantFrom('', '', '\n  '),
      from1904: fc.boolean(),
    }),
  )
  .map(({ types, pool, odd, extra, ...style }) => {
    const header = types.map((_, index) => plain(`c${index}`));
    const rows = [header, ...Array.from({ length: 700 }, (_, at) => [...pool[at % pool.length]])];
    for (const [line, index, cell] of odd) rows[line][index] = cell;
    if (extra === 'header') rows.splice(550, 0, header);
    if (extra === 'notes') rows.push([], ...Array(12).fill([plain('Source: the depot')]));
    if (extra === 'total') rows.push([plain('Total'), number(5)]);
    return {
      types,
      file: sheetFile({ rows, ...style }),
      toString: () => JSON.stringify({ types, pool, odd, extra, style }),
    };
  });
