// Keys, tasks, cancelling and overwriting, on a real cluster.
import { randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { onSpark, put, store } from './engines.js';

const ROWS = 400_000;
const WAIT = { timeout: 300_000, interval: 200 };

/** What has passed through the proxy before LocalStack. */
const requests = [];
let beforeRequest;
let proxy;
let spark;

const from = (args, columns = 'n integer, s string') =>
  `FROM (EXEC getTextFile(${args})) f, TEXTTABLE(f.file COLUMNS ${columns}) t`;
const bySpark = (key) => requests.filter((seen) => seen.isSpark && seen.url.includes(key));

async function sparkApi(path) {
  const get = async (rest) => (await fetch(`${process.env.S3ROWS_TEST_SPARK_UI}/api/v1/applications${rest}`)).json();
  return get(`/${(await get(''))[0].id}/${path}`);
}

beforeAll(async () => {
  proxy = createServer(async (incoming, outgoing) => {
    const { url, method, headers } = incoming;
    const seen = { url, method, headers, isSpark: /Hadoop/.test(headers['user-agent']) };
    requests.push(seen);
    await beforeRequest?.(seen);
    const onward = request(store.endpoint + url, { method, headers }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(onward.on('error', () => outgoing.destroy()));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  spark = onSpark({ endpoint: `http://127.0.0.1:${proxy.address().port}` });
});

afterAll(async () => {
  await spark.close();
  proxy.close().closeAllConnections();
});

test('the executors read an SSE-C object, and its key stays out of the SQL, the log and the pages', async () => {
  const encryptionkey = randomBytes(32).toString('base64');
  await spark.saveFile({ name: 'keys/locked.csv', contents: '1,x\n2,y\n', encryption: 'AES256', encryptionkey });
  const sql = `SELECT SUM(n) ${from(`name=>'keys/locked.csv', encryption=>'AES256', encryptionkey=>'${encryptionkey}'`)}`;
  expect((await spark.query(sql)).rows).toEqual([[3n]]);
  const read = bySpark('keys/locked.csv').find(({ method }) => method === 'GET');
  expect(read.headers['x-amz-server-side-encryption-customer-key']).toBe(encryptionkey);

  await expect(spark.query(`SELECT n ${from("'keys/locked.csv'")}`)).rejects.toMatchObject({
    code: 'encryption_key_missing',
  });
  const page = await fetch(
    `${process.env.S3ROWS_TEST_SPARK_UI}/SQL/execution/?id=${(await sparkApi('sql?details=false&length=100000')).findLast(({ description }) => description).id}`,
  );
  const shown = [
    await page.text(),
    JSON.stringify(await sparkApi('jobs')),
    readFileSync(process.env.S3ROWS_TEST_SPARK_LOG, 'utf8'),
  ];
  for (const secret of [encryptionkey, store.secretkey])
    expect(shown.map((text) => text.includes(secret))).toEqual([false, false, false]);
});

test('two queries at once each sign with their own credentials, and their sessions are closed', async () => {
  const closed = () => readFileSync(process.env.S3ROWS_TEST_SPARK_LOG, 'utf8').split('Closing session').length;
  const before = closed();
  await put({ 'callers/FIRST.csv': '1,x\n', 'callers/SECOND.csv': '2,y\n' });
  const ask = (name) =>
    spark.query(
      `SELECT n ${from(`name=>'callers/${name}.csv', accesskey=>'KEY${name}', secretkey=>'secret-of-${name}'`)}`,
    );
  const results = await Promise.all(['FIRST', 'SECOND'].map(ask));
  expect(results.map(({ rows }) => rows)).toEqual([[[1]], [[2]]]);
  for (const name of ['FIRST', 'SECOND']) {
    const signers = bySpark(`callers/${name}.csv`).map(
      ({ headers }) => /Credential=(\w+)/.exec(headers.authorization)[1],
    );
    expect([...new Set(signers)]).toEqual([`KEY${name}`]);
  }
  expect(closed()).toBeGreaterThanOrEqual(before + 2);
});

test('a large file splits into tasks, keeps its order, and does not pass through this process', async () => {
  const lines = Array.from({ length: ROWS }, (_, index) => `${index},${'x'.repeat(90)}\n`);
  const text = `n,s\n${lines.join('')}`;
  await put({ 'large/good.csv': text, 'large/bad.csv': `${text}oops,x\n` });
  const table = (key) => from(`'large/${key}.csv'`, 'n integer, s string HEADER');
  const { rows } = await spark.query(`SELECT n ${table('good')}`);
  expect([rows.length, rows.findIndex(([n], index) => n !== index)]).toEqual([ROWS, -1]);

  const reads = requests.filter(({ url, method }) => url.includes('large/good.csv') && method === 'GET');
  const startsOf = (isSpark) =>
    new Set(reads.filter((seen) => seen.isSpark === isSpark).map(({ headers }) => parseInt(headers.range.slice(6))));
  expect(startsOf(true).size).toBeGreaterThanOrEqual(3);
  expect(startsOf(false)).toEqual(new Set([0]));
  const failure = { code: 'invalid_value', place: { key: 'large/bad.csv', line: ROWS + 2, value: 'oops' } };
  await expect(spark.query(`SELECT COUNT(*) ${table('bad')}`)).rejects.toMatchObject(failure);
});

test('small objects are listed once, read twice, and share tasks', async () => {
  const folder = `many/${randomUUID()}/`;
  const numbers = Array.from({ length: 40 }, (_, n) => n);
  await put(Object.fromEntries(numbers.map((n) => [`${folder}${100 + n}.csv`, `${n},x\n`])));
  const earlier = new Set((await sparkApi('jobs')).map(({ jobId }) => jobId));
  const table = `(EXEC getTextFiles('${folder}*.csv')) f, TEXTTABLE(f.file COLUMNS n integer, s string) t`;
  expect((await spark.query(`SELECT n FROM ${table}`)).rows.flat()).toEqual(numbers);

  const methods = bySpark(`${folder}100.csv`).map(({ method }) => method);
  expect(methods.length).toBeLessThanOrEqual(6);
  const jobs = (await sparkApi('jobs')).filter(({ jobId }) => !earlier.has(jobId));
  expect(Math.max(...jobs.map(({ numTasks }) => numTasks))).toBeLessThan(numbers.length / 2);
});

test('an object that is replaced while Spark reads it is an error', async () => {
  await put({ 'changing.csv': '1,x\n' });
  beforeRequest = async ({ isSpark, method, url }) => {
    if (isSpark && method === 'GET' && url.includes('changing.csv')) await put({ 'changing.csv': '2,y\n' });
  };
  await expect(spark.query(`SELECT n ${from("'changing.csv'")}`)).rejects.toMatchObject({ code: 'object_changed' });
});

test('cancelling stops the job', async () => {
  const key = `held/${randomUUID()}.csv`;
  await put({ [key]: '1,x\n' });
  const stop = new AbortController();
  let running;
  let release;
  // The executor's read is held, so that the job cannot end by itself.
  beforeRequest = async ({ isSpark, method, url }) => {
    if (!isSpark || method !== 'GET' || !url.includes(key) || running) return;
    running = await sparkApi('jobs?status=running');
    stop.abort();
    await new Promise((resolve) => (release = resolve));
  };
  await expect(spark.query(`SELECT n ${from(`'${key}'`)}`, [], { signal: stop.signal })).rejects.toMatchObject({
    code: 'cancelled',
  });
  await vi.waitFor(async () => {
    const failed = await sparkApi('jobs?status=failed');
    expect(failed.filter(({ jobId }) => running.some((job) => job.jobId === jobId))).not.toEqual([]);
  }, WAIT);
  release();
});
