// What the Spark engine does without a cluster: its URL, its refusals, and a server that fails.
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parseSparkUrl } from '../../src/engine/spark/address.js';
import { csvOf, failureOf, useConnector } from '../support/connector.js';

const fixture = useConnector({ 'a.csv': '1,x\n' });

/** What a server that gives no rows has been asked. It ends each result with no word that it is complete. */
const calls = [];
const server = new Server();
let port;
let spark;

beforeAll(async () => {
  const same = (bytes) => bytes;
  for (const method of ['Config', 'ExecutePlan', 'Interrupt', 'ReleaseSession']) {
    const handle = (call, reply) => {
      calls.push({ method, text: call.request.toString(), token: call.metadata.get('authorization')[0] });
      return reply ? reply(null, Buffer.alloc(0)) : call.end();
    };
    server.register(
      `/spark.connect.SparkConnectService/${method}`,
      handle,
      same,
      same,
      method === 'ExecutePlan' ? 'serverStream' : 'unary',
    );
  }
  port = await new Promise((resolve) =>
    server.bindAsync('127.0.0.1:0', ServerCredentials.createInsecure(), (_, bound) => resolve(bound)),
  );
  spark = fixture.connect({ engine: 'spark', sparkUrl: `sc://127.0.0.1:${port}/;token=open%20sesame` });
});
afterAll(() => server.forceShutdown());

describe('the Spark URL', () => {
  test.each([
    ['sc://spark', { target: 'spark:15002', secure: false, headers: {} }],
    ['sc://[::1]:7/;use_ssl=true;user_id=etl', { target: '[::1]:7', secure: true, userId: 'etl' }],
    [
      'sc://spark:443/;token=a%3Db;x-cluster=7',
      { secure: true, headers: { authorization: 'Bearer a=b', 'x-cluster': '7' } },
    ],
  ])('%s', (url, address) => expect(parseSparkUrl(url)).toMatchObject(address));

  test.each([
    'http://spark/;token=hush',
    'sc://spark:99999/;token=hush',
    'sc://spark/path;token=hush',
    'sc://spark/;token=hush%',
    'sc://spark/;token=hush;use_ssl=1',
  ])('%s is refused, and its token is not shown', (url) =>
    expect(() => parseSparkUrl(url)).toThrow(/^The Spark URL (?!.*hush)/),
  );
});

const FILE = "(EXEC getTextFile('a.csv')) f";

test.each([
  ["SELECT t.* FROM (EXEC getFile('a.csv')) f, EXCELTABLE(f.file COLUMNS a string) t", 'EXCELTABLE'],
  ['WITH r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 4) SELECT n FROM r', 'a recursive WITH'],
  ['WITH r AS (SELECT RAND() AS x) SELECT a.x = b.x FROM r a, r b', 'a random value'],
  [`SELECT PARSEDATE(a, 'd MMM yy') FROM ${csvOf('a.csv', 'a string')}`, 'PARSEDATE'],
  [`SELECT a FROM ${csvOf('a.csv', "a date FORMAT 'd MMM yyyy'")}`, "the FORMAT 'd MMM yyyy' of column a"],
  [
    `SELECT t.* FROM ${FILE}, XMLTABLE('/r/i' PASSING XMLPARSE(DOCUMENT f.file) COLUMNS n integer PATH 'count(a)') t`,
    "the PATH 'count(a)'",
  ],
  [`SELECT t.* FROM ${FILE}, JSONTABLE(f.file, '$..a' COLUMNS n integer) t`, "the row path '$..a'"],
  [
    "SELECT f.size FROM (SELECT 'k' AS k) s, TABLE(EXEC getFile(name=>'a.csv', accesskey=>'a', secretkey=>s.k)) f",
    'a computed secretkey',
  ],
])('%s is refused before anything is read', async (sql, subject) => {
  const before = calls.length;
  let failure;
  expect(await fixture.fetchedBy(async () => (failure = await failureOf(spark.query(sql))))).toEqual([]);
  expect(failure).toMatchObject({ code: 'unsupported', message: expect.stringContaining(subject) });
  expect(calls.length).toBe(before);
});

test('a result that stops short is an error, and the session is released', async () => {
  calls.length = 0;
  expect(await failureOf(spark.query('SELECT 1'))).toMatchObject({
    code: 'engine_failed',
    message: expect.stringContaining('before all its rows'),
  });
  expect(calls.map(({ method }) => method)).toEqual(['Config', 'ExecutePlan', 'Interrupt', 'ReleaseSession']);
  expect(calls.map(({ token }) => token)).toEqual(Array(4).fill('Bearer open sesame'));
});

test('credentials from a provider go into the settings of the session, and into no plan', async () => {
  calls.length = 0;
  const keys = { accessKeyId: 'PROVIDEDKEY', secretAccessKey: 'provided-secret', sessionToken: 'provided-token' };
  const options = { accesskey: undefined, secretkey: undefined, credentials: async () => keys };
  const connector = fixture.connect({ ...options, engine: 'spark', sparkUrl: `sc://127.0.0.1:${port}` });
  await failureOf(connector.query(`SELECT a FROM ${csvOf('a.csv', 'a integer')}`));
  const sentBy = (secret) => calls.filter(({ text }) => text.includes(secret)).map(({ method }) => method);
  for (const text of [...Object.values(keys), 'TemporaryAWSCredentialsProvider'])
    expect(sentBy(text)).toEqual(['Config']);
});

test('a server that is down is named', async () => {
  server.forceShutdown();
  const failure = await failureOf(spark.query('SELECT 1'));
  expect(failure).toMatchObject({
    code: 'engine_failed',
    message: expect.stringContaining(`127.0.0.1:${port} cannot be reached`),
  });
});
