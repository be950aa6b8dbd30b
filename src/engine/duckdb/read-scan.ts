// Reads a scan's inputs side by side, and collects their rows in order.
import { S3RowsError, type Warning } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import type { Batch } from '../../core/types.js';
import { asOurError, diskFull } from '../failure.js';
import { inOrder } from '../in-order.js';
import type { Outcome } from '../read/protocol.js';
import { isSmall } from '../read/sizes.js';
import type { Collector, Placing } from './collector.js';
import type { Connection } from './connection.js';

/** How much of a scan to read. */
export interface Allowance {
  /** Left out for all. */
  readonly rows?: number;
  /** A decimal's scale is that of the rows read, so a cached table that has more rows would give other answers. */
  readonly exactly: boolean;
}

export interface Report extends Pick<Outcome, 'rows' | 'cutShort' | 'reader' | 'why'> {
  readonly warnings: readonly Warning[];
  readonly hit?: boolean;
}

export interface StoredRows extends Report {
  readonly folder: string;
  readonly pieces: readonly (Pick<Outcome, 'segments' | 'rows'> & { readonly placing: Placing })[];
}

/** One input of a scan. */
export interface Reading {
  readonly run: number;
  readonly lob: Lob;
  /** Left out where the rows had better stay in memory. */
  store?(): Promise<StoredRows>;
  stream(onBatch: (batch: Batch) => void): Promise<Report>;
}

/** Adds a reading's rows to the collector, when its turn has come. */
type Commit = () => Promise<Report>;

/** EXPLAIN names so many of a scan's objects. */
const MOST_NOTED = 50;

/** A confidential LOB in a database that may spill would be a fault of the planner's. */
export function checkConfidential(connection: Connection, lob: Lob): void {
  if (lob.source.confidential && !connection.database.confidential)
    throw new S3RowsError('internal', 'A confidential object was about to reach the disk.');
}

/** Does as much of a reading as can be done before its turn. */
async function begin(connection: Connection, collector: Collector, reading: Reading): Promise<Commit> {
  const { run, lob } = reading;
  checkConfidential(connection, lob);
  if (reading.store && !lob.source.confidential) {
    try {
      const stored = await reading.store();
      return async () => {
        for (const piece of stored.pieces) collector.addSegments(run, stored.folder, piece, piece.placing);
        return stored;
      };
    } catch (error) {
      // The rows may still fit in memory.
      if (asOurError(error).code !== 'disk_full') throw error;
      connection.workspace.context.warn({ code: 'disk_full', detail: diskFull().message });
    }
  }
  const held: Batch[] = [];
  const early = isSmall(lob) ? await reading.stream((batch) => held.push(batch)) : undefined;
  return async () => {
    await collector.openMemory();
    for (const batch of held) collector.addRows(run, batch);
    return early ?? reading.stream((batch) => collector.addRows(run, batch));
  };
}

function noteOn({ source }: Lob, { rows, hit, cutShort, reader, why }: Report): string {
  const fresh = cutShort ? 'stopped early for LIMIT' : 'read now';
  return `${source.key}: ${source.size ?? 'unknown'} bytes, ${rows} rows, ${hit ? 'from the cache' : fresh}; ${reader}: ${why}`;
}

/** Reads about `count` inputs into a collector. It tells whether it stopped because it had the rows allowed. */
export async function readAll(
  connection: Connection,
  collector: Collector,
  readings: Iterable<Reading> | AsyncIterable<Reading>,
  count: number,
  { rows = Infinity }: Allowance,
): Promise<boolean> {
  const { context, notes } = connection.workspace;
  const work = async (reading: Reading): Promise<[Lob, Commit]> => [
    reading.lob,
    await begin(connection, collector, reading),
  ];
  let done = 0;
  for await (const [lob, commit] of inOrder(readings, work, { cautious: rows < Infinity })) {
    const report = await commit();
    report.warnings.forEach(context.warn);
    if (++done <= MOST_NOTED && lob.source.key !== undefined) notes.push(noteOn(lob, report));
    if (done === MOST_NOTED + 1) notes.push(`and up to ${count - MOST_NOTED} more inputs`);
    if (report.cutShort || collector.rows >= rows) return true;
  }
  return false;
}
