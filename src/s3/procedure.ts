import type { z } from 'zod';
import type { Warning } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import type { Lob } from '../core/lob.js';
import type { Column, DataType, Value } from '../core/types.js';
import type { Source } from './source.js';

export interface ProcedureContext {
  /** The configured store, with its override properties. */
  readonly source: Source;
  readonly limits: Limits;
  readonly signal?: AbortSignal;
  /** Whether a call may name this URL as its `endpoint`. */
  allowsEndpoint(url: URL): boolean;
  allowsBucket(bucket: string): boolean;
  /** Gives a LOB's text as the table functions would read it; for `LobSource.text`. */
  readText(lob: Lob, signal?: AbortSignal): Promise<string>;
  /** To be called once an object has been saved or deleted. */
  changed(object: { readonly endpoint: string; readonly bucket: string; readonly key: string }): Promise<void>;
  warn(warning: Warning): void;
}

/** A parameter as SQL and the documentation see it. `object` takes a value of any type. */
export interface ProcedureParameter {
  readonly name: string;
  readonly type: DataType;
  readonly required: boolean;
  readonly secret: boolean;
  readonly doc: string;
}

/** A procedure's one definition, which SQL, REST, the command and the library all call. */
export interface Procedure<Schema extends z.ZodObject = z.ZodObject, Row = Readonly<Record<string, Value>>> {
  readonly name: string;
  readonly doc: string;
  /** The role that a caller needs. */
  readonly access: 'read' | 'write';
  /** The parameters, in the order of a positional call. */
  readonly parameters: Schema;
  readonly columns: readonly Column[];
  /** The result's rows, by column name. */
  run(args: z.output<Schema>, context: ProcedureContext): AsyncIterable<Row>;
}

/** Declares a procedure, keeping the types of its arguments and rows for the library's methods. */
export const defineProcedure = <Schema extends z.ZodObject, Row>(
  procedure: Procedure<Schema, Row>,
): Procedure<Schema, Row> => procedure;
