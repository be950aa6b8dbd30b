// Turns a drop folder of exports into Parquet by region, and lists the rows that it rejects.
//
//   node examples/drop-folder/job.mjs
//   S3ROWS_ENGINE=spark S3ROWS_SPARK_URL=sc://localhost:15002 node examples/drop-folder/job.mjs
//
// The store's settings come from the environment. It writes below orders/, or below the folder given as its argument.
import { readdir, readFile } from 'node:fs/promises';
import { createConnector } from 's3rows';

const root = process.argv[2] ?? 'orders/';
const exports = new URL('drop/', import.meta.url);

const dropped = `READ(?, types=>'id integer, placed date, qty integer, price decimal(10, 2)', errors=>'problem')`;

const steps = [
  {
    name: 'clean rows',
    sql: `COPY (SELECT * EXCLUDE (problem) FROM ${dropped} WHERE problem IS NULL) TO ? (PARTITION_BY (region), OVERWRITE)`,
    target: `${root}clean/`,
  },
  {
    name: 'rejects',
    sql: `COPY (SELECT _key AS source, id, problem FROM ${dropped} WHERE problem IS NOT NULL) TO ?`,
    target: `${root}rejects.jsonl`,
  },
];

const s3 = createConnector({ cache: false });
try {
  for (const name of await readdir(exports))
    await s3.saveFile({ name: `${root}drop/${name}`, contents: await readFile(new URL(name, exports)) });

  for (const { name, sql, target } of steps) {
    try {
      const { rows } = await s3.query(sql, [`${root}drop/`, target]);
      for (const [key, count] of rows) console.log(`${name}: ${count} in ${key}`);
    } catch (error) {
      if (error.code !== 'unsupported') throw error;
      // Spark names what it does not take, and a COPY that is refused has written nothing.
      console.error(`${name}: ${error.message}`);
      process.exitCode = 1;
    }
  }
} finally {
  await s3.close();
}
