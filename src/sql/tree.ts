// The bound tree: every name is resolved, every type known and every conversion spelled out.
import type { Column, Value } from '../core/types.js';
import type { FunctionDefinition, Signature } from '../functions/definition.js';
import type { Procedure } from '../s3/procedure.js';
import type { TableSpec } from '../tables/specs.js';
import type { Arithmetic, Comparison, JoinType, PathTable, PatternKind } from './syntax.js';

/** What is known of the type of a value or a column. */
export interface Typed extends Omit<Column, 'name'> {
  /** It is one of Bucket's text columns, and this column has the same values with their proper type. */
  readonly twin?: string;
  /** It is a folder's text of digits, such as `03`, and stands for its number where one is needed. */
  readonly digits?: boolean;
}

/** A column, known throughout a statement by its `id`. */
export interface Field extends Typed {
  readonly id: number;
  readonly name: string;
  /** A column of a scan that `*` leaves out. */
  readonly hidden?: boolean;
  /** It holds the number of a LOB that has not been read, in place of the contents. */
  readonly handle?: boolean;
}

export type Operator = Comparison | Arithmetic | '||' | 'AND' | 'OR' | 'NOT' | 'IS NULL' | 'IS DISTINCT FROM' | 'IN';

/** Every child expression is in `args`, so that a walk needs no case for each kind. */
export type Expression = Typed & { readonly args: readonly Expression[] } & (
    | {
        readonly kind: 'literal';
        readonly value: Value;
        /** Its type is spelled out, so it does not adapt to the values beside it. */
        readonly cast?: boolean;
      }
    | { readonly kind: 'field'; readonly field: Field }
    | { readonly kind: 'operator'; readonly operator: Operator }
    | { readonly kind: 'match'; readonly style: PatternKind; readonly escape?: string }
    /** A case's args are when, then, when, then, ..., else. */
    | { readonly kind: 'cast' | 'case' | 'coalesce' | 'array' }
    /** The second arg, in which `field` stands for the first. */
    | { readonly kind: 'let'; readonly field: Field }
    | { readonly kind: 'function'; readonly definition: FunctionDefinition; readonly signature: Signature }
    | { readonly kind: 'subquery' | 'exists'; readonly query: Query }
    | { readonly kind: 'quantified'; readonly operator: Comparison; readonly all: boolean; readonly query: Query }
  );

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

export interface Output {
  readonly field: Field;
  readonly value: Expression;
}

export interface SortKey {
  readonly value: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A call of an aggregate or window function. Expressions refer to its result by `field`. */
export interface Aggregate {
  readonly field: Field;
  /** The standard's name, in capitals. */
  readonly name: string;
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  readonly orderBy: readonly SortKey[];
  readonly filter?: Expression;
  readonly ignoresNulls?: boolean;
  readonly window?: {
    readonly partitionBy: readonly Expression[];
    readonly orderBy: readonly SortKey[];
    readonly frame?: string;
  };
}

export interface Grouping {
  readonly keys: readonly Output[];
  /** With more than one grouping set: the indexes of each one's keys. */
  readonly sets?: readonly (readonly number[])[];
  readonly aggregates: readonly Aggregate[];
  readonly having?: Expression;
}

export interface Select {
  readonly kind: 'select';
  readonly fields: readonly Field[];
  /** One for each field. */
  readonly values: readonly Expression[];
  readonly from?: Relation;
  readonly where?: Expression;
  readonly grouping?: Grouping;
  readonly windows?: readonly Aggregate[];
  /** A condition that is tested after the windows, of which there is at least one. */
  readonly qualify?: Expression;
  /** With DISTINCT, the sort keys are computed from `fields`. */
  readonly distinct?: boolean;
  readonly orderBy?: readonly SortKey[];
  readonly limit?: number;
  readonly offset?: number;
}

export type Query =
  | Select
  | ({ readonly fields: readonly Field[] } & (
      | { readonly kind: 'values'; readonly rows: readonly (readonly Expression[])[] }
      | {
          readonly kind: 'set';
          readonly operator: 'UNION ALL' | 'INTERSECT' | 'INTERSECT ALL' | 'EXCEPT' | 'EXCEPT ALL';
          readonly parts: readonly Query[];
        }
      /** The parts are the first rows and the step, which reads the rows so far through a `recursion`. */
      | { readonly kind: 'recursive'; readonly all: boolean; readonly parts: readonly Query[] }
    ));

/** Rows that come from outside the SQL engine. They are produced once for each distinct value of `args`. */
export type Scan = { readonly fields: readonly Field[]; readonly args: readonly Expression[] } & (
  | { readonly kind: 'call'; readonly procedure: Procedure; readonly source: string; readonly names: readonly string[] }
  /** A table function. Its first arg is the input; the spec may depend on the values of the others. */
  | { readonly kind: 'read'; readonly encoding?: string; spec(values: readonly Value[]): TableSpec }
  | { readonly kind: 'bucket'; readonly source: string }
  /** READ or a quoted path. */
  | { readonly kind: 'objects'; readonly path: string; readonly node: PathTable }
  /** The contents of the LOB whose handle is the one arg. */
  | { readonly kind: 'contents' }
);

export type ScanOf<Kind extends Scan['kind']> = Scan & { readonly kind: Kind };

export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: Relation;
  /** It may refer to the fields of `left`. */
  readonly right: Relation;
  readonly on?: Expression;
  /** The sides that have Teiid's `optional` hint. */
  readonly optional?: { readonly left?: boolean; readonly right?: boolean };
}

export type Leaf = { readonly fields: readonly Field[] } & (
  | { readonly kind: 'scan'; readonly scan: Scan }
  /** A `shared` query is read from several places, and is computed once. */
  | { readonly kind: 'derived'; readonly query: Query; readonly shared?: boolean }
  /** A row for each item of an array. */
  | { readonly kind: 'items'; readonly array: Expression }
  /** `of` is the fields of the recursive query. */
  | { readonly kind: 'recursion'; readonly of: readonly Field[] }
);

export type Relation = Leaf | Join;
