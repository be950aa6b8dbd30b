import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MAIN } from '../support/command.js';
import { expectProblem } from '../support/service.js';
import { eventually, isRunning, timed, useRig } from './rig.js';

const rig = useRig({ 'a.csv': 'n\n1\n' });
const SMALL = "SELECT n FROM 'a.csv'";

const endOf = (pid) => timed(() => eventually(() => isRunning(pid)).toBe(false));

describe('a statement that never looks at its signal', () => {
  test('is ended by its deadline, and leaves no scratch files', async () => {
    const service = await rig.serve(['--limit', 'querySeconds=2']);
    const { reply, pid } = await service.hang();
    const ending = endOf(pid);
    expect(await expectProblem(reply, 408, 'query_timeout')).toMatchObject({ limit: 'querySeconds' });
    expect((await ending).milliseconds).toBeLessThan(2000 + 2000);
    await eventually(() => service.scratch().filter((name) => name.includes(`-${pid}-`))).toEqual([]);
    expect(await service.metric('processes_lost_total')).toBe(1);
  });

  test('is ended by a disconnect', async () => {
    const service = await rig.serve();
    const client = new AbortController();
    const { pid } = await service.hang({ signal: client.signal });
    client.abort();
    expect((await endOf(pid)).milliseconds).toBeLessThan(2000);
    expect(await service.rows(SMALL)).toEqual([[1]]);
  });

  test('is ended by SIGTERM', async () => {
    const service = await rig.serve();
    const { reply, pid } = await service.hang();
    const stopping = service.stop();
    expect((await endOf(pid)).milliseconds).toBeLessThan(2000);
    await expectProblem(reply, 503, 'shutting_down');
    expect([(await stopping).code, service.scratch()]).toEqual([0, []]);
  });

  test('does not outlive kill -9 of the service', async () => {
    const service = await rig.serve();
    await service.hang();
    const children = service.children();
    await service.stop('SIGKILL');
    await eventually(() => children.filter(isRunning)).toEqual([]);
    expect(service.scratch().filter((name) => name.includes(`-${children[0]}-`))).toEqual([]);
  });

  test('keeps no other waiting, and makes the service unready only when all the turns are taken', async () => {
    const service = await rig.serve(['--limit', 'runningQueries=4']);
    await Promise.all([service.hang(), service.hang(), service.hang()]);
    expect([await service.rows(SMALL), (await service.send('/readyz')).status]).toEqual([[[1]], 200]);
    const client = new AbortController();
    await service.hang({ signal: client.signal });
    await eventually(async () => (await service.send('/readyz')).status).toBe(503);
    const waiting = service.rows(SMALL);
    client.abort();
    expect([await waiting, (await service.send('/readyz')).status]).toEqual([[[1]], 200]);
  });
});

test('a stated --drain-seconds lets a statement finish, though the signal reaches every process', async () => {
  const service = await rig.serve(['--drain-seconds', '30']);
  const rows = service.rows('SELECT hold(16, 2500)');
  await eventually(() => service.metric('queries_running')).toBe(1);
  process.kill(service.children()[0], 'SIGTERM');
  const stopping = service.stop();
  expect([await rows, (await stopping).code]).toEqual([[[16]], 0]);
});

describe('a crash', () => {
  test('fails its own request, and not the one beside it', async () => {
    const service = await rig.serve();
    const beside = service.rows('SELECT hold(16, 1500)');
    const { detail } = await expectProblem(service.query('SELECT crash()'), 502, 'engine_failed');
    expect(detail).toContain('SIGKILL');
    expect([await beside, await service.rows(SMALL)]).toEqual([[[16]], [[1]]]);
  });

  test('of an idle process fails nothing, and the next one has the VDB file as it was', async () => {
    const vdb = rig.file('views.ddl');
    writeFileSync(vdb, 'CREATE VIEW answer AS SELECT 42 AS n;');
    const service = await rig.serve(['--vdb', vdb]);
    rmSync(vdb);
    for (const pid of service.children()) process.kill(pid, 'SIGKILL');
    expect(await service.rows('SELECT n FROM answer')).toEqual([[42]]);
  });

  test('makes the service unready for as long as no process can start', async () => {
    const flag = rig.file();
    const service = await rig.serve([], { env: { TEST_BROKEN_WHILE: flag } });
    writeFileSync(flag, '');
    for (const pid of service.children()) process.kill(pid, 'SIGKILL');
    expect((await expectProblem(service.query(SMALL), 503, 'not_ready')).detail).toContain('broken for now');
    await expectProblem(service.send('/readyz'), 503, 'not_ready');
    expect((await service.send('/healthz')).status).toBe(200);
    rmSync(flag);
    await eventually(async () => (await service.send('/readyz')).status).toBe(200);
    expect(await service.rows(SMALL)).toEqual([[1]]);
  });
});

test('queries in a row get one warm process, and their cache is counted', async () => {
  const service = await rig.serve();
  const sql = "SELECT own_pid() FROM 'a.csv'";
  expect(await service.rows(sql)).toEqual(await service.rows(sql));
  expect(await service.metric('cache_hits_total')).toBeGreaterThan(0);
});

const AS_PID_1 = ['--user', '--map-root-user', '--pid', '--fork', '--kill-child', '--mount-proc'];

test.skipIf(spawnSync('unshare', [...AS_PID_1, 'true']).status !== 0)(
  'as pid 1 it removes what kill -9 left, and nothing of a living neighbour with the same pids',
  async () => {
    const settings = { cacheDir: rig.file(), program: ['unshare', ...AS_PID_1, process.execPath, MAIN] };
    const killed = await rig.serve([], settings);
    await eventually(() => killed.scratch().length).toBe(2);
    await killed.stop('SIGKILL');
    const left = killed.scratch();
    const neighbour = await rig.serve([], settings);
    await eventually(() => neighbour.scratch().map((name) => left.includes(name))).toEqual([false, false]);
    const neighbours = neighbour.scratch();
    const third = await rig.serve([], settings);
    await eventually(() => third.scratch().length).toBe(4);
    expect([left.length, third.scratch()]).toEqual([2, expect.arrayContaining(neighbours)]);
  },
);
