import type { Backend } from '../connector/api.js';
import type { CallOptions } from '../connector/options.js';
import type { Output } from './output.js';
import { perform, type InputOf, type OutputOf, type TaskName } from './tasks.js';

/** Where the service's tasks run: in its own process, or in child processes that it can end. */
export interface Executor {
  run<Name extends TaskName>(name: Name, input: InputOf<Name>, options: CallOptions): Promise<OutputOf<Name>>;
  /** Whether a new query would have to wait for another's end. */
  isFull(): boolean;
  /** Fails while a new query could not run. */
  checkReady(): Promise<void>;
  statistics(): ReturnType<Backend['statistics']> & { readonly processes?: ProcessStatistics };
}

export interface ProcessStatistics {
  readonly count: number;
  /** Their resident memory, together. */
  readonly bytes: number;
  /** How many have crashed, or had to be killed to end a task. */
  readonly lost: number;
}

/** Runs tasks on a connector of this process, whose functions and clients cannot be handed to another. */
export function inProcess(backend: Backend): Executor {
  return {
    run: (name, input, options) => perform(backend, { name, input }, options),
    isFull: () => backend.statistics().running >= backend.limits.runningQueries,
    checkReady: () => backend.ready(),
    statistics: () => backend.statistics(),
  };
}

/** The value of a task that gives no bytes. */
export async function valueOf<Value>(running: Promise<Output<Value>>): Promise<Value> {
  const output = await running;
  await output.close();
  return output.value;
}
