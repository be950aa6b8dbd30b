// Fetches the chunks of row groups ahead of their reader, in bounded memory.
import type { Lob } from '../../core/lob.js';
import { readRanges } from '../../core/ranges.js';
import { rangeOf } from './pages.js';
import type { GroupPlan } from './row-group.js';

const MIB = 1024 * 1024;
/** Row groups are fetched together up to this size, while the ones before them are read. */
const AHEAD_BYTES = 24 * MIB;
/** A larger row group is fetched page by page. Spark's are 128 MiB. */
const WHOLE_BYTES = 160 * MIB;
/** The same, when only a small part of its rows is wanted. */
const WHOLE_BYTES_FOR_FEW = 32 * MIB;

export const bytesOf = ({ chunks }: GroupPlan): number =>
  [...chunks.values()].reduce((sum, { metadata }) => sum + Number(metadata.total_compressed_size), 0);

interface Round {
  readonly plans: GroupPlan[];
  bytes: number;
  /** The rows that come before it. */
  readonly firstRow: number;
}

function roundsOf(plans: readonly GroupPlan[], rowsWanted: number): Round[] {
  const rounds: Round[] = [];
  let firstRow = 0;
  for (const plan of plans) {
    const bytes = bytesOf(plan);
    const last = rounds.at(-1);
    if (last && last.bytes + bytes <= AHEAD_BYTES && firstRow < rowsWanted) {
      last.plans.push(plan);
      last.bytes += bytes;
    } else {
      rounds.push({ plans: [plan], bytes, firstRow });
    }
    firstRow += plan.rows;
  }
  return rounds;
}

async function fetchRound(lob: Lob, round: Round, rowsWanted: number, signal?: AbortSignal): Promise<GroupPlan[]> {
  const { plans, bytes, firstRow } = round;
  const wantsFew = plans.every(({ rows }) => (rowsWanted - firstRow) * 8 < rows);
  if (bytes > (wantsFew ? WHOLE_BYTES_FOR_FEW : WHOLE_BYTES)) return plans;
  const ranges = plans.flatMap(({ chunks }) => [...chunks.values()].map(({ metadata }) => rangeOf(metadata)));
  const fetched = (await readRanges(lob, ranges, signal)).reverse();
  return plans.map(({ rows, chunks }) => ({
    rows,
    chunks: new Map([...chunks].map(([leaf, chunk]) => [leaf, { ...chunk, bytes: fetched.pop() }])),
  }));
}

/** The plans with their chunks' bytes. Nothing past `rowsWanted` is fetched before it is asked for. */
export async function* fetchGroups(
  lob: Lob,
  plans: readonly GroupPlan[],
  rowsWanted: number,
  signal?: AbortSignal,
): AsyncGenerator<GroupPlan> {
  const rounds = roundsOf(plans, rowsWanted);
  let ahead: Promise<GroupPlan[]> | undefined;
  for (const [index, round] of rounds.entries()) {
    const fetched = await (ahead ?? fetchRound(lob, round, rowsWanted, signal));
    const next = rounds[index + 1];
    const isWorthStarting = next && next.firstRow < rowsWanted && round.bytes + next.bytes <= WHOLE_BYTES;
    ahead = isWorthStarting ? fetchRound(lob, next, rowsWanted, signal) : undefined;
    // A failure is met when its turn comes, or never if the reader stops first.
    ahead?.catch(() => {});
    yield* fetched;
  }
}
