// Which objects and folders a statement's conditions rule out by their keys alone.
import { S3RowsError, throwIfAborted } from '../../core/errors.js';
import type { Batch } from '../../core/types.js';
import { bindCondition } from '../../sql/bind/expression.js';
import { logical, reference } from '../../sql/bind/nodes.js';
import { fieldLike, within } from '../../sql/bind/scope.js';
import type { Condition, PathUse } from '../../sql/paths/index.js';
import { sameName } from '../../sql/schema.js';
import type { Expression, Field } from '../../sql/tree.js';
import { freeFields, hasSubquery } from '../../sql/walk.js';
import { checkQuery, isRepeatable } from '../check.js';
import type { Partition } from './partitions.js';

/** The indexes of the rows that meet a condition on these fields. */
export type Matcher = (fields: readonly Field[], rows: Batch, condition: Expression) => Promise<number[]>;

/** A column whose values a key gives. */
export type KeyColumn = Pick<Partition, 'name' | 'type' | 'valueOf'> & {
  readonly hidden: boolean;
  readonly digits?: boolean;
};

/** Tests keys against the conditions of all the places in which a statement reads one path. */
export class Pruner {
  constructor(
    private readonly uses: readonly PathUse[],
    private readonly match: Matcher,
    private readonly signal: AbortSignal,
  ) {}

  /** Whether some condition names the column. */
  tests(name: string): boolean {
    return this.uses.some(({ conditions }) =>
      conditions.some(({ names }) => names.some((each) => sameName(each, name))),
    );
  }

  /** The keys whose rows may reach the result, as far as these columns tell. */
  async kept(keys: readonly string[], columns: readonly KeyColumn[]): Promise<ReadonlySet<string>> {
    const kept = new Set<string>();
    for (const use of this.uses) {
      for (const key of await this.#keptBy(use, keys, columns)) kept.add(key);
      if (kept.size === keys.length) break;
    }
    return kept;
  }

  async #keptBy(use: PathUse, keys: readonly string[], all: readonly KeyColumn[]): Promise<readonly string[]> {
    const columns = all.filter(({ name }) => this.tests(name));
    const isUsable = ({ names, visibleOnly }: Condition): boolean =>
      names.every((name) => columns.some((column) => sameName(column.name, name) && !(visibleOnly && column.hidden)));
    const fields = columns.map(({ name, type, digits }) => fieldLike(use.scope, name, { type, digits }));
    const tests = use.conditions.filter(isUsable).flatMap((condition) => bound(condition, fields));
    if (tests.length === 0) return keys;
    const test = logical('AND', tests);
    const rows = keys.map((key) => columns.map(({ valueOf }) => valueOf(key) ?? null));
    try {
      await checkQuery(test);
      return (await this.match(fields, rows, test)).map((index) => keys[index]!);
    } catch (error) {
      // The query itself may never come to compute it for the value that fails.
      throwIfAborted(this.signal);
      if (error instanceof S3RowsError && error.status === 422) return keys;
      throw error;
    }
  }
}

/** A condition that does not bind is left to the binder of the whole statement, which says why. */
function bound({ test, scope }: Condition, fields: readonly Field[]): Expression[] {
  const columns = fields.map((field) => ({ name: field.name, value: reference(field) }));
  try {
    const condition = bindCondition(within(scope, [{ name: [], columns }]), test);
    // Any other field stands for a parameter that has no value yet.
    const isKnown = [...freeFields(condition)].every((field) => fields.includes(field));
    return isKnown && isRepeatable(condition) && !hasSubquery(condition) ? [condition] : [];
  } catch (error) {
    if (error instanceof S3RowsError) return [];
    throw error;
  }
}
