// The syntax tree: SQL as it was written, before names and types are known. `at` is an offset in the text.
import type { Column, DataType, Value } from '../core/types.js';
import type { ExcelSpec, JsonSpec, TextSpec, XmlSpec } from '../tables/specs.js';

interface Placed {
  readonly at: number;
}

/** A type as a column list or a CAST writes it. */
export type WrittenType = Pick<Column, 'type' | 'declared'>;

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | '/';
export type PatternKind = 'LIKE' | 'ILIKE' | 'SIMILAR' | 'LIKE_REGEX';

export interface SortKey {
  readonly value: Expression;
  readonly descending: boolean;
  readonly nullsFirst?: boolean;
}

export interface Window {
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  /** In standard SQL, rebuilt from keywords and whole numbers alone. */
  readonly frame?: string;
}

export interface Call extends Placed {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly star?: boolean;
  readonly distinct?: boolean;
  readonly orderBy?: readonly SortKey[];
  readonly filter?: Expression;
  readonly window?: Window;
}

export type Expression =
  | Call
  | (Placed &
      (
        | { readonly kind: 'literal'; readonly type: DataType; readonly value: Value }
        | { readonly kind: 'parameter'; readonly index: number }
        | { readonly kind: 'name'; readonly parts: readonly string[] }
        | { readonly kind: 'and' | 'or' | 'array'; readonly args: readonly Expression[] }
        | { readonly kind: 'not' | 'negate' | 'isNull'; readonly value: Expression }
        | {
            readonly kind: 'binary';
            readonly operator: Comparison | Arithmetic | '||' | 'IS DISTINCT FROM';
            readonly left: Expression;
            readonly right: Expression;
          }
        | { readonly kind: 'between'; readonly value: Expression; readonly low: Expression; readonly high: Expression }
        | { readonly kind: 'in'; readonly value: Expression; readonly list: readonly Expression[] }
        | {
            readonly kind: 'match';
            readonly style: PatternKind;
            readonly value: Expression;
            readonly pattern: Expression;
            readonly escape?: string;
          }
        | ({ readonly kind: 'cast'; readonly value: Expression } & WrittenType)
        | {
            readonly kind: 'case';
            readonly subject?: Expression;
            readonly branches: readonly (readonly [when: Expression, then: Expression])[];
            readonly otherwise?: Expression;
          }
        | { readonly kind: 'subquery' | 'exists' | 'arrayOf'; readonly query: Query }
        | {
            readonly kind: 'quantified';
            readonly operator: Comparison;
            readonly all: boolean;
            readonly value: Expression;
            /** A query, or an array. */
            readonly over: Expression;
          }
      ));

export type SelectItem = Placed &
  (
    | { readonly kind: 'star'; readonly qualifier: readonly string[] }
    | { readonly kind: 'value'; readonly value: Expression; readonly alias?: string }
  );

export interface Select extends Placed {
  readonly kind: 'select';
  readonly distinct: boolean;
  readonly items: readonly SelectItem[];
  readonly from?: From;
  readonly where?: Expression;
  readonly groupBy?: readonly Expression[];
  readonly rollup?: boolean;
  readonly having?: Expression;
}

export interface Exec extends Placed {
  readonly kind: 'exec';
  readonly name: readonly string[];
  readonly args: readonly (Placed & { readonly name?: string; readonly value: Expression })[];
}

export interface SetOperation extends Placed {
  readonly kind: 'set';
  readonly operator: 'UNION' | 'INTERSECT' | 'EXCEPT';
  readonly all: boolean;
  readonly left: Query;
  readonly right: Query;
}

export interface CommonTable extends Placed {
  readonly name: string;
  readonly columns?: readonly string[];
  readonly query: Query;
}

export interface Ordering {
  readonly orderBy: readonly SortKey[];
  readonly limit?: Expression;
  readonly offset?: Expression;
}

export type Query =
  | Select
  | Exec
  | SetOperation
  | (Placed &
      (
        | { readonly kind: 'values'; readonly rows: readonly (readonly Expression[])[] }
        | { readonly kind: 'with'; readonly tables: readonly CommonTable[]; readonly body: Query }
        | ({ readonly kind: 'ordered'; readonly body: Query } & Ordering)
        | { readonly kind: 'describe' | 'summarize'; readonly query: Query }
        | { readonly kind: 'showTables' }
      ));

export type JoinType = 'INNER' | 'LEFT' | 'RIGHT' | 'FULL';

export interface Passing {
  readonly value: Expression;
  readonly name?: string;
}

/** An option of READ or COPY. */
export interface Option extends Placed {
  /** In lower case. */
  readonly name: string;
  /** A list is an `array`. */
  readonly value: Expression;
}

export type TableSource =
  | { readonly kind: 'named'; readonly name: readonly string[] }
  /** READ. A quoted path has no options, and `read_csv` and its kin have a `format`. */
  | { readonly kind: 'path'; readonly path: Expression; readonly options: readonly Option[] }
  | { readonly kind: 'derived'; readonly query: Query }
  | { readonly kind: 'reader'; readonly input: Expression; readonly spec: TextSpec | ExcelSpec | JsonSpec }
  | {
      readonly kind: 'xmltable';
      readonly spec: XmlSpec;
      readonly passing: readonly Passing[];
      /** Each column's DEFAULT. */
      readonly defaults: readonly (Expression | undefined)[];
    }
  | {
      readonly kind: 'arraytable';
      readonly input: Expression;
      readonly rows: boolean;
      readonly columns: readonly (Column & { readonly errors?: boolean })[];
    };

export type Table = Placed & TableSource & { readonly alias?: string; readonly columnNames?: readonly string[] };

export type PathTable = Table & { readonly kind: 'path' };

export interface Join extends Placed {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: From;
  readonly right: From;
  readonly on?: Expression;
}

export type From = Table | Join;

export interface Copy extends Placed {
  readonly kind: 'copy';
  readonly query: Query;
  /** The key or the folder. */
  readonly target: Expression;
  /** A bare word, as in `FORMAT csv` and `PARTITION_BY (a, b)`, is a text literal; an option with no value is TRUE. */
  readonly options: readonly Option[];
}

/** What a statement does. `describe` is DESCRIBE, SUMMARIZE and SHOW TABLES, which bind and run as any query does. */
export type Action =
  | { readonly kind: 'query' | 'describe'; readonly query: Query }
  | { readonly kind: 'call'; readonly query: Exec }
  | Copy;

export type Statement = { readonly parameterCount: number; readonly explain: boolean } & (
  Action | { readonly kind: 'explain'; readonly action: Action; readonly query: Query }
);
