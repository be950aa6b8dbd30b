import type { Caller } from '../core/caller.js';
import type { DecimalSize } from '../core/decimal.js';
import type { Warning } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import type { DataType, Value } from '../core/types.js';

/**
 * `T` is the common type of the arguments so marked, and `T[]` an array of it.
 * `any` takes each argument as the type that it has.
 */
export type ParameterType = DataType | 'T' | 'T[]' | 'any';

/** What is known of an argument when the SQL is written. It already has its parameter's type. */
export interface Operand {
  readonly type: DataType;
  /** Set for `bigdecimal` and `biginteger`, which the engines hold as DECIMAL(precision, scale). */
  readonly size?: DecimalSize;
  /** Set for a literal. */
  readonly constant?: Value;
}

/**
 * SQL with `{0}`, `{1}` for the arguments and `{*}` for all of them. The emitter adds parentheses, computes a repeated
 * argument once, and casts the result to the returned type. The SQL sees null arguments itself, and fails with
 * `error('message')` in DuckDB and `raise_error('message')` in Spark.
 * A function picks the SQL from the operands, or gives undefined when there is no exact SQL for them.
 */
export type Template = string | ((operands: readonly Operand[]) => string | undefined);

/**
 * SQL for the usual rows of a function that has `evaluate`: it gives the exact value, or null to hand the row over.
 * Spark cannot hand a row over, so there it fails with the function's own error, or is refused.
 */
export type ShortcutTemplate = (operands: readonly Operand[], limits: Limits) => string | undefined;

/** What a function may know of the query that calls it. */
export interface Session {
  readonly id: string;
  readonly caller: Caller;
  readonly payload?: string | Readonly<Record<string, string>>;
  /** What the configuration offers to ENV. */
  readonly properties: Readonly<Record<string, string>>;
  /** When the query began, as a `timestamp` value in UTC. */
  readonly now: string;
  readonly limits: Limits;
  /** Room for what a function keeps for the length of a query. */
  readonly state: Map<string, unknown>;
}

export interface Signature {
  readonly parameters: readonly ParameterType[];
  /** The last parameter is given any number of times, none included. */
  readonly variadic?: boolean;
  readonly returns: Exclude<ParameterType, 'any'>;
  readonly duckdb?: Template;
  readonly spark?: Template;
  /** For the operands that no template takes. */
  readonly shortcuts?: { readonly duckdb?: ShortcutTemplate; readonly spark?: ShortcutTemplate };
  /** The room for a decimal that a template returns; by default, that of the widest decimal operand. */
  readonly size?: (operands: readonly Operand[]) => DecimalSize;
  /** Computes the value where no template does. A decimal result is sized from the values that it returns. */
  readonly evaluate?: (values: readonly Value[], session: Session, types: readonly DataType[]) => Value;
  /** `evaluate` is called with null arguments too; otherwise any null gives null. */
  readonly acceptsNull?: boolean;
}

/** The databases for which the catalog has SQL. */
export const DIALECTS = [
  'ORACLE',
  'SQLSVR',
  'DB2',
  'MYSQL',
  'HSQL',
  'TERADATA',
  'POSTGRES',
  'DUCKDB',
  'SPARK',
] as const;

/**
 * Another database's SQL for a call, in the notation of `function.xml`: `?1` is the first argument, the empty text keeps
 * the call as written, and `N/A` refuses it. A function makes the text from `['?1', '?2', ...]`.
 */
export type DialectText = string | ((slots: readonly string[]) => string);

export type DialectTexts = { readonly [Name in (typeof DIALECTS)[number] | 'default']?: DialectText };

/** How `sqltranslate` writes one standard function. */
export interface Translation {
  /** The standard function's name, when that is one of the aliases. */
  readonly name?: string;
  /** The number of arguments; `many` is two or more. */
  readonly count: number | 'many';
  readonly texts: DialectTexts;
}

export interface FunctionDefinition {
  /** In capitals. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /** The heading under which the reference lists it. */
  readonly group?: string;
  /** A call, with the names that `doc` uses for the arguments. */
  readonly syntax?: string;
  readonly doc: string;
  /**
   * An expression, and what `CAST(sql AS string)` gives: null, the text, or a pattern when it varies.
   * `ddl` creates the views that it reads. Only a user's function has no example.
   */
  readonly example?: { readonly sql: string; readonly result: string | RegExp | null; readonly ddl?: string };
  /** Of those that fit a call equally well, the first is taken. Empty when the binder itself knows the function. */
  readonly signatures: readonly Signature[];
  /**
   * `session`: the result depends only on the arguments and the session, so with literal arguments it is computed once,
   * before any engine runs. `row`: each call may give another result.
   */
  readonly varies?: 'session' | 'row';
  /** `evaluate` runs a user's pattern or query, so it is given a deadline. */
  readonly unbounded?: boolean;
  /** Loads what `evaluate` needs. It must have finished before the first call. */
  readonly prepare?: () => Promise<void>;
  /** What a call's literal arguments suggest that its writer did not mean. */
  readonly warning?: (operands: readonly Operand[]) => Warning | undefined;
  /** It is the user's own code, which is called only once for each row. */
  readonly userDefined?: boolean;
  /** Only the binder calls it: users cannot, and the reference leaves it out. */
  readonly hidden?: boolean;
  /** `sqltranslate` knows it, but a query cannot call it. */
  readonly translatedOnly?: boolean;
  readonly translations?: readonly Translation[];
}
