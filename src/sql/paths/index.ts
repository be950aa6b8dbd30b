// The paths that a statement and its views read, and what it asks of each, known before it is bound.
import type { Scope } from '../bind/scope.js';
import type { From, PathTable, Query, Select } from '../syntax.js';
import {
  conditionsByTable,
  conditionsOf,
  conditionWithin,
  rowByRowSelect,
  type Condition,
  type Written,
} from './conditions.js';
import { referencesOf } from './references.js';

export type { Condition } from './conditions.js';

export interface PathUse {
  /** The binder meets this very node. */
  readonly node: PathTable;
  /** For binding the node's path and options, and for errors that point at them. */
  readonly scope: Scope;
  readonly conditions: readonly Condition[];
  /** In capitals, every name that may mean one of its columns; undefined when all the columns may be used. */
  readonly names: ReadonlySet<string> | undefined;
}

const isNatural = (from: From): boolean =>
  from.kind === 'join' && (from.using === 'natural' || isNatural(from.left) || isNatural(from.right));

/** `root` holds the statement's parameters. The paths come in the order in which they are written. */
export function pathsOf(root: Scope, query: Query): PathUse[] {
  const { paths, selects, queries, readers, names } = referencesOf(root, query);
  if (paths.size === 0) return [];
  const uses = new Map<PathTable, Pick<PathUse, 'conditions' | 'names'>>();
  /** What the one reader of a SELECT asks of it. */
  const asked = new Map<Select, { conditions: Written[]; whole: boolean }>();
  for (const [select, scope] of [...selects].reverse()) {
    if (!select.from) continue;
    const outer = asked.get(select) ?? { conditions: [], whole: true };
    const whole = select.items.some((item) => item.kind === 'star') && (outer.whole || select.distinct);
    const written = [...conditionsOf(select.where, scope), ...outer.conditions];
    for (const [table, conditions] of conditionsByTable(select.from, written, scope)) {
      const all = whole || isNatural(select.from) || table.columnNames !== undefined;
      if (table.kind === 'path') uses.set(table, { conditions, names: all ? undefined : names });
      const read = queries.get(table);
      const inner = read && readers.get(read) === 1 ? rowByRowSelect(read) : undefined;
      if (inner)
        asked.set(inner, { conditions: conditions.flatMap((each) => conditionWithin(inner, each)), whole: all });
    }
  }
  return [...paths].map(([node, scope]) => ({ node, scope, conditions: [], names: undefined, ...uses.get(node) }));
}
