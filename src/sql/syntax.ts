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

export interface Frame {
  /** In standard SQL, rebuilt from keywords and numbers alone. */
  readonly text: string;
  /** What the distances of a RANGE frame are. */
  readonly measure?: 'number' | 'fraction' | 'interval';
}

export interface Window {
  /** The entry of the WINDOW clause that it builds on. */
  readonly base?: string;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly frame?: Frame;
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
  readonly ignoresNulls?: boolean;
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
        /** With `rounds`, a decimal gets the places that its type declares. */
        | ({ readonly kind: 'cast'; readonly value: Expression; readonly rounds?: boolean } & WrittenType)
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

export type Name = Expression & { readonly kind: 'name' };

export interface ValueItem extends Placed {
  readonly kind: 'value';
  readonly value: Expression;
  readonly alias?: string;
}

export interface Star extends Placed {
  readonly kind: 'star';
  readonly qualifier: readonly string[];
  /** What EXCLUDE, REPLACE and RENAME do to some columns. One with neither a value nor an alias is left out. */
  readonly changes?: readonly { readonly column: Name; readonly value?: Expression; readonly alias?: string }[];
}

export type SelectItem = Star | ValueItem;

export interface Select extends Placed {
  readonly kind: 'select';
  readonly distinct: boolean;
  readonly distinctOn?: readonly Expression[];
  readonly items: readonly SelectItem[];
  readonly from?: From;
  readonly where?: Expression;
  /** ROLLUP, CUBE and GROUPING SETS are calls, and a list in parentheses is an `array`. */
  readonly groupBy?: readonly Expression[] | 'all';
  readonly having?: Expression;
  readonly windows?: readonly (Placed & { readonly name: string; readonly window: Window })[];
  readonly qualify?: Expression;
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
  readonly byName?: boolean;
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
  /** ORDER BY ALL: the one key gives the direction for every column. */
  readonly byAll?: boolean;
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
  | { readonly kind: 'unnest'; readonly arrays: readonly Expression[]; readonly ordinality: boolean }
  /** GENERATE_SERIES, or RANGE, which leaves out its end. */
  | { readonly kind: 'series'; readonly args: readonly Expression[]; readonly inclusive: boolean }
  | {
      readonly kind: 'pivot';
      readonly source: From;
      readonly aggregates: readonly ValueItem[];
      readonly on: Expression;
      readonly values: readonly ValueItem[];
      /** Left out, it is every column that the pivot does not use. */
      readonly groupBy?: readonly Expression[];
    }
  | {
      readonly kind: 'unpivot';
      readonly source: From;
      readonly columns: readonly ValueItem[];
      readonly nameColumn: string;
      readonly valueColumn: string;
      readonly keepsNulls: boolean;
    }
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

interface FromItem extends Placed {
  /** It has Teiid's `optional` hint. */
  readonly optional?: boolean;
}

export type Table = FromItem & TableSource & { readonly alias?: string; readonly columnNames?: readonly string[] };

export type PathTable = Table & { readonly kind: 'path' };

export interface Join extends FromItem {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: From;
  readonly right: From;
  readonly on?: Expression;
  readonly using?: readonly Name[] | 'natural';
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
