// The memory that the service's processes have together, and which of them gives way when it runs out.
import type { Limits } from '../../core/limits.js';

const MIB = 1024 * 1024;

/** What a process is reckoned to need before any large query. */
export const PROCESS_BYTES = 140 * MIB;

/** A process that has more than this owes it to its query. */
export const LARGE_BYTES = 320 * MIB;

/** The engine's memory, and as much again for readers, results and the processes themselves. */
export const budgetOf = ({ memoryBytes }: Limits): number => memoryBytes + Math.max(memoryBytes, 1024 * MIB);

/** The demo keeps its objects in the service's own process, which must not leave the statements without room. */
export const ownBytes = (budget: number): number => Math.min(process.memoryUsage.rss(), budget / 4);

/** While memory is short, a statement may have this part of it. */
const MOST_FOR_ONE = 0.75;

export interface Claim {
  readonly bytes: number;
  /** Nothing has been sent, so it can wait for more room and start again. */
  readonly canWait: boolean;
  /** It has given way once, and now it is its turn. */
  readonly hasTurn: boolean;
}

/** The statement to end, and whether it is to blame. One that is not to blame is run again if it can be. */
export function victimOf<Given extends Claim>(
  claims: readonly Given[],
  budget: number,
): { readonly victim: Given; readonly isToBlame: boolean } | undefined {
  const bySize = claims.toSorted((a, b) => b.bytes - a.bytes);
  const [largest] = bySize;
  if (!largest) return undefined;
  if (largest.bytes > budget * MOST_FOR_ONE || bySize.length === 1) return { victim: largest, isToBlame: true };
  const victim = bySize.find(({ canWait, hasTurn }) => canWait && !hasTurn) ?? largest;
  return { victim, isToBlame: false };
}
