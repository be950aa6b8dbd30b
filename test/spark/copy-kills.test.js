// The client and the store go in the middle of each kind of COPY from the executors.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { environmentOf, start } from '../support/command.js';
import { isWrite, KINDS, prepareCopy } from '../support/copies.js';
import { faults, inTurn, startFaultProxy } from '../support/fault-proxy.js';
import { keysUnder, onDuckDB, onSpark, put, store } from './engines.js';

const duckdb = onDuckDB();
let proxy, env;

beforeAll(async () => {
  proxy = await startFaultProxy(store.endpoint);
  const spark = { S3ROWS_ENGINE: 'spark', S3ROWS_SPARK_URL: process.env.S3ROWS_TEST_SPARK_URL };
  env = { ...environmentOf({ ...store, endpoint: proxy.endpoint }), ...spark };
});
afterAll(() => Promise.all([duckdb.close(), proxy.close()]));

const bucket = {
  put: (key, text) => put({ [key]: text }),
  // Readers pass over what the executors have written until it is copied.
  keys: async (folder) => (await keysUnder(folder)).filter((key) => !/_temporary\/|\/$/.test(key)),
  text: async (key) =>
    (await duckdb.query('SELECT CAST(file AS string) FROM (EXEC getTextFile(?)) f', [key])).rows[0][0],
};

const STEPS = {
  'an executor writes': (seen) => isWrite(seen) && /_temporary.*part-/.test(seen.url),
  'the store copies its file': (seen) =>
    isWrite(seen) && !seen.url.includes('_temporary') && /old-|part-/.test(seen.url),
};

describe.each(KINDS)('$name', (kind) => {
  describe.each(Object.keys(STEPS))('as %s', (step) => {
    async function signalled(signal) {
      const copy = await prepareCopy(bucket, kind);
      const command = start(['query', '--no-cache', copy.sql], { env });
      // The request is held until the command has ended, and no longer, since it keeps an executor busy.
      const kill = () => command.child.kill(signal) && command.ended;
      proxy.rule = inTurn(
        [{ ...faults.reset, before: kill }],
        (seen) => seen.url.includes(copy.folder) && STEPS[step](seen),
      );
      return { copy, ...(await command.ended) };
    }

    test('shows no new row after kill -9 of the command', async () => {
      const { copy, code } = await signalled('SIGKILL');
      expect([code, await copy.rows()]).toEqual([null, copy.before]);
    });

    test('shows no new row after Ctrl-C', async () => {
      const { copy, code } = await signalled('SIGINT');
      expect([code, await copy.rows()]).toEqual([130, copy.before]);
    });
  });

  test('shows no new row after kill -9 of the store', async () => {
    const copy = await prepareCopy(bucket, kind);
    const gateway = start([store.endpoint, 'part-'], {
      program: [process.execPath, 'test/isolation/dying-gateway.js'],
    });
    onTestFinished(() => gateway.stop());
    const [, endpoint] = await gateway.printed('stdout', /(.+)\n/);
    const spark = onSpark({ endpoint, limits: { storeAttempts: 2 } });
    await expect(spark.query(copy.sql).finally(() => spark.close())).rejects.toMatchObject({
      code: 'engine_failed',
      message: expect.stringMatching(/_temporary.* could not be removed.*ECONNREFUSED/),
    });
    expect([(await gateway.ended).code, await copy.rows()]).toEqual([null, copy.before]);
  });
});
