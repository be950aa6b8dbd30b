// LIMIT without reading a whole object.
import type { Query, Relation, Scan } from '../sql/tree.js';
import { readerCounts } from './plan.js';

/** Past this many rows a result is not tried on a part of its input. */
const MOST_ROWS = 100_000;

/** When a filter leaves too few rows, the next try reads this many times more. */
const GROWTH = 1000;

export interface RowBudgets {
  readonly scan: Scan;
  /** The rows that the statement asks for. */
  readonly wanted: number;
  /** How many of the scan's rows to read in each try, before a last that reads all. */
  readonly tries: readonly number[];
}

/**
 * The scan, if there is one, for which the first rows of the result come from the first rows of the scan.
 * A result that is full over a part of that scan is then the result over all of it.
 */
export function rowBudgets(root: Query): RowBudgets | undefined {
  if (root.kind !== 'select' || root.limit === undefined) return undefined;
  const needed = root.limit + (root.offset ?? 0);
  if (needed > MOST_ROWS) return undefined;
  const readers = readerCounts(root);

  function ofRelation(from: Relation): Scan | undefined {
    if (from.kind === 'scan') return from.scan.kind === 'call' ? undefined : from.scan;
    if (from.kind === 'derived') return readers.get(from.query) === 1 ? ofQuery(from.query) : undefined;
    const readsCall =
      from.kind === 'join' && from.type === 'INNER' && from.left.kind === 'scan' && from.right.kind === 'scan';
    if (!readsCall || from.left.scan.kind !== 'call' || from.right.scan.kind !== 'read') return undefined;
    // The objects are read in the order of their handles, which must be the order of the call's rows.
    const [input, ...others] = from.right.scan.args;
    const isFile = input?.kind === 'field' && input.field.handle && from.left.fields.includes(input.field);
    return isFile && others.every((arg) => arg.kind === 'literal') ? from.right.scan : undefined;
  }

  function ofQuery(query: Query): Scan | undefined {
    if (query.kind !== 'select' || query.grouping || query.windows?.length || query.orderBy?.length) return undefined;
    return query.from && ofRelation(query.from);
  }

  const scan = ofQuery(root);
  const first = Math.max(1, needed);
  const readOnce = scan?.args.some((arg) => arg.kind === 'literal' && typeof arg.value === 'object');
  return scan && !readOnce
    ? { scan, wanted: root.limit, tries: [first, first * GROWTH].filter((rows) => rows <= MOST_ROWS) }
    : undefined;
}
