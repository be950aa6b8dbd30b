// Connectors to the Spark and the LocalStack that spark/with.mjs has started, and how their answers are compared.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, expect, vi } from 'vitest';
import { clientFor, optionsFor } from '../../localstack/seed.mjs';
import { createConnector } from '../../src/index.js';

const { S3ROWS_TEST_ENDPOINT: endpoint, S3ROWS_TEST_SPARK_URL: sparkUrl } = process.env;
if (!endpoint || !sparkUrl) throw new Error('These tests need Spark and LocalStack. Run npm run test:spark.');

// Each query is several jobs, on a cluster that the other test files share.
vi.setConfig({ testTimeout: 600_000 });

export const store = optionsFor(endpoint);

export const onDuckDB = (options) => createConnector({ ...store, cache: false, ...options });
export const onSpark = (options) => onDuckDB({ engine: 'spark', sparkUrl, ...options });

export async function put(objects) {
  const client = clientFor(store);
  for (const [Key, Body] of Object.entries(objects))
    await client.send(new PutObjectCommand({ Bucket: store.bucket, Key, Body: Buffer.from(Body) }));
  client.destroy();
}

/** Every key below a prefix, those of folder markers and temporary files too. */
export async function keysUnder(Prefix) {
  const client = clientFor(store);
  const { Contents = [] } = await client.send(new ListObjectsV2Command({ Bucket: store.bucket, Prefix }));
  client.destroy();
  return Contents.map(({ Key }) => Key);
}

/** The file that DuckDB itself writes for a query in its own SQL. */
export async function parquetOf(sql) {
  const folder = mkdtempSync(join(tmpdir(), 's3rows-spark-'));
  const path = join(folder, 'rows.parquet');
  const instance = await DuckDBInstance.create(':memory:');
  try {
    await (await instance.connect()).run(`COPY (${sql}) TO '${path}'`);
    return readFileSync(path);
  } finally {
    instance.closeSync();
    rmSync(folder, { recursive: true });
  }
}

export async function answerOf(connector, sql) {
  try {
    const { columns, rows, warnings } = await connector.query(sql);
    const read = (value) => (value?.bytes ? value.bytes() : value);
    return { columns, rows: await Promise.all(rows.map((row) => Promise.all(row.map(read)))), warnings };
  } catch ({ code, message, place }) {
    return { code, message, place };
  }
}

/** The engines take sines and logarithms from different libraries, and add doubles in different orders. */
function sameValue(ours, theirs, { type }) {
  const isNear =
    type === 'double' &&
    typeof ours === 'number' &&
    typeof theirs === 'number' &&
    Math.abs(ours - theirs) <= Math.abs(ours) * 1e-14;
  return isNear || isDeepStrictEqual(ours, theirs);
}

/** Equal is the same columns and the same rows in the same order, with at least DuckDB's warnings; or the same error code. */
export function verdictOf(duckdb, spark) {
  if (spark.code === 'unsupported' && duckdb.code !== 'unsupported') return 'refused';
  if (duckdb.code || spark.code) return duckdb.code === spark.code ? 'equal' : 'different';
  const isEqual =
    isDeepStrictEqual(duckdb.columns, spark.columns) &&
    duckdb.rows.length === spark.rows.length &&
    duckdb.rows.every((row, at) =>
      row.every((value, index) => sameValue(value, spark.rows[at][index], duckdb.columns[index])),
    ) &&
    duckdb.warnings.every(({ code }) => spark.warnings.some((warning) => warning.code === code));
  return isEqual ? 'equal' : 'different';
}

/** Runs a query on both engines. */
export async function compare(duckdb, spark, sql) {
  const answers = { duckdb: await answerOf(duckdb, sql), spark: await answerOf(spark, sql) };
  return { sql, verdict: verdictOf(answers.duckdb, answers.spark), ...answers };
}

/** Both engines answer, and alike. */
export async function expectEqual(duckdb, spark, sql) {
  const { verdict, ...answers } = await compare(duckdb, spark, sql);
  expect([answers.duckdb.message, answers.spark.message]).toEqual([undefined, undefined]);
  if (verdict !== 'equal') expect(answers.spark).toEqual(answers.duckdb);
  expect(answers.spark.rows.length).toBeGreaterThan(0);
}

/** Counts verdicts by group, and prints them when the file's tests have run. */
export function tally(title) {
  const counts = new Map();
  afterAll(() => {
    const lines = [...counts].map(
      ([group, { equal, refused, different }]) =>
        `${group}: ${equal} equal, ${refused} refused, ${different} different`,
    );
    console.log([title, ...lines.slice(1), lines[0]].join('\n  '));
  });
  return {
    add(group, verdict) {
      for (const name of new Set(['all', group])) {
        if (!counts.has(name)) counts.set(name, { equal: 0, refused: 0, different: 0 });
        counts.get(name)[verdict]++;
      }
    },
  };
}
