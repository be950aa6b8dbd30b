import { expect, test } from 'vitest';
import { waitForTurn } from '../../src/core/turns.js';

test('costly steps that are ready together run in order, with a turn of the event loop between them', async () => {
  let turn = 0;
  let counting = setImmediate(function count() {
    turn++;
    counting = setImmediate(count);
  });
  const steps = [];
  const step = async (name) => {
    await waitForTurn();
    steps.push({ name, turn });
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  };
  await Promise.all([...'abcde'].map((name) => new Promise((resolve) => setImmediate(() => resolve(step(name))))));
  clearImmediate(counting);

  expect(steps.map(({ name }) => name).join('')).toBe('abcde');
  expect(new Set(steps.map((each) => each.turn)).size).toBe(5);
});
