import { expect, test } from 'vitest';
import { HEAVY_OBJECTS, HEAVY_QUERIES } from '../support/heavy-queries.js';
import { eventually, timed, useRig } from './rig.js';

const rig = useRig({ ...HEAVY_OBJECTS, 'a.csv': 'n\n1\n' });

const DEADLINE_SECONDS = 3;

test.each(HEAVY_QUERIES)('three of $name are ended, and harm nobody else', async ({ sql, rows, refusals }) => {
  const service = await rig.serve(['--limit', `querySeconds=${DEADLINE_SECONDS}`]);
  const ask = async (text) => (await service.query(text)).json();
  // A deadline runs from when the statement has a process.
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
