// The benchmark's files. They are the same on every run, and are kept in .cache/bench between runs.
import { createWriteStream, existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createGzip } from 'node:zlib';
import * as XLSX from 'xlsx';

export const FOLDER = fileURLToPath(new URL('../.cache/bench/files', import.meta.url));

const REGIONS = 'north south east west centre coast hills isles'.split(' ');
const PARTS = 'bolt nut gear axle spring washer bearing flange gasket rivet'.split(' ');
const DAYS = Array.from({ length: 1826 }, (_, day) => new Date(Date.UTC(2020, 0, 1 + day)).toISOString().slice(0, 10));

export const NAMES = ['id', 'placed', 'region', 'qty', 'price', 'note'];
export const WIDTHS = [9, 10, 7, 3, 7, 26];

/** Sales in the order of NAMES, from the Lehmer generator. */
function* sales(count, seed = 1) {
  const pick = (range) => {
    seed = (seed * 48271) % 2147483647;
    return Math.floor((seed / 2147483647) * range);
  };
  for (let id = 1; id <= count; id++) {
    const [placed, note] = [
      DAYS[pick(DAYS.length)],
      [PARTS[pick(10)], PARTS[pick(10)], 'lot', pick(100_000)].join(' '),
    ];
    yield [id, placed, REGIONS[pick(8)], pick(50) + 1, (pick(100_000) / 100).toFixed(2), note];
  }
}

function* text(count, line, { head = '', tail = '', encoding = 'utf8' } = {}) {
  let lines = [head];
  for (const sale of sales(count)) {
    if (lines.push(line(sale), '\n') < 20_000) continue;
    yield Buffer.from(lines.join(''), encoding);
    lines = [];
  }
  yield Buffer.from(lines.join('') + tail, encoding);
}

const csv = (count, { delimiter = ',', note = (plain) => plain, encoding } = {}) =>
  text(count, (sale) => sale.with(5, note(sale[5])).join(delimiter), { head: `${NAMES.join(delimiter)}\n`, encoding });

const element = (sale) =>
  `<sale id="${sale[0]}">${NAMES.map((name, at) => (at ? `<${name}>${sale[at]}</${name}>` : '')).join('')}</sale>`;
const xml = (count) => text(count, element, { head: '<sales>\n', tail: '</sales>\n' });

function workbook(count) {
  const serial = (day) => ({ t: 'n', v: Date.parse(day) / 86_400_000 + 25_569, z: 'yyyy-mm-dd' });
  const rows = [...sales(count)].map((sale) => sale.with(1, serial(sale[1])).with(4, Number(sale[4])));
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([NAMES, ...rows], { dense: true }), 'Sales');
  return [XLSX.write(book, { type: 'buffer', compression: true, bookSST: true })];
}

const MILLION = 1_000_000;
const MAKERS = {
  'sales.csv': () => [csv(2 * MILLION)],
  'quoted.csv': () => [csv(2 * MILLION, { note: (plain) => `"${plain.replace(' ', ', ')}"` })],
  'semicolon.csv': () => [csv(2 * MILLION, { delimiter: ';' })],
  'windows-1252.csv': () => [csv(2 * MILLION, { note: (plain) => plain.replace('lot', 'pièce'), encoding: 'latin1' })],
  'sales.csv.gz': () => [csv(2 * MILLION), createGzip()],
  'sales.txt': () => [text(2 * MILLION, (sale) => sale.map((value, at) => String(value).padEnd(WIDTHS[at])).join(''))],
  'sales.xml': () => [xml(300_000)],
  'sales.xlsx': () => [workbook(500_000)],
  'small.csv': () => [csv(100)],
  'tenfold.csv': () => [csv(20 * MILLION)],
  'huge.xml': () => [xml(3.5 * MILLION)],
};

export async function fileNamed(name) {
  const path = join(FOLDER, name);
  if (existsSync(path)) return path;
  mkdirSync(FOLDER, { recursive: true });
  await pipeline(...MAKERS[name](), createWriteStream(`${path}.part`));
  renameSync(`${path}.part`, path);
  return path;
}
