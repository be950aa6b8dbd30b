// LIMIT without reading a whole object.
import { isDecimal } from '../dialects/sizes.js';
import { literal } from '../sql/bind/nodes.js';
import type { Query, Relation, Scan, Select } from '../sql/tree.js';
import type { TreeNode } from '../sql/walk.js';
import { isRepeatable } from './check.js';
import { usedFields } from './used-fields.js';

/** Past this many rows a result is not tried on a part of its input. */
const MOST_ROWS = 100_000;

/** When a filter leaves too few rows, the next try reads this many times more. */
const GROWTH = 1000;

const COMPARISONS: ReadonlySet<string> = new Set(['=', '<>', '<', '<=', '>', '>=', 'IN', 'IS NULL']);

/** How much of one scan a statement needs. */
export interface Budget {
  readonly scan: Scan;
  /** How many of the scan's rows to read in each try, before a last that reads all. */
  readonly tries: readonly number[];
  /** Where a filter may leave too few: a query of only the conditions, and the rows that it has to give. */
  readonly probe?: { readonly query: Query; readonly rows: number };
}

/** The scan whose first rows make a query's first rows, and whether each of them makes one. */
interface Feeder {
  readonly scan: Scan;
  readonly isFiltered: boolean;
}

function feederOfRelation(from: Relation, readers: ReadonlyMap<Query, number>): Feeder | undefined {
  if (from.kind === 'scan') return from.scan.kind === 'call' ? undefined : { scan: from.scan, isFiltered: false };
  if (from.kind === 'derived') {
    const { query } = from;
    const inner = query.kind === 'select' && readers.get(query) === 1 ? feederOf(query, readers) : undefined;
    return inner && { ...inner, isFiltered: inner.isFiltered || Boolean((query as Select).offset) };
  }
  if (from.kind !== 'join' || from.type !== 'INNER') return undefined;
  const { left, right, on } = from;
  if (left.kind !== 'scan' || left.scan.kind !== 'call' || right.kind !== 'scan' || right.scan.kind !== 'read')
    return undefined;
  // The objects are read in the order of their handles, which must be the order of the call's rows.
  const [input, ...others] = right.scan.args;
  const isFile = input?.kind === 'field' && input.field.handle && left.fields.includes(input.field);
  if (!isFile || others.some((arg) => arg.kind !== 'literal')) return undefined;
  return { scan: right.scan, isFiltered: on !== undefined };
}

function feederOf(select: Select, readers: ReadonlyMap<Query, number>): Feeder | undefined {
  const { from, where, distinct = false, grouping, windows, orderBy } = select;
  if (!from || grouping || windows?.length || orderBy?.length) return undefined;
  const feeder = feederOfRelation(from, readers);
  return feeder && { ...feeder, isFiltered: feeder.isFiltered || distinct || where !== undefined };
}

function probeOf(root: Select): Query {
  if (root.distinct) return root;
  return { ...root, fields: [{ id: 0, name: 'row', type: 'integer' }], values: [literal('integer', 1)] };
}

/** A decimal column has the scale of the rows that were read, which anything but a comparison might show. */
function showsScale(probe: Query, { fields }: Scan): boolean {
  const isComparison = (node: TreeNode): boolean => node.kind === 'operator' && COMPARISONS.has(node.operator);
  const used = usedFields(probe, (user) => !isComparison(user));
  return fields.some((field) => isDecimal(field.type) && used.has(field));
}

/** `last` is the scan that is staged last. Only that one can be read further without spoiling another. */
export function budgetOf(root: Query, readers: ReadonlyMap<Query, number>, last: Scan | undefined): Budget | undefined {
  if (root.kind !== 'select' || root.limit === undefined) return undefined;
  const needed = Math.max(1, root.limit + (root.offset ?? 0));
  const feeder = needed <= MOST_ROWS ? feederOf(root, readers) : undefined;
  if (!feeder) return undefined;
  const { scan } = feeder;
  if (!feeder.isFiltered) return { scan, tries: [needed] };
  const query = probeOf(root);
  const readsOnce = scan.args.some((arg) => arg.kind === 'literal' && typeof arg.value === 'object');
  if (scan !== last || readsOnce || !isRepeatable(query) || showsScale(query, scan)) return undefined;
  const tries = [needed, needed * GROWTH].filter((rows) => rows <= MOST_ROWS);
  return { scan, tries, probe: { query, rows: root.limit } };
}
