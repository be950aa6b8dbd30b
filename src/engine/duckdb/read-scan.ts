import { S3RowsError } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import type { Batch } from '../../core/types.js';
import type { TableSpec } from '../../tables/specs.js';
import { asOurError, diskFull } from '../failure.js';
import { inOrder } from '../in-order.js';
import { isWorthCaching } from '../paths.js';
import { isSmall } from '../read/pool.js';
import type { Outcome, Results } from '../read/protocol.js';
import type { Collector } from './collector.js';
import type { Connection } from './connection.js';

/** One run of a table function. With no `lob` it has no rows. */
export interface Reading {
  readonly run: number;
  readonly lob?: Lob;
  readonly spec: TableSpec;
}

/** Adds a reading's rows to the collector, when its turn has come. */
type Commit = () => Promise<{ readonly outcome: Outcome; readonly hit?: boolean } | undefined>;

/** EXPLAIN names so many of a scan's objects. */
const MOST_NOTED = 50;

/** A confidential LOB in a database that may spill would be a fault of the planner's. */
export function checkConfidential(connection: Connection, lob: Lob): void {
  if (lob.source.confidential && !connection.database.confidential)
    throw new S3RowsError('internal', 'A confidential object was about to reach the disk.');
}

/** Does as much of a reading as can be done before its turn. */
async function begin(
  connection: Connection,
  collector: Collector,
  { run, lob, spec }: Reading,
  count: number,
  budget: number,
): Promise<Commit> {
  if (!lob) return async () => undefined;
  checkConfidential(connection, lob);
  const { workspace } = connection;
  const small = isSmall(lob);
  const maxRows = small ? Infinity : budget;
  if (!lob.source.confidential && (!small || isWorthCaching(lob, count))) {
    const fill = (folder: string): Promise<Results['store']> =>
      workspace.read(lob, { kind: 'store', spec, folder, maxRows });
    try {
      const { folder, meta, hit } = await workspace.made(lob, spec, fill, maxRows === Infinity);
      return async () => {
        collector.addSegments(run, folder, meta.segments, meta.rows);
        return { outcome: meta, hit };
      };
    } catch (error) {
      // The rows may still fit in memory.
      if (asOurError(error).code !== 'disk_full') throw error;
      workspace.context.warn({ code: 'disk_full', detail: diskFull().message });
    }
  }
  const task = { kind: 'rows', spec, maxRows } as const;
  const held: Batch[] = [];
  const early = small ? await workspace.read(lob, task, (batch) => held.push(batch)) : undefined;
  return async () => {
    await collector.openMemory();
    for (const batch of held) collector.addRows(run, batch);
    return { outcome: early ?? (await workspace.read(lob, task, (batch) => collector.addRows(run, batch))) };
  };
}

/** Reads `count` inputs into a collector, until it has `budget` rows. It tells whether it stopped for that reason. */
export async function readAll(
  connection: Connection,
  collector: Collector,
  readings: Iterable<Reading>,
  count: number,
  budget: number,
): Promise<boolean> {
  const { context, notes } = connection.workspace;
  const work = async (reading: Reading): Promise<[Reading, Commit]> => [
    reading,
    await begin(connection, collector, reading, count, budget),
  ];
  let done = 0;
  for await (const [{ lob }, commit] of inOrder(readings, work, budget < Infinity)) {
    const { outcome, hit } = (await commit()) ?? {};
    for (const warning of outcome?.warnings ?? []) context.warn(warning);
    if (++done <= MOST_NOTED && outcome && lob?.source.key !== undefined) {
      const how = hit ? 'from the cache' : outcome.cutShort ? 'stopped early for LIMIT' : 'read now';
      notes.push(
        `${lob.source.key}: ${lob.source.size ?? 'unknown'} bytes, ${outcome.rows} rows, ${how}; ${outcome.reader}: ${outcome.why}`,
      );
    }
    if (done === MOST_NOTED + 1) notes.push(`and up to ${count - MOST_NOTED} more inputs`);
    if (outcome?.cutShort || (collector.rows >= budget && done < count)) return true;
  }
  return false;
}
