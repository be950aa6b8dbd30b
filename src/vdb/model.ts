import { S3RowsError, type ErrorCode } from '../core/errors.js';
import type { View, VirtualFunction, VirtualProcedure } from '../sql/schema.js';
import type { SqlText } from '../sql/text.js';

/** Makes the error for a fault at one place in a file. */
export type Fault = (message: string, code?: ErrorCode) => S3RowsError;

export const faultAt =
  (file: string, line: number): Fault =>
  (message, code = 'invalid_configuration') =>
    new S3RowsError(code, `${file}, line ${line}: ${message}`, { line });

/** A translator override, or in DDL a data wrapper or server. `type` is a built-in translator or another override. */
export interface Translator {
  readonly name: string;
  readonly type: string;
  readonly properties: Readonly<Record<string, string>>;
  readonly fault: Fault;
}

export interface Model {
  readonly name: string;
  readonly description?: string;
  readonly hidden?: boolean;
  /** Left out for a virtual model. */
  readonly source?: { readonly translator: string; readonly connection?: string };
  readonly fault: Fault;
}

/** An Excel table, which becomes a view once its source is known. */
export interface ForeignTable extends Omit<View, 'kind' | 'query'> {
  readonly options: Readonly<Record<string, string>>;
}

/** A VDB file as it was written. */
export interface Draft {
  name: string;
  readonly models: Model[];
  readonly translators: Translator[];
  readonly views: View[];
  readonly foreignTables: ForeignTable[];
  readonly procedures: VirtualProcedure[];
  readonly functions: VirtualFunction[];
}

export const emptyDraft = (name: string): Draft => ({
  name,
  models: [],
  translators: [],
  views: [],
  foreignTables: [],
  procedures: [],
  functions: [],
});

export const faultIn =
  (text: SqlText, at: number): Fault =>
  (message, code = 'invalid_configuration') =>
    text.error(code, message, at);

/** Gives the failure of a check that knows no file the place of what it checked. */
export function placing<Result>(fault: Fault, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof S3RowsError ? fault(error.message, error.code) : error;
  }
}
