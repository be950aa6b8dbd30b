// All that the service does with a caller's SQL or with the contents of a file. What goes in and out is plain data, so
// that a task can run in another process.
import type { Backend, OpenOptions } from '../connector/api.js';
import type { BulkFormat, Cursor } from '../core/cursor.js';
import type { ReadOptions } from '../engine/paths/options.js';
import { writeResult, type FormatName } from '../output/formats.js';
import { describeStatement, runStatement } from './postgres/statement.js';
import { resultOutput, valueOutput, type Output, type ResultHead } from './output.js';
import { mayWriteSql } from './writes.js';

export interface Statement {
  readonly sql: string;
  readonly params: readonly unknown[];
}

export interface ProcedureCall {
  readonly name: string;
  readonly args: Readonly<Record<string, unknown>>;
}

export interface ResultFormat {
  readonly format: FormatName;
  readonly escapeFormulas?: boolean;
}

const BULK_FORMATS: readonly BulkFormat[] = ['csv', 'ndjson', 'json', 'parquet'];

function written(cursor: Cursor, { format, escapeFormulas }: ResultFormat): Promise<Output<ResultHead>> {
  const bulk = escapeFormulas ? undefined : BULK_FORMATS.find((name) => name === format);
  return resultOutput(cursor, bulk, () => writeResult(cursor, format, { escapeFormulas }));
}

const TASKS = {
  query: async (backend, input: Statement & ResultFormat, options) =>
    written(await backend.open(input.sql, input.params, options), input),
  call: async (backend, input: ProcedureCall & ResultFormat, options) =>
    written(await backend.call(input.name, input.args, options), input),
  describe: async (backend, { path, ...reading }: ReadOptions & { readonly path: string }, options) =>
    valueOutput(await backend.describe(path, { ...options, ...reading })),
  translate: async (backend, { sql, dialect }: { sql: string; dialect: string }) =>
    valueOutput(await backend.translate(sql, dialect)),
  subject: async (backend, { sql, params }: Statement, options) =>
    valueOutput(backend.outlookOf(sql, params, options).subject),
  postgresDescribe: describeStatement,
  postgresRun: runStatement,
} satisfies Record<string, (backend: Backend, input: never, options: OpenOptions) => Promise<Output>>;

export type TaskName = keyof typeof TASKS;
export type InputOf<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type OutputOf<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface Task<Name extends TaskName = TaskName> {
  readonly name: Name;
  readonly input: InputOf<Name>;
}

export function perform<Name extends TaskName>(
  backend: Backend,
  { name, input }: Task<Name>,
  options: OpenOptions,
): Promise<OutputOf<Name>> {
  return TASKS[name](backend, input as never, options) as Promise<OutputOf<Name>>;
}

/** Whether a task may change the store, and so must never be run twice. */
export function mayWrite({ name, input }: Task): boolean {
  if (name === 'query' || name === 'postgresRun') return 'sql' in input && mayWriteSql(input.sql);
  return name === 'call';
}
