#!/usr/bin/env node
// The CPU time that Spark's driver and executors spend on the benchmark's query: node spark/cost.mjs
// It reads /proc, and so needs Linux. A cluster's JVMs are warm, so a work's first runs are not counted.
import { createReadStream, readdirSync, readFileSync, statSync } from 'node:fs';
import { aggregate, fromClause } from '../bench/declared/queries.mjs';
import { fileNamed } from '../bench/files.mjs';
import { median } from '../bench/measures.mjs';
import { createConnector } from '../dist/src/index.js';
import { exitOnSignals, startLocalStack } from '../localstack/localstack.mjs';

const WARM_UPS = 3;
const RUNS = 3;
const SMALL_OBJECTS = 200;
const TICKS_A_SECOND = 100;

// The tests do without the optimising compiler, and a cluster does not.
process.env.S3ROWS_TEST_SPARK_JAVA ??= '-XX:+UseSerialGC';
const { startSpark } = await import('./spark.mjs');

/** The seconds that the processes of a group have used. */
function cpuOf(group) {
  let ticks = 0;
  for (const pid of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    try {
      const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
      if (Number(fields[2]) === group) ticks += Number(fields[11]) + Number(fields[12]);
    } catch {
      // It has ended.
    }
  }
  return ticks / TICKS_A_SECOND;
}

exitOnSignals();
const [cluster, store] = await Promise.all([startSpark(), startLocalStack()]);
const limits = { querySeconds: 3000 };
const s3 = createConnector({ ...store.options, cache: false, engine: 'spark', sparkUrl: cluster.url, limits });

async function measure(name, from, { count, unit, warmUps = WARM_UPS }) {
  const costs = [];
  while (costs.length < warmUps + RUNS) {
    const before = cpuOf(cluster.group);
    await s3.query(aggregate(from));
    costs.push(Number(((cpuOf(cluster.group) - before) / count).toPrecision(2)));
  }
  console.log(`${name}: ${median(costs.slice(warmUps))} CPU seconds for each ${unit} (all runs: ${costs.join(', ')})`);
}

/** Gives the object's size, as a count of units. */
async function upload(name) {
  const file = await fileNamed(name);
  await s3.saveFile({ name, contents: createReadStream(file) });
  return { count: statSync(file).size / 1e9, unit: 'GB' };
}

try {
  await measure('CSV of 112 MB, declared', fromClause('sales.csv'), await upload('sales.csv'));
  const large = { ...(await upload('tenfold.csv')), warmUps: 0 };
  await measure('CSV of 1.1 GB, declared', fromClause('tenfold.csv'), large);
  await measure('CSV of 1.1 GB, inferred', "'tenfold.csv'", large);
  const contents = 'id,placed,region,qty,price,note\n1,2024-01-02,north,3,1.25,bolt\n';
  for (let index = 0; index < SMALL_OBJECTS; index++) await s3.saveFile({ name: `many/${index}.csv`, contents });
  await measure('Objects of one row', fromClause('many/*.csv'), { count: SMALL_OBJECTS, unit: 'object' });
} finally {
  await s3.close();
  cluster.close();
  await store.close();
}
