// A VDB file as it was written, in XML or in DDL.
import type { AbsentObject, Defined, Policy, View, VirtualFunction, VirtualProcedure } from '../sql/schema.js';
import { Findings, type Fault } from './findings.js';

export { placing, type Fault } from './findings.js';

/** An XML `<property>`, or one of DDL's OPTIONS. */
export interface Property {
  readonly name: string;
  readonly value: string;
  readonly fault: Fault;
}

/** A translator override, or in DDL a data wrapper or server. `type` is a built-in translator or another override. */
export interface Translator {
  readonly name: string;
  readonly type: string;
  readonly properties: readonly Property[];
  readonly fault: Fault;
}

export interface Model {
  readonly name: string;
  readonly description?: string;
  readonly hidden?: boolean;
  /** Left out for a virtual model. */
  readonly source?: { readonly translator: string; readonly connection?: string };
  /** In DDL, the options of its schema and of its IMPORT. */
  readonly properties: Property[];
  /** It asks for the source's own tables beside those that it declares. */
  imports?: boolean;
  readonly fault: Fault;
}

/** An Excel table, which becomes a view once its source is known. */
export interface ForeignTable extends Omit<View, 'kind' | 'query'> {
  readonly options: Readonly<Record<string, string>>;
}

/** One of a source's own procedures, written out as Teiid Designer exports it. */
export type ForeignProcedure = Defined & Pick<VirtualProcedure, 'parameters' | 'columns'>;

/** What a role says of one model, table, procedure or column. What it leaves open is decided further out. */
export interface Permission extends Pick<Policy, 'text' | 'at' | 'condition'> {
  /** Such as `model.view.column`. */
  readonly resource: string;
  readonly read?: boolean;
  readonly execute?: boolean;
  readonly mask?: NonNullable<Policy['condition']>;
  /** Of several masks, the highest comes first. */
  readonly order?: number;
}

export interface DataRole {
  readonly name: string;
  readonly anyAuthenticated: boolean;
  grantAll: boolean;
  /** The callers' roles that give this one. */
  readonly mappedRoles: readonly string[];
  readonly permissions: Permission[];
  readonly fault: Fault;
}

export interface Draft {
  name: string;
  readonly models: Model[];
  readonly translators: Translator[];
  readonly views: View[];
  readonly foreignTables: ForeignTable[];
  readonly foreignProcedures: ForeignProcedure[];
  readonly procedures: VirtualProcedure[];
  readonly functions: VirtualFunction[];
  readonly absent: AbsentObject[];
  readonly roles: DataRole[];
  readonly findings: Findings;
}

export const emptyDraft = (name: string): Draft => ({
  name,
  models: [],
  translators: [],
  views: [],
  foreignTables: [],
  foreignProcedures: [],
  procedures: [],
  functions: [],
  absent: [],
  roles: [],
  findings: new Findings(),
});
