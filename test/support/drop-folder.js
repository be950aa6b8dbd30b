import { expect } from 'vitest';
import { run } from './command.js';

/** Runs the example with these variables, and checks what it wrote by reading that with `connector`. */
export async function expectExampleToWork(connector, root, env) {
  const { code, stdout, stderr } = await run([root], {
    program: [process.execPath, 'examples/drop-folder/job.mjs'],
    env,
  });
  expect([code, stderr]).toEqual([0, '']);
  expect(String(stdout)).toContain(`rejects: 3 in ${root}rejects.jsonl`);

  const clean = await connector.query(`SELECT region, id, price, note FROM '${root}clean/'`);
  expect(clean.rows).toEqual([
    ['north', 1, '19.99', null],
    ['south', 2, '250.00', 'pump, with hose'],
    ['south', 6, '8.10', 'second order'],
    ['west', 4, '0.45', null],
  ]);
  const rejects = await connector.query(`SELECT id, problem[1].line, problem[1].code FROM '${root}rejects.jsonl'`);
  expect(rejects.rows).toEqual([
    [3, 4, 'invalid_value'],
    [5, 3, 'invalid_value'],
    [7, 5, 'short_row'],
  ]);
}
