// The rows whose columns a correlated scan takes its arguments from.
import { S3RowsError } from '../core/errors.js';
import type { Expression, Field, Relation } from '../sql/tree.js';
import { fieldsOf, freeFields, isVolatile, leavesOf } from '../sql/walk.js';

/** Rows whose columns a scan may refer to. Those that fail a filter can never reach the result. */
export interface Frame {
  readonly from: Relation;
  readonly filters: readonly Expression[];
}

/** The frames that give these values their columns, with those that they need in turn. */
export function framesNeeded(values: readonly Expression[], frames: readonly Frame[]): Frame[] {
  const wanted = new Set<Field>(values.flatMap((value) => [...freeFields(value)]));
  const needed: Frame[] = [];
  for (const frame of frames.toReversed()) {
    const own = fieldsOf(frame.from);
    if (!own.some((field) => wanted.has(field))) continue;
    needed.unshift(frame);
    for (const node of [frame.from, ...frame.filters]) for (const field of freeFields(node)) wanted.add(field);
    for (const field of own) wanted.delete(field);
  }
  // The values are computed twice: to learn which runs are needed, and to pick each row's run.
  const leaves = needed.flatMap(({ from }) => leavesOf(from));
  const varies =
    values.some(isVolatile) ||
    leaves.some(
      (leaf) => isVolatile(leaf) && (leaf.kind === 'items' || (leaf.kind === 'derived' && freeFields(leaf).size > 0)),
    );
  if (wanted.size > 0 || varies) {
    const cause = varies ? 'a random value' : 'an aggregate or the rows of a recursive query';
    throw new S3RowsError(
      'unsupported',
      `A procedure or table function cannot depend on ${cause} here. Compute that in a WITH table first.`,
    );
  }
  return needed;
}
