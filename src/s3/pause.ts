import type { Failure } from './store-errors.js';

const LONGEST_FAULT_PAUSE = 5000;
const LONGEST_THROTTLE_PAUSE = 20_000;
const LONGEST_TOLD_PAUSE = 60_000;

const isThrottle = ({ name, status }: Failure): boolean => status === 429 || /^SlowDown|^TooManyRequests/.test(name);

/** Retry-After holds seconds or a date. */
function toldPause({ retryAfter = '' }: Failure): number {
  const milliseconds = /^[\d.]+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return Math.min(LONGEST_TOLD_PAUSE, milliseconds || 0);
}

/**
 * Milliseconds to wait after a request's failures so far. They grow, with jitter so that readers who failed together
 * do not return together. A store that throttles needs tens of seconds to take on more.
 */
export function pauseAfter(failures: readonly Failure[]): number {
  const last = failures.at(-1)!;
  const throttles = failures.filter(isThrottle).length;
  const pause = isThrottle(last)
    ? Math.min(LONGEST_THROTTLE_PAUSE, 50 * 5 ** throttles) * (1 + Math.random() / 4)
    : Math.min(LONGEST_FAULT_PAUSE, 25 * 3 ** (failures.length - 1)) * (0.5 + Math.random() / 2);
  return Math.max(pause, toldPause(last));
}
