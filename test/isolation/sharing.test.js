import { once } from 'node:events';
import { request } from 'node:http';
import { getPriority } from 'node:os';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { expectProblem } from '../support/service.js';
import { useRig } from './rig.js';

const ROWS = 200_000;
const LINES = `n,s\n${Array.from({ length: ROWS }, (_, n) => `${n},${'x'.repeat(90)}\n`).join('')}`;
const rig = useRig({ 'a.csv': 'n\n1\n', 'long.csv': LINES });

const MOST_BYTES = 2.5e9;

test('a statement that takes all the memory fails alone, by the name of the limit', async () => {
  const service = await rig.serve();
  const { result, bytes } = await service.watch(() =>
    Promise.all([
      service.rows('SELECT hold(16, 3000)'),
      expectProblem(service.query('SELECT hold(6000, 0)'), 413, 'limit_exceeded'),
    ]),
  );
  expect(result).toMatchObject([[[16]], { limit: 'memoryBytes' }]);
  expect(bytes).toBeLessThan(MOST_BYTES);
});

test('statements that fit only one at a time take turns', async () => {
  const service = await rig.serve();
  const large = () => service.rows('SELECT hold(1120, 1500)');
  const { result, bytes } = await service.watch(() => Promise.all([large(), large(), large()]));
  expect(result).toEqual([[[1120]], [[1120]], [[1120]]]);
  expect(bytes).toBeLessThan(MOST_BYTES);
});

test('clients that stop reading keep no process from others, and still get every row', async () => {
  const service = await rig.serve();
  const stalled = [];
  for (let count = 0; count < 16; count++) {
    const post = request(`${service.url}/v1/query?format=csv&escapeFormulas=true`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
    });
    stalled.push((await once(post.end(JSON.stringify({ sql: "SELECT * FROM 'long.csv'" })), 'response'))[0]);
  }
  expect(await service.rows("SELECT n FROM 'a.csv'")).toEqual([[1]]);
  expect(await service.metric('processes')).toBeLessThan(16);
  for (const response of stalled) expect((await text(response)) === LINES).toBe(true);
}, 120_000);

test.each(['csv', 'ndjson', 'json'])("the engine's own %s file is handed over whole", async (format) => {
  const service = await rig.serve();
  const ask = async (search) => (await service.post(`/v1/query?${search}`, { sql: "SELECT * FROM 'long.csv'" })).text();
  // With escapeFormulas the rows come through the pipe, and none of these is changed by it.
  const [fromFile, fromPipe] = [await ask(`format=${format}`), await ask(`format=${format}&escapeFormulas=true`)];
  expect([fromFile.length >= LINES.length, fromFile === fromPipe]).toEqual([true, true]);
});

test('long statements yield the cores to a process that another waits for', async () => {
  const service = await rig.serve();
  const hung = [await service.hang(), await service.hang()];
  await Promise.all([service.hang(), service.hang(), service.hang()]);
  const [[pid]] = await service.rows('SELECT own_pid()');
  expect(hung.map(({ pid }) => getPriority(pid) > getPriority())).toEqual([true, true]);
  expect(getPriority(pid)).toBe(getPriority());
});
