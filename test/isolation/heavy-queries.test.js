import { expect, test } from 'vitest';
import { HEAVY_OBJECTS, HEAVY_QUERIES } from '../support/heavy-queries.js';
import { eventually, timed, useRig } from './rig.js';

const rig = useRig({ ...HEAVY_OBJECTS, 'a.csv': 'n\n1\n' });

const DEADLINE_SECONDS = 3;

test.each(HEAVY_QUERIES)('three of $name are ended, and harm nobody else', async ({ sql, rows, refusals }) => {
  const service = await rig.serve(['--limit', `querySeconds=${DEADLINE_SECONDS}`]);
  const ask = async (text) => (await service.query(text)).json();
  // A process may take longer to start beside heavy statements than this deadline is.
  while ((await service.metric('processes')) < 5)
    await Promise.all(Array.from({ length: 4 }, () => ask('SELECT hold(0, 1000)')));

  const { result, healthMilliseconds, bytes } = await service.watch(() =>
    timed(() => Promise.all([ask(sql), ask(sql), ask(sql), ask("SELECT n FROM 'a.csv'")])),
  );
  expect(result.result.pop().rows).toEqual([[1]]);
  for (const reply of result.result) {
    if (reply.code) expect(refusals).toContain(reply.code);
    else expect(reply.rows).toEqual(rows);
  }
  expect(result.milliseconds).toBeLessThan((DEADLINE_SECONDS + 2) * 1000);
  expect(healthMilliseconds).toBeLessThan(250);
  expect(bytes).toBeLessThan(2.5e9);
  await eventually(() => service.metric('queries_running')).toBe(0);
  expect((await service.send('/readyz')).status).toBe(200);
});

test('the wait for a new process counts towards the deadline', async () => {
  const seconds = 6;
  const service = await rig.serve(['--limit', `querySeconds=${seconds}`]);
  const replies = Array.from({ length: 3 }, async () => (await service.query(`SELECT hang('${rig.file()}')`)).json());
  const { result, milliseconds } = await timed(() => Promise.all(replies));
  expect(result.map(({ code }) => code)).toEqual(Array(3).fill('query_timeout'));
  expect(milliseconds).toBeLessThan((seconds + 1) * 1000);
});
