// The objects that the everyday queries read. Each path of a query gives its objects, as pairs of a key and a file.
import { createGzip } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { kept, piped, workbook } from '../files.mjs';
import { DAYS, MILLION, NAMES, picker, sales, text } from '../sales.mjs';

const YEAR = DAYS.filter((day) => day.startsWith('2024'));
const MEASURES = Array.from({ length: 78 }, (_, index) => `m${index}`);
const GZIP_PARTS = 20;

/** The notes hold a comma, so they are quoted. */
const csvLine = (sale) => sale.with(5, `"${sale[5].replace(' lot', ', lot')}"`).join(',');
const csv = (rows) => text(rows, csvLine, { head: `${NAMES.join(',')}\n` });

const jsonLine = ([id, placed, region, qty, price, note]) =>
  JSON.stringify({ id, placed, region, qty, price: Number(price), note });

function wideCsv(count) {
  const pick = picker(2);
  const line = ([id, , region]) => [id, region, ...MEASURES.map(() => pick(MILLION))].join(',');
  return text(sales(count), line, { head: `id,region,${MEASURES.join(',')}\n` });
}

async function wideParquet(path) {
  const source = await piped('lake/wide-source.csv', () => [wideCsv(600_000)]);
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  await connection.run('COPY (FROM read_csv($source)) TO $path (FORMAT parquet, ROW_GROUP_SIZE 60000)', {
    source,
    path,
  });
  database.closeSync();
}

async function* one(key, stages) {
  yield [key, await piped(`lake/${key}`, stages)];
}

async function* days(folder) {
  const count = Math.round((2 * MILLION) / YEAR.length);
  for (const [index, day] of YEAR.entries()) {
    const rows = () => [csv(sales(count, { seed: index + 1, days: [day] }))];
    yield [`${folder}/day=${day}/part-0.csv`, await piped(`lake/days/${day}.csv`, rows)];
  }
}

export const OBJECTS = {
  'sales.csv': () => one('sales.csv', () => [csv(sales(2 * MILLION))]),
  'tenfold.csv': () => one('tenfold.csv', () => [csv(sales(20 * MILLION))]),
  'wide.csv': () => one('wide.csv', () => [wideCsv(200_000)]),
  'sales.jsonl': () => one('sales.jsonl', () => [text(sales(MILLION), jsonLine)]),
  'sales.xlsx': () => one('sales.xlsx', () => [workbook(200_000)]),
  async *'wide.parquet'() {
    yield ['wide.parquet', await kept('lake/wide.parquet', wideParquet)];
  },
  async *'parts/*.jsonl.gz'() {
    for (let part = 1; part <= GZIP_PARTS; part++) {
      const rows = () => sales(MILLION / GZIP_PARTS, { seed: part });
      yield* one(`parts/${part}.jsonl.gz`, () => [text(rows(), jsonLine), createGzip()]);
    }
  },
  'days/*/*.csv': () => days('days'),
  async *'shops/*/*/*.csv'() {
    for (let shop = 0; shop < 10; shop++) yield* days(`shops/shop=${shop}`);
  },
};
