// The store, the command, the service's client and a statement process are killed in the middle of each kind of COPY.
import { once } from 'node:events';
import { request } from 'node:http';
import { ListMultipartUploadsCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { clientFor } from '../../localstack/seed.mjs';
import { createConnector } from '../../src/index.js';
import { environmentOf, start } from '../support/command.js';
import { isWrite, KINDS, NEW_ROWS, prepareCopy } from '../support/copies.js';
import { faults, inTurn, startFaultProxy } from '../support/fault-proxy.js';
import { expectProblem } from '../support/service.js';
import { eventually, useRig } from './rig.js';

const rig = useRig();
const OVERWRITE = KINDS.at(-1);
let proxy, client, env;

beforeAll(async () => {
  proxy = await startFaultProxy(rig.store.endpoint);
  client = clientFor(rig.store.options);
  env = environmentOf({ ...rig.store.options, endpoint: proxy.endpoint, cache_dir: rig.file() });
});
beforeEach(() => void (proxy.rule = undefined));
afterAll(async () => {
  client.destroy();
  await proxy.close();
});

const isPart = ({ url }) => url.includes('partNumber=');
const isPublishing = ({ method, url }) => url.includes('PutObject') || (method === 'POST' && url.includes('uploadId='));
const isDeleting = ({ method, url }) => method === 'DELETE' && url.includes('/old-');
/** A small key has no request before the one that publishes it. */
const midway = (kind) => (kind.bytes === 1 ? isWrite : isPart);

/** The first request of a sort never reaches the store, and `act` is done in its place. */
const stopAt = (applies, act) => void (proxy.rule = inTurn([{ ...faults.stall, before: act }], applies));

async function stateOf(copy) {
  const listing = new ListMultipartUploadsCommand({ Bucket: rig.store.bucket, Prefix: copy.folder });
  return { rows: await copy.rows(), uploads: (await client.send(listing)).Uploads?.length ?? 0 };
}

async function signalCommand(kind, applies, signal) {
  const copy = await prepareCopy(rig.store, kind);
  const command = start(['query', copy.sql], { env });
  stopAt(applies, () => void command.child.kill(signal));
  return { copy, ...(await command.ended) };
}

const killProcesses = (service) => () => service.children().forEach((pid) => process.kill(pid, 'SIGKILL'));

describe.each(KINDS)('$name', (kind) => {
  test('shows no new row after kill -9 of the command', async () => {
    const { copy, code } = await signalCommand(kind, midway(kind), 'SIGKILL');
    expect([code, await copy.rows()]).toEqual([null, copy.before]);
  });

  test('shows no new row after kill -9 of the store', async () => {
    const copy = await prepareCopy(rig.store, kind);
    const fatal = kind.bytes === 1 ? 'PutObject' : 'partNumber=';
    const gateway = start([rig.store.endpoint, fatal], {
      program: [process.execPath, 'test/isolation/dying-gateway.js'],
    });
    onTestFinished(() => gateway.stop());
    const [, endpoint] = await gateway.printed('stdout', /(.+)\n/);
    const s3 = createConnector({ ...rig.store.options, endpoint, cache: false, limits: { storeAttempts: 2 } });
    await expect(s3.query(copy.sql).finally(() => s3.close())).rejects.toMatchObject({ code: 'store_failed' });
    expect([(await gateway.ended).code, await copy.rows()]).toEqual([null, copy.before]);
  });

  test('leaves nothing after Ctrl-C', async () => {
    const { copy, code, stderr } = await signalCommand(kind, midway(kind), 'SIGINT');
    expect([code, await stateOf(copy)], stderr).toEqual([130, { rows: copy.before, uploads: 0 }]);
  });

  test('leaves nothing when the client of the service goes, or the statement process is killed', async () => {
    const service = await rig.serve([], { env });
    for (const applies of [midway(kind), isPublishing]) {
      const copy = await prepareCopy(rig.store, kind);
      const caller = new AbortController();
      stopAt(applies, () => caller.abort());
      await expect(service.query(copy.sql, { signal: caller.signal })).rejects.toThrow('aborted');
      await eventually(() => service.metric('queries_running')).toBe(0);
      await eventually(() => stateOf(copy)).toEqual({ rows: copy.before, uploads: 0 });

      stopAt(applies, killProcesses(service));
      await expectProblem(service.query(copy.sql), 502, 'engine_failed');
      await eventually(() => stateOf(copy)).toEqual({ rows: copy.before, uploads: 0 });
    }
  });
});

describe('OVERWRITE', () => {
  test.each([
    ['publishes', isPublishing, (copy) => copy.before],
    ['deletes', isDeleting, () => NEW_ROWS],
  ])('keeps one whole table if the command is killed as it %s, and mends when run again', async (_, applies, whole) => {
    const { copy } = await signalCommand(OVERWRITE, applies, 'SIGKILL');
    expect(await copy.rows()).toEqual(expect.arrayContaining(whole(copy)));
    expect((await start(['query', copy.sql], { env }).ended).code).toBe(0);
    expect(await copy.rows()).toEqual(NEW_ROWS);
  });

  test('is finished by the service if its process is killed as it deletes', async () => {
    const service = await rig.serve([], { env });
    const copy = await prepareCopy(rig.store, OVERWRITE);
    stopAt(isDeleting, killProcesses(service));
    expect((await expectProblem(service.query(copy.sql), 502, 'engine_failed')).detail).toContain(
      'are whole, and stay',
    );
    expect(await copy.rows()).toEqual(NEW_ROWS);
  });

  test('past its deadline tells the caller and the log what it could not remove', async () => {
    const service = await rig.serve(['--limit', 'querySeconds=5'], { env });
    const copy = await prepareCopy(rig.store, OVERWRITE);
    proxy.rule = ({ method, url }) => {
      if (method === 'DELETE' && !url.includes('uploadId=')) return faults.error(403, 'AccessDenied');
      return method === 'POST' && url.includes('uploadId=') ? faults.stall : undefined;
    };
    const { detail } = await expectProblem(service.query(copy.sql), 408, 'query_timeout');
    expect(detail).toMatch(/could not be removed: '.*part=1\/part-|still tidying up/);
    await service.printed('stderr', /could not be removed.*part=1\/part-.*"stopped COPY"/);
  });
});

test('the service tells of progress when it is asked to', async () => {
  const service = await rig.serve([], { env });
  const stepsWith = async (headers) => {
    const steps = [];
    const outgoing = request(`${service.url}/v1/query`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
    });
    outgoing.on('information', (reply) => steps.push(JSON.parse(reply.headers['s3rows-progress'])));
    const [reply] = await once(outgoing.end(JSON.stringify({ sql: `COPY (SELECT 1 AS a) TO 'é.csv'` })), 'response');
    expect(reply.resume().statusCode).toBe(200);
    return steps;
  };
  expect(await stepsWith({ prefer: 'processing' })).toEqual([{ key: 'é.csv', bytes: 4, size: 4, writing: true }]);
  expect(await stepsWith({})).toEqual([]);
});
