// Queries with declared columns, and the service's own costs, on LocalStack.
import { rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startFaultProxy } from '../../test/support/fault-proxy.js';
import { contenders } from '../contenders.mjs';
import { fileNamed } from '../files.mjs';
import { aggregate, duckdbFrom, fromClause } from './queries.mjs';

const SMALL_OBJECTS = 1000;

/** The argument is the store of store.mjs. */
export function declaredWorks({ options: store, upload, serve }) {
  // A baseline is measured anew beside each of its uses, since a shared machine's speed drifts within minutes.
  async function ours(key, job) {
    await upload(key);
    return contenders.s3rows({ store, sql: aggregate(fromClause(key)), ...job });
  }
  const duckdb = () => contenders.duckdb({ store, sql: aggregate(duckdbFrom(store.bucket, 'sales.csv')) });
  const teiid = (key) => contenders.teiid({ sql: aggregate(fromClause(key, true)) });
  const plain = () => ours('sales.csv');

  async function throughProxy(latency, work) {
    const proxy = await startFaultProxy(store.endpoint, { latency, record: false });
    return work({ ...store, endpoint: proxy.endpoint }, proxy).finally(() => proxy.close());
  }

  return {
    async *csv() {
      yield { name: 'CSV, cold, no cache', ours: await plain(), peerName: 'DuckDB httpfs', peer: await duckdb() };
    },
    async *'csv-peers'() {
      const name = 'CSV, cold, no cache';
      yield {
        name,
        ours: await plain(),
        peerName: 'SDK, csv-parse',
        peer: await contenders.sdk({ store, key: 'sales.csv', parser: 'csv-parse' }),
      };
      yield { name, ours: await plain(), peerName: 'Teiid', peer: await teiid('sales.csv') };
    },
    async *cache() {
      yield {
        name: 'CSV, object unchanged',
        ours: await ours('sales.csv', { cache: 'warm' }),
        peerName: 'DuckDB httpfs',
        peer: await duckdb(),
      };
      yield {
        name: 'CSV, filling the cache',
        ours: await ours('sales.csv', { cache: 'fill' }),
        peerName: 'ours, no cache',
        peer: await plain(),
      };
    },
    async *variants() {
      const names = {
        'quoted.csv': 'Quoted column',
        'semicolon.csv': 'Semicolons',
        'windows-1252.csv': 'Windows-1252',
        'sales.csv.gz': 'gzip',
        'sales.txt': 'Fixed width',
      };
      for (const [key, name] of Object.entries(names))
        yield { name, ours: await ours(key), peerName: 'ours, plain CSV', peer: await plain() };
    },
    async *xml() {
      const key = 'sales.xml';
      yield {
        name: 'XML',
        ours: await ours(key),
        peerName: 'SDK, fast-xml-parser',
        peer: await contenders.sdk({ store, key, parser: 'fast-xml-parser' }),
      };
      yield { name: 'XML', ours: await ours(key), peerName: 'Teiid', peer: await teiid(key) };
    },
    async *workbook() {
      const key = 'sales.xlsx';
      yield {
        name: 'Workbook',
        ours: await ours(key, { runs: 3 }),
        peerName: 'SDK, xlsx',
        peer: await contenders.sdk({ store, key, parser: 'xlsx' }),
      };
    },
    async *many() {
      for (let index = 0; index < SMALL_OBJECTS; index++) await upload(`many/${index}.csv`, 'small.csv');
      yield await throughProxy(20, async (slow) => ({
        name: '1,000 objects, 20 ms added',
        ours: await contenders.s3rows({ store: slow, sql: aggregate(fromClause('many/*.csv')), runs: 3 }),
        peerName: 'DuckDB httpfs',
        peer: await contenders.duckdb({
          store: slow,
          sql: aggregate(duckdbFrom(store.bucket, 'many/*.csv')),
          runs: 1,
          warmUps: 0,
        }),
      }));
    },
    async *limit() {
      await upload('sales.csv');
      const bytes = await throughProxy(0, async (counted, proxy) => {
        await contenders.s3rows({
          store: counted,
          sql: `SELECT t.* FROM ${fromClause('sales.csv')} LIMIT 10`,
          cache: 'fill',
          runs: 1,
          warmUps: 0,
        });
        return proxy.counts.bytesDown;
      });
      yield {
        name: 'LIMIT 10',
        text: `reads ${((100 * bytes) / statSync(await fileNamed('sales.csv')).size).toFixed(2)}% of the object`,
      };
    },
    async *export() {
      await upload('sales.csv');
      const url = await serve('--no-cache');
      for (const [format, copy] of Object.entries({ csv: 'csv', ndjson: 'json' })) {
        const target = join(tmpdir(), `s3rows-bench-copy.${copy}`);
        yield {
          name: `Every row over REST, ${format}`,
          ours: {
            ...(await contenders.rest({ url, format, sql: `SELECT t.* FROM ${fromClause('sales.csv')}` })),
            megabytes: undefined,
          },
          peerName: 'DuckDB httpfs, COPY',
          peer: await contenders
            .duckdb({
              store,
              sql: `COPY (FROM ${duckdbFrom(store.bucket, 'sales.csv')}) TO '${target}' (FORMAT ${copy})`,
            })
            .finally(() => rmSync(target, { force: true })),
        };
      }
    },
    async *small() {
      await upload('small.csv');
      const repeats = { warmUps: 300, runs: 301 };
      const { seconds: bare } = await contenders.sdk({ store, key: 'small.csv', ...repeats });
      for (const [name, flags] of Object.entries({ cached: [], 'no cache': ['--no-cache'] })) {
        const { seconds } = await contenders.rest({
          url: await serve(...flags),
          format: 'json',
          sql: aggregate(fromClause('small.csv')),
          ...repeats,
        });
        const [more, own, base] = [seconds - bare, seconds, bare].map((time) => (time * 1000).toFixed(1));
        yield {
          name: `Small query over REST, ${name}`,
          text: `${own} ms, ${more} ms more than the SDK's GetObject (${base} ms)`,
        };
      }
    },
    async *scale() {
      yield {
        name: 'CSV, 10 times the rows',
        ours: await ours('tenfold.csv', { runs: 3 }),
        peerName: 'ours, plain CSV',
        peer: await plain(),
        otherAnswer: true,
      };
      yield {
        name: 'XML, 500 MB',
        ours: await ours('huge.xml', { runs: 3 }),
        peerName: 'ours, 43 MB',
        peer: await ours('sales.xml'),
        otherAnswer: true,
      };
    },
  };
}
