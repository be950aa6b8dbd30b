// The benchmark's files. They are the same on every run, and are kept in .cache/bench between runs.
import { createWriteStream, existsSync, mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createGzip } from 'node:zlib';
import * as XLSX from 'xlsx';
import { MILLION, NAMES, sales, text } from './sales.mjs';

export const FOLDER = fileURLToPath(new URL('../.cache/bench/files', import.meta.url));

export const WIDTHS = [9, 10, 7, 3, 7, 26];

const csv = (count, { delimiter = ',', note = (plain) => plain, encoding } = {}) =>
  text(sales(count), (sale) => sale.with(5, note(sale[5])).join(delimiter), {
    head: `${NAMES.join(delimiter)}\n`,
    encoding,
  });

const element = (sale) =>
  `<sale id="${sale[0]}">${NAMES.map((name, at) => (at ? `<${name}>${sale[at]}</${name}>` : '')).join('')}</sale>`;
const xml = (count) => text(sales(count), element, { head: '<sales>\n', tail: '</sales>\n' });

export function workbook(count) {
  const serial = (day) => ({ t: 'n', v: Date.parse(day) / 86_400_000 + 25_569, z: 'yyyy-mm-dd' });
  const rows = [...sales(count)].map((sale) => sale.with(1, serial(sale[1])).with(4, Number(sale[4])));
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([NAMES, ...rows], { dense: true }), 'Sales');
  return [XLSX.write(book, { type: 'buffer', compression: true, bookSST: true })];
}

const MAKERS = {
  'sales.csv': () => [csv(2 * MILLION)],
  'quoted.csv': () => [csv(2 * MILLION, { note: (plain) => `"${plain.replace(' ', ', ')}"` })],
  'semicolon.csv': () => [csv(2 * MILLION, { delimiter: ';' })],
  'windows-1252.csv': () => [csv(2 * MILLION, { note: (plain) => plain.replace('lot', 'pièce'), encoding: 'latin1' })],
  'sales.csv.gz': () => [csv(2 * MILLION), createGzip()],
  'sales.txt': () => [
    text(sales(2 * MILLION), (sale) => sale.map((value, at) => String(value).padEnd(WIDTHS[at])).join('')),
  ],
  'sales.xml': () => [xml(300_000)],
  'sales.xlsx': () => [workbook(500_000)],
  'small.csv': () => [csv(100)],
  'tenfold.csv': () => [csv(20 * MILLION)],
  'huge.xml': () => [xml(3.5 * MILLION)],
};

/** The path of a file, which `write(path)` makes unless an earlier run has. */
export async function kept(name, write) {
  const path = join(FOLDER, name);
  if (existsSync(path)) return path;
  mkdirSync(dirname(path), { recursive: true });
  await write(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}

/** The same for a file whose bytes come from the stages of a pipeline. */
export const piped = (name, stages) => kept(name, (path) => pipeline(...stages(), createWriteStream(path)));

export const fileNamed = (name) => piped(name, MAKERS[name]);
