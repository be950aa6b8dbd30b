import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MILLISECONDS = 5;

let began: number | undefined;

function isTurnSpent(): boolean {
  if (began === undefined) {
    began = performance.now();
    void nextTurn().then(() => (began = undefined));
  }
  return performance.now() - began > TURN_MILLISECONDS;
}

/**
 * To be awaited before a costly step on the main thread. Node runs all that is ready before it looks at its sockets
 * again, so the steps of many calls would add up to one long silence. Once a turn is spent, the rest wait for later ones.
 */
export async function waitForTurn(): Promise<void> {
  while (isTurnSpent()) await nextTurn();
}
