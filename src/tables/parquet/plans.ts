// The chunks that a scan has to read.
import type { RowGroup } from 'hyparquet';
import type { Lob } from '../../core/lob.js';
import type { Condition } from '../format.js';
import type { WantedColumn } from './column-reader.js';
import { columnError } from './errors.js';
import { parseFooter } from './footer.js';
import { mayPass } from './prune.js';
import { chunkOf, type Chunk, type GroupPlan } from './row-group.js';
import { leavesOf, type Leaf } from './schema.js';

function planOf(group: RowGroup, columns: readonly WantedColumn[], { source }: Lob): GroupPlan {
  const chunks = new Map<Leaf, Chunk>();
  for (const column of columns) {
    try {
      for (const leaf of leavesOf(column.field)) {
        chunks.set(leaf, { column, metadata: chunkOf(group, leaf, source.size ?? 0) });
      }
    } catch (error) {
      throw columnError(source.key, column.name, error);
    }
  }
  return { rows: Number(group.num_rows), chunks };
}

function mayMatch({ chunks }: GroupPlan, condition: Condition, column: WantedColumn | undefined): boolean {
  if (column?.field.kind !== 'leaf') return true;
  const chunk = chunks.get(column.field);
  return !chunk || mayPass(condition, column.type, column.field, chunk.metadata);
}

/** The row groups that may have rows that meet the conditions, whose `column` is an index into `requested`. */
export function plansFor(
  lob: Lob,
  footer: Buffer,
  requested: readonly (WantedColumn | undefined)[],
  conditions: readonly Condition[],
): { plans: GroupPlan[]; skipped: number } {
  const columns = requested.filter((column) => column !== undefined);
  const chunks = columns.flatMap(({ field }) => leavesOf(field)).map(({ index }) => index);
  const groups = parseFooter(footer, lob.source.key, chunks).row_groups;
  const plans = groups
    .filter((group) => group.num_rows > 0n)
    .map((group) => planOf(group, columns, lob))
    .filter((plan) => conditions.every((condition) => mayMatch(plan, condition, requested[condition.column])));
  return { plans, skipped: groups.length - plans.length };
}
