// All that the service does with a caller's SQL or with the contents of a file. What goes in and out is plain data, so
// that a task can run in another process.
import type { Backend, OpenOptions } from '../connector/api.js';
import type { Cursor } from '../core/cursor.js';
import type { Warning } from '../core/errors.js';
import { writeResult, type FormatName } from '../output/formats.js';

/** What a task gives: a value, and then any bytes. Whoever gets it closes it. */
export interface Output<Value = unknown> {
  readonly value: Value;
  readonly chunks: AsyncIterable<Uint8Array | string> | readonly [];
  /** Complete once the chunks have been read. */
  readonly warnings: readonly Warning[];
  close(): Promise<void>;
}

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

const only = <Value>(value: Value): Output<Value> => ({ value, chunks: [], warnings: [], close: async () => {} });

function written(cursor: Cursor, { format, escapeFormulas }: ResultFormat): Output<undefined> {
  async function* chunks(): AsyncGenerator<Uint8Array | string> {
    yield* writeResult(cursor, format, { escapeFormulas });
  }
  return {
    value: undefined,
    chunks: chunks(),
    get warnings() {
      return cursor.warnings;
    },
    close: () => cursor.close(),
  };
}

const TASKS = {
  query: async (backend, input: Statement & ResultFormat, options) =>
    written(await backend.open(input.sql, input.params, options), input),
  call: async (backend, input: ProcedureCall & ResultFormat, options) =>
    written(await backend.call(input.name, input.args, options), input),
  describe: async (backend, { path, ...reading }: { path: string; sheet?: string | number }, options) =>
    only(await backend.describe(path, { ...options, ...reading })),
  translate: async (backend, { sql, dialect }: { sql: string; dialect: string }) =>
    only(await backend.translate(sql, dialect)),
  subject: async (backend, { sql, params }: Statement, options) => only(backend.subjectOf(sql, params, options)),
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
export function mayWrite({ input }: Task): boolean {
  return 'args' in input || ('params' in input && !/^\W*(?:select|with)\b/i.test(input.sql));
}
