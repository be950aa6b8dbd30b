import type { DecimalSize } from '../core/decimal.js';
import type { DataType, Value } from '../core/types.js';
import type { Signature, Template } from '../functions/definition.js';
import type { Comparison } from '../sql/syntax.js';
import type { Expression, Field, Query, Scan } from '../sql/tree.js';
import type { Caution } from './caution.js';

/** An expression in an engine's SQL. */
export interface Sql {
  readonly text: string;
  /**
   * For decimals and arrays of them: the engine's scale, and a precision that no value passes.
   * The engine's own precision may be greater.
   */
  readonly size?: DecimalSize;
}

/** A template that gives either the exact value or null. Null hands the row to the function in JavaScript. */
export interface Shortcut {
  readonly shortcut: string;
}

/** The templates that every dialect gives. */
export interface Templates {
  /** Fails the query with the message `{0}`. */
  readonly fail: string;
  readonly isFinite: string;
  /** The quotient of two integers, towards zero. */
  readonly quotient: string;
  /** Whether the regular expression `{1}` matches somewhere in `{0}`. */
  readonly find: string;
  /** The same, for all of `{0}`. */
  readonly match: string;
}

/** An aggregate's parts, each already SQL. */
export interface AggregateSql {
  readonly name: string;
  readonly args: readonly string[];
  readonly types: readonly DataType[];
  readonly distinct: boolean;
  readonly orderBy: readonly string[];
  /** The condition of FILTER. */
  readonly filter?: string;
  readonly ignoresNulls?: boolean;
  /** OVER, or nothing. */
  readonly window: string;
}

/** How one engine differs from the SQL that the emitter writes. */
export interface Dialect {
  readonly templates: Templates;
  /** Rows pass through a subquery or a UNION ALL in the order in which they came. */
  readonly keepsOrder: boolean;
  /** A ROLLUP of no rows still has its grand total. */
  readonly totalsNoRows: boolean;
  /** It refuses most subqueries, and an outer query's columns, in the ON of an outer join. */
  readonly limitsOuterJoins?: boolean;
  /** For an engine whose LIKE backtracks: a template over the value and the pattern that takes linear time. */
  linearLike?(operator: 'LIKE' | 'ILIKE', escape: string | undefined, pattern: string | undefined): string | undefined;
  /** A SELECT of the whole numbers from 1 to `count`, for an engine that can give them without an array. */
  positions?(count: string, item: string, position: string): string;
  /** A value that sorts the rows as these keys do; with no keys, as they come. */
  ordinal(keys: readonly string[]): string;
  typeName(type: DataType, size?: DecimalSize): string;
  string(text: string): string;
  bytes(bytes: Uint8Array): string;
  array(items: readonly string[]): string;
  like(value: string, pattern: string, operator: 'LIKE' | 'ILIKE', escape?: string): string;
  /** `body`, with each value computed once. `name` is free for a variable. */
  share(name: string, values: readonly string[], body: (shared: readonly string[]) => string): string;
  /** A SELECT of an array's items, and of their positions. */
  items(array: string, item: string, position: string): string;
  /** A SELECT of these rows. */
  values(rows: readonly (readonly string[])[], names: readonly string[]): string;
  /** `value` compared with ALL, or else with ANY, of the `item`s of the SELECT `rows`. */
  quantified(value: string, operator: Comparison, all: boolean, item: string, rows: string): string;
  aggregate(call: AggregateSql): string;
  templateOf(signature: Signature): Template | undefined;
  /** The exact SQL of a CAST between scalar types, a shortcut, or nothing. `size` is that of a decimal result. */
  cast(
    from: DataType,
    to: DataType,
    operand: DecimalSize | undefined,
    size: DecimalSize | undefined,
  ): string | Shortcut | undefined;
  /** A shortcut for a decimal quotient, in the room of `size`. */
  divide(dividend: DecimalSize, divisor: DecimalSize, size: DecimalSize): Shortcut | undefined;
}

/** A scan whose rows the engine can read. */
export interface StagedScan {
  /** A SELECT of `v0`, `v1`, ... in file order; with `keys`, also of `run`. */
  readonly sql: string;
  /** The same SELECT in parts, where it has this form. They spare the engine the planning of a subquery. */
  readonly parts?: { readonly values: readonly string[]; readonly from: string };
  /** Where the engine keeps no order: one more column, which sorts the rows of a run. */
  readonly ordinal?: string;
  readonly sizes: readonly (DecimalSize | undefined)[];
  /** For a correlated scan: a table of each `run` and the values `k0`, `k1`, ... of `args` that it was made with. */
  readonly keys?: { readonly table: string; readonly args: readonly Expression[] };
  /** The values, when there is exactly one row. */
  readonly constants?: readonly Value[];
}

/** A function that runs in JavaScript. */
export interface Callback {
  /** The expression that it serves, which stands for it from one emission to the next. */
  readonly site: Expression;
  /** For messages. */
  readonly name: string;
  readonly types: readonly DataType[];
  readonly returns: DataType;
  readonly volatile?: boolean;
  readonly unbounded?: boolean;
  readonly acceptsNull?: boolean;
  readonly evaluate: NonNullable<Signature['evaluate']>;
}

/** What an engine gives the emitter, and what the emitter keeps from one query of a statement to the next. */
export interface Emission {
  readonly dialect: Dialect;
  readonly scans: ReadonlyMap<Scan, StagedScan>;
  /** Queries that have been computed, by the table that holds their rows in order. */
  readonly spooled: ReadonlyMap<Query, string>;
  /** The fields that some expression reads, where the engine plans faster without the others. */
  readonly used?: ReadonlySet<Field>;
  readonly sizes: Map<Field, DecimalSize | undefined>;
  /** What stands for the field of a `let` while its body is written. */
  readonly shared: Map<Field, Sql>;
  readonly recursionSteps?: number;
  /** For an engine that can run a statement again. */
  readonly caution?: Caution;
  /** Inside a guarded subquery: a column that is false for the rows that must not be computed. */
  readonly guard?: string;
  /** Inside a query that may stop before its last row. */
  readonly stopsEarly?: boolean;
  /** A name that nothing else in the statement has. */
  fresh(prefix: string): string;
  /** The room for the decimals that a callback returns. It grows when one does not fit, and the SQL is written anew. */
  sizeOf(site: object): DecimalSize;
  /** A template that calls the function. An engine that cannot do so throws, unless a shortcut serves most rows. */
  call(callback: Callback, hasShortcut: boolean): string;
}
