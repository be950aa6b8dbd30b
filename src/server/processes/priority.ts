import { readdirSync } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';

/** So many steps give a thread about a tenth of another's share of a core. */
const STEPS_DOWN = 10;

/** Linux has a priority for each thread, and other systems one for the process. */
function threadsOf(pid: number): number[] {
  try {
    return readdirSync(`/proc/${pid}/task`).map(Number);
  } catch {
    return [pid];
  }
}

function prioritise(pid: number, priority: number): boolean {
  try {
    for (const thread of threadsOf(pid)) setPriority(thread, priority);
    return true;
  } catch {
    // A thread has ended, or the system refuses.
    return false;
  }
}

/** Lets this process and its new children go before another. It tells whether that was done. */
export const lowerPriority = (pid: number): boolean =>
  prioritise(pid, Math.min(constants.priority.PRIORITY_LOW, getPriority() + STEPS_DOWN));

/** Most systems allow it only to root. */
export const restorePriority = (pid: number): boolean => prioritise(pid, getPriority());
