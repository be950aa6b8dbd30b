// Queries as people type them: a quoted path, and no declared column. DuckDB and Polars get the same SQL.
import { contenders } from '../contenders.mjs';
import { postgresWork } from './postgres.mjs';

const RUNS = 5;

const totals = (from) => `SELECT region, COUNT(*), SUM(qty), MAX(placed) FROM ${from} GROUP BY region ORDER BY region`;
const oneMeasure = (from) => `SELECT region, SUM(m40) FROM ${from} GROUP BY region ORDER BY region`;

/** `sample` is given to s3rows alone: the peers always take their types from one. */
const QUERIES = {
  'path-csv': { name: 'CSV', path: 'sales.csv', sql: totals },
  peek: {
    name: 'First ten rows',
    path: 'sales.csv',
    sample: 10_000,
    sql: (from) => `SELECT id, qty FROM ${from} LIMIT 10`,
  },
  'wide-csv': { name: 'CSV, 2 of 80 columns', path: 'wide.csv', sql: oneMeasure },
  'json-lines': { name: 'JSON Lines', path: 'sales.jsonl', sql: totals },
  'gzip-parts': { name: 'JSON Lines, 20 gzip objects', path: 'parts/*.jsonl.gz', sql: totals },
  'path-workbook': {
    name: 'Workbook',
    path: 'sales.xlsx',
    // DuckDB takes this workbook's dates for numbers.
    sql: (from) => `SELECT region, COUNT(*), SUM(qty), MAX(id) FROM ${from} GROUP BY region ORDER BY region`,
  },
  'parquet-columns': { name: 'Parquet, 2 of 80 columns', path: 'wide.parquet', sql: oneMeasure },
  'parquet-row': {
    name: 'Parquet, one row',
    path: 'wide.parquet',
    sql: (from) => `SELECT id, region, m40 FROM ${from} WHERE id = 250000`,
  },
  'parquet-count': { name: 'Parquet, count', path: 'wide.parquet', sql: (from) => `SELECT COUNT(*) FROM ${from}` },
  'one-partition': {
    name: 'One of 366 partitions',
    path: 'days/*/*.csv',
    sql: (from) => `SELECT COUNT(*), SUM(qty) FROM ${from} WHERE day = DATE '2024-07-19'`,
    // Its CSV reader has no partition columns.
    polars: false,
  },
  'all-partitions': { name: 'All 366 partitions', path: 'days/*/*.csv', sql: totals },
};

const copyByRegion = (from, to, mode) =>
  `COPY (SELECT id, placed, region, qty, price, note FROM '${from}') TO '${to}' (FORMAT parquet, PARTITION_BY (region), ${mode})`;

/** `lake` is the store of store.mjs. */
export function lakeWorks(lake) {
  const url = (path) => `s3://${lake.options.bucket}/${path}`;

  /** A contender's figures, with what one run of it asks of the store. */
  async function measure(contender, job) {
    const { runs = RUNS } = job;
    await lake.takeCounts();
    const figures = await contenders[contender]({ store: lake.options, ...job, runs });
    const { requests, bytes } = await lake.takeCounts();
    return figures && { ...figures, requests: requests / (runs + 1), fetched: bytes / (runs + 1) };
  }

  async function ours({ path, sql, sample }) {
    await lake.load(path);
    return measure('s3rows', { sql: sql(sample ? `READ('${path}', sample=>${sample})` : `'${path}'`) });
  }

  async function* besidePeers(query) {
    const { name, path, sql } = query;
    const own = await ours(query);
    yield { name, ours: own, peerName: 'DuckDB', peer: await measure('duckdb', { sql: sql(`'${url(path)}'`) }) };
    if (query.polars === false) return;
    yield { name, ours: own, peerName: 'Polars', peer: await measure('polars', { url: url(path), sql: sql('t') }) };
  }

  async function ourCopy(path) {
    await lake.load(path);
    return measure('s3rows', { sql: copyByRegion(path, 'ours/', 'OVERWRITE'), runs: 3 });
  }

  const tenfold = (name, more, once) => ({ name, ours: more, peerName: 'ours, once', peer: once, otherAnswer: true });

  return {
    ...Object.fromEntries(Object.entries(QUERIES).map(([work, query]) => [work, () => besidePeers(query)])),
    async *copy() {
      const name = '366 CSV objects to Parquet';
      const own = await ourCopy('days/*/*.csv');
      const sql = copyByRegion(url('days/*/*.csv'), url('theirs'), 'OVERWRITE_OR_IGNORE');
      yield { name, ours: own, peerName: 'DuckDB', peer: await measure('duckdb', { sql, runs: 3 }), otherAnswer: true };

      const written = await measure('duckdb', { sql: totals(`'${url('ours/*/*.parquet')}'`), runs: 1 });
      const source = await ours({ path: 'days/*/*.csv', sql: totals });
      if (written && written.answer !== source.answer) throw new Error(`${name}: DuckDB reads other totals from them.`);
      yield tenfold('The same, 10 times the objects', await ourCopy('shops/*/*/*.csv'), own);
    },
    psql: () => postgresWork(lake),
    async *'path-scale'() {
      const totalsOf = (path) => ours({ path, sql: totals });
      yield tenfold('CSV, 10 times the bytes', await totalsOf('tenfold.csv'), await totalsOf('sales.csv'));
      yield tenfold('CSV, 10 times the objects', await totalsOf('shops/*/*/*.csv'), await totalsOf('days/*/*.csv'));
    },
  };
}
