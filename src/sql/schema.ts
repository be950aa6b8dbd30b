// What a statement can name: tables, procedures and functions.
import type { Batch, Column, DataType } from '../core/types.js';
import type { FunctionDefinition } from '../functions/definition.js';
import type { Procedure } from '../s3/procedure.js';
import type { Expression, Query } from './syntax.js';
import type { SqlText } from './text.js';

export interface SchemaObject {
  readonly schema: string;
  readonly name: string;
  readonly description?: string;
  /** It is not listed, and a statement must name it with its schema. */
  readonly hidden?: boolean;
  /** Why the caller's data roles keep a statement from naming it. A definition may still use it. */
  readonly denied?: string;
}

/** Whether a catalog shows an object to the caller. */
export const isListed = ({ hidden, denied }: SchemaObject): boolean => !hidden && denied === undefined;

/** Something that a VDB file names and s3rows cannot run. Without a `name` it is the whole model. */
export interface AbsentObject {
  readonly schema: string;
  readonly name?: string;
  readonly reason: string;
}

/** Something that a VDB file defines in SQL. */
export interface Defined extends SchemaObject {
  readonly text: SqlText;
  readonly at: number;
}

export interface DeclaredColumn {
  readonly name: string;
  /** Left out, it is the query's. */
  readonly type?: DataType;
  /** The `decimal(p, s)` of its type. */
  readonly declared?: Column['declared'];
  readonly notNull?: boolean;
  readonly default?: Expression;
  /** The OPTIONS, by their names in capitals. */
  readonly options?: Readonly<Record<string, string>>;
}

/** A data role's row filter or column mask. */
export interface Policy extends Defined {
  /** The rows to keep or, for a mask, the rows to mask. */
  readonly condition?: Expression;
  readonly mask?: { readonly column: string; readonly value: Expression };
}

/** What the caller's data roles leave of a view. */
export interface Restriction {
  /** A row is kept if any one holds. */
  readonly filters: readonly Policy[];
  /** The first that holds gives a cell's value. */
  readonly masks: readonly Policy[];
  /** Why a statement may not name a column, if it may not. */
  denial(column: string): string | undefined;
}

export interface View extends Defined {
  readonly kind: 'view';
  readonly columns?: readonly DeclaredColumn[];
  readonly query: Query;
  /** It was declared as a FOREIGN TABLE. */
  readonly foreign?: boolean;
  readonly restriction?: Restriction;
}

export type TableDefinition =
  | View
  | (SchemaObject & { readonly kind: 'bucket' })
  | (SchemaObject & { readonly kind: 'system'; readonly columns: readonly Column[]; rows(): Batch });

export interface VirtualProcedure extends Defined {
  readonly kind: 'virtual';
  readonly parameters: readonly (DeclaredColumn & Column)[];
  readonly columns?: readonly DeclaredColumn[];
  readonly query: Query;
}

export type ProcedureDefinition =
  VirtualProcedure | (SchemaObject & { readonly kind: 'source'; readonly procedure: Procedure });

export interface VirtualFunction extends Defined {
  readonly parameters: readonly (DeclaredColumn & Column)[];
  readonly returns: DataType;
  readonly body: Expression;
}

/** A source's procedures and its Bucket table are in the schema that has the source's name. */
export interface Schemas {
  readonly tables: readonly TableDefinition[];
  readonly procedures: readonly ProcedureDefinition[];
  readonly virtualFunctions: readonly VirtualFunction[];
  readonly userFunctions: readonly FunctionDefinition[];
  readonly absent?: readonly AbsentObject[];
  /** Why the caller's data roles keep them from one of a source's procedures, if they do. */
  storeDenial?(procedure: string, source: string | undefined): string | undefined;
}

export const sameName = (a: string, b: string): boolean => a === b || a.toUpperCase() === b.toUpperCase();
