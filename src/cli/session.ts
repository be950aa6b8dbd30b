import type { Backend } from '../connector/api.js';
import { createBackend } from '../connector.js';
import type { CallOptions, ConnectorOptions } from '../connector/options.js';
import { OWNER } from '../core/caller.js';
import type { Flags } from './flags.js';
import { ProgressBar } from './progress.js';
import { settingsOf } from './settings.js';
import { Interruption } from './terminal.js';

/** What a command works with. */
export interface Session {
  readonly backend: Backend;
  readonly progress: ProgressBar;
  readonly call: CallOptions & { readonly signal: AbortSignal };
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** npm hands a Ctrl-C on to a process that the terminal has already told. */
const ECHO_MILLISECONDS = 500;

/** Runs `work` with a signal that SIGINT and SIGTERM abort, so that it cleans up. A second one ends the process. */
export async function interruptibly(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const release = (): void => STOP_SIGNALS.forEach((name) => process.off(name, interrupt));
  const interrupt = (name: NodeJS.Signals): void => {
    controller.abort(new Interruption(name));
    setTimeout(release, ECHO_MILLISECONDS).unref();
  };
  for (const name of STOP_SIGNALS) process.on(name, interrupt);
  try {
    await work(controller.signal);
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    release();
  }
}

export async function withBackend(options: ConnectorOptions, use: (backend: Backend) => Promise<void>): Promise<void> {
  const backend = createBackend(options);
  try {
    await backend.ready();
    await use(backend);
  } finally {
    await backend.close();
  }
}

/** Runs a command that works on behalf of the user at the keyboard, and so may read their files. */
export async function withSession(flags: Flags, use: (session: Session) => Promise<void>): Promise<void> {
  const { connector } = await settingsOf(flags);
  const caller = { ...OWNER, roles: [...OWNER.roles, ...(flags.role ?? [])] };
  const progress = new ProgressBar(process.stderr);
  try {
    await interruptibly((signal) =>
      withBackend({ ...connector, localFiles: true }, (backend) =>
        use({ backend, progress, call: { signal, caller, onProgress: (step) => progress.update(step) } }),
      ),
    );
  } finally {
    progress.clear();
    // A read of standard input that was cut short would keep the process alive.
    process.stdin.destroy();
  }
}
